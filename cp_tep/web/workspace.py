"""Which month is on the desk: one that was named, the sample, an upload, or the next month."""

from __future__ import annotations

import hashlib
import os
import threading
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from werkzeug.datastructures import FileStorage

import cp_tep
from cp_tep.errors import InputError
from cp_tep.files.atomic import ensure_writable, write_atomically
from cp_tep.files.endings import WORKBOOK_ENDINGS, ending, file_stem
from cp_tep.language import N_, _
from cp_tep.model import Instance
from cp_tep.model.month import Month
from cp_tep.planning.next_month.rollover import roll_over
from cp_tep.web.desk import Desk
from cp_tep.web.draft import coming_month
from cp_tep.web.month_files import MonthFiles, noting, require_own_plan, written
from cp_tep.web.overview import month_state, months_in

HOME = Path("cp-tep-months")
"""Holds the months that came without a folder to write in."""
_SAMPLE = "sample.json"


class Workspace:
    """`announce` is told the files of each month that comes onto the desk."""

    def __init__(
        self, home: Path = HOME, announce: Callable[[MonthFiles], object] = lambda files: None
    ) -> None:
        self.home = home.absolute()
        self.announce = announce
        self.desk: Desk | None = None
        self.lock = threading.RLock()
        self.last: Path | None = None
        """The month that was on the desk before the present one."""
        self._folders: list[Path] = []
        self._plans: dict[Path, Path] = {}

    @property
    def open_desk(self) -> Desk:
        if self.desk is None:
            raise InputError(_("Open a month first."))
        return self.desk

    def open(self, instance: Path, plan: Path | None = None) -> None:
        """Open a user's files. The plan is by default `NAME.plan.json` beside the instance."""
        if not instance.exists():
            cp_tep.read_instance(instance)  # It words the error.
        if plan and not plan.exists():
            cp_tep.read_plan(plan)
        instance = Path(os.path.abspath(instance))  # noqa: PTH100 (a link keeps its own name)
        self._open(MonthFiles.of(instance, self._folder_for(instance), plan and plan.absolute()))

    def months(self) -> list[Path]:
        """The files that the page may open, the newest first."""
        folders = dict.fromkeys((self.home.parent, self.home, *self._folders))
        found = {path for folder in folders for path in months_in(folder)}
        return sorted(found, key=written, reverse=True)

    def others(self) -> list[Path]:
        """The `months` but for the one on the desk."""
        own = self.desk and self.desk.storage.files.instance
        return [path for path in self.months() if path != own]

    def earlier_months(self) -> list[str]:
        """The names of the samples and uploads from earlier starts, the newest first."""
        return [path.name for path in self.months() if path.parent == self.home]

    def open_listed(self, path: Path) -> None:
        if path not in self.months():
            raise InputError(_("There is no such month. Choose one from the list."))
        plan = self._plans.get(path)
        self.open(path, plan if plan and plan.exists() else None)

    def open_sample(self) -> None:
        path = _made(self.home) / _SAMPLE
        if not path.exists():
            cp_tep.write_instance(_sample(), path)
        self.open(path)

    def open_upload(self, instance: FileStorage, plan: FileStorage | None) -> None:
        """Only files that the readers accept are stored, under a name that nothing has."""
        notes: list[str] = []
        with TemporaryDirectory() as scratch:
            source = received(instance, Path(scratch, "instance"))
            try:
                with noting([]):  # The stored file is read again, with the same notes.
                    month = cp_tep.read_instance(source)
                tours = None
                if plan:
                    with noting(notes):
                        tours = cp_tep.read_plan(path := received(plan, Path(scratch, "plan")))
                    require_own_plan(Month(month), tours, path)
            except InputError as error:
                raise InputError(error.faults, Path(error.source or "").name or None) from error
            suffix = ending(source) if ending(source) in WORKBOOK_ENDINGS else ".json"
            files = MonthFiles.unused(_made(self.home), source.stem, suffix)
            write_atomically(files.instance, source.read_bytes())
        if tours:
            cp_tep.write_plan(tours, files.plan)
        self._open(files).storage.notes += notes

    def open_new(self, instance: Instance) -> Path:
        """Write a new month into the working folder, and open it."""
        files = MonthFiles.unused(self.home.parent, file_stem(instance.name), ".json")
        cp_tep.write_instance(instance, files.instance)
        self._open(files)
        return files.instance

    def next_months(self) -> list[Path]:
        """The months that begin when the one on the desk ends."""
        instance = self.open_desk.draft.instance
        starts = {
            path: month_state(self.files_of(path), None).get("start") for path in self.others()
        }
        return [path for path, start in starts.items() if start == instance.date_of(instance.days)]

    def open_next(self, existing: Path | None = None) -> list[str]:
        """Open the month after the desk's, and return what to look at in it.

        It is written beside this one. An `existing` one gets the new accounts and border days as a
        step of its desk instead.
        """
        old, files = self.open_desk.draft, self.open_desk.storage.files
        if existing is None:
            rolled = roll_over(old.instance, old.plan)
            new = files.sibling(file_stem(rolled.instance.name))
            cp_tep.write_instance(rolled.instance, new.instance, language=files.language)
            self._open(new)
            return list(rolled.notes)
        if existing not in self.next_months():
            raise InputError(_("There is no such month. Choose one from the list."))
        self.open_listed(existing)
        desk = self.open_desk
        with desk.lock:
            rolled = roll_over(old.instance, old.plan, existing=desk.draft.instance)
            desk.history.add(desk.draft.with_instance(rolled.instance), N_("Update the accounts"))
        return list(rolled.notes)

    def close(self) -> None:
        desk, self.desk = self.desk, None
        if desk:
            self._put_away(desk)

    def files_of(self, path: Path) -> MonthFiles:
        return MonthFiles.of(path, path.parent, self._plans.get(path))

    def _open(self, files: MonthFiles) -> Desk:
        if self.desk and self.desk.storage.files == files:
            return self.desk
        old, self.desk = self.desk, Desk(files)
        if old:
            self._put_away(old)
        self._folders += [files.instance.parent, files.folder]
        self.announce(files)
        return self.desk

    def _put_away(self, desk: Desk) -> None:
        files = desk.storage.files
        self.last, self._plans[files.instance] = files.instance, files.plan
        desk.close()

    def _folder_for(self, instance: Path) -> Path:
        try:
            ensure_writable(MonthFiles.of(instance, instance.parent).journal)
        except InputError:
            place = hashlib.sha256(os.fsencode(instance)).hexdigest()[:8]
            return _made(self.home / f"{file_stem(instance.stem)}-{place}")
        return instance.parent


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        fault = _(
            "cannot be made ({reason}); start cp-tep in another folder", reason=error.strerror
        )
        raise InputError(fault, folder) from error
    return folder


def received(upload: FileStorage, folder: Path) -> Path:
    """The browser's name for a file gives only a name and an ending, never a place."""
    name = Path(file_stem(upload.filename or ""))
    path = _made(folder) / name
    upload.save(path)
    return path


def _sample() -> Instance:
    """A synthetic office with chosen crews, in the coming calendar month."""
    first = coming_month()
    month = cp_tep.generate("office", start_date=first.isoformat())
    return month.model_copy(update={"name": f"sample-{first:%Y-%m}"})
