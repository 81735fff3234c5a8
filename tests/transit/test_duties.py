"""The duty engine against enumeration by the checker."""

import math
from random import Random

import numpy as np
import pytest

from cp_tep.runtime.budget import Budget
from cp_tep.transit import lp
from cp_tep.transit.duties.network import in_order
from cp_tep.transit.duties.pricing import PricingEffort, price
from cp_tep.transit.duties.problem import problem_of
from cp_tep.transit.duties.proof import certify
from cp_tep.transit.duties.search import DaySearch
from tests.transit.builders import chain, cost_of, legal_duties, random_week, schedules, week

MIXES = [
    [],
    [{"max": 4}],
    [{"min": 6}],
    [{"split": True, "min_share": 0.3}],
    [{"start_before": "07:10", "max": 1}, {"end_from": "09:30", "min": 2}],
    [{"max_average_paid_minutes": 125}],
    [{"min_average_paid_minutes": 170}],
]


def posed(seed):
    found = random_week(Random(seed), duty_mix=MIXES[seed % len(MIXES)])
    return found, problem_of(found, found.days[0])


def every_duty(problem):
    return price(problem, 0 * problem.demand, PricingEffort(600, times=None), Budget(), math.inf)


@pytest.mark.parametrize("seed", range(70))
def test_labels_find_exactly_the_legal_duties(seed):
    found, problem = posed(seed)
    duties, _, complete = every_duty(problem)
    names = [task.id for task in in_order(found.days[0])]
    listed = {
        "+".join(names[task] for task in tasks[::-1] if task >= 0): (pytest.approx(cost), paid)
        for tasks, cost, paid in zip(duties.tasks, duties.cost, duties.paid, strict=True)
    }
    assert complete
    assert listed == {d.id: (d.cost(found.costs), d.paid) for d in legal_duties(found)}


@pytest.mark.parametrize("seed", range(70))
def test_a_search_of_any_width_bounds_the_reduced_costs(seed):
    _, problem = posed(seed)
    random = np.random.default_rng(seed)
    duals = np.append(random.normal(0.3, 0.2, problem.size), -random.random(len(problem.mix.most)))
    reduced = lp.reduced_costs(problem.matrix(every_duty(problem).duties), duals)
    for search in PricingEffort(1), PricingEffort(2, shift=3):
        assert price(problem, duals, search, Budget()).least <= reduced.min(initial=0) + 1e-9
    exact = price(problem, duals, PricingEffort(600, times=None), Budget())
    assert exact.least == pytest.approx(reduced.min(initial=0))
    assert len(exact.duties) == (reduced < 0).sum()


@pytest.mark.parametrize("seed", range(35))
def test_a_tiny_day_is_solved_to_its_optimum_or_proven_infeasible(seed):
    found, problem = posed(seed)
    optimum = min((cost_of(found, duties) for duties in schedules(found)), default=math.inf)
    search = DaySearch(problem, np.random.default_rng(seed))
    search.begin(Budget())
    search.solve(Budget(600))
    assert search.proven
    assert search.bound == pytest.approx(optimum)
    assert (search.cost if search.legal else math.inf) == pytest.approx(optimum)
    duals = np.append(np.full(problem.size, 0.5), -np.ones(len(problem.mix.most)))
    assert certify(problem, duals, PricingEffort(2, groups=3), Budget()).bound <= optimum + 1e-9


def test_planning_parts_anew_mends_a_greedy_schedule():
    tasks = [t for n in range(4) for t in chain(*[40, 3] * 18, start=300 + 11 * n, prefix=f"v{n}-")]
    found, random = week(tasks), np.random.default_rng(0)
    search = DaySearch(problem_of(found, found.days[0]), random)
    search.begin(Budget())
    greedy = search.cost
    for _ in range(5):
        search.improve(Budget(), random)
    assert search.legal
    assert search.cost < greedy


def test_the_lp_of_an_odd_cycle_takes_each_pair_by_half():
    matrix = lp.LpMatrix(np.array([[0, 1], [1, 2], [0, 2]], np.int32), np.zeros((3, 0)), np.ones(3))
    values, duals = np.zeros(3), np.zeros(3)
    value = lp.relax(matrix, np.ones(3), values, duals, lp.LpSettings(0.1, 10.0, 200))
    assert (value, *values, *duals) == pytest.approx([1.5] + [0.5] * 6, abs=1e-6)
