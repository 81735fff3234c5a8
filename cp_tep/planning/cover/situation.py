"""A running month in which somebody's duties have to change, and drafts of how it goes on."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from cp_tep.checker import Finding, Schedule, check
from cp_tep.checker.judge import judge
from cp_tep.errors import InputError, quote, suggest
from cp_tep.model import Instance, Plan, Tour
from cp_tep.model.month import Month, with_crews
from cp_tep.model.plan import require_known_ids
from cp_tep.planning.cover.seats import Reseating, Seat
from cp_tep.planning.cover.ways import Kind
from cp_tep.planning.entries import InstanceEntry, amended, entries_of, without
from cp_tep.planning.leeway import Leeway
from cp_tep.planning.past import RunningMonth
from cp_tep.planning.published import after_the_past, require_in_horizon, tour_worth
from cp_tep.report.changes import TourChange, plan_changes


@dataclass(frozen=True)
class DraftWay:
    """A way that may still break rules. `broken` are those that were not broken before."""

    kind: Kind
    reseating: Reseating
    instance: Instance
    plan: Plan
    broken: tuple[Finding, ...]
    merit: float
    """Its objective less the price of its changes."""

    @property
    def stand_ins(self) -> dict[Tour, str]:
        """For tours that take somebody on, who that is."""
        seats = self.reseating.seats.items()
        return {seat: name for (name, _date), seat in seats if isinstance(seat, Tour)}

    @property
    def rank(self) -> tuple[int, float]:
        """Sorts the legal drafts first, and then the better."""
        return len(self.broken), -self.merit


class Situation:
    """The month as it was `given`, and as it is with `changed` entries. Both have the same past.

    `published` holds the days from `keep_before` on, with the crews that they had.
    """

    def __init__(
        self, given: Instance, changed: Instance, plan: Plan, keep_before: dt.date
    ) -> None:
        self.was = RunningMonth(given, plan, keep_before)
        self.now = self.was if changed is given else RunningMonth(changed, plan, keep_before)
        self.instance, self.month = self.now.instance, Month(self.now.instance)
        self.published = with_crews(Month(self.was.instance), self.was.plan)
        self.before = Schedule(self.was.instance, self.published)
        self.broken_before = judge(self.before).violations
        self.change_cost = max(1, tour_worth(given, plan) // 2)
        """So that a lost tour is worth making up for, and a small gain is not worth a change."""

    def duty(self, name: str, date: dt.date) -> Seat:
        """What the published plan gives the inspector on that date."""
        if shift := self.before.rosters[name].shifts.get(self.instance.day_of(date)):
            return shift.tour
        other_work = self.published.other_work
        return next((e for e in other_work if (e.inspector, e.date) == (name, date)), None)

    def drafted(self, kind: Kind, reseating: Reseating) -> DraftWay:
        """The published plan with those changes."""
        return self.judged(kind, reseating, *reseating.applied(self.month, self.published))

    def judged(self, kind: Kind, reseating: Reseating, instance: Instance, plan: Plan) -> DraftWay:
        """A draft with what it newly breaks. A stand-in's day counts as one change."""
        verdict = check(instance, plan)
        broken = [each for each in verdict.violations if each not in self.broken_before]
        known = set(map(_subject, self.broken_before))
        if known.intersection(map(_subject, broken)):  # It may be missed by less than before.
            worse = set(map(_subject, check(self.eased(instance), plan).violations))
            broken = [each for each in broken if _subject(each) not in known - worse]
        changes = plan_changes(self.published, plan).tours
        count = sum(change.altered + _newcomers(change) for change in changes)
        merit = verdict.objective - self.change_cost * count
        return DraftWay(kind, reseating, instance, plan, tuple(broken), merit)

    def eased(self, instance: Instance) -> Instance:
        """`instance` with the limits that were already missed at the values that were reached."""
        return amended(instance, self._reached) if self.broken_before else instance

    @cached_property
    def _reached(self) -> dict[InstanceEntry, Any]:
        limits = without(entries_of(self.was.instance), lambda entry: not entry.is_limit)
        return Leeway(self.was.instance, self.published).loosened(limits)


def require_arguments(instance: Instance, plan: Plan, name: str) -> None:
    """Raise an `InputError` unless the month has that inspector, and the plan fits it."""
    staff = [each.id for each in instance.inspectors]
    if name not in staff:
        raise InputError(f"inspector {quote(name)} does not exist; {suggest(str(name), staff)}")
    require_in_horizon(instance, plan)
    require_known_ids(instance, after_the_past(instance, plan))


def _newcomers(change: TourChange) -> int:
    if not (change.before and change.after):
        return 0
    return len(set(change.after.inspectors or ()) - set(change.before.inspectors or ()))


def _subject(finding: Finding) -> Finding:
    """The rule, and whom and which day it concerns."""
    return replace(finding, message="")
