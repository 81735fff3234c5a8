"""A planner's month in which the solver chooses the crews."""

from cp_tep import (
    Instance,
    Plan,
    check,
    cover,
    diff,
    explain,
    export,
    next_month,
    relax,
    replan,
    solve,
)
from cp_tep.planning.past import record
from tests.builders import date, instance, tour
from tests.planning.test_cover import day, person

GROUPS = [{"id": name, "sections": ["a", "b", "c"], "depot": "D"} for name in "GH"]
OFFICE = {"id": "office", "start": "08:00", "end": "16:00"}
HOURS = {"min_hours": 24, "max_hours": 24}
PUBLISHED = Plan.from_dict(
    {
        "tours": [tour(n, sections=("b", "b")) | {"inspectors": ["P", "Q"]} for n in range(3)],
        "other_work": [{"inspector": "R", "date": date(n), "work": "office"} for n in range(3)],
    }
)


def month(**own):
    staff = [person(name, "H" if name == "R" else "G", **HOURS) for name in "PQR"]
    return instance(
        days=4,
        crews={"guest_cost": 10},
        depots=[{"id": "D"}],
        groups=GROUPS,
        other_work=[OFFICE],
        duty_types=[{"id": "early", "start": "06:00", "min_crew": 2}],
        inspectors=[each | own.get(each["id"], {}) for each in staff],
    )


def crews(plan):
    return [(each.date.day, *sorted(each.inspectors)) for each in plan.tours]


def test_a_guest_leaves_the_office_to_stand_in_and_needs_no_move():
    tours = [each.model_copy(update={"sections": ("a", "a")}) for each in PUBLISHED.tours]
    found = cover(
        month(), PUBLISHED.model_copy(update={"tours": tuple(tours)}), "P", day(2), work_limit=3
    )
    best = found.ways[0]
    assert (best.stand_ins, crews(best.plan)[-1]) == (("R",), (3, "Q", "R"))
    assert (best.instance.inspectors[2].moves, best.balance_changes) == ((), {})
    dropped = next(way for way in found.ways if way.kind == "drop")
    assert dropped.text == "G has no tour on Wed 2027-03-03. Q has office on Wed 2027-03-03."
    assert all(check(way.instance, way.plan).legal for way in found.ways)


def test_a_replan_changes_only_the_days_that_it_must():
    away = month(P={"fixed": [{"date": date(2), "kind": "leave", "hours": 8}]})
    result = replan(away, PUBLISHED, keep_before=day(1), change_cost=2000, work_limit=5)
    assert check(away, result.plan).legal
    assert {change.date for change in diff(PUBLISHED, result.plan, partners=True)} == {day(2)}
    assert replan(month(), PUBLISHED, change_cost=2000, work_limit=5).changed_tours == 0


def test_other_work_gone_by_is_a_fixed_duty_and_crosses_the_border():
    begun = record(month(), PUBLISHED, day(1))
    assert [(each.title, each.hours) for each in begun.inspectors[2].fixed] == [("office", 8)] * 2
    after = next_month(begun, PUBLISHED, day_hours=6)
    assert [len(each.fixed) for each in after.inspectors] == [3, 3, 3]
    assert {each.account_hours for each in after.inspectors} == {0}
    assert (after.crews, after.other_work) == (begun.crews, begun.other_work)


def test_a_conflict_is_explained_and_relaxed():
    impossible = month(R={"min_hours": 40, "max_hours": 48})
    (conflict,) = explain(impossible, work_limit=20).conflicts
    assert conflict.remedies[0].text == "lower min_hours of R from 40 to 32"
    (miss,) = relax(impossible, work_limit=20).misses
    assert "R ends the horizon with 32 h" in miss.message


def test_a_month_that_only_chosen_crews_make_possible_gives_the_setting():
    staff = [person("P", "G", min_hours=24), person("Q", "G", max_hours=16)]
    for least, setting in (1, '"crews": {"max_size": 2},'), (2, '"other_work": [{'):
        group = {"id": "G", "sections": ["a"], "min_crew": least}
        fixed = instance(days=4, groups=[group], inspectors=staff)
        remedy = explain(fixed, work_limit=30).conflicts[0].remedies[-1]
        assert setting in remedy.text
        assert solve(Instance.from_dict(remedy.apply(fixed).to_dict()), work_limit=3).plan


def test_the_results_correct_who_was_in_the_office(tmp_path):
    data = PUBLISHED.to_dict()
    data["tours"][0]["inspectors"], data["other_work"][0]["inspector"] = ["Q", "R"], "P"
    export(month(), Plan.from_dict(data), path := tmp_path / "results.csv")
    for given in month(), record(month(), PUBLISHED, day(1)):
        begun = record(given, PUBLISHED, day(1), path)
        assert crews(begun.past) == [(1, "Q", "R"), (2, "P", "Q")]
        assert [[entry.date.day for entry in p.fixed] for p in begun.inspectors] == [[1], [], [2]]
