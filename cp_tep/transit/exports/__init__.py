"""A plan for people and programs: Gantt charts, a workbook, and a TODS package."""

from __future__ import annotations

from pathlib import Path

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath
from cp_tep.transit.exports.gantt import write_charts
from cp_tep.transit.exports.tods import write_tods
from cp_tep.transit.exports.workbook import write_workbook
from cp_tep.transit.model import Plan, Week


def export(week: Week, plan: Plan, path: StrPath, *, feed: StrPath | None = None) -> None:
    """Write a plan, legal or not, in the form that the file's ending names.

    Parameters
    ----------
    week, plan
        What to write.
    path
        ``.html`` for Gantt charts and a sheet for each driver, ``.xlsx`` for a workbook, or
        ``.zip`` for a TODS 2.1 package.
    feed
        The GTFS feed that the week was imported from. A TODS package needs it.

    Raises
    ------
    InputError
        If the ending is unknown, the file cannot be written, or plan, week and feed do not fit.
    """
    ending = ending_of(path)
    if ending == ".zip":
        write_tods(week, plan, path, feed)
    else:
        (write_charts if ending == ".html" else write_workbook)(week, plan, path)


def ending_of(path: StrPath) -> str:
    if (ending := Path(path).suffix.lower()) in (".html", ".xlsx", ".zip"):
        return ending
    raise InputError("has no known ending; use .html or .xlsx, or .zip for TODS", path)
