"""The file that holds every step of the desk, so that no edit dies with a tab or the server.

It is an SQLite database. `documents` holds instances and plans as compressed JSON under their
digests. `head` holds one JSON object, which says which of them make up each step and each file.
"""

from __future__ import annotations

import datetime as dt
import hashlib
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, Self

import orjson
from pydantic import model_validator

from cp_tep.errors import InputError
from cp_tep.language import _
from cp_tep.model import Instance, Plan
from cp_tep.model.instance import FileName
from cp_tep.validation import Record
from cp_tep.web.draft import data_of

_SCHEMA = """
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA secure_delete = ON;
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS documents (digest TEXT PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS head (data TEXT NOT NULL);
COMMIT;
"""

_NAMELESS = "named_after_its_file"
"""A month must not gain a name on its way through here, since its calendars' ids would change."""

Role = Literal["instance", "plan"]
ROLES: tuple[Role, ...] = "instance", "plan"


class Step(Record):
    """A draft, by the digests of its documents. `label` says in English what led to it."""

    label: str
    time: dt.datetime | None = None
    instance: str
    plan: str
    published: str | None = None
    shelved: str | None = None
    keep_before: dt.date | None = None
    instance_changes: int = 0
    plan_changes: int = 0

    def changes_read(self, role: Role) -> int:
        """The file's changes from outside that this draft descends from, one bit for each."""
        return self.instance_changes if role == "instance" else self.plan_changes


class Stored(Record):
    """A user's file when it was last read or written: the digests of its bytes and its document."""

    fingerprint: str | None
    document: str
    changes: int = 0
    """The changes from outside that it holds, as in `Step.changes_read`."""
    by: Literal["desk", "other"] | None = None
    """Who wrote it last; None if it is as the desk first found it."""


class Head(Record):
    version: Literal[1] = 1
    steps: tuple[Step, ...]
    position: int
    files: dict[Role, Stored]
    abandoned: tuple[Step, ...] = ()
    """Steps that were undone before another was made."""
    continued_in: str | None = None
    """The name of the copy in which the planner went on."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not 0 <= self.position < len(self.steps) or set(self.files) != set(ROLES):
            raise ValueError("The position or the files do not fit the steps.")
        return self

    @property
    def step(self) -> Step:
        return self.steps[self.position]

    @property
    def is_saved(self) -> bool:
        return all(getattr(self.step, role) == self.files[role].document for role in ROLES)

    @property
    def digests(self) -> set[str]:
        steps = *self.steps, *self.abandoned
        names = (name for s in steps for name in (s.instance, s.plan, s.published, s.shelved))
        return {*filter(None, names), *(stored.document for stored in self.files.values())}


class Journal:
    """Stays locked while it is open, so that two servers never work on one month."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self.explained():
            self._database = sqlite3.connect(path, timeout=0, check_same_thread=False)
            try:
                self._database.executescript(_SCHEMA)
            except sqlite3.Error:
                self._database.close()
                raise

    def head(self) -> Head | None:
        with self.explained():
            row = self._database.execute("SELECT data FROM head").fetchone()
            head = Head.model_validate_json(row[0]) if row else None
            if head and not head.digests <= self._digests():
                raise ValueError("A document is missing.")
            return head

    def document(self, digest: str) -> Any:
        with self.explained():
            query = "SELECT data FROM documents WHERE digest = ?"
            [(data,)] = self._database.execute(query, [digest]).fetchall()
            document = orjson.loads(text := zlib.decompress(data))
            if hashlib.sha256(text).hexdigest() != digest:
                raise ValueError("A document has changed.")
        if document.pop(_NAMELESS, False):
            document["name"] = FileName(document["name"])
        return document

    def add(self, document: Instance | Plan) -> str:
        """Store a document, which lasts if the next `commit` names it, and return its digest."""
        content = data_of(document)
        if isinstance(content.get("name"), FileName):
            content[_NAMELESS] = True
        data = orjson.dumps(content)
        digest = hashlib.sha256(data).hexdigest()
        with self.explained():
            row = digest, zlib.compress(data, 1)
            self._database.execute("INSERT OR IGNORE INTO documents VALUES (?, ?)", row)
        return digest

    def commit(self, head: Head) -> None:
        """Put `head` on the disk, and drop the documents that it does not name."""
        with self.explained(), self._database as database:
            database.execute("DELETE FROM head")
            database.execute("INSERT INTO head VALUES (?)", [head.model_dump_json()])
            unused = [(digest,) for digest in self._digests() - head.digests]
            database.executemany("DELETE FROM documents WHERE digest = ?", unused)

    def copy(self, path: Path) -> Journal:
        other = Journal(path)
        with other.explained():
            self._database.backup(other._database)
        return other

    def close(self, *, keep: bool) -> None:
        self._database.close()
        if not keep:
            # SQLite's own file beside it is left over after a kill.
            for path in (self.path, Path(f"{self.path}-journal")):
                path.unlink(missing_ok=True)

    def _digests(self) -> set[str]:
        return {digest for (digest,) in self._database.execute("SELECT digest FROM documents")}

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn what goes wrong with the journal inside the block into an `InputError`."""
        try:
            yield
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                fault = _("is in use by another cp-tep serve; work there, or end it first")
            else:
                fault = _("cannot be written ({reason}); check its disk and folder", reason=error)
            raise InputError(fault, self.path) from error
        except (sqlite3.DatabaseError, ValueError, TypeError, zlib.error) as error:
            fault = _(
                "is damaged, or from a newer cp-tep; move it away to start from the saved files"
            )
            raise InputError(fault, self.path) from error
