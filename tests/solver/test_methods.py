"""The methods against enumeration, on tiny instances over all the rules."""

import pytest
from hypothesis import given, settings

import cp_tep
from cp_tep.solver.operators import FirstPlan
from cp_tep.solver.params import SearchParams
from tests.builders import date, instance, plan, tour
from tests.solver.enumeration import optimum
from tests.solver.strategies import tiny_instances
from tests.solver.support import solved


@settings(max_examples=25, derandomize=True, deadline=None)
@given(tiny_instances())
def test_methods_agree_with_enumeration(month):
    best = optimum(month)
    for method in ("auto", "cpsat"):
        result = cp_tep.solve(month, method=method, work_limit=10)
        assert result.status == ("infeasible" if best is None else "optimal")
        assert (result.plan and result.plan.objective) == best
    for method in ("greedy", "lns"):
        result = cp_tep.solve(month, method=method, work_limit=0.05)
        assert result.status != "infeasible" or best is None
        if result.plan:
            assert cp_tep.check(month, result.plan).legal
            assert result.plan.objective <= best <= result.plan.bound


@pytest.mark.parametrize("preset", ["region", "all-rules", "types24", "oct1"])
def test_greedy_finds_a_legal_plan_for_tight_months(preset):
    month = cp_tep.generate(preset, seed=3)
    result = cp_tep.solve(month, method="greedy", work_limit=10)
    assert cp_tep.check(month, result.plan).legal


def test_groups_of_four_keep_their_hours_over_a_quarter():
    month = cp_tep.generate(inspectors=8, sections=9, days=92, group_size=4, coupled=False)
    result = cp_tep.solve(month, method="greedy", work_limit=30)
    assert cp_tep.check(month, result.plan).legal


def test_a_quota_beyond_all_groups_is_proven_infeasible_by_the_prices_alone():
    data = cp_tep.generate("region").to_dict()
    for section in data["sections"]:
        section["min_controls"] = 40
    result = cp_tep.solve(cp_tep.Instance.from_dict(data), method="lns", work_limit=20)
    assert (result.status, result.plan) == ("infeasible", None)


@pytest.mark.parametrize(
    ("pin", "words"),
    [
        ({"date": date(14)}, "outside the horizon"),
        ({"date": date(1), "sections": ["a"]}, "no duty type has as many controls"),
        ({"date": date(1), "sections": ["a", "c"]}, 'group "G" has no'),
    ],
)
def test_a_pin_that_cannot_be_driven_is_infeasible(pin, words):
    result = cp_tep.solve(instance(pinned=[{"group": "G", **pin}]))
    assert result.status == "infeasible"
    assert words in result.reason


@pytest.mark.parametrize(
    ("timezone", "status"), [(None, "optimal"), ("Asia/Jerusalem", "infeasible")]
)
def test_rest_holds_over_a_free_day_when_the_clocks_go_forward(timezone, status):
    """The clocks change on 26 March at 02:00, within the rest after a tour of 90 minutes."""
    pins = [("2027-03-25", "late"), ("2027-03-27", "first")]
    month = instance(
        start_date="2027-03-25",
        days=3,
        timezone=timezone,
        tour={"control_minutes": 30},
        rules={"min_rest_hours": 22.5, "min_days_off": 1},
        duty_types=[{"id": "first", "start": "00:15"}, {"id": "late", "start": "23:45"}],
        pinned=[{"group": "G", "date": day, "duty_type": kind} for day, kind in pins],
    )
    assert cp_tep.solve(month).status == status


def test_a_month_without_traffic_or_staff_in_a_group_is_solved():
    month = instance(
        sections=[{"id": "a", "traffic": [0] * 24}],
        groups=[{"id": "G", "sections": ["a"]}, {"id": "nobody", "sections": ["a"]}],
    )
    result = cp_tep.solve(month)
    assert (result.status, result.plan.objective) == ("optimal", 0)


def test_cpsat_decides_a_group_for_which_no_beam_finds_a_roster():
    params = SearchParams(operators=(FirstPlan(),), first_beams=())
    month = instance(inspectors=[{"id": "P", "group": "G", "min_hours": 80}])
    result = solved(month, params, 10, start=plan(tour(0, "night")))
    assert cp_tep.check(month, result.plan).legal
