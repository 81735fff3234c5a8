"""The cuts on the visits to a zone: they bar no plan, are priced rightly, and are found."""

import numpy as np
import pytest

from cp_tep.compiler import compile_instance
from cp_tep.solver.cuts import ZoneCuts, better_zones
from cp_tep.solver.pipeline import default_params
from cp_tep.solver.team import SearchTeam
from heuristics.evaluation import evaluate
from heuristics.priced_tours import PricedTours
from heuristics.problem import MINUS_INF, Rosters
from tests.builders import instance
from tests.heuristics.support import compiled_instances, evaluated_plans, priced_values, worker_for
from tests.solver.support import new_run, solved

ON_NO_DAY = {"id": "P", "group": "G", "max_hours": 0}


def with_random_zones(shapes):
    for seed, (month, plain) in enumerate(compiled_instances(range(60), shapes)):
        joined = np.random.default_rng(seed).random(len(month.sections)) < 0.8
        zone = np.where(joined, joined.argmax(), np.arange(len(joined)))
        yield month, plain, compile_instance(month, zone=zone)


def test_zones_change_neither_what_is_legal_nor_its_score():
    cuts = 0
    for month, plain, zoned in with_random_zones([(1, 2, 1, 2, 4), (1, 3, 2, 2, 2)]):
        for _, rosters, evaluation in evaluated_plans(month, plain):
            assert evaluate(zoned.problem, rosters).objective == evaluation.objective
        cuts += zoned.problem.rows.redundant.any() and len(set(zoned.problem.network.zone)) == 1
    assert cuts >= 3


def test_every_way_of_pricing_a_tour_counts_visits_by_zone():
    for seed, (month, _, zoned) in enumerate(with_random_zones([(1, 2, 1, 2, 4), (1, 3, 2, 2, 2)])):
        problem, rows = zoned.problem, zoned.problem.rows
        price = np.random.default_rng(seed).uniform(0, 200, len(rows.limit)) / rows.unit
        price, shared = np.minimum(price, rows.cost), slice(rows.first_resource)
        best = max(
            each.value[0] - price[shared] @ (each.excess + rows.limit)[shared]
            for *_, each in evaluated_plans(month, zoned)
        )
        found = worker_for(problem).best_rosters(price, Rosters.empty(problem), 4096)
        assert found[0] == pytest.approx(best)

        table = PricedTours(problem, price).table(0, 0, month.days)
        listed = priced_values(problem, price, table.tours(table.value > MINUS_INF))
        assert table.value[table.value > MINUS_INF] == pytest.approx(listed)
        assert PricedTours(problem, price).best(0)[0] == pytest.approx(table.value.max(axis=0))


@pytest.mark.parametrize(("left_out", "bound"), [((), 6400), ((ZoneCuts,), 6800)])
def test_three_remote_quotas_of_one_take_two_tours(left_out, bound):
    """The LP makes do with half a tour on each pair of them, and so gains half a busy tour."""
    remote = [
        {"id": name, "traffic": [0] * 24, "min_controls": 1, "neighbours": [other]}
        for name, other in ("xy", "yz", "zx")
    ]
    month = instance(
        days=10,
        rules={"max_work_days": 10},
        sections=[{"id": "busy", "traffic": [100] * 24}, *remote],
        duty_types=[{"id": "early", "start": "06:00"}],
        groups=[{"id": "G", "sections": ["busy", "x", "y", "z"]}],
        inspectors=[{"id": "P", "group": "G"}],
    )
    lns = default_params(compile_instance(month).problem, with_cpsat=False)
    result = solved(month, lns.without(*left_out), 0.25)
    assert result.plan.objective == 6400
    assert result.bound == pytest.approx(bound, abs=5)


@pytest.mark.parametrize("changes", [{"tour": {"controls": 1}}, {"inspectors": [ON_NO_DAY]}])
def test_a_month_in_which_no_tour_moves_gets_no_zones(changes):
    team = SearchTeam.start(new_run(instance(**changes)))
    team.step_dual()
    assert better_zones(team.run.compiled, team.state.dual, least_gain=0.15) is None
