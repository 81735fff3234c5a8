import pytest

from cp_tep import InputError, check
from cp_tep.checker import Schedule
from cp_tep.planning.cover import swap
from cp_tep.planning.past import record
from cp_tep.planning.wishes import denied_wishes
from tests.builders import date, instance, plan, tour
from tests.planning.test_cover import day, person

GROUPS = [{"id": name, "sections": ["a", "b", "c"], "depot": "D"} for name in "GH"]
EXACT = {"min_hours": 16, "max_hours": 16}
PUBLISHED = plan(
    *(tour(number) | {"inspectors": ["P"]} for number in (1, 2)),
    *(tour(number, group="H") | {"inspectors": ["Q"]} for number in (3, 4)),
)


def month(**keys):
    staff = [person("P", "G", **EXACT), person("Q", "H", **EXACT)]
    usual = {"days": 5, "groups": GROUPS, "depots": [{"id": "D"}], "inspectors": staff}
    return instance(**usual | {"rules": {"min_days_off": 1}} | keys)


@pytest.mark.parametrize("keys", [{}, {"crews": {}}])
def test_every_way_is_legal_frees_the_day_and_keeps_the_hours(keys):
    found = swap(month(**keys), PUBLISHED, "P", day(2))
    for way in found.ways:
        assert check(way.instance, way.plan).legal
        assert 2 not in Schedule(way.instance, way.plan).rosters["P"].work
        assert way.balance_changes == {}
    exchange = next(way for way in found.ways if way.kind == "exchange")
    assert exchange.text == "Q works for P on Wed 2027-03-03, and P for Q on Thu 2027-03-04."
    assert (exchange.affected, exchange.changed_tours) == (("P", "Q"), 0)
    assert (exchange.instance == month(**keys)) == bool(keys)
    assert "P cannot just be off: P ends the horizon with 8 h" in found.refusals[0].text


def test_days_gone_by_are_not_offered():
    begun = record(month(), PUBLISHED, day(0))
    for given, today in (begun, None), (month(), day(1)):
        ways = swap(given, PUBLISHED, "P", day(2), keep_before=today).ways
        assert min(change.date for way in ways for change in way.changes) == day(2)


@pytest.mark.parametrize(
    ("name", "number", "today", "message"),
    [("P", 3, None, "no duty on 2027-03-04"), ("P", 1, day(2), "gone by"), ("p", 1, None, "mean")],
)
def test_bad_input(name, number, today, message):
    with pytest.raises(InputError, match=message):
        swap(month(), PUBLISHED, name, day(number), keep_before=today)


def test_what_a_denied_wish_would_have_cost():
    wishes = [{"date": date(number), "cost": 30} for number in range(3)]
    given = instance(
        days=2,
        inspectors=[person("P", "G", wishes=wishes)],
        pinned=[{"group": "G", "date": date(1)}],
    )
    first, pinned = denied_wishes(given, plan(tour(0), tour(1)), work_limit=10)
    assert (first.cost, first.loss, len(first.plan.tours)) == (30, 800, 1)
    assert (pinned.wish.date, pinned.loss) == (day(1), None)


def test_a_day_in_the_middle_of_a_run_is_freed_by_planning_around_it():
    given = instance(days=6, inspectors=[person("P", "G", min_hours=32, max_hours=32)])
    (way,) = swap(given, plan(*map(tour, range(4))), "P", day(1), time_limit=60).ways
    assert [each.date.day for each in way.plan.tours] in ([1, 4, 5, 6], [3, 4, 5, 6])
    assert way.text.startswith("P is off on Tue 2027-03-02. G has no tour on")
