"""Timetables into a week of tasks."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.endings import name_of
from cp_tep.transit.imports.gtfs import read_gtfs
from cp_tep.transit.imports.routes import FeedSelection
from cp_tep.transit.imports.task_table import read_task_table
from cp_tep.transit.imports.timetable import Imported, week_of
from cp_tep.transit.rules import RECOMMENDED, Terms
from cp_tep.validation import to_date


def import_week(
    source: StrPath,
    monday: dt.date | str | None = None,
    *,
    terms: Terms | None = None,
    agencies: Sequence[str] = (),
    routes: Sequence[str] = (),
    modes: Sequence[str] = (),
    booked: bool = False,
    relief: Sequence[str] = (),
    depots: Sequence[str] = (),
) -> Imported:
    """Turn a timetable into a week of tasks.

    Parameters
    ----------
    source
        A GTFS feed, as a zip or a folder, with or without TODS supplements; or a CSV file of tasks.
    monday
        The week to take from a feed, and the date on which the roster begins.
    terms
        Rules and costs. Those that it does not set get their recommended values.
    agencies, routes
        The ids or names of those to plan; by default all.
    modes
        Such as ``"bus"`` or ``"tram"``. By default the feed's only mode, or else the bus.
    booked
        Whether to keep the trips that are booked by phone.
    relief
        The ids or names of stops at which drivers can change within a trip.
    depots
        Stops, or places as ``"LATITUDE,LONGITUDE"``, where vehicles and duties begin and end.

    Returns
    -------
    Imported
        The `Week`, and notes on what was assumed, changed or left out.

    Raises
    ------
    InputError
        If the timetable has a fault, or lacks something that is named here.

    Warns
    -----
    InputWarning
        Of trips and empty runs that cannot be driven as the timetable has them.
    """
    choice = FeedSelection(
        _names(agencies), _names(routes), _names(modes), booked, _names(relief), _names(depots)
    )
    terms = _completed(terms or Terms())
    path = Path(source)
    monday = None if monday is None else _date(monday)
    if monday is not None and monday.weekday():
        before = monday - dt.timedelta(monday.weekday())
        raise InputError(f"the week must begin on a Monday, which {monday} is not; use {before}")
    if path.suffix.lower() in {".csv", ".tsv", ".txt"} and not path.is_dir():
        if choice._replace(depots=()) != FeedSelection():
            options = "--agency, --route, --mode, --booked and --relief"
            raise InputError(
                f"is a table of tasks, and {options} are for feeds; leave them out", path
            )
        timetable = replace(read_task_table(path, choice.depots), monday=monday)
    else:
        timetable = read_gtfs(path, monday, choice, terms.duty_rules)
    return week_of(timetable, terms, name_of(path), path)


def _names(names: Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


def _completed(terms: Terms) -> Terms:
    """With the recommended value for each rule that a missing key would switch off."""
    parts = {name: getattr(terms, name) for name in RECOMMENDED}
    completed = {
        name: part.model_validate(RECOMMENDED[name] | part.model_dump(exclude_unset=True))
        for name, part in parts.items()
    }
    return terms.model_copy(update=completed)


def _date(value: object) -> dt.date:
    try:
        return to_date(value)
    except ValueError as error:
        raise InputError(f"the week {quote(value)} {error}") from None
