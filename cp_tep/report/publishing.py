"""`publish`: one folder with what inspectors, payroll and the works council need of a plan."""

from __future__ import annotations

import datetime as dt
import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from cp_tep import limits
from cp_tep.checker import Verdict
from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath, write_together
from cp_tep.files.endings import file_stem, names_folder
from cp_tep.files.text import read_bytes, warn
from cp_tep.language import _, pgettext, speaking
from cp_tep.model import DAY, Instance, Plan
from cp_tep.model.month import with_crews
from cp_tep.report.calendars import calendar
from cp_tep.report.changes import Assignment, PersonDay, assignments, changed_days, plan_changes
from cp_tep.report.exporting import SENT_CALENDARS
from cp_tep.report.handouts import Handouts
from cp_tep.report.ical import Outbox, section_marks, share_most
from cp_tep.report.publication import (
    MEMORY,
    Edition,
    FolderMemory,
    PublishedChange,
    PublishedDuty,
    is_publication,
    read_memory,
)
from cp_tep.report.review import Review, review_so_far, title_of
from cp_tep.report.staff_tables import payroll_table
from cp_tep.report.tables import TextTable, add_table, table_csv, workbook_bytes
from cp_tep.report.tours import tours_csv
from cp_tep.report.wall import Wall

NOTICE_DAYS = 4
_WINDOW = re.compile(r"((?:[01]\d|2[0-3]):[0-5]\d)-((?:[01]\d|2[0-3]):[0-5]\d)")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)


class BrokenPlanError(InputError):
    """The plan breaks a rule, and so is not published unasked."""


@dataclass(frozen=True)
class Notice:
    """A change to one inspector's day, in words. It is `short` of the notice period, or not."""

    inspector: str
    date: dt.date
    before: str
    after: str
    days: int
    short: bool


@dataclass(frozen=True)
class Publication:
    """What one call of `publish` changed. `table` has the same for people to read."""

    edition: int
    changes: tuple[Notice, ...]
    to_tell: tuple[str, ...]
    vehicles: tuple[str, ...]
    files: tuple[Path, ...]
    verdict: Verdict
    table: TextTable | None


def publish(
    instance: Instance,
    plan: Plan,
    folder: StrPath,
    *,
    notice_days: int | None = None,
    today: dt.date | None = None,
    night: str | None = None,
    allow_broken: bool = False,
    dry_run: bool = False,
    language: str | None = None,
    memory: StrPath | None = None,
) -> Publication:
    """Write what everybody needs of a plan into a folder, and list what changed since last time.

    The files are each inspector's page and calendar, the wall roster, the tour sheets, the payroll
    table and the works council's sheet. All are replaced, or none.

    Parameters
    ----------
    instance
        The month.
    plan
        Its plan. On days that the month has recorded, the past takes its place.
    folder
        One for each month. It remembers what was published, with `notice_days` and `night`.
    notice_days
        A change with fewer days of notice is marked. The first default is 4.
    today
        The date of the publication, if it is not today's.
    night
        The window of payroll's night hours, such as "21:00-06:00". By default that of the rules.
    allow_broken
        Publish a plan even if it breaks rules.
    dry_run
        Write nothing, and only tell what would change.
    language
        "en" or "de". The default is English.
    memory
        As in `export`: another folder that remembers calendars sent to the same people.

    Returns
    -------
    Publication
        The number of the `edition`, the inspectors `to_tell`, the `vehicles` with new tour sheets,
        the `files`, the checker's `verdict`, and the `changes`. Each of those has `inspector`,
        `date`, the texts `before` and `after`, the `days` of notice, and whether these are `short`.

    Raises
    ------
    InputError
        If the plan breaks a rule, or the folder holds another month or cannot be written.
    """
    if not names_folder(folder):
        raise InputError("is not a folder; name one for the month's many files", folder)
    with speaking(language):
        review = review_so_far(instance, plan)
        last = _last_publication(folder, instance)
        if not (review.verdict.legal or allow_broken):
            first, *more = review.verdict.violations
            text = _(
                "the plan is not legal ({count} found, first {finding}); mend it, or publish it "
                "with --allow-broken"
            )
            raise BrokenPlanError(text.format(count=len(more) + 1, finding=first))
        now = _remembered(review, last, *_settings(last, notice_days, today, night))
        handouts, files = Handouts(review, now.editions), []
        if not dry_run:
            files = _write(Path(folder), review, handouts, now, memory)
        if last and len(now.editions) == len(last.editions):
            return Publication(len(now.editions), (), (), (), tuple(files), review.verdict, None)
        edition = now.editions[-1]
        changes = tuple(_notice(handouts, edition, change) for change in edition.changes)
        concerned = [each.inspector for each in changes] if last else review.month.inspectors
        return Publication(
            edition=len(now.editions),
            changes=changes,
            to_tell=tuple(dict.fromkeys(concerned)),
            vehicles=edition.vehicles if last else tuple(review.month.groups),
            files=tuple(files),
            verdict=review.verdict,
            table=handouts.change_table(len(now.editions), edition),
        )


