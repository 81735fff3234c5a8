"""The roster DP and the reduced costs against enumeration, at random prices."""

import numpy as np
import pytest

from heuristics import tuning
from heuristics.problem import MINUS_INF, Part, Rosters
from heuristics.reduced_costs import ReducedCosts
from heuristics.roster import PRICED
from heuristics.tourlist import tours_of
from tests.heuristics.support import compiled_instances, evaluated_plans, worker_for

ONE_GROUP = [(1, 5, 2, 1, 2), (1, 4, 3, 1, 1), (1, 3, 2, 2, 2), (1, 2, 1, 2, 4)]


def priced(rows, evaluation, price):
    return (
        evaluation.value[0]
        - ((evaluation.excess + rows.limit) * price)[: rows.first_resource].sum()
    )


def has_resources(problem):
    return problem.rows.first_resource < len(problem.rows.limit)


def has_one_upper_limit_at_most(problem):
    own = problem.terms.row >= problem.rows.first_resource
    return own.sum() <= 1 and (problem.terms.factor[own] >= 0).all()


def priced_cases():
    for seed, (month, compiled) in enumerate(compiled_instances(range(80), ONE_GROUP)):
        rows = compiled.problem.rows
        price = np.random.default_rng(seed).uniform(0, 200, len(rows.limit)) / rows.unit
        price = np.minimum(price, rows.cost)
        plans = [(r, priced(rows, m, price)) for _, r, m in evaluated_plans(month, compiled)]
        yield compiled.problem, price, plans


@pytest.fixture(scope="module")
def cases():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "FOLDED_NODES_A_DAY", 2)
        return list(priced_cases())


def test_a_wide_beam_finds_the_best_roster(cases):
    assert sum(has_resources(problem) for problem, _, _ in cases) >= 10
    for problem, price, plans in cases:
        worker, rosters = worker_for(problem), Rosters.empty(problem)
        best = max(value for _, value in plans)
        assert worker.best_rosters(price, rosters, 4096)[0] == pytest.approx(best)
        assert priced(problem.rows, worker.evaluate(rosters), price) == pytest.approx(best)


@pytest.mark.parametrize("width", [PRICED, 1, 2])
def test_a_narrow_beam_still_bounds_it(cases, width):
    for problem, price, plans in cases:
        bound = worker_for(problem).best_rosters(price, Rosters.empty(problem), width)[0]
        assert bound >= max(value for _, value in plans) - 1e-5


@pytest.mark.parametrize("cells", [2_000_000, 1])
def test_no_roster_is_worth_more_than_the_reduced_costs_of_its_tours_allow(cases, cells):
    for problem, price, plans in cases:
        tours, reduced_costs = ReducedCosts(problem, price, cells=cells).of_group(0, share=0.0)
        ceiling = dict(zip(map(tuple, tours.tolist()), -reduced_costs, strict=True))
        reached = dict.fromkeys(ceiling, MINUS_INF)
        for rosters, value in plans:
            for tour in map(tuple, tours_of(rosters, Part.whole(problem)).tolist()):
                if value > MINUS_INF:
                    reached[tour] = max(reached[tour], value)
        assert all(reached[tour] <= ceiling[tour] + 1e-6 for tour in ceiling)
        if has_one_upper_limit_at_most(problem) and cells > 1:
            assert reached == pytest.approx(ceiling)


def test_in_a_part_they_hold_for_the_rosters_that_agree_with_the_other_days(cases):
    exact = 0
    for problem, price, plans in cases:
        legal = [(rosters, value) for rosters, value in plans if value > MINUS_INF]
        days = problem.shape[1]
        base, part = legal[len(legal) // 2][0], Part(np.array([0]), 1, max(2, days - 1))
        tours, reduced_costs = ReducedCosts(problem, price, part, base).of_group(0)
        outside = tours_of(part.merged(Rosters.empty(problem), base), Part.whole(problem)).tolist()
        reached = dict.fromkeys(map(tuple, tours.tolist()), MINUS_INF)
        for rosters, value in legal:
            own = tours_of(rosters, Part.whole(problem)).tolist()
            inside = tours_of(rosters, part).tolist()
            for tour in inside if [each for each in own if each not in inside] == outside else ():
                reached[tuple(tour)] = max(reached[tuple(tour)], value)
        values = np.array(list(reached.values()))
        assert np.isfinite(reduced_costs[values > MINUS_INF]).all()
        if has_one_upper_limit_at_most(problem) and values.max(initial=MINUS_INF) > MINUS_INF:
            assert reduced_costs == pytest.approx(values.max() - values)
            exact += 1
    assert exact >= 10


def test_the_most_promising_tours_are_those_of_least_reduced_cost(cases):
    for problem, price, _ in cases:
        costs = np.sort(ReducedCosts(problem, price).of_group(0, share=0.0)[1])
        few = np.sort(ReducedCosts(problem, price).of_group(0, share=0.0, most=3)[1])
        assert few[:3].tolist() == costs[np.isfinite(costs)][:3].tolist()
