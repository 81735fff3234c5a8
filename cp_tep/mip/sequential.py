"""The method `sequential`: first the most profitable tours, then crews and rosters for them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.mip import child, session, tuning
from cp_tep.mip.engine import solve_lp
from cp_tep.mip.formulation import add_network_rows, formulate
from cp_tep.mip.program import Builder, Program
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.solver.run import Run
from heuristics.problem import Ints
from heuristics.tourlist import DAY, DUTY_TYPE, GROUP, ROUTE


def sequential(run: Run) -> None:
    tours = session.begin(run, tuning.BYTES_TO_HOLD)
    # A trip is a tour without its group.
    _, first, trip = np.unique(tours[:, DAY:], axis=0, return_index=True, return_inverse=True)
    run.phase = "tours"
    planned = _best_trips(run, _tour_planning(run, tours, tours[first], trip))
    if planned is None:
        run.reason = "the time for planning the tours ran out"
        return
    run.statistics["planned_tours"] = len(planned)
    run.phase = "crews"
    program = formulate(run.problem, tours[np.isin(trip, planned)])
    session.record_size(run, program)
    if not session.branch_and_bound(run, program, session.plan_taker(run, program)):
        run.reason = f"the {len(planned)} tours, planned without crews, fit no legal rosters"
        run.phase = "diagnosis"
        run.reason += _shortfalls(run, program)


def _tour_planning(run: Run, tours: Ints, trips: Ints, trip: Ints) -> Program:
    """As many trips a day as there are groups, with one that suits each pinned tour."""
    problem, builder, instance = run.problem, Builder(), run.instance
    groups, days, duty_types = problem.shape
    slot = (trips[:, DAY] * duty_types + trips[:, DUTY_TYPE])[:, None]
    profit = problem.network.profit[trips[:, ROUTE], np.arange(problem.controls), slot].sum(axis=1)
    columns = builder.add_columns("trip", trips[:, DAY:], profit, binary=True)
    add_network_rows(builder, problem, trips, columns)
    daily = builder.add_rows("tours_a_day", np.arange(days)[:, None], groups)
    builder.add_entries(daily[trips[:, DAY]], columns)
    group_index = run.compiled.timetable.group_index
    pins = [(group_index[pin.group], instance.day_of(pin.date)) for pin in instance.pinned]
    pinned = builder.add_rows("pinned", np.array(pins, np.int64).reshape(-1, 2), -1)
    for row, (group, day) in zip(pinned, pins, strict=True):
        builder.add_entries(row, trip[(tours[:, GROUP] == group) & (tours[:, DAY] == day)], -1)
    return builder.finish()


def _best_trips(run: Run, program: Program) -> Ints | None:
    found: list[Ints] = []
    budget = run.budget.part(tuning.TOUR_PLANNING_SHARE * run.budget.remaining())
    with suppress(OutOfBudgetError):
        # Every legal plan is a solution of this program, so a failure here is a proof.
        if not session.branch_and_bound(run, program, found.append, budget=budget):
            raise InfeasibleError("even without crews, no tours meet the quotas and the pins")
    return max(found, key=lambda chosen: program.value[chosen].sum(), default=None)


def _waived(program: Program, _report: child.Report, _folder: Path) -> Ints:
    """The demands that the LP misses if it misses as little as it can."""
    count = len(program.value)
    lp = solve_lp(replace(program, value=np.zeros(count)).with_artificials(1))
    if lp is None:
        return np.zeros(0, np.int64)
    return program.demands()[lp.point[count:] > tuning.FEASIBILITY_TOLERANCE]


def _shortfalls(run: Run, program: Program) -> str:
    waived = child.run_in_child(partial(_waived, program), bool, run.budget)
    instance, faults = run.instance, []
    for kinds, named, fault in (
        (("roster_source", "resource"), instance.groups, "groups left without a legal roster"),
        (("min_controls", "min_visits"), instance.sections, "sections short of min_controls"),
    ):
        blocks = [program.rows[kind] for kind in kinds]
        missed = {
            block.keys[row - block.first, 0]
            for block in blocks
            for row in waived[(waived >= block.first) & (waived < block.span.stop)]
        }
        if ids := [named[index].id for index in sorted(missed)]:
            more = ", ..." * (len(ids) > tuning.NAMES_LISTED)
            faults.append(f"{fault}: {', '.join(ids[: tuning.NAMES_LISTED])}{more}")
    return f" ({'; '.join(faults)})" if faults else ""
