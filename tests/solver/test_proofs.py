"""Each claim of a bound or of infeasibility, on a month where too strong a claim would be wrong.

On a tiny month the search finds the optimum at once, and every list and beam holds everything. That
hides a wrong bound. So these tests take the proofs alone, with lists and beams of one.
"""

import math
from contextlib import suppress
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

import cp_tep
from cp_tep.compiler import InfeasibleError, compile_instance
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.solver.params import SearchParams
from cp_tep.solver.proof import ReducedCostProof
from cp_tep.solver.team import SearchTeam
from heuristics import tuning as heuristics_tuning
from heuristics.dual import LagrangianDual
from heuristics.evaluation import evaluate
from heuristics.problem import Rosters
from heuristics.roster import PRICED
from tests.builders import date, instance, plan, tour
from tests.heuristics.support import worker_for
from tests.solver.enumeration import optimum
from tests.solver.strategies import random_instance
from tests.solver.support import new_run

TWO_GROUPS = [{"id": "G", "sections": ["a"]}, {"id": "H", "sections": ["a"]}]
ONE_EACH = [{"id": "P", "group": "G"}, {"id": "Q", "group": "H"}]
EARLY = {"id": "early", "start": "06:00"}


def on_one_section(trucks=100, quota=0, **changes):
    sections = [{"id": "a", "traffic": [trucks] * 24, "min_controls": quota}]
    return instance(**{"sections": sections, "groups": TWO_GROUPS[:1]} | changes)


def pins(*tours):
    return [{"group": "G", "date": date(day), "duty_type": kind} for day, kind in tours]


def mover(day, until=30, **keys):
    """P is in G, but on those days in H."""
    move = {"date": date(day), "until": date(until), "group": "H"}
    return [{"id": "P", "group": "G", "moves": [move], **keys}]


def tight_resource():
    """The best first tour uses up the unsocial hours that the two better ones after it need."""
    traffic = [0] * 168
    traffic[18:27], traffic[38:41], traffic[62:65] = [100] * 9, [200] * 3, [200] * 3
    return on_one_section(
        days=3,
        sections=[{"id": "a", "traffic": traffic}],
        duty_types=[{"id": "late", "start": "14:00"}, {"id": "night", "start": "18:00"}],
        inspectors=[{"id": "P", "group": "G", "max_unsocial_hours": 7.5}],
    )


def tired_mover():
    """Each group would like a tour from P, but only P's own automaton knows the rest between."""
    traffic = [0] * 168
    traffic[13:22], traffic[30:39], traffic[54:63] = [300] * 9, [200] * 9, [100] * 9
    sections, costs = [{"id": "a", "traffic": traffic}], {"isolated_duty": 90}
    kinds = [EARLY, {"id": "late", "start": "13:00"}]
    staff = {"groups": TWO_GROUPS, "inspectors": mover(1, until=1)}
    return instance(days=3, sections=sections, costs=costs, duty_types=kinds, **staff)


