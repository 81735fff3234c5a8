"""The list of tours with its times, names and profit. It reads back as a plan."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

from cp_tep.checker.schedule import Shift
from cp_tep.files.tables.sheet import Cell
from cp_tep.files.tables.writing import csv_table
from cp_tep.files.tour_list import INFORMATIVE, TOURS, tour_row
from cp_tep.language import weekday_text
from cp_tep.model import DAY
from cp_tep.report.review import Review

TOUR_TABLE = replace(TOURS, columns=TOURS.columns + INFORMATIVE)


def tours_csv(review: Review) -> str:
    return csv_table(TOUR_TABLE, tour_rows(review))


def tour_rows(review: Review) -> list[list[Cell]]:
    return [_row(review, shift) for shift in review.shifts]


def _row(review: Review, shift: Shift) -> list[Cell]:
    tour = shift.tour
    if tour.inspectors is None:
        tour = tour.model_copy(update={"inspectors": tuple(member.id for member in shift.crew)})
    findings = review.broken_by_tour.get((tour.group, shift.day), ())
    return [
        *tour_row(tour),
        weekday_text(review.month.weekday(shift.day)),
        *(dt.time(*divmod(minute % DAY, 60)) for minute in shift.span),
        " / ".join(member.name for member in shift.crew if member.name),
        sum(control.profit for control in shift.controls),
        ", ".join(dict.fromkeys(finding.rule for finding in findings)),
    ]
