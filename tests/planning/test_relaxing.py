import datetime as dt

import pytest

from cp_tep import SolverError, check
from cp_tep.planning.changes import changed_tours
from cp_tep.planning.explain import relaxing
from cp_tep.planning.explain.relaxing import relax
from tests.builders import START, date, instance, plan, tour
from tests.planning.test_explaining import leave, nights, person, pin, quotas
from tests.solver.enumeration import all_plans, checker
from tests.solver.strategies import random_instance

SOFT = {"hours", "week_hours", "min_controls", "duty_mix", "balance", "target"}


def relaxed(month, **options):
    result = relax(month, work_limit=30, **options)
    verdict = check(month, result.plan)
    assert (result.status, result.plan.status, result.least) == ("infeasible", "relaxed", True)
    assert (result.plan.bound, result.plan.objective) == (None, verdict.objective)
    assert result.misses == verdict.violations
    return result


def test_hours_are_missed_by_no_more_than_the_rest_rules_force():
    result = relaxed(instance(inspectors=[person(min_hours=60, fixed=leave(7, 13))]))
    assert [miss.message for miss in result.misses] == [
        "P ends the horizon with 48 h, 12 h under the minimum of 60 h"
    ]
    assert result.plan.objective == 6 * 800


def test_a_plan_is_passed_on_before_the_traffic_gets_its_turn(monkeypatch):
    monkeypatch.setattr(relaxing, "search", lambda run: 1 / 0)
    month, saved = instance(inspectors=[person(min_hours=60, fixed=leave(7, 13))]), []
    with pytest.raises(SolverError):
        relax(month, work_limit=30, on_plan=saved.append)
    assert {each.status for each in saved} == {"relaxed"}
    assert (len(saved[-1].tours), saved[-1].objective) == (6, check(month, saved[-1]).objective)


def test_a_short_week_does_not_lower_the_other_weeks():
    costly = [{"id": "early", "start": "06:00", "cost": 5000}]
    staff = [person(min_week_hours=32, fixed=leave(7, 11))]
    result = relaxed(instance(duty_types=costly, inspectors=staff))
    assert [str(miss.date) for miss in result.misses] == [date(7)]
    assert len(result.plan.tours) == 4 + 2


def test_quotas_get_all_the_controls_there_are():
    result = relaxed(instance(days=7, sections=quotas(b=8, c=7)))
    sections = [section for each in result.plan.tours for section in each.sections]
    assert min(8, sections.count("b")) + min(7, sections.count("c")) == 12


def test_the_mix_gives_way_before_the_hours():
    kinds = nights(min_share=0.5, max_per_week=1)
    result = relaxed(instance(days=5, duty_types=kinds, inspectors=[person(min_hours=32)]))
    assert [miss.message for miss in result.misses] == [
        "night has 1 of 4 duties (25 %), under its minimum of 50 %"
    ]


def test_the_balance_is_missed_least_and_then_each_sum_of_a_target():
    target = {"sections": ["a", "c"], "each": True, "min_hours": 25}
    staff = [person(contract_hours=40, account_hours=-30)]
    result = relaxed(instance(days=7, inspectors=staff, targets=[target]))
    assert [miss.rule for miss in result.misses] == ["target", "target", "balance"]
    assert "-22 h, 6 h under" in result.misses[2].message
    assert result.plan.objective == 3 * 800 + 3 * 80


def test_a_feasible_month_is_solved_as_ever():
    result = relax(instance(days=5, inspectors=[person(min_hours=32)]), work_limit=30)
    assert (result.status, result.plan.status, result.misses) == ("feasible", "optimal", ())


def test_the_rest_rules_never_bend():
    month = instance(pinned=[pin(3, duty_type="late"), pin(4, duty_type="early")])
    result = relax(month, work_limit=30)
    assert (result.status, result.plan) == ("infeasible", None)


def test_a_published_plan_is_kept_to():
    published = plan(*(tour(day, sections=("b", "b")) for day in (0, 1, 2, 3, 4, 7, 8, 9, 10, 11)))
    month = instance(inspectors=[person(min_hours=80, fixed=leave(10, 13))])
    result = relaxed(
        month, published=published, keep_before=START + dt.timedelta(7), change_cost=999
    )
    assert (len(result.plan.tours), changed_tours(published, result.plan)) == (8, 2)


@pytest.mark.parametrize("seed", range(40, 60))
def test_against_enumeration(seed):
    month = random_instance(seed, (1, 3, 2, 1, 2) if seed % 2 else (2, 2, 2, 1, 2))
    result = relax(month, work_limit=60)
    broken = [each.violations for each in map(checker(month), all_plans(month))]
    bearable = [
        found
        for found in broken
        if all(f.rule in SOFT and "maximum of" not in _hours(f) for f in found)
    ]
    assert result.status == ("feasible" if () in broken else "infeasible")
    assert (result.plan is not None) == bool(bearable)
    if result.plan:
        assert result.misses in bearable
        assert not any(set(found) < set(result.misses) for found in bearable)


def _hours(finding):
    return finding.message if finding.rule.endswith(("hours", "balance")) else ""
