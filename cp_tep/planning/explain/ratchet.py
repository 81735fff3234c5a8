"""Missing hour minimums, quotas and the duty mix as little as possible, in that order.

Each limit is lowered to what the plan at hand reaches, so that this plan is legal. The solver then
aims at what is still missed, the limits are raised to what it reaches, and so on.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

from cp_tep.checker import Schedule
from cp_tep.model import Instance, Plan, minutes
from cp_tep.planning.explain import pacing
from cp_tep.planning.explain.entries import (
    HOUR_MINIMUMS,
    QUOTAS,
    SHARES,
    Entries,
    Entry,
    week_minutes,
    whole_weeks,
    without,
)
from cp_tep.planning.explain.extremes import strictest
from cp_tep.planning.explain.probes import Prober
from cp_tep.planning.explain.steering import Aim, Floor

_TIERS = (HOUR_MINIMUMS, QUOTAS, SHARES)
_TOLERANCE = 1e-9


def hard_entries(entries: Entries) -> Entries:
    return _up_to(entries, 0)


def may_miss(entries: Iterable[Entry]) -> bool:
    """Whether `relax` may miss one of these."""
    return any(entry.key in keys for entry in entries for keys in _TIERS)


def _up_to(entries: Entries, tiers: int) -> dict[Entry, Any]:
    return without(entries, lambda entry: any(entry.key in keys for keys in _TIERS[tiers:]))


class Ratchet:
    """`plan` keeps all other rules at every moment, so that time may run out at any."""

    def __init__(self, instance: Instance, wanted: Entries) -> None:
        self.instance, self.wanted = instance, wanted
        self.plan: Plan | None = None
        self.status: Literal["infeasible", "unknown"] = "unknown"
        self.least = False

    def lessen(self, prober: Prober, start: Plan | None = None) -> None:
        if self.status == "unknown":
            answer = prober.for_share(pacing.DECIDING_SHARE).ask(self.wanted, start)
            self.plan, self.status = answer.plan, "infeasible" if answer.refutation else "unknown"
        if self.plan is None:
            answer = prober.ask(hard_entries(self.wanted), start)
            self.plan, self.status = answer.plan, "infeasible" if answer.refutation else self.status
        if self.plan is not None:
            tiers = range(len(_TIERS))
            proofs = [self._tier(prober.for_share(pacing.LESSENING_SHARE), n) for n in tiers]
            self.least = all(proofs)

    def lowered(self, plan: Plan) -> dict[Entry, Any]:
        """The entries that `plan` misses, with the values that it reaches."""
        schedule = Schedule(self.instance, plan)
        return {entry: entry.reached(schedule) for entry in _missed(schedule, self.wanted)}

    def held(self, plan: Plan, tiers: int = len(_TIERS)) -> tuple[Entries, list[Floor]]:
        """The entries up to that tier, each lowered to what `plan` reaches."""
        schedule, entries = Schedule(self.instance, plan), _up_to(self.wanted, tiers)
        missed = _missed(schedule, entries)
        weekly = (entry for entry in missed if entry.key == "min_week_hours")
        floors = [floor for e in weekly for floor in _week_floors(schedule, e.owner, missed[e])]
        return entries | {entry: entry.reached(schedule) for entry in missed}, floors

    def _tier(self, prober: Prober, number: int) -> bool:
        """Lessen the misses of one tier; returns whether they are proven least."""
        assert self.plan is not None
        own = without(self.wanted, lambda entry: entry.key not in _TIERS[number])
        if not _missed(prober.schedule(self.plan), own):
            return True
        earlier, floors = self.held(self.plan, number)
        whole = replace(prober, floors=floors).briefly().ask({**earlier, **own}, self.plan)
        self.plan = whole.plan or self.plan
        if whole.refutation:
            self.status = "infeasible"
        gap = math.inf  # First plans are good enough for as long as they miss less.
        while missed := _missed(schedule := prober.schedule(self.plan), own):
            held, floors = self.held(self.plan, number + 1)
            prober = replace(prober, floors=floors)
            answer = prober.pursue(Aim(missed, schedule), held, gap)
            if answer.plan and _miss(prober.schedule(answer.plan), own) < _miss(schedule, own):
                self.plan = answer.plan
            elif gap > 0 and answer.room > 0:
                gap = 0
            elif _TIERS[number] is SHARES:
                proofs = [self._share(prober, entry) for entry in missed]
                return all(proofs)
            else:
                return answer.room <= 0
        return True

    def _share(self, prober: Prober, entry: Entry) -> bool:
        """A share is a ratio, which an aim only approximates; so ask percent by percent."""
        assert self.plan is not None
        if not _missed(prober.schedule(self.plan), {entry: self.wanted[entry]}):
            return True
        entries = {**self.held(self.plan)[0], entry: self.wanted[entry]}
        answer = prober.briefly().ask(entries, self.plan)
        if answer.plan:
            self.plan = answer.plan
            return True
        limit = strictest(prober, entry, entries, self.plan)
        self.plan = limit.plan
        return limit.proven and answer.refutation is not None


def _missed(schedule: Schedule, entries: Entries) -> dict[Entry, Any]:
    soft = (entry for entry in entries if may_miss([entry]))
    return {e: entries[e] for e in soft if _shortfall(schedule, e, entries[e]) > _TOLERANCE}


def _miss(schedule: Schedule, entries: Entries) -> float:
    return sum(_shortfall(schedule, entry, wanted) for entry, wanted in entries.items())


def _shortfall(schedule: Schedule, entry: Entry, wanted: float) -> float:
    """In minutes, controls or as a share."""
    assert entry.scale is not None
    if entry.key not in HOUR_MINIMUMS:
        return max(0.0, float(entry.scale.sign * (wanted - entry.reached(schedule))))
    roster = schedule.rosters[entry.owner]
    weeks = [week_minutes(roster, week) for week in whole_weeks(schedule.month)]
    totals = [roster.account] if entry.key == "min_hours" else weeks
    return sum(max(0, minutes(wanted) - total) for total in totals)


def _week_floors(schedule: Schedule, inspector: str, wanted: float) -> list[Floor]:
    roster, paid = schedule.rosters[inspector], schedule.instance.tour.paid_minutes
    floors = []
    for week in whole_weeks(schedule.month):
        needed = math.ceil((minutes(wanted) - roster.credited(week)) / paid)
        if (tours := min(needed, roster.driven(week) // paid)) > 0:
            floors.append(Floor(inspector, week, tours))
    return floors
