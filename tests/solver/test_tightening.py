"""Knapsacks and rounding cuts against enumeration, and what they gain."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import cp_tep
from cp_tep.compiler import compile_instance
from cp_tep.solver.params import SearchParams
from cp_tep.solver.proof import ranked_tours
from cp_tep.solver.team import SearchTeam
from heuristics.knapsacks import _chains
from heuristics.levels import Levels
from heuristics.packing import NO_CLASS, Packing, pack
from heuristics.params import DualParams, Stage
from heuristics.problem import HARD, MINUS_INF, Part
from heuristics.tightening import Tightening, TighteningParams
from heuristics.tourlist import tour_values, tours_of
from tests.builders import instance
from tests.heuristics.support import compiled_instances, evaluated_plans
from tests.solver.support import new_run

QUICK = DualParams((Stage(64, 64, 10, 0.1, 0.01, 0.3, 0.2, 1),), tightening_stage=1)


def two_roads(groups=1, **changes):
    roads = [{"id": "busy", "traffic": [100] * 24}, {"id": "quiet", "traffic": [0] * 24}]
    data = {
        "days": 4,
        "tour": {"controls": 1},
        "sections": roads,
        "duty_types": [{"id": "early", "start": "06:00"}],
        "groups": [{"id": f"G{n}", "sections": ["busy", "quiet"]} for n in range(groups)],
        "inspectors": [{"id": f"P{n}", "group": f"G{n}"} for n in range(groups)],
    }
    return instance(**data | changes)


def limited_months():
    """Limits on all roads together, in windows that cut the tours."""
    kinds = [{"id": "early", "start": "06:00"}, {"id": "late", "start": "11:00"}]
    limits = {"max_hours": 9.5}, {"min_hours": 11}, {"min_hours": 2, "max_hours": 7}
    for limit, more in product(limits, [{"cost": 300}, {"from": "09:00", "to": "16:00"}]):
        month = two_roads(2, days=1, tour={"controls": 2}, duty_types=kinds, targets=[limit | more])
        yield month, compile_instance(month)


def tightening(problem, rng):
    """At random multipliers, which come with it."""
    rows = problem.rows
    price = np.where(rows.cost == HARD, 9, rows.cost) * rng.random(len(rows.cost))
    price[: rows.first_shared] = price[rows.first_resource :] = 0
    return Tightening(problem, price, 1e3, TighteningParams()), price


@pytest.fixture(scope="module")
def cases():
    """Tiny months that get knapsacks or cuts, each with its legal plans."""
    found, random = [], compiled_instances(range(120), [(1, 3, 2, 1, 2), (1, 2, 2, 2, 2)])
    for month, compiled in (*limited_months(), *random):
        if len(found) < 18 and tightening(compiled.problem, np.random.default_rng(0))[0].size:
            plans = [(r, e) for _, r, e in evaluated_plans(month, compiled)]
            legal = [(r, e) for r, e in plans if e.objective > MINUS_INF]
            found.append((month, compiled.problem, legal))
    assert sum(month.deterrence is not None for month, _, plans in found if plans) >= 3
    return found


def test_no_plan_loses_by_any_parameters(cases):
    rng, cuts = np.random.default_rng(0), 0
    for _, problem, plans in (each for each in cases * 2 if each[2]):
        (added, price), whole = tightening(problem, rng), Part.whole(problem)
        steps, shared = added.iterate, slice(problem.rows.first_resource)
        parameters = np.clip(steps.scale * rng.normal(size=added.size), steps.lowest, steps.highest)
        network = problem.network._replace(profit=added.profit(price, parameters))
        paid, cuts = replace(problem, network=network), cuts + len(added.roundings.rows)
        term, _ = added.solve(price, parameters, plans[0][0], 0 * price, thorough=True)
        cost = np.where(problem.rows.cost == HARD, 0, problem.rows.cost)[shared]
        for rosters, evaluation in plans:
            tours, excess = tours_of(rosters, whole), evaluation.excess[shared]
            bonus = (tour_values(paid, tours) - tour_values(problem, tours)).sum()
            assert cost @ np.maximum(excess, 0) - price[shared] @ excess + bonus + term >= -1e-6
    assert cuts >= 12


@pytest.mark.parametrize(("nodes", "tries"), [(10**6, 10**6), (10**6, 0), (2, 0), (2, 5)])
def test_a_chain_is_packed_at_its_least_cost_and_a_search_cut_short_stays_below(nodes, tries):
    """Two knapsacks have three classes each, and two of the four controls add to both."""
    rng, knapsack = np.random.default_rng(0), np.repeat([0, 1], 3)
    items = np.array([[0, 4], [1, 3], [2, NO_CLASS], [5, NO_CLASS]])
    together = np.array(list(product(range(11), repeat=4))) @ np.eye(7)[items].sum(axis=1)[:, :6]
    apart = np.array(list(product(range(11), repeat=3)))
    for _ in range(60):
        amount = np.sort(rng.uniform(1, 4, (2, 3))).ravel()
        price, hinge, cost = amount * rng.uniform(0.3, 2, 6), *rng.uniform(0, [[10], [3]], (2, 4))
        first = np.array([0, 3, 6]), knapsack, amount, np.array([0, 2, 4])
        packing = Packing(*first, hinge, cost, *_chains(items, knapsack))
        least = 0
        for counts, own in [(together, [0, 1])] if tries else [(apart, [0]), (apart, [1])]:
            classes, rows = np.isin(knapsack, own), np.isin([0, 0, 1, 1], own)
            load = (counts * amount[classes]).reshape(len(counts), -1, 3).sum(axis=2).repeat(2, 1)
            least += (counts @ price[classes] + (hinge[rows] - load).clip(0) @ cost[rows]).min()
        value = pack(packing, price, nodes, tries)[0]
        assert value <= least + 1e-9
        assert nodes == 2 or value == pytest.approx(least)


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
    month = two_roads(targets=[{"sections": ["quiet"], "min_hours": 5, "cost": 1000}])
    result = cp_tep.solve(month, method="lns", work_limit=0.2)
    assert (result.plan.objective, result.bound) == (800, pytest.approx(800, abs=5))


def test_a_limit_of_eleven_hours_has_room_for_two_whole_tours():
    """Multipliers alone drive 2.75 tours."""
    result = cp_tep.solve(two_roads(targets=[{"max_hours": 11}]), method="lns", work_limit=0.2)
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
