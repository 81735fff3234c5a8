"""The output folder of a batch. Its ledger says which files are ours, and how far the work is."""

from __future__ import annotations

import hashlib
import itertools
import os
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any, Literal

from filelock import FileLock, Timeout
from pydantic import ConfigDict, Field

from cp_tep.errors import InputError, InputWarning
from cp_tep.files.atomic import FileInUseError, StrPath, ensure_writable, write_atomically
from cp_tep.files.documents import read_document
from cp_tep.files.endings import CSV_ENDINGS, WORKBOOK_ENDINGS, ending, is_folder
from cp_tep.files.json_text import format_json, read_json, write_json
from cp_tep.files.saving import SAVED_LATER, ResultFile
from cp_tep.validation import Number, Record, Whole, validate

LEDGER = ".cp-tep.json"
LOCK = ".cp-tep.lock"
OUTDATED = "outdated"

_Name = Annotated[str, Field(pattern=r"^(\w+/)?[^/\\:]+$")]
"""Leads nowhere outside the folder."""


class LedgerEntry(Record):
    """An instance that the folder has seen."""

    source: str
    fingerprint: str
    finished: bool = False
    infeasible: str | None = None


class FolderSettings(Record):
    """What the results in a folder share. Each command uses a part."""

    model_config = ConfigDict(extra="ignore")

    time_limit: Number | None = None
    workers: Whole | None = None
    fingerprint: str | None = None
    weights: dict[str, Number] = Field(default_factory=dict)
    """The weight that gave each plan of a front."""
    seconds: tuple[tuple[Number, Number], ...] = ()
    """Each finished weight, with its time limit."""


class Ledger(Record):
    format: Literal["cp-tep/ledger"] = "cp-tep/ledger"
    version: Literal[1] = 1
    command: str
    settings: FolderSettings = FolderSettings()
    instances: dict[_Name, LedgerEntry] = Field(default_factory=dict)
    files: dict[_Name, list[str]] = Field(default_factory=dict)
    """The digests of what we wrote under each name: the latest, and the one before."""


class Folder:
    """Never replaces, moves or removes a file that it did not write, or that was edited since."""

    def __init__(self, path: Path, command: str) -> None:
        self.path = path
        self.ledger = Ledger(command=command)
        self.diverted: dict[str, Path] = {}
        """After `close`: where each file went that stayed open in another program."""
        self._unsaved: dict[str, str] = {}
        if (file := path / LEDGER).exists():
            self.ledger = read_ledger(file)
        if self.ledger.command != command:
            held = f"holds the results of `cp-tep {self.ledger.command}`"
            raise InputError(f"{held}; choose another folder", path)
        ensure_writable(file)

    def save(self) -> None:
        """Write the ledger. If another program holds it, `close` tries again."""
        with suppress(FileInUseError):
            self._write_ledger()

    def close(self) -> None:
        """Save what could not be saved on the way, if need be under another name."""
        for name, text in self._unsaved.items():
            file = ResultFile(self.path / name, self._write)
            file.save_final(text)
            if file.path != self.path / name:
                self.diverted[name] = file.path
        self._write_ledger()

    def settle(self, settings: FolderSettings) -> None:
        """They reach the disk with the next file that is written, or with `save`."""
        self.ledger = self.ledger.model_copy(update={"settings": settings})

    def owns(self, name: str) -> bool:
        return self._digest(name) in self.ledger.files.get(name, ())

    def claim(self, *names: str) -> None:
        """Fail unless each name is free or ours."""
        for name in names:
            if os.path.lexists(self.path / name) and not self.owns(name):
                whose = "was edited" if name in self.ledger.files else "is not from this command"
                remedy = "move it away or choose another folder"
                raise InputError(f"{whose} and would be lost; {remedy}", self.path / name)

    def write(self, name: str, text: str) -> bool:
        """Returns False, with a warning, if the file is open elsewhere; `close` then saves it."""
        self.claim(name)
        self._unsaved.pop(name, None)
        try:
            self._write(text, self.path / name)
        except FileInUseError as error:
            self._unsaved[name] = text
            warnings.warn(f"{error}. {SAVED_LATER}", InputWarning, stacklevel=2)
        return name not in self._unsaved

    def write_json(self, name: str, data: Any) -> bool:
        return self.write(name, format_json(data) + "\n")

    def read_json(self, name: str) -> Any:
        """Of a file that is only of use as we wrote it."""
        if not self.owns(name):
            raise InputError("was edited; delete it to have it made again", self.path / name)
        return read_json(self.path / name)

    def remove(self, name: str) -> None:
        if self.owns(name):
            with suppress(OSError):
                (self.path / name).unlink()
                del self.ledger.files[name]

    def set_aside(self, name: str) -> None:
        """Move a result of an instance that has changed to `outdated/`."""
        if self.owns(name):
            places = (f"{OUTDATED}/{n}.{Path(name).name}" for n in itertools.count(1))
            free = next(each for each in places if not os.path.lexists(self.path / each))
            self._write((self.path / name).read_bytes().decode(), self.path / free)
            self.remove(name)

    def _write_ledger(self) -> None:
        settings = self.ledger.settings.model_dump(mode="json", exclude_unset=True)
        write_json(self.path / LEDGER, self.ledger.model_dump(mode="json") | {"settings": settings})

    def _write(self, text: str, path: Path) -> None:
        name, data = path.relative_to(self.path).as_posix(), text.encode(errors="replace")
        before, after = self._digest(name), hashlib.sha256(data).hexdigest()
        if before != after:
            # The ledger comes first and names both, so that a kill in between disowns neither.
            self.ledger.files[name] = [after, before] if before else [after]
            self._write_ledger()
            _make_folder(path.parent)
            write_atomically(path, data)

    def _digest(self, name: str) -> str | None:
        try:
            if not (file := self.path / name).is_file():
                return None
            return hashlib.sha256(file.read_bytes()).hexdigest()
        except OSError:
            return None


@contextmanager
def open_folder(path: StrPath, command: str) -> Iterator[Folder]:
    """The folder, created if need be, and kept from other commands while the block runs."""
    if not is_folder(path) and ending(path) in (".json", *CSV_ENDINGS, *WORKBOOK_ENDINGS):
        raise InputError("names a file, but there are several results; name a folder", path)
    _make_folder(Path(path))
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(Path(path, LOCK), timeout=0))
        except Timeout:
            raise InputError("is in use by another run; wait, or choose another", path) from None
        except (OSError, NotImplementedError):
            pass  # Some network drives have no locks. `Folder` finds out if it cannot write.
        yield (folder := Folder(Path(path), command))
        folder.close()


def read_ledger(file: Path) -> Ledger:
    try:
        return validate(Ledger, read_document(file, "cp-tep/ledger"), file)
    except InputError as error:
        # It is not for users to edit, so the usual remedies would mislead.
        fault = error.faults[0].partition("; ")[0]
        remedy = "restore it, or choose another folder"
        raise InputError(
            f"is no ledger that this cp-tep can read ({fault}); {remedy}", file
        ) from None


def _make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        fault = f"cannot be used as a folder ({error.strerror}); choose another path"
        raise InputError(fault, path) from error
