"""The roster's rows as JSON data. An edit changes few of them, so the others are not made again."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from cp_tep.checker import Finding
from cp_tep.checker.schedule import Roster
from cp_tep.language import N_, _, current_language, number
from cp_tep.model import Plan
from cp_tep.report.changes import plan_changes
from cp_tep.report.grid import Grid
from cp_tep.report.review import Review

Data = dict[str, Any]
Changes = dict[dt.date, str]
"""For each of an inspector's dates that has changed, the published duty in words."""


class RowCache:
    """Remembers each row with all that it was made from."""

    def __init__(self) -> None:
        self._settings: object = None
        self._made: dict[str, tuple[object, Data]] = {}

    def of(self, review: Review, grid: Grid, published: Plan | None) -> list[Data]:
        shared = [part for part in review.instance if part[0] not in ("inspectors", "pinned")]
        settings = current_language(), shared, grid.titled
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
    crews = [(s.tour, [(each.id, each.name) for each in s.crew]) for s in roster.shifts.values()]
    return roster.inspector, crews, roster.other_work


def _changes(published: Plan | None, review: Review) -> dict[str, Changes]:
    found: dict[str, Changes] = defaultdict(dict)
    for change in plan_changes(published, review.plan, review.month).days if published else ():
        found[change.inspector][change.date] = change.texts[0]
    return found


def _row(
    grid: Grid, roster: Roster, broken: dict[int | None, list[Finding]], changes: Changes
) -> Data:
    inspector = roster.inspector
    wishes = _wishes(roster)
    return {
        "id": inspector.id,
        "name": inspector.name,
        "group": roster.month.group_of(inspector, 0),
        "broken": _messages(broken.get(None, ())),
        "cells": [
            _cell(grid, roster, day.number, wishes.get(day.date), changes.get(day.date))
            for day in grid.days
        ],
    }


def _cell(grid: Grid, roster: Roster, day: int, wishes: list[str] | None, was: str | None) -> Data:
    """Only what it has, since a country's month has over ten thousand cells."""
    month, inspector = roster.month, roster.inspector
    cell, (shift, work, *_others) = grid.cell(roster, day), roster.day(day)
    shown = {
        "label": cell.label,
        "css": cell.css,
        "duty_type": shift and shift.kind,
        "work": work and work.kind,
        "sign": cell.kind,
        "absent": not shift and not month.contracts[inspector.id].in_crew(day),
        "group": cell.moved and cell.group,
        "details": cell.details,
        "broken": _messages(cell.broken),
        "wishes": wishes,
        "was": was,
    }
    return {key: value for key, value in shown.items() if value}


def _wishes(roster: Roster) -> dict[dt.date, list[str]]:
    found = defaultdict(list)
    for wish in roster.inspector.wishes:
        text = N_("Wish for {tour}, cost {cost}")
        text = text if wish.wanted else N_("Wish against {tour}, cost {cost}")
        cost = number(roster.month.wish_cost(wish))
        found[wish.date].append(_(text, tour=wish.duty_type or _("any tour"), cost=cost))
    return found


def _messages(findings: Iterable[Finding]) -> list[str]:
    return [finding.message for finding in findings]
