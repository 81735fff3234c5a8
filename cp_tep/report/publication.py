"""What a published folder remembers: everybody's duties, the plan, and each edition's changes."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath
from cp_tep.files.documents import read_document
from cp_tep.model import Plan
from cp_tep.model.units import Count, EndTime, Time
from cp_tep.report.changes import Assignment, Change, PersonDay
from cp_tep.validation import Date, Id, Many, Record, Text, Whole, validate

MEMORY = ".cp-tep-published.json"

_InnerPath = Annotated[str, Field(pattern=r"^([^/\\:.]+/)?[^/\\:]+$")]
"""Leads nowhere outside the folder."""


class PublishedDuty(Record):
    """An `Assignment` as an inspector was told of it, and so without its route."""

    name: Text
    times: tuple[Whole, Whole]
    group: Id | None = None
    partners: Many[Id] = ()

    @classmethod
    def of(cls, duty: Assignment) -> Self:
        return cls.model_validate({key: getattr(duty, key) for key in cls.model_fields})

    @property
    def assignment(self) -> Assignment:
        return Assignment(self.name, self.times, self.group, self.partners)


class PublishedChange(Record):
    """A `Change` as the folder keeps it."""

    inspector: Id
    date: Date
    old: PublishedDuty | None = None
    new: PublishedDuty | None = None

    @classmethod
    def of(cls, change: Change) -> Self:
        old, new = (PublishedDuty.of(each) if each else None for each in (change.old, change.new))
        return cls(inspector=change.inspector, date=change.date, old=old, new=new)

    @property
    def change(self) -> Change:
        old, new = (each.assignment if each else None for each in (self.old, self.new))
        return Change(self.inspector, self.date, old, new)


class Edition(Record):
    """The first publication, or a later one that changed something.

    `notice_days` is the notice period that held then, and `vehicles` have other tour sheets since.
    """

    date: Date
    notice_days: Count
    changes: Many[PublishedChange] = ()
    vehicles: Many[Id] = ()

    def notice(self, change: PublishedChange) -> int:
        """The days from the publication to the changed duty; below 0 if that was already over."""
        return (change.date - self.date).days

    def is_short(self, change: PublishedChange) -> bool:
        return self.notice(change) < self.notice_days


class FolderMemory(Record):
    """`plan` and `duties` keep what was last published for a day, also once it is recorded."""

    format: Literal["cp-tep/publication"] = "cp-tep/publication"
    version: Literal[1] = 1
    name: Text
    start_date: Date
    section_marks: Many[Text]
    notice_days: Count
    night: tuple[Time, EndTime] | None = None
    editions: Annotated[tuple[Edition, ...], Field(min_length=1)]
    files: dict[_InnerPath, str] = Field(default_factory=dict)
    """The digest of each file as it was written."""
    duties: dict[Id, dict[Date, PublishedDuty]]
    plan: Plan

    @property
    def assignments(self) -> dict[PersonDay, Assignment]:
        days = self.duties.items()
        return {(name, date): duty.assignment for name, own in days for date, duty in own.items()}


def is_publication(path: StrPath) -> bool:
    """Whether `path` is a folder that `publish` has written."""
    return Path(path, MEMORY).is_file()


def read_memory(folder: StrPath) -> FolderMemory:
    if not is_publication(folder):
        raise InputError("holds no publication; give a folder that cp-tep publish wrote", folder)
    file = Path(folder, MEMORY)
    try:
        return validate(FolderMemory, read_document(file, "cp-tep/publication"), file)
    except InputError as error:
        # It is not for users to edit, so the usual remedies would mislead.
        fault, remedy = error.faults[0].partition("; ")[0], "restore it from a backup"
        raise InputError(f"cannot be read ({fault}); {remedy}, or delete it", file) from None


def published_plan(folder: StrPath) -> Plan:
    """The plan that was last published in a folder, with its crews named."""
    return read_memory(folder).plan
