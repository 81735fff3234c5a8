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
from typing import Any, Literal

import orjson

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
    instance: str
    plan: str
    published: str | None = None
    keep_before: dt.date | None = None


class Stored(Record):
    """A user's file when it was last read or written: the digests of its bytes and its document."""

    fingerprint: str | None
    document: str


class Head(Record):
    version: Literal[1] = 1
    steps: tuple[Step, ...]
    position: int
    files: dict[Role, Stored]

    @property
    def step(self) -> Step:
        return self.steps[self.position]

    @property
    def digests(self) -> set[str]:
        of_steps = {name for s in self.steps for name in (s.instance, s.plan, s.published) if name}
        return of_steps | {stored.document for stored in self.files.values()}


class Journal:
    """Stays locked while it is open, so that two servers never work on one month."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._explained():
            self._database = sqlite3.connect(path, timeout=0, check_same_thread=False)
            try:
                self._database.executescript(_SCHEMA)
            except sqlite3.Error:
                self._database.close()
                raise

    def head(self) -> Head | None:
        with self._explained():
            row = self._database.execute("SELECT data FROM head").fetchone()
            return Head.model_validate_json(row[0]) if row else None

    def document(self, digest: str) -> Any:
        with self._explained():
            query = "SELECT data FROM documents WHERE digest = ?"
            [(data,)] = self._database.execute(query, [digest]).fetchall()
            document = orjson.loads(zlib.decompress(data))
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
        with self._explained():
            row = digest, zlib.compress(data, 1)
            self._database.execute("INSERT OR IGNORE INTO documents VALUES (?, ?)", row)
        return digest

    def commit(self, head: Head) -> None:
        """Put `head` on the disk, and drop the documents that it does not name."""
        with self._explained(), self._database as database:
            database.execute("DELETE FROM head")
            database.execute("INSERT INTO head VALUES (?)", [head.model_dump_json()])
            stored = {digest for (digest,) in database.execute("SELECT digest FROM documents")}
            unused = [(digest,) for digest in stored - head.digests]
            database.executemany("DELETE FROM documents WHERE digest = ?", unused)

    def copy(self, path: Path) -> Journal:
        other = Journal(path)
        with other._explained():
            self._database.backup(other._database)
        return other

    def close(self, *, keep: bool) -> None:
        self._database.close()
        if not keep:
            # SQLite's own file beside it is left over after a kill.
            for path in (self.path, Path(f"{self.path}-journal")):
                path.unlink(missing_ok=True)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                fault = _("is in use by another cp-tep serve; work there, or end it first")
            else:
                fault = _("cannot be written ({reason}); check its disk and folder", reason=error)
            raise InputError(fault, self.path) from error
        except (sqlite3.DatabaseError, ValueError, zlib.error) as error:
            fault = _(
                "is damaged, or from a newer cp-tep; move it away to start from the saved files"
            )
            raise InputError(fault, self.path) from error
