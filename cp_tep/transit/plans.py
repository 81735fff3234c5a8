"""Between the solver's arrays and a plan, in both directions."""

from __future__ import annotations

from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from cp_tep.transit.arrays import START, Ints
from cp_tep.transit.duties.columns import DutyColumns
from cp_tep.transit.duties.network import in_order
from cp_tep.transit.duties.problem import DayProblem
from cp_tep.transit.duty_check import DUTY_RULES, shift_of
from cp_tep.transit.model import PLAN_FORMAT, Duty, OperatingDay, Plan, RosterRow, Week
from cp_tep.transit.rosters.rows import OFF


def plan_of(week: Week, schedules: Sequence[DutyColumns], rows: Ints) -> Plan:
    """A duty is named by a letter for its operating day, and its place among the starts."""
    by_slot: list[Duty] = []
    for letter, day, duties in zip(ascii_uppercase, week.days, schedules, strict=False):
        tasks, starts = in_order(day), duties.times[:, START]
        numbers = np.argsort(np.argsort(starts)) + 1
        for number, held in zip(numbers, duties.tasks.tolist(), strict=True):
            names = tuple(tasks[task].id for task in held[::-1] if task >= 0)
            by_slot.append(Duty(id=f"{letter}{number:02}", day=day.id, tasks=names))
    named = tuple(
        RosterRow(
            id=f"R{number:03}", duties=tuple(None if s == OFF else by_slot[s].id for s in row)
        )
        for number, row in enumerate(rows.tolist(), 1)
    )
    listed = sorted(by_slot, key=lambda duty: (duty.id[0], len(duty.id), duty.id))
    return Plan(format=PLAN_FORMAT, version=1, week=week.name, duties=tuple(listed), rows=named)


def columns_of(week: Week, day: OperatingDay, problem: DayProblem, plan: Plan) -> DutyColumns:
    """A plan's legal duties on one day; of those that share a task, the first."""
    shifts = [shift_of(week, day, duty) for duty in plan.duties if duty.day == day.id]
    shifts = [s for s in shifts if not any(any(rule(s, week.duty_rules)) for rule in DUTY_RULES)]
    if not shifts:
        return DutyColumns.none()
    number = {task.id: index for index, task in enumerate(in_order(day))}
    tasks = np.full((len(shifts), max(len(shift.tasks) for shift in shifts)), -1)
    for held, shift in zip(tasks, shifts, strict=True):
        held[: len(shift.tasks)] = [number[task.id] for task in reversed(shift.tasks)]
    first = np.array([number[shift.tasks[0].id] for shift in shifts])
    times = np.array([(shift.start, shift.end, shift.paid, shift.driving) for shift in shifts])
    cost = np.array([shift.cost(week.costs) for shift in shifts])
    kind = problem.kind_of(first, tasks[:, 0], np.array([shift.splits for shift in shifts]))
    return DutyColumns.of(tasks, cost, times, kind).disjoint(np.arange(len(shifts)), len(shifts))
