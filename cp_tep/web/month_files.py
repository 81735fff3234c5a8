"""Where a month's files lie, and how the desk reads, recognises and names them."""

from __future__ import annotations

import hashlib
import shutil
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from pathlib import Path

import cp_tep
from cp_tep.checker.scoring import scored
from cp_tep.errors import InputError, InputWarning, quote
from cp_tep.files.documents import language_of
from cp_tep.files.endings import CSV_ENDINGS, WORKBOOK_ENDINGS, ending, is_folder
from cp_tep.language import _
from cp_tep.model import Plan
from cp_tep.model.month import Month
from cp_tep.report.review import Review, period
from cp_tep.web.draft import Draft, bare_plan, entries_of
from cp_tep.web.journal import Role

PLAN_ENDING = ".plan.json"
_TABLES = WORKBOOK_ENDINGS + CSV_ENDINGS
_COARSEST_FILE_TIME = 3
"""Seconds within which two changes of a file may leave the same time stamp."""


@dataclass(frozen=True)
class MonthFiles:
    """The only files of a user that the desk reads. Its own new files go into `folder`."""

    instance: Path
    plan: Path
    folder: Path

    @classmethod
    def of(cls, instance: Path, folder: Path, plan: Path | None = None) -> MonthFiles:
        return cls(instance, plan or folder / (instance.stem + PLAN_ENDING), folder)

    @classmethod
    def unused(cls, folder: Path, stem: str, suffix: str) -> MonthFiles:
        """Files called `stem`, or `stem-2` and so on if `folder` has that with any ending."""
        taken = [f"{path.name.casefold()}." for path in folder.iterdir()]
        names = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        name = next(n for n in names if not any(t.startswith(f"{n.casefold()}.") for t in taken))
        return cls.of(folder / (name + suffix), folder)

    @property
    def journal(self) -> Path:
        """One for each pair of instance and plan."""
        plan = f"+{self.plan.name}" if self.plan_is_chosen else ""
        return self.folder / f"{self.instance.name}{plan}.desk"

    @property
    def plan_is_chosen(self) -> bool:
        """Whether the planner named the plan's file, which is otherwise called after the month."""
        return self != self.of(self.instance, self.folder)

    def path(self, role: Role) -> Path:
        return self.instance if role == "instance" else self.plan

    def is_table(self, role: Role) -> bool:
        """Whether it is a workbook or CSV, whose formatting and remarks a rewrite would lose."""
        return is_folder(self.path(role)) or ending(self.path(role)) in _TABLES

    def is_replaceable(self, role: Role) -> bool:
        """Some kinds of workbook can only be read."""
        return ending(self.path(role)) not in {*_TABLES} - {".xlsx", ".csv"}

    def sibling(self, stem: str) -> MonthFiles:
        """Unused names beside these, for a workbook if the instance is one, or else for JSON."""
        return self.unused(self.folder, stem, ".xlsx" if self.is_table("instance") else ".json")

    def fingerprint(self, role: Role) -> str | None:
        """A digest of the file's bytes, or of a folder's tables; None if there is no such file."""
        path = self.path(role)
        try:
            digests = map(_digest, _parts(path))
            return hashlib.sha256(b"".join(digests)).hexdigest()
        except FileNotFoundError:
            return None
        except OSError as error:
            fault = _(
                "cannot be read ({reason}); close it in other programs", reason=error.strerror
            )
            raise InputError(fault, path) from error

    def read_plan(self, month: Month) -> Plan:
        """The plan, or an empty one before there is a file.

        It keeps its bound only if its totals are right, and the instance's file is not newer.
        """
        instance = month.instance
        plan = cp_tep.read_plan(self.plan) if self.plan.exists() else Plan(tours=())
        require_own_plan(month, plan, self.plan)
        all_fit = not Draft(month, plan).misfits(plan)
        crews = {name for tour in plan.tours for name in tour.inspectors or ()}
        known = all_fit and crews <= {inspector.id for inspector in instance.inspectors}
        trusted = plan.bound is not None and written(self.plan) >= written(self.instance)
        bound = Review(instance, plan, month).bound if trusted and known else None
        return bare_plan(month, entries_of(plan), bound)

    @property
    def language(self) -> str | None:
        """That of the workbook's titles, which its copies keep. None if it cannot be told."""
        try:
            return language_of(self.instance)
        except InputError:
            return None

    def write(self, role: Role, draft: Draft, language: str | None) -> None:
        if role == "instance":
            cp_tep.write_instance(draft.instance, self.instance, language=language)
        else:
            cp_tep.write_plan(checked_plan(draft), self.plan)

    @contextmanager
    def set_aside(self, role: Role) -> Iterator[Path]:
        """A copy of a file that the block replaces. It is removed again if the block cannot."""
        path = self.path(role)
        names = (f"{path.stem}.old-{number}{path.suffix}" for number in count(1))
        copy = next(self.folder / name for name in names if not (self.folder / name).exists())
        try:
            (shutil.copytree if is_folder(path) else shutil.copy2)(path, copy)
        except OSError as error:
            fault = _("cannot be written ({reason}); check its disk and folder", reason=error)
            raise InputError(fault, copy) from error
        try:
            yield copy
        except InputError:
            (shutil.rmtree if is_folder(copy) else Path.unlink)(copy)
            raise


def require_own_plan(month: Month, plan: Plan, source: Path) -> None:
    """Refuse the plan of another month. One of this month is welcome even if nothing in it fits."""
    instance = month.instance
    outside = sum(not 0 <= instance.day_of(tour.date) < month.days for tour in plan.tours)
    foreign = plan.instance not in (None, instance.name)
    if 2 * (Draft(month, plan).misfits(plan) if foreign else outside) > len(plan.tours):
        dates = [tour.date for tour in plan.tours]
        fault = _(
            "is the plan of another month or region ({period}); choose that of {name}",
            period=period(min(dates), max(dates)),
            name=quote(instance.name),
        )
        raise InputError(fault, source)


def written(path: Path) -> float:
    try:
        return max(each.stat().st_mtime for each in _parts(path))
    except (OSError, ValueError):
        return time.time()


def _parts(path: Path) -> list[Path]:
    """A file, or a folder's tables."""
    if not is_folder(path):
        return [path]
    return sorted(each for each in path.glob("*") if ending(each) in CSV_ENDINGS)


def _digest(path: Path) -> bytes:
    """A file at rest is opened only once, since Excel cannot save while it is open here."""
    status = path.stat()
    at_rest = abs(time.time() - status.st_mtime) > _COARSEST_FILE_TIME
    read = _read_digest if at_rest else _read_digest.__wrapped__
    return read(path, (status.st_mtime_ns, status.st_ctime_ns, status.st_size))


@lru_cache(maxsize=256)
def _read_digest(path: Path, _version: object) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


@contextmanager
def noting(notes: list[str]) -> Iterator[None]:
    """Add to `notes` what the readers warn of inside the block."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield
    for each in caught:
        if each.category is InputWarning and str(each.message) not in notes:
            notes.append(str(each.message))


def checked_plan(draft: Draft) -> Plan:
    """The plan for a file: with its score if it is legal, or else with nothing but its tours."""
    review = Review(draft.instance, draft.plan, draft.month)
    if review.verdict.legal:
        return scored(draft.instance, draft.plan, review.bound)
    return draft.plan.model_copy(update={"bound": None})