def _notice(handouts: Handouts, edition: Edition, change: PublishedChange) -> Notice:
    before, after = map(handouts.duty_text, (change.old, change.new))
    days, short = edition.notice(change), edition.is_short(change)
    return Notice(change.inspector, change.date, before, after, days, short)


def _last_publication(folder: StrPath, instance: Instance) -> FolderMemory | None:
    if not is_publication(folder):
        return None
    last = read_memory(folder)
    same_staff = last.name == instance.name and any(
        p.id in last.duties for p in instance.inspectors
    )
    same_region = same_staff or share_most(last.section_marks, section_marks(instance))
    if last.start_date != instance.start_date or not same_region:
        held = f"holds {quote(last.name)} from {last.start_date}"
        raise InputError(f"{held}; give each month and region a folder of its own", folder)
    return last


def _settings(
    last: FolderMemory | None, notice_days: int | None, today: dt.date | None, night: str | None
) -> tuple[Edition, tuple[str, str] | None]:
    """An edition without changes, and the night's window."""
    if notice_days is None:
        notice_days = last.notice_days if last else NOTICE_DAYS
    if type(notice_days) is not int or not 0 <= notice_days <= limits.DAYS:
        remedy = f"must be a whole number from 0 to {limits.DAYS}"
        raise InputError(f"the notice period {quote(notice_days)} {remedy}")
    if today is not None and (type(today) is not dt.date or not 1900 <= today.year <= 2999):
        raise InputError(f"today, {quote(today)}, must be a datetime.date from 1900 to 2999")
    edition = Edition(date=today or dt.date.today(), notice_days=notice_days)
    if night is None:
        return edition, last.night if last else None
    if not (found := _WINDOW.fullmatch(night)):
        raise InputError(f'the night {quote(night)} is no window; write it like "21:00-06:00"')
    return edition, (found[1], found[2])


def _remembered(
    review: Review, last: FolderMemory | None, edition: Edition, night: tuple[str, str] | None
) -> FolderMemory:
    """The folder's memory after this publication, but for its files."""
    month, instance = review.month, review.instance
    plan = with_crews(month, review.plan)
    duties, editions = _duties(review, plan), [edition]
    if last:
        past = {instance.date_of(day) for day in range(month.first_day)}
        duties |= {key: duty for key, duty in last.assignments.items() if key[1] in past}
        # A duty type that only has another name is no change to anybody's day.
        changes = [
            change
            for change in changed_days(last.assignments, duties)
            if change.differs != {"duty"} or not (change.old and change.new and change.new.group)
        ]
        vehicles = {change.group for change in plan_changes(last.plan, plan, month).tours}
        vehicles |= {d.group for c in changes for d in (c.old, c.new) if d and d.group}
        news = {
            "changes": tuple(map(PublishedChange.of, changes)),
            "vehicles": (*sorted(vehicles),),
        }
        editions = [*last.editions, *[edition.model_copy(update=news)] * any(news.values())]
        if past:
            tours = (*(each for each in last.plan.tours if each.date in past), *plan.tours)
            work = (*(each for each in last.plan.other_work if each.date in past), *plan.other_work)
            plan = Plan(instance=plan.instance, tours=tours, other_work=work)
    # Whoever was once published keeps a calendar, which cancels what they had.
    people = chain(last.duties if last else (), month.inspectors)
    by_person: dict[str, dict[dt.date, PublishedDuty]] = {name: {} for name in people}
    for (name, date), duty in sorted(duties.items()):
        by_person[name][date] = PublishedDuty.of(duty)
    return FolderMemory(
        name=str(instance.name),
        start_date=instance.start_date,
        section_marks=tuple(sorted(section_marks(instance))),
        notice_days=edition.notice_days,
        night=night,
        editions=tuple(editions),
        files=last.files if last else {},
        duties=by_person,
        plan=plan,
    )


