"""The compiler shares no rule with the checker, so each tests the other."""

import numpy as np
import pytest

import cp_tep
from cp_tep import limits
from cp_tep.compiler import Anchor, Entry, Goal, compile_instance
from cp_tep.compiler.coverage import duty_mix
from cp_tep.compiler.timetable import Timetable
from cp_tep.model.month import Month
from heuristics import tuning
from heuristics.evaluation import evaluate
from tests.builders import date, instance, plan, tour
from tests.heuristics.support import compiled_instances, evaluated_plans
from tests.solver.enumeration import checker


def assert_arrays_judge_like_the_checker(seeds, shapes=(None,)):
    legal = 0
    for month, compiled in compiled_instances(seeds, shapes):
        check = checker(month)
        for each, _, evaluation in evaluated_plans(month, compiled):
            verdict = check(each)
            expected = verdict.objective if verdict.legal else -np.inf
            assert evaluation.objective == expected, month.name
            legal += verdict.legal
    assert legal > 100


def test_every_plan_is_judged_as_by_the_checker():
    assert_arrays_judge_like_the_checker(range(1000, 1040))


def test_movers_are_judged_as_by_the_checker():
    assert_arrays_judge_like_the_checker(range(3001, 3101, 2), [(2, 4, 1, 1, 2)])


def test_resources_that_the_automaton_leaves_out_hold_as_rows(monkeypatch):
    monkeypatch.setattr(tuning, "FOLDED_NODES_A_DAY", 0)
    assert_arrays_judge_like_the_checker(range(2000, 2020), [(1, 8, 1, 1, 2)])


@pytest.mark.parametrize("share", [0.21, 0.25, 1 / 3, 0.666666667, 0.333333333, 1.0])
@pytest.mark.parametrize("key", ["min_share", "max_share"])
def test_mix_rows_admit_exactly_the_legal_counts(key, share):
    kinds = [{"id": "x", "start": "06:00", key: share}, {"id": "y", "start": "08:00"}]
    timetable = Timetable(Month(instance(duty_types=kinds)))
    rows = [
        (row.terms[0].table[0], row.limit)
        for row in duty_mix(timetable, np.ones((1, 1)), lambda: 120)
    ]
    for total in range(121):
        for count in range(total + 1):
            excess = count - share * total
            legal = excess >= -1e-9 if key == "min_share" else excess <= 1e-9
            if abs(abs(excess) - 1e-9) > 1e-12:
                assert all(load @ (count, total - count) <= most for load, most in rows) == legal


def test_cuts_round_a_share_to_whole_duties_at_the_most_duties():
    kinds = [{"id": "x", "start": "06:00", "min_share": 0.3}, {"id": "y", "start": "08:00"}]
    rows = list(duty_mix(Timetable(Month(instance(duty_types=kinds))), np.ones((1, 1)), lambda: 27))
    broken = [row for row in rows if row.terms[0].table[0] @ (8.5, 18.5) > row.limit]
    assert [row.redundant for row in broken] == [True]


def test_an_anchor_prices_changes():
    month, old = instance(days=5), plan(tour(0), tour(1, sections=("b", "b")))
    compiled = compile_instance(month, Anchor(old, change_cost=7))

    def surcharge(*tours):
        value = evaluate(compiled.problem, compiled.rosters(plan(*tours))).objective
        return cp_tep.check(month, plan(*tours)).objective + 2 * 7 - value

    assert surcharge(tour(0), tour(1, sections=("b", "b"))) == 0
    assert surcharge(tour(0), tour(1)) == surcharge(tour(0)) == 7
    assert surcharge(tour(0), tour(1), tour(2)) == 14


def test_an_anchor_can_freeze_whole_groups():
    groups = [{"id": name, "sections": ["a", "b"]} for name in ("G", "H")]
    month = instance(groups=groups, inspectors=[{"id": g["id"], "group": g["id"]} for g in groups])
    compiled = compile_instance(month, Anchor(plan(tour(0)), groups=frozenset("H")))

    def legal(*tours):
        return evaluate(compiled.problem, compiled.rosters(plan(*tours))).objective > -np.inf

    assert legal(tour(0), tour(1, group="H"))
    assert not legal(tour(1, group="H"))
    assert not legal(tour(0), tour(1))


def test_a_goal_lets_named_limits_be_missed_at_a_cost():
    sections = [{"id": "a", "traffic": [100] * 24, "min_controls": 3}]
    month = instance(
        sections=sections,
        groups=[{"id": "G", "sections": ["a"]}],
        inspectors=[{"id": "P", "group": "G", "min_hours": 20}],
    )
    goal = Goal({"min_controls": 1000, Entry("min_hours", "P"): 800}, scored=False)
    compiled = compile_instance(month, goal=goal)
    rosters = compiled.rosters(plan(tour(0, sections=("a", "a"))))
    assert compiled.misses(rosters) == {Entry("min_controls", "a"): 1, Entry("min_hours", "P"): 12}
    assert evaluate(compiled.problem, rosters).objective == -1000 - 800 * 12 / 8


def test_tables_that_would_not_fit_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 100)
    with pytest.raises(cp_tep.InputError, match="252 table cells"):
        compile_instance(instance())


@pytest.mark.parametrize(
    ("limit", "changes"),
    [
        (14 * 800, {}),
        (
            14 * 5_000 + 9,
            {
                "costs": {"forward_rotation": 0, "backward_rotation": 5_000},
                "inspectors": [{"id": "P", "group": "G", "wishes": [{"date": date(3), "cost": 9}]}],
            },
        ),
    ],
)
def test_sums_that_could_be_inexact_are_refused(monkeypatch, limit, changes):
    monkeypatch.setattr(limits, "EXACT_SUM", limit)
    compile_instance(instance(**changes))
    monkeypatch.setattr(limits, "EXACT_SUM", limit - 1)
    with pytest.raises(cp_tep.InputError, match="scale weights and costs down"):
        compile_instance(instance(**changes))


def test_a_group_whose_streaks_combine_in_too_many_ways_is_named(monkeypatch):
    monkeypatch.setattr(limits, "STREAK_COMBINATIONS", 8)
    compile_instance(instance())
    monkeypatch.setattr(limits, "STREAK_COMBINATIONS", 5)
    with pytest.raises(cp_tep.InputError, match=r'group "G".* over 5 ways'):
        compile_instance(instance())
