"""The knapsacks' bound against enumeration, and what it gains."""

from dataclasses import replace

import numpy as np
import pytest

import cp_tep
from cp_tep.solver.params import SearchParams
from cp_tep.solver.proof import ranked_tours
from cp_tep.solver.team import SearchTeam
from heuristics.knapsacks import Knapsacks
from heuristics.levels import Levels
from heuristics.params import DualParams, Stage
from heuristics.problem import MINUS_INF, Part
from heuristics.tourlist import tour_values, tours_of
from tests.builders import instance
from tests.heuristics.support import compiled_instances, evaluated_plans
from tests.solver.support import new_run

QUICK = DualParams((Stage(64, 64, 10, 0.1, 0.01, 0.3, 0.2, 1),), tightening_stage=1)


@pytest.fixture(scope="module")
def cases():
    """Tiny months that get knapsacks, each with its legal plans."""
    found = []
    for month, compiled in compiled_instances(range(120), [(1, 3, 2, 1, 2), (1, 2, 2, 2, 2)]):
        problem = compiled.problem
        if len(found) < 12 and Knapsacks(problem, 0 * problem.rows.limit, 24, 1000).rows.any():
            plans = [(r, e) for _, r, e in evaluated_plans(month, compiled)]
            found.append((month, problem, [(r, e) for r, e in plans if e.objective > MINUS_INF]))
    assert sum(month.deterrence is not None for month, _, plans in found if plans) >= 3
    return found


@pytest.mark.parametrize("most_units", [1, 3, 24])
def test_no_plan_loses_less_than_the_knapsacks_however_they_round(cases, most_units):
    rng = np.random.default_rng(most_units)
    for _, problem, plans in cases:
        rows, whole = problem.rows, Part.whole(problem)
        price = np.zeros(len(rows.cost))
        price[rows.penalised] = rows.cost[rows.penalised] * rng.random(len(rows.penalised))
        knapsacks = Knapsacks(problem, price, most_units, 1000)
        class_price, own = knapsacks.start * rng.uniform(0, 2, len(knapsacks.start)), knapsacks.rows
        network = problem.network._replace(profit=knapsacks.profit(class_price))
        for rosters, evaluation in plans:
            tours, excess = tours_of(rosters, whole), evaluation.excess[own]
            bonus = tour_values(replace(problem, network=network), tours) - tour_values(
                problem, tours
            )
            loss = rows.cost[own] @ np.maximum(excess, 0) - price[own] @ excess
            assert loss + bonus.sum() >= -knapsacks.solve(class_price, rosters)[0] - 1e-6


def test_the_bound_and_each_tours_ceiling_hold_with_them(cases):
    for month, problem, plans in (each for each in cases if each[2]):
        team = SearchTeam.start(new_run(month), SearchParams(dual=QUICK))
        while not team.state.dual.converged:
            team.step_dual()
        tours, ceiling = ranked_tours(team.run, team.state.dual.snapshot)
        ceilings = dict(zip(map(tuple, tours.tolist()), ceiling, strict=True))
        for rosters, evaluation in plans:
            own = map(tuple, tours_of(rosters, Part.whole(problem)).tolist())
            assert evaluation.objective <= min([team.run.bound, *(ceilings[each] for each in own)])


def test_a_target_of_five_hours_takes_two_whole_controls():
    """Multipliers alone make do with 1.25 controls, and so gain three quarters of a busy one."""
    month = instance(
        days=4,
        tour={"controls": 1},
        sections=[{"id": "busy", "traffic": [100] * 24}, {"id": "quiet", "traffic": [0] * 24}],
        duty_types=[{"id": "early", "start": "06:00"}],
        groups=[{"id": "G", "sections": ["busy", "quiet"]}],
        inspectors=[{"id": "P", "group": "G"}],
        targets=[{"sections": ["quiet"], "min_hours": 5, "cost": 1000}],
    )
    result = cp_tep.solve(month, method="lns", work_limit=0.2)
    assert (result.plan.objective, result.bound) == (800, pytest.approx(800, abs=5))


def test_a_level_pays_every_section_alike_and_the_bound_from_it_holds(cases):
    crowded = replace(QUICK, crowded=1e-9)
    for month, problem, plans in (each for each in cases if each[2]):
        levels, rows = Levels(problem), problem.rows
        assert levels.price(1e18)[levels.rows] == pytest.approx(rows.cost[levels.rows])
        assert levels.price(1e-6) @ rows.unit == pytest.approx(1e-6 * levels.tallies)
        team = SearchTeam.start(new_run(month), SearchParams(dual=crowded))
        while not team.state.dual.converged:
            team.step_dual()
        assert team.run.bound >= max(evaluation.objective for _, evaluation in plans)