@cache
def solved_months():
    """Tiny months with their optima, or with None."""
    shapes = [(2, 2, 2, 1, 2), (2, 3, 1, 1, 2), (1, 4, 2, 1, 2)]
    months = [random_instance(seed, shapes[seed // 6 % 3]) for seed in range(36)]
    return [(month, optimum(month)) for month in (*months, tight_resource(), tired_mover())]


def stepped_prices(problem, width, steps=40, params=None):
    """Prices from an oracle whose beam has that width, whatever they ask for."""
    worker = worker_for(problem)
    prices = LagrangianDual(problem, worker.scales, params)

    def oracle(price, rosters, _width, profit, **more):
        with worker.earning(profit):
            return worker.best_rosters(price, rosters, width, **more)

    for _ in range(steps):
        if not prices.converged:
            prices.step(oracle)
    return prices


@pytest.mark.parametrize("incumbent", [False, True])
def test_a_proof_from_a_first_list_of_one_tour_holds_for_all_tours(incumbent):
    proof = ReducedCostProof(first_size=1, least_gain=-math.inf)
    needed_longer_lists = 0
    for month, best in solved_months():
        run, attempts = new_run(month), 0
        try:
            team = SearchTeam.start(run)
            snapshot = stepped_prices(run.problem, PRICED, steps=3).snapshot
            team.state.dual = SimpleNamespace(snapshot=snapshot, converged=True)
            if incumbent:
                team.offer(Rosters.empty(run.problem), "start")
            while not run.budget.expired() and attempts < 20:
                proof.run(team)
                attempts += 1
                assert best is None or run.bound >= best, month.name
        except InfeasibleError:
            assert best is None, month.name
        else:
            assert run.best.objective == run.bound == best, month.name
            needed_longer_lists += attempts > 1
    assert needed_longer_lists >= 5


@pytest.mark.parametrize(("width", "folded_nodes"), [(PRICED, 0), (1, 0), (1, 120)])
def test_prices_bound_the_optimum_with_any_beam(monkeypatch, width, folded_nodes):
    monkeypatch.setattr(heuristics_tuning, "FOLDED_NODES_A_DAY", folded_nodes)
    feasible = [(month, best) for month, best in solved_months() if best is not None]
    assert len(feasible) >= 15
    for month, best in feasible:
        prices = stepped_prices(compile_instance(month).problem, width)
        assert not prices.impossible_groups, month.name
        assert prices.least_objective <= best <= prices.bound < math.inf, month.name


def test_the_bound_allows_for_a_charge_that_is_rounded_down():
    """The one tour misses the target by a quarter of an hour, whose cost is rounded to 0."""
    month = on_one_section(days=1, duty_types=[EARLY], targets=[{"min_hours": 8.25, "cost": 1}])
    prices = stepped_prices(compile_instance(month).problem, PRICED)
    assert prices.snapshot.value < optimum(month) == prices.bound == 800


@pytest.mark.parametrize(
    "changes",
    [
        {"duty_types": [EARLY | {"cost": 90}], "pinned": pins((1, "early"))},
        {"costs": {"forward_rotation": 90}, "pinned": pins((0, "early"), (1, "late"))},
        {
            "costs": {"isolated_duty": 90},
            "pinned": pins((1, "early")),
            "inspectors": [ONE_EACH[0] | {"max_hours": 8}],
        },
        {
            "costs": {"isolated_duty": 90},
            "pinned": pins((1, "early")),
            "groups": TWO_GROUPS,
            "inspectors": mover(2, max_hours=8),
        },
        {"targets": [{"min_hours": 33, "cost": 10}]},
        {"targets": [{"max_hours": 2, "cost": 15}], "pinned": pins((1, "early"))},
    ],
    ids=["duty", "rotation", "step", "mover's step", "under a target", "over a target"],
)
def test_a_month_that_only_costs_is_not_called_infeasible(changes):
    month = on_one_section(0, days=3, **changes)
    assert stepped_prices(compile_instance(month).problem, PRICED, steps=0).least_objective <= -90
    result = cp_tep.solve(month, work_limit=10)
    assert (result.status, result.plan.objective, result.reason) == ("optimal", -90, None)


@pytest.mark.parametrize(
    ("month", "tours"),
    [
        pytest.param(
            on_one_section(quota=3, days=2),
            [tour(0), tour(1)],
            id="two visits meet a quota of three",
        ),
        pytest.param(
            on_one_section(
                days=1,
                tour={"control_minutes": 60, "break_minutes": 60},
                duty_types=[EARLY, {"id": "later", "start": "07:00"}],
                groups=TWO_GROUPS,
                inspectors=ONE_EACH,
            ),
            [tour(0), tour(0, "later", group="H")],
            id="a control just fits into a break",
        ),
        pytest.param(
            on_one_section(
                days=3,
                groups=TWO_GROUPS,
                inspectors=mover(1, until=1),
            ),
            [tour(0), tour(1, group="H"), tour(2)],
            id="a day in another group is no lone day off",
        ),
        pytest.param(
            on_one_section(
                days=3,
                rules={"rest_after_nights_hours": 48},
                groups=TWO_GROUPS,
                inspectors=mover(1, until=1),
            ),
            [tour(0, "night"), tour(1, "night", group="H"), tour(2, "night")],
            id="a night in another group goes on with a run of nights",
        ),
        pytest.param(
            on_one_section(
                days=4, costs={"isolated_duty": 90}, groups=TWO_GROUPS, inspectors=mover(2)
            ),
            [tour(1), tour(2, group="H")],
            id="the last duty before a move is not isolated",
        ),
        pytest.param(
            on_one_section(days=2, groups=TWO_GROUPS, inspectors=mover(1, min_hours=16)),
            [tour(0), tour(1, group="H")],
            id="hours in both groups count",
        ),
    ],
)
def test_cuts_and_a_movers_copies_neither_bar_nor_charge_a_legal_plan(month, tours):
    verdict, compiled = cp_tep.check(month, plan(*tours)), compile_instance(month)
    evaluation = evaluate(compiled.problem, compiled.rosters(plan(*tours)))
    assert verdict.legal
    assert evaluation.objective == verdict.objective
    assert (evaluation.excess <= 0).all()


@pytest.mark.parametrize(
    ("limit", "nodes"),
    [("FOLDED_NODES_A_DAY", 1000), ("FOLDED_NODES_A_DAY", 1), ("PRODUCT_NODES_A_DAY", 1)],
)
def test_a_resource_holds_exactly_whether_or_not_it_can_be_folded(monkeypatch, limit, nodes):
    monkeypatch.setattr(heuristics_tuning, limit, nodes)
    month = on_one_section(inspectors=[{"id": "P", "group": "G", "min_hours": 40, "max_hours": 40}])
    result = cp_tep.solve(month, work_limit=10)
    assert (result.status, result.plan.objective) == ("optimal", 5 * 800)


def test_a_halted_oracle_proves_nothing():
    run = new_run(on_one_section())
    team = SearchTeam.start(run)
    run.halt[0] = True
    with suppress(OutOfBudgetError):
        team.step_dual()
    assert (run.bound, team.state.dual.impossible_groups) == (math.inf, [])


@pytest.fixture
def roster_by_cpsat(monkeypatch):
    """Gives the groups legal rosters, with no beam and with their hours left as resources."""
    monkeypatch.setattr(heuristics_tuning, "FOLDED_NODES_A_DAY", 0)

    def make_legal(min_hours, out_of_time=False):
        inspectors = [ONE_EACH[0] | {"min_hours": min_hours}, ONE_EACH[1]]
        run = new_run(on_one_section(quota=8, days=2, groups=TWO_GROUPS, inspectors=inspectors))
        team = SearchTeam.start(run, SearchParams(first_beams=()))
        if out_of_time:
            run.budget.close()
        rosters = team.make_legal_alone(Rosters.empty(run.problem), team.state.dual.price)
        return np.count_nonzero(rosters.duty_type >= 0, axis=1).tolist()

    return make_legal


def test_cpsat_does_not_ask_one_group_for_a_quota_that_takes_two(roster_by_cpsat):
    assert roster_by_cpsat(min_hours=16) == [2, 0]


def test_cpsat_proves_that_a_group_has_no_roster(roster_by_cpsat):
    with pytest.raises(InfeasibleError, match='group "G"'):
        roster_by_cpsat(min_hours=17)


def test_cpsat_out_of_time_on_one_group_proves_nothing(roster_by_cpsat):
    with pytest.raises(OutOfBudgetError):
        roster_by_cpsat(min_hours=16, out_of_time=True)