def _duties(review: Review, plan: Plan) -> dict[PersonDay, Assignment]:
    """The open days' tours without their routes, and other work and fixed duties by title."""
    month, planned, found = review.month, assignments(plan, review.month), {}
    for name, roster in review.schedule.rosters.items():
        for day, (begin, end) in roster.work.items():
            key = name, month.instance.date_of(day)
            if day in month.open_days and day in roster.shifts and planned[key].tour:
                found[key] = planned[key]._replace(tour=None)
            elif day in month.open_days:
                title = title_of(roster.day(day)) or ""
                found[key] = Assignment(title, (begin - day * DAY, end - day * DAY))
    return found


# The files


def _write(
    folder: Path, review: Review, handouts: Handouts, now: FolderMemory, memory: StrPath | None
) -> list[Path]:
    """`now.files` are still those of the last publication."""
    personal = pgettext("file name", "inspectors")
    outbox = Outbox(review.month, [folder, folder / personal, *filter(None, [memory])])
    files = {name: _encoded(text) for name, text in _shared_files(review, handouts, now)}
    copies = {}
    for name, stem in _stems(now.duties).items():
        content, copy = calendar(review, outbox, name, routes=False)
        files[f"{personal}/{stem}.ics"] = copies[copy] = content
        if roster := review.schedule.rosters.get(name):
            files[f"{personal}/{stem}.html"] = _encoded(handouts.inspector(roster))
    digests = {name: _digest(content) for name, content in files.items()}
    record = now.model_copy(update={"files": digests}).model_dump_json(exclude_none=True)
    kept = dict(_not_ours(folder, files, now.files))
    for inner in sorted({Path(folder, name).parent for name in (*files, *copies)}):
        with suppress(OSError):  # Writing says what is wrong.
            inner.mkdir(parents=True, exist_ok=True)
    if memory:
        write_together(Path(memory, SENT_CALENDARS), {Path(n).name: c for n, c in copies.items()})
    saved = {spare: read_bytes(folder / name) for name, spare in kept.items()}
    write_together(folder, {**saved, **copies, **files, MEMORY: record})
    for name, spare in kept.items():
        text = _("was edited or is not from publish, so it is kept as {file}", file=quote(spare))
        warn(text, folder / name)
    for name in now.files.keys() - files.keys():
        with suppress(OSError):
            if _digest((folder / name).read_bytes()) == now.files[name]:
                (folder / name).unlink()
                (folder / name).parent.rmdir()  # Only an empty one goes.
    return [folder / name for name in sorted(files)]


def _shared_files(
    review: Review, handouts: Handouts, now: FolderMemory
) -> Iterator[tuple[str, str | bytes]]:
    wall, payroll = pgettext("file name", "wall"), pgettext("file name", "payroll")
    hours = payroll_table(review, now.night)
    yield f"{wall}.html", handouts.wall()
    yield f"{wall}.xlsx", workbook_bytes(lambda b: Wall(b, review, handouts.grid).add_sheets())
    yield f"{payroll}.html", handouts.payroll(hours)
    yield f"{payroll}.xlsx", workbook_bytes(lambda book: add_table(book, _("Hours"), hours))
    yield f"{payroll}.csv", table_csv(hours)
    yield pgettext("file name", "works-council") + ".html", handouts.council()
    yield pgettext("file name", "changes") + ".html", handouts.changes()
    yield pgettext("file name", "tours") + ".csv", tours_csv(review)
    vehicles = pgettext("file name", "vehicles")
    for group, stem in _stems(review.month.groups).items():
        yield f"{vehicles}/{stem}.html", handouts.vehicle(group)


def _stems(ids: Iterable[str]) -> dict[str, str]:
    """For each id a file's name that no other has, even on a disk that ignores case."""
    stems, taken = {}, set[str]()
    for name in ids:
        stem = "_" * bool(_DEVICE.match(name)) + file_stem(name)
        names = chain([stem], (f"{stem}-{number}" for number in count(2)))
        stems[name] = next(each for each in names if each.casefold() not in taken)
        taken.add(stems[name].casefold())
    return stems


def _not_ours(
    folder: Path, files: dict[str, bytes], written: dict[str, str]
) -> Iterator[tuple[str, str]]:
    """The files in the way that somebody else wrote or edited, each with a free name to keep it."""
    for name in files:
        if (folder / name).is_file() and _digest(read_bytes(folder / name)) != written.get(name):
            stem, _dot, ending = name.rpartition(".")
            spares = (f"{stem} ({number}).{ending}" for number in count(2))
            yield (
                name,
                next(s for s in spares if s not in files and not os.path.lexists(folder / s)),
            )


def _encoded(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
