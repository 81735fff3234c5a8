"""The roster's rows as JSON data. An edit changes few of them, so the others are not made again."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from cp_tep.checker import Finding
from cp_tep.checker.schedule import Roster
from cp_tep.language import _, current_language, number
from cp_tep.model import Inspector, Plan, Tour
from cp_tep.report.changes import plan_changes
from cp_tep.report.grid import Cell, Grid
from cp_tep.report.review import Review

Data = dict[str, Any]
Changes = dict[dt.date, str]
"""For each of an inspector's dates that has changed, the published tour in words."""


class Rows:
    """Remembers each row with all that it was made from."""

    def __init__(self) -> None:
        self._settings: object = None
        self._made: dict[str, tuple[object, Data]] = {}

    def of(self, review: Review, grid: Grid, published: Plan | None) -> list[Data]:
        shared = [part for part in review.instance if part[0] not in ("inspectors", "pinned")]
        settings = current_language(), shared
        earlier = self._made if settings == self._settings else {}
        changes = _changes(published, review)
        made: dict[str, tuple[object, Data]] = {}
        for roster in review.rosters:
            name = roster.inspector.id
            source = _work_of(roster), review.broken[name], changes[name]
            known_source, row = earlier.get(name, (None, {}))
            if source != known_source:
                row = _row(grid, roster, review.broken[name], changes[name])
            made[name] = source, row
        self._settings, self._made = settings, made
        return [row for _source, row in made.values()]


def _work_of(roster: Roster) -> object:
    shifts = roster.shifts.values()
    return roster.inspector, [(s.tour, [(each.id, each.name) for each in s.crew]) for s in shifts]


def _changes(published: Plan | None, review: Review) -> dict[str, Changes]:
    """By inspector. Crews count as the plans name them, so a stand-in's day is a change."""
    found: dict[str, Changes] = defaultdict(dict)
    for change in plan_changes(published, review.plan, review.month).days if published else ():
        if _tour_text(change.before) != _tour_text(change.after):
            found[change.inspector][change.date] = _tour_text(change.before)
    return found


def _tour_text(tour: Tour | None) -> str:
    return f"{tour.duty_type}, {' > '.join(tour.sections)}" if tour else _("no tour")


def _row(
    grid: Grid, roster: Roster, broken: dict[int | None, list[Finding]], changes: Changes
) -> Data:
    inspector = roster.inspector
    wishes = _wishes(inspector)
    return {
        "id": inspector.id,
        "name": inspector.name,
        "group": roster.month.group_of(inspector, 0),
        "broken": _messages(broken.get(None, ())),
        "cells": [
            _cell(grid.cell(roster, day.number), wishes.get(day.date), changes.get(day.date))
            for day in grid.days
        ],
    }


def _cell(cell: Cell, wishes: list[str] | None, was: str | None) -> Data:
    """Only what it has, since a country's month has over ten thousand cells."""
    shown = {
        "label": cell.label,
        "css": cell.css,
        "duty_type": cell.look and cell.look.duty_type.id,
        "sign": cell.kind,
        "group": cell.moved and cell.group,
        "details": cell.details,
        "broken": _messages(cell.broken),
        "wishes": wishes,
        "was": was,
    }
    return {key: value for key, value in shown.items() if value}


def _wishes(inspector: Inspector) -> dict[dt.date, list[str]]:
    found = defaultdict(list)
    for wish in inspector.wishes:
        unwanted, cost = wish.duty_type or _("any tour"), number(wish.cost)
        found[wish.date].append(_("Wish against {tour}, cost {cost}", tour=unwanted, cost=cost))
    return found


def _messages(findings: Iterable[Finding]) -> list[str]:
    return [finding.message for finding in findings]
