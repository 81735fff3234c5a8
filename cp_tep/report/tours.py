"""The list of tours and other work. It reads back as a plan, and filled in as the results."""

from __future__ import annotations

from typing import Any

from cp_tep.files.tables.columns import Table
from cp_tep.files.tables.sheet import Cell
from cp_tep.files.tables.writing import csv_table
from cp_tep.files.tour_list import NAMES_APART, exported_table, row_values
from cp_tep.language import weekday_text
from cp_tep.model import DutyType, Inspector, OtherWork, OtherWorkDay, clock_text
from cp_tep.model.duties import Shift
from cp_tep.report.review import Review


def tours_csv(review: Review) -> str:
    return csv_table(*tour_table(review))


def tour_table(review: Review) -> tuple[Table, list[list[Cell]]]:
    """The columns, and the rows by day: the past's and the plan's tours, then other work."""
    month = review.month
    rows = [_tour(review, shift) for shift in review.tours]
    for roster, duty in review.schedule.other_work:
        who, date = roster.inspector, review.instance.date_of(duty.day)
        day = OtherWorkDay(inspector=who.id, date=date, work=duty.work.id)
        rows.append(row_values(day) | _information(review, duty.day, duty.work, [who]))
    table = exported_table(max(month.shape(kind).controls for kind in month.duty_types.values()))
    return table, [table.row_of(row) for row in sorted(rows, key=lambda row: row["date"])]


def _tour(review: Review, shift: Shift) -> dict[str, Any]:
    values = row_values(shift.tour) | _information(review, shift.day, shift.duty_type, shift.crew)
    if values["inspectors"] is None:
        values["inspectors"] = [member.id for member in shift.crew]
    findings = review.broken_by_tour.get((shift.tour.group, shift.day), ())
    return values | {
        "profit": sum(control.profit for control in shift.controls),
        "broken_rules": ", ".join(dict.fromkeys(finding.rule for finding in findings)),
        "driven": shift.past or None,
    }


def _information(
    review: Review, day: int, kind: DutyType | OtherWork, crew: list[Inspector]
) -> dict[str, Any]:
    """The times are those planned, also for a past tour: its real ones have their own columns."""
    start, end = map(clock_text, review.month.span(day, kind))
    return {
        "weekday": weekday_text(review.month.weekday(day)),
        "start": start,
        "end": end,
        "names": NAMES_APART.join(member.name for member in crew if member.name),
    }
