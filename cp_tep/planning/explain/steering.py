"""A compiled month with another aim than traffic: more of what is missed, or none."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cp_tep.checker import Schedule
from cp_tep.compiler import Compiled
from cp_tep.model import minutes
from cp_tep.planning.explain.entries import SHARES, Entries, Entry, week_minutes, whole_weeks
from heuristics.problem import NEVER, Flags, Floats

_SHARE_PARTS = 10  # Rewards are whole numbers, so shares are rounded to tenths.


@dataclass(frozen=True)
class Floor:
    """`inspector` has at least `tours` tours on these `days`."""

    inspector: str
    days: range
    tours: int


@dataclass(frozen=True)
class Aim:
    """To get nearer to the values in `missed` than the plan in `schedule` does."""

    missed: Entries
    schedule: Schedule


def aimless(compiled: Compiled) -> Compiled:
    """Every legal plan is worth 0. The instance must have no rotation or pattern costs."""
    network, sequences, _ = problem = compiled.problem
    problem = problem._replace(
        network=network._replace(profit=_zeroed(network.profit)),
        sequences=sequences._replace(duty_value=_zeroed(sequences.duty_value)),
    )
    return replace(compiled, problem=problem)


def steered(compiled: Compiled, aim: Aim) -> Compiled:
    """Each control or duty towards the aim earns 1, and nothing else counts."""
    network, sequences, _ = problem = aimless(compiled).problem
    profit, reward = network.profit.copy(), np.zeros_like(sequences.duty_value)
    for entry, wanted in aim.missed.items():
        if entry.key == "min_controls":
            profit[compiled.timetable.section_index[entry.owner]] += 1
        elif entry.key in SHARES:
            reward += sequences.crew[..., None] * _share_reward(compiled, entry, wanted)
        else:
            for days in _short_spans(aim.schedule, entry, wanted):
                group, free = _free_days(compiled, entry.owner, days)
                reward[group, free] += 1
    # The solver takes the values of duties and steps for costs, so a day forgoes its best reward.
    best = np.maximum(reward.max(axis=2), 0)
    step_value = sequences.step_value.copy()
    step_value[:, 0] -= np.repeat(np.pad(best, ((0, 0), (0, 1))), np.diff(sequences.layer).ravel())
    duty_value = sequences.duty_value + reward - best[..., None]
    problem = problem._replace(
        network=network._replace(profit=profit),
        sequences=sequences._replace(duty_value=duty_value, step_value=step_value),
    )
    return replace(compiled, problem=problem)


def with_floors(compiled: Compiled, floors: list[Floor]) -> Compiled:
    """`min_week_hours` is one number for all weeks; floors can hold each week to its own."""
    rows = compiled.problem.rows
    for floor in floors:
        group, free = _free_days(compiled, floor.inspector, floor.days)
        cap, use = rows.group_caps[group], np.zeros(rows.cap_use.shape[1:], rows.cap_use.dtype)
        use[free] = -1
        rows = rows._replace(
            limit=np.insert(rows.limit, rows.first_cap + cap, -floor.tours),
            unit=np.insert(rows.unit, rows.first_cap + cap, 1),
            group_caps=rows.group_caps + (np.arange(len(rows.group_caps)) > group),
            cap_use=np.insert(rows.cap_use, cap, use, axis=0),
        )
    return replace(compiled, problem=compiled.problem._replace(rows=rows))


def _zeroed(values: Floats) -> Floats:
    return np.where(values > NEVER, 0.0, NEVER)


def _share_reward(compiled: Compiled, entry: Entry, wanted: float) -> Floats:
    """[K]"""
    assert entry.scale is not None
    own = np.array([kind.id == entry.owner for kind in compiled.timetable.duty_types], float)
    return np.asarray(entry.scale.sign * (_SHARE_PARTS * own - round(_SHARE_PARTS * wanted)))


def _short_spans(schedule: Schedule, entry: Entry, wanted: float) -> Iterator[range]:
    if entry.key == "min_hours":
        yield range(schedule.month.days)
        return
    for week in whole_weeks(schedule.month):
        if week_minutes(schedule.rosters[entry.owner], week) < minutes(wanted):
            yield week


def _free_days(compiled: Compiled, inspector: str, days: range) -> tuple[int, Flags]:
    """The inspector's group, and [D] those of `days` on which they would be in its crew."""
    month = compiled.timetable.month
    free = [day in days and day not in month.fixed[inspector] for day in range(month.days)]
    return compiled.timetable.group_index[month.inspectors[inspector].group], np.array(free)
