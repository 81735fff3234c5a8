"""How near a limit can get to a value that has no plan."""

from __future__ import annotations

import math
from dataclasses import dataclass

from cp_tep.model import Plan
from cp_tep.planning.explain import pacing
from cp_tep.planning.explain.entries import QUOTAS, SHARES, Entries, Entry
from cp_tep.planning.explain.probes import Prober
from cp_tep.planning.explain.steering import Aim


@dataclass(frozen=True)
class Limit:
    """The strictest `value` that was found to have a `plan`. None beyond `bound` has one."""

    value: float
    plan: Plan
    bound: float

    @property
    def proven(self) -> bool:
        return self.value == self.bound


def strictest(
    prober: Prober, entry: Entry, entries: Entries, plan: Plan, *, for_bound: bool = False
) -> Limit:
    """`entries` have no plan, and `plan` keeps all but `entry`.

    Where time is short, it goes to the value, or with `for_bound` to the bound.
    """
    scale, wanted = entry.scale, entries[entry]
    assert scale is not None

    def level_of(plan: Plan) -> int:
        return scale.level(entry.reached(prober.schedule(plan)))

    refuted = scale.level(wanted - scale.sign * 1e-6) + 1
    if shared := entry.key in (*QUOTAS, *SHARES):
        aim = Aim({entry: wanted}, prober.schedule(plan))
        gap = pacing.ROUGH_GAP * for_bound
        answer = prober.briefly().pursue(aim, {**entries, entry: entry.neutral}, gap)
        plan = max(plan, answer.plan or plan, key=level_of)
        if answer.plan and entry.key in QUOTAS:
            refuted = int(min(refuted, level_of(answer.plan) + answer.room + 1))
    low, high = (met := level_of(plan)), refuted
    halve = shared
    while high - low > 1 and not prober.budget.expired():
        # Hours come in steps of a tour, so the next level up often settles the matter.
        level = (low + high) // 2 if halve else low + 1
        answer = prober.briefly().ask({**entries, entry: scale.value(level)}, plan)
        if answer.plan:
            plan, low = answer.plan, (met := max(level, level_of(answer.plan)))
        elif answer.refutation:
            high = refuted = level
        else:
            low, high = (level, high) if for_bound else (low, level)
        halve = shared or not halve
    return Limit(scale.value(met), plan, scale.value(refuted - 1))


def most_controls(prober: Prober, entries: Entries) -> float:
    """A bound on the controls that the sections with a quota in `entries` can get together."""
    quotas = {entry: value for entry, value in entries.items() if entry.key in QUOTAS}
    aim = Aim(quotas, prober.schedule(Plan(tours=())))
    answer = prober.briefly().pursue(aim, {**entries, **dict.fromkeys(quotas, 0)}, pacing.ROUGH_GAP)
    if answer.plan is None:
        return math.inf
    schedule = prober.schedule(answer.plan)
    return float(sum(entry.reached(schedule) for entry in quotas) + answer.room)
