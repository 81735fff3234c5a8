from random import Random

import numpy as np
import pytest

from cp_tep.errors import InputError
from cp_tep.transit import check, solve
from cp_tep.transit.duties.network import in_order
from cp_tep.transit.duties.problem import problem_of
from cp_tep.transit.model import fitted
from cp_tep.transit.plans import columns_of
from tests.transit.builders import chain, plan, random_week, week, weekend
from tests.transit.test_duties import every_duty

MONDAY = [None] * 6


@pytest.mark.parametrize(("method", "seconds"), [("sequential", 60), ("templates", 0)])
def test_a_run_never_ends_worse_than_its_start(method, seconds):
    first = solve(weekend()).best.plan
    stale = first.model_copy(update={"total_cost": 1.0, "duty_bound": 99.0})
    best = solve(weekend(), start=stale, method=method, time_limit=seconds).best
    assert (best.plan.total_cost, best.verdict.warnings) == (first.total_cost, ())
    assert (best.plan.duty_bound or 0) <= best.verdict.duty_cost


def test_an_illegal_start_is_mended():
    found = week(chain(200, 0, 200, 40, 100, 5, 30), roster_rules={"weeks": 1})
    duties = {"long": ["t0", "t1"], "good": ["t2"], "again": ["t2"], "gone": ["t9"]}
    start = plan(duties, [["gone", *MONDAY] * 2])
    assert fitted(found, start).rows[0].duties == (None,) * 7
    assert (
        len(
            columns_of(found, found.days[0], problem_of(found, found.days[0]), fitted(found, start))
        )
        == 1
    )
    assert check(found, solve(found, start=start).best.plan).legal


def test_the_plan_of_another_week_is_refused():
    with pytest.raises(InputError, match="only 0 of its 1 duties fit"):
        solve(weekend(), start=plan({"a": ["t0"]}, []))


@pytest.mark.parametrize("seed", range(5))
def test_a_duty_of_a_plan_is_the_column_that_the_search_finds(seed):
    found = random_week(Random(seed), duty_mix=[{"start_before": "07:10", "max": 9}])
    [day] = found.days
    problem, names = problem_of(found, day), [task.id for task in in_order(day)]
    duties = every_duty(problem).duties
    for number, tasks in enumerate(duties.tasks):
        held = [names[task] for task in tasks[::-1] if task >= 0]
        ours, theirs = (
            columns_of(found, day, problem, plan({"a": held}, [])),
            duties[np.array([number])],
        )
        for name in "cost", "times", "kind", "key":
            assert getattr(ours, name) == pytest.approx(getattr(theirs, name))
