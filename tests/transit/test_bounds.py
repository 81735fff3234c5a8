"""Bounds and "infeasible" are proofs for the whole week, never for a part of the search."""

import math
from itertools import product
from random import Random

import numpy as np
import pytest

from cp_tep.runtime.budget import Budget
from cp_tep.transit import check, lp, solve
from cp_tep.transit.bounds import _SETS, _missed, fewest_drivers, fewest_duties
from cp_tep.transit.clock import WEEKDAYS
from cp_tep.transit.duties import groups, pricing, proof, sampling
from cp_tep.transit.duties.master import RestrictedMaster
from cp_tep.transit.duties.pricing import PricingEffort, price
from cp_tep.transit.duties.problem import problem_of
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.roster_check import TimedRow, weekly_rest
from tests.transit.builders import chain, cost_of, plan, random_week, schedules, shift, task, week
from tests.transit.test_duties import every_duty, posed


def optimum_of(found):
    return min((cost_of(found, duties) for duties in schedules(found)), default=math.inf)


@pytest.mark.parametrize("seed", range(20))
def test_no_schedule_has_fewer_duties_than_counted(seed):
    found = random_week(Random(seed), size=7)
    fewest = min(map(len, schedules(found)), default=math.inf)
    assert 0 < fewest_duties(found.days[0].tasks, found.duty_rules) <= fewest


@pytest.mark.parametrize(("ends", "fewest"), [(1120, 2), (1121, 4)])
def test_peaks_more_than_a_span_apart_add_up(ends, fewest):
    tasks = [task(f"{v}{n}", *t, v) for v in "ab" for n, t in enumerate([(360, 400), (1080, ends)])]
    found = week(tasks)
    assert fewest_duties(found.days[0].tasks, found.duty_rules) == fewest


@pytest.mark.parametrize(
    ("weekdays", "rules", "fewest"),
    [
        (WEEKDAYS[:5], {}, 10),
        (WEEKDAYS, {"reduced_rest_hours": 48}, 14),
        (["sun"], {"min_free_sundays_a_year": 15}, 15),
        (["sun"], {"min_free_sundays_a_year": 18}, 30),
        (WEEKDAYS[:5], {"max_week_driving_hours": 10}, 20),
        (WEEKDAYS[:5], {"max_fortnight_driving_hours": 16}, 25),
    ],
)
def test_the_fewest_drivers(weekdays, rules, fewest):
    tasks = [task(f"t{n}", 360, 600, f"v{n}") for n in range(10)]
    assert fewest_drivers(week(tasks, weekdays, roster_rules=rules)) == fewest


@pytest.mark.parametrize(("weeks", "cyclic"), list(product((1, 2, 3), (False, True))))
def test_a_legal_row_misses_the_instants_that_the_bound_counts_on(weeks, cyclic):
    tasks = [
        task("early", 10, 500, "a"),
        task("late", 400, 1430, "b"),
        task("short", 450, 460, "c"),
    ]
    found = week(tasks, WEEKDAYS, roster_rules={"weeks": weeks, "cyclic": cyclic})
    options = [None, *(shift(found, [t["id"]]) for t in tasks)]
    random, missed, legal = Random(weeks), _missed(_SETS, found.roster_rules), 0
    for _ in range(600):
        line = TimedRow("R", tuple(random.choices(options, k=7 * weeks)), found)
        if not any(weekly_rest(line, found.roster_rules)):
            legal += 1
            # All three duties are under way at 07:35.
            days_off = np.reshape([not duty for duty in line.shifts], (weeks, 7)).sum(axis=0)
            assert (_SETS @ days_off >= missed).all()
    assert legal > 50


def test_a_cap_under_the_fewest_drivers_is_infeasible_and_one_at_it_is_not():
    def capped(rows):
        tasks = [task(name, 360, 600, name) for name in "ab"]
        return solve(week(tasks, roster_mix=[{"measure": "rows", "max": rows}]), work_limit=1)

    assert (capped(1).status, capped(1).reason[:21]) == ("infeasible", "the week needs 2 rows")
    assert capped(2).best.plan.driver_bound == 2


def test_the_driver_bound_holds_for_other_duties_than_the_solvers():
    """The cheapest duties are two, and need two drivers. One long duty needs only one."""
    found = week(chain(200, 200, 200), costs={"split": 9}, roster_rules={"weeks": 1})
    best = solve(found, method="sequential", work_limit=1).best.plan
    assert (len(best.rows), best.driver_bound) == (2, 1)
    assert check(found, plan({"d": ["t0", "t1"]}, [["d", *[None] * 6]])).legal


@pytest.mark.parametrize("seed", range(20))
def test_the_groups_share_out_all_duties_and_bound_them(seed, monkeypatch):
    monkeypatch.setattr(groups, "_TASKS_A_WINDOW", 1)
    _, problem = posed(seed)
    duties = every_duty(problem).duties
    for count in 2, 9:
        grouped = PricingEffort(600, times=None, groups=count)
        found = price(problem, 0 * problem.demand, grouped, Budget(), math.inf).duties
        assert sorted(found.key) == sorted(duties.key)
    duals = np.append(np.full(problem.size, 0.5), np.zeros(len(problem.mix.most)))
    least = lp.reduced_costs(problem.matrix(duties), duals).min(initial=0)
    assert price(problem, duals, PricingEffort(1, groups=9), Budget()).least <= least + 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_a_search_that_sees_few_duties_still_bounds_all(seed, monkeypatch):
    """Quick pricing sees only the arcs along a vehicle, and the exact finish lists few duties."""
    monkeypatch.setattr(sampling, "ARCS_A_TASK", 0)
    monkeypatch.setattr(pricing, "MOST_LISTED", 12)
    monkeypatch.setattr(proof, "MOST_LISTED", 1)
    found = random_week(Random(seed))
    problem, optimum = problem_of(found, found.days[0]), optimum_of(found)
    master = RestrictedMaster.start(
        problem, every_duty(problem).duties[np.arange(0)], np.random.default_rng(0)
    )
    master.converge(Budget(), 30, patience=30)
    assert proof.certify(problem, master.duals, PricingEffort(1), Budget()).bound <= optimum + 1e-9
    search = DaySearch(problem, np.random.default_rng(seed))
    search.begin(Budget())
    search.solve(Budget())
    assert search.bound <= optimum + 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_the_exact_finish_claims_no_more_than_its_list_covers(seed):
    """Its first lists hold only the duties near the duals, and seldom the best schedule."""
    found = random_week(Random(seed))
    problem, optimum = problem_of(found, found.days[0]), optimum_of(found)
    certificate = proof.certify(problem, np.full(problem.size, 0.2), PricingEffort(600), Budget())
    bounds = [finish.bound for finish in proof.finishes(problem, certificate, math.inf, Budget())]
    assert bounds[0] < optimum
    assert max(bounds) == pytest.approx(optimum)


def test_a_search_that_is_cut_short_proves_nothing():
    found = week(chain(60, 10, 60))
    problem = problem_of(found, found.days[0])
    assert proof.certify(problem, np.full(2, 9.0), PricingEffort(9, groups=2), Budget(0)).bound == 0
