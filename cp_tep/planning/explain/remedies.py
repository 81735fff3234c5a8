"""The least change to the entries that gives them a plan."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from cp_tep.model import WEEKDAYS, Plan
from cp_tep.planning import tuning
from cp_tep.planning.entries import Entries, InstanceEntry, without
from cp_tep.planning.explain import wording
from cp_tep.planning.explain.conflicts import Remedy
from cp_tep.planning.explain.misses import LeastMisses
from cp_tep.planning.oracle import Oracle


@dataclass(frozen=True)
class ReachableLimit:
    """The strictest `value` that was found to have a `plan`. None beyond `bound` has one."""

    value: float
    plan: Plan
    bound: float


def single_changes(
    oracle: Oracle, entries: Entries, candidates: dict[InstanceEntry, Plan]
) -> list[Remedy]:
    """Changes to one of `candidates`, each with a plan to start from, that are enough alone."""
    remedies = []
    for entry, start in list(candidates.items())[: tuning.MOST_REMEDIES]:
        if plan := oracle.briefly().ask(without(entries, entry.__eq__), start).plan:
            remedies.append(least_change(oracle, entry, entries, plan))
    return remedies


def joint_change(oracle: Oracle, entries: Entries) -> list[Remedy]:
    """All the limits that a relaxed plan misses, lowered to what it reaches; if one is found."""
    misses = LeastMisses(entries)
    misses.status = "infeasible"
    misses.lessen(oracle)
    if not (misses.plan and oracle.keeps(misses.plan, {**entries, **misses.lowered})):
        return []
    return [Remedy(misses.lowered, wording.remedy_text(entries, misses.lowered), misses.least)]


def least_change(oracle: Oracle, entry: InstanceEntry, entries: Entries, plan: Plan) -> Remedy:
    """The least change to `entry` with which `entries` have a plan. `plan` keeps the others."""
    value, least = entry.neutral, True
    if entry.is_limit:
        limit = strictest(oracle, entry, entries, plan)
        value, least = limit.value, limit.value == limit.bound
    elif isinstance(entries[entry], tuple) and entry.neutral != ():
        added = _fewest_additions(oracle, entry, entries, plan)
        value, least = (*entries[entry], *added), len(added) == 1
    elif value == ():
        least = len(entries[entry]) == 1
    return Remedy({entry: value}, wording.remedy_text(entries, {entry: value}), least)


def strictest(
    oracle: Oracle, entry: InstanceEntry, entries: Entries, plan: Plan, *, for_bound: bool = False
) -> ReachableLimit:
    """Bisect on one limit. `entries` have no plan, and `plan` keeps all but `entry`.

    Where time is short, it goes to the value, or with `for_bound` to the bound.
    """
    scale = entry.scale
    refuted = wanted = scale.level(entries[entry])
    met = oracle.reached(plan, entry, wanted)
    if entry.may_miss and not entry.is_personal:
        gap = tuning.ROUGH_GAP * for_bound
        answer = oracle.briefly().nearest(entries, {entry: 1}, plan, gap)
        if answer.plan and (level := oracle.reached(answer.plan, entry, wanted)) > met:
            plan, met = answer.plan, level
        if entry.unit != "share":  # A share is missed by duties, not by percent.
            worst = answer.least_miss / answer.sums
            refuted = min(refuted, wanted + 1 - math.ceil(worst / scale.step))
    low, high, halve = met, refuted, False
    while high - low > 1 and not oracle.budget.expired():
        # Hours come in steps of a tour, so the next level up often settles the matter.
        level = (low + high) // 2 if halve else low + 1
        answer = oracle.briefly().ask({**entries, entry: scale.value(level)}, plan)
        if answer.plan:
            plan, low = answer.plan, (met := oracle.reached(answer.plan, entry, refuted))
        elif answer.refutation:
            high = refuted = level
        else:
            low, high = (level, high) if for_bound else (low, level)
        halve = not halve
    return ReachableLimit(scale.value(met), plan, scale.value(refuted - 1))


def _fewest_additions(
    oracle: Oracle, entry: InstanceEntry, entries: Entries, plan: Plan
) -> list[Any]:
    """What a list of duty types, sections or weekdays has to allow as well."""
    used: dict[str, list[str]] = {
        "duty_types": [tour.duty_type for tour in plan.tours],
        "sections": [section for tour in plan.tours for section in tour.sections],
        "weekdays": [WEEKDAYS[tour.date.weekday()] for tour in plan.tours],
    }
    added = [name for name in dict.fromkeys(used[entry.key]) if name not in entries[entry]]
    for name in list(added):
        fewer = [other for other in added if other != name]
        changed = {**entries, entry: (*entries[entry], *fewer)}
        if fewer and (oracle.keeps(plan, changed) or oracle.briefly().ask(changed).plan):
            added = fewer
    return added
