"""What really happened: the exported list of tours, as it was filled in with a spreadsheet."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Any

from cp_tep import limits
from cp_tep.errors import quote
from cp_tep.faults import naming
from cp_tep.files.atomic import StrPath
from cp_tep.files.tables.kinds import END_TIME, Conventions
from cp_tep.files.tables.table import TableRow
from cp_tep.files.text import warn
from cp_tep.files.tour_list import TourSheet, shown_time
from cp_tep.files.workbook.layout import title_of
from cp_tep.language import _, date_text
from cp_tep.model import DAY, Instance, OtherWorkDay, PastTour, clock
from cp_tep.validation import Many, Record

_TIMES = ("start", "end")
_COUNTS = ("checked", "caught")
_LONGEST_LIKELY = 16 * 60


@dataclass(frozen=True)
class Results:
    """The rows of a file, on all its days. A tour has times only where they are not as planned."""

    tours: tuple[PastTour, ...]
    other_work: tuple[OtherWorkDay, ...]
    not_driven: frozenset[tuple[str, dt.date]]
    """The group and date of each tour that is marked as not driven."""


class _ResultRows(Record):
    tours: Many[PastTour]
    other_work: Many[OtherWorkDay]


def read_results(path: StrPath, instance: Instance, until: dt.date | None = None) -> Results:
    """Raises an `InputError` that names each faulty cell.

    Given `until`, the rows up to that day must also be a possible past of the month, and results
    in later rows give a warning.
    """
    listed = TourSheet(path, instance)
    listed.faults.raise_any()
    dropped = [row for row in listed.tours if not _took_place(row)]
    listed.tours, listed.work = (list(filter(_took_place, r)) for r in (listed.tours, listed.work))
    tours = [_tour(row, listed) for row in listed.tours]
    for row in listed.work:
        for key in _real_times(row, listed):
            fault = _("is not read for other work; put no under Driven, and enter a fixed duty")
            row.refuse(f"real_{key}" if f"real_{key}" in row.values else key, fault, listed.faults)
    data = {"tours": tours, "other_work": listed.other_work()}
    listed.faults.raise_any()
    with naming(title_of):
        for index, row in enumerate(listed.tours):
            _note(listed, ("tours", index), row)
        found = listed.places.validate(_ResultRows, data)
        not_driven = frozenset((row.values["group"], _date(row)) for row in dropped)
        if until:
            _require_possible(listed, instance, tours, until)
    listed.warn_of_edits(listed.tours + listed.work, "weekday", "names")
    uncounted = [
        r for r, t in zip(listed.tours, found.tours, strict=True) if t.checked and not t.caught
    ]
    for row in uncounted[:1]:
        text = _("is empty, so these checks say nothing about evasion; enter 0 if none was caught")
        warn(f"{row.place('caught_1')}: {text}", path)
    return Results(found.tours, found.other_work, not_driven)


def _took_place(row: TableRow) -> bool:
    return row.values.get("driven", True) and row.values.get("inspectors") != []


def _date(row: TableRow) -> dt.date:
    return dt.date.fromisoformat(row.values["date"])


def _tour(row: TableRow, listed: TourSheet) -> dict[str, Any]:
    values, month = row.values, listed.month
    tour = {key: values[key] for key in ("group", "date", "duty_type")}
    tour["sections"] = values.get("sections", [])
    if "sections" not in row.positions:
        listed.require(row, "sections")
    if "inspectors" in values:
        tour["inspectors"] = values["inspectors"]
    elif month and not month.instance.crews and "inspectors" not in row.positions:
        crew = month.crew(values["group"], month.instance.day_of(_date(row)))
        tour["inspectors"] = [inspector.id for inspector in crew]
    else:
        row.refuse(
            "inspectors", _("is empty; name who drove, or put no under Driven"), listed.faults
        )
    for key in _COUNTS:
        if counts := _counts(row, key, len(tour["sections"]), listed):
            tour[key] = counts
    return tour | _real_times(row, listed)


def _counts(row: TableRow, key: str, controls: int, listed: TourSheet) -> list[int]:
    """One for each section that is left in the row, or none at all."""
    keys = [f"{key}_{control}" for control in range(1, limits.CONTROLS + 1)]
    if row.values.keys().isdisjoint(keys):
        return []
    for blank in (each for each in keys[:controls] if each not in row.values):
        row.refuse(blank, _("is empty; give a number for each control, or for none"), listed.faults)
    for extra in (each for each in keys[controls:] if row.values.get(each)):
        fault = _("has no control in Sections; number the controls that were driven from 1")
        row.refuse(extra, fault, listed.faults)
    return [row.values.get(each, 0) for each in keys[:controls]]


def _real_times(row: TableRow, listed: TourSheet) -> dict[str, str]:
    """Those that differ from the plan's. They may also be typed over Start and End."""
    assert listed.month
    planned = listed.planned_times(row.values["duty_type"])
    shown = {key: shown_time(row.values[key]) for key in _TIMES if key in row.values}
    if shown != planned and shown in map(listed.planned_times, listed.month.duty_types):
        # The duty type was changed, and these are still the old one's.
        listed.warn_of_edits([row], "start")
        shown = {}
    for key, text in shown.items():
        try:
            END_TIME.read(text, Conventions())
        except ValueError as error:
            row.refuse(key, f"{quote(text)} {error}", listed.faults)
            return {}
    times = (
        planned | shown | {k: row.values[f"real_{k}"] for k in _TIMES if f"real_{k}" in row.values}
    )
    length = (clock(times["end"]) - clock(times["start"])) % DAY or DAY
    is_new = listed.month.instance.day_of(_date(row)) >= listed.month.first_day
    if is_new and times != planned and length > _LONGEST_LIKELY:
        text = _("runs from {start} to {end}, which is over 16 hours; check the times", **times)
        warn(f"{row.place()}: {text}", listed.path)
    return {key: time for key, time in times.items() if time != planned[key]}


def _note(listed: TourSheet, at: tuple[str | int, ...], row: TableRow) -> None:
    """Say which cell each part of a past tour came from."""
    listed.places.note(at, row)
    for key in _TIMES:
        listed.places.note((*at, key), row, f"real_{key}")
    for key in _COUNTS:
        listed.places.note((*at, key), row, f"{key}_1")
        for control in range(len(row.values.get("sections", ()))):
            listed.places.note((*at, key, control), row, f"{key}_{control + 1}")


def _require_possible(
    listed: TourSheet, instance: Instance, tours: list[dict[str, Any]], until: dt.date
) -> None:
    past: list[dict[str, Any]] = []
    later = []
    for row, tour in zip(listed.tours, tours, strict=True):
        if _date(row) <= until:
            _note(listed, ("past", "tours", len(past)), row)
            past.append(tour)
        elif tour.keys() & {*_TIMES, *_COUNTS}:
            later.append(row)
    listed.places.validate(Instance, instance.to_dict() | {"past": {"until": until, "tours": past}})
    for row in later[:1]:
        text = _("has results after {date}, which are not recorded", date=date_text(until))
        warn(f"{row.place()}: {text}", listed.path)
