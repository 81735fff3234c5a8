import pytest

from cp_tep import InputError, Instance, check, explain, next_month, relax
from cp_tep.model.month import Month
from cp_tep.planning.next_month.rollover import roll_over
from tests.builders import date, instance, plan, tour

GROUPS = [{"id": name, "sections": ["a", "b", "c"]} for name in "GHK"]
HALF_DAY = {"id": "half", "start": "07:30", "tour": {"controls": 1, "break_minutes": 0}}
TYPES = [{"id": "early", "start": "06:00"}, {"id": "night", "start": "22:00"}, HALF_DAY]


def person(name="P", group="G", **keys):
    return {"id": name, "group": group, **keys}


def away(kind, first, last=None, **keys):
    return [{"date": date(first), "until": last and date(last), "kind": kind, **keys}]


def month(*staff, **keys):
    return instance(**{"days": 7, "groups": GROUPS, "duty_types": TYPES} | keys, inspectors=staff)


def tours(*days, **keys):
    return [tour(day, **keys) for day in days]


BALANCES = {
    "leave without hours": ({"fixed": away("leave", 0, 1)}, {}, tours(2, 3, 4), 0.6),
    "leave over a holiday": ({"fixed": away("leave", 0, 6)}, {"public_holidays": [date(4)]}, [], 0),
    "a three-day week's leave": (
        {
            "contract_hours": 24,
            "weekdays": ["mon", "tue", "wed"],
            "fixed": away("leave", 0, 13, hours=8),
        },
        {"days": 14},
        [],
        0,
    ),
    "a joiner": ({"joins": date(3)}, {}, tours(3, 4), 0.4),
    "unpaid leave": ({"account_hours": 3, "fixed": away("unpaid", 0, 4)}, {}, [], 3),
    "a holiday": ({}, {"public_holidays": [date(4)]}, tours(0, 1, 2, 3), 0.8),
    "half a day's leave": (
        {"fixed": away("leave", 2, start="12:00", end="00:00", hours=3.9)},
        {},
        [*tours(0, 1, 3, 4), tour(2, "half", ("a",))],
        0.9,
    ),
}


@pytest.mark.parametrize(("own", "keys", "driven", "balance"), BALANCES.values(), ids=BALANCES)
def test_the_closing_balance_opens_the_next_account(own, keys, driven, balance):
    after = next_month(month(person(**{"contract_hours": 39} | own), **keys), plan(*driven))
    assert after.inspectors[0].account_hours == balance


def test_a_stand_in_keeps_the_hours_and_the_duty():
    move = [{"date": date(2), "until": date(2), "group": "G"}]
    staff = (
        person(contract_hours=39, fixed=away("sick", 2)),
        person("Q", "H", contract_hours=39, moves=move),
    )
    sick, stand_in = next_month(month(*staff), plan(*tours(0, 1, 2, 3, 4))).inspectors
    assert (sick.account_hours, stand_in.account_hours, stand_in.moves) == (0.8, -31, ())
    assert [(str(each.date), each.kind) for each in stand_in.fixed] == [(date(2), "duty")]


def test_a_part_day_and_a_tour_on_one_day_become_one_entry():
    afternoons = away("leave", 1, 8, start="12:00", end="00:00", hours=3)
    after = next_month(month(person(fixed=afternoons)), plan(tour(2, "half", ("a",))))
    entries = {each.date.day: (each.kind, each.hours) for each in after.inspectors[0].fixed}
    assert (entries[2], entries[3], entries[8]) == (("leave", 3), ("duty", 7), ("leave", 3))


def test_leavers_go_and_a_past_move_for_good_becomes_the_group():
    moves = [
        {"date": date(1), "until": date(9), "group": "K"},
        {"date": date(3), "group": "H"},
        {"date": date(10), "group": "K"},
    ]
    staff = person(moves=moves), person("Q", leaves=date(6)), person("R", leaves=date(7))
    mover, last_day = next_month(month(*staff), plan()).inspectors
    assert (mover.group, [str(each.date) for each in mover.moves]) == ("H", [date(10)])
    assert last_day.id == "R"
    with pytest.raises(InputError, match="every inspector has left"):
        next_month(month(staff[1]), plan())


def test_a_joiners_limits_grow_to_a_whole_horizon():
    joiner = person(joins=date(3), min_hours=12, max_hours=20)
    (after,) = next_month(month(joiner), plan(*tours(3, 4))).inspectors
    assert (after.account_hours, after.min_hours, after.max_hours) == (0, 36, 44)


def test_a_lone_maximum_books_no_debt():
    (after,) = next_month(month(person(max_hours=40)), plan(tour(0))).inspectors
    assert (after.account_hours, after.max_hours) == (0, 40)


def test_a_contract_that_the_rules_cannot_fill_is_named_with_the_setting():
    old = month(person(contract_hours=41), person("Q", "H", contract_hours=40))
    old = old.model_copy(update={"holiday_region": "DE"})
    assert roll_over(old, plan(*tours(0, 1, 2, 3, 4))).notes[0].startswith("test-")
    old = month(*old.to_dict()["inspectors"], rules={"min_free_weekends": 1}, holiday_region="DE")
    note = roll_over(old, plan(*tours(0, 1, 2, 3, 4))).notes[0]
    assert "of P sinks by about 1 h a week" in note
    assert "give tours 12 min more" in note


def test_a_leavers_closing_balance_is_named():
    old = month(person(), person("Q", "H", contract_hours=40, leaves=date(2)))
    note = roll_over(old, plan(tour(0, group="H"))).notes[0]
    assert note == "Q left on 2027-03-03 with a balance of -16 h, and is not in the new month"


def test_dated_keys_go_on_as_far_as_they_lie_ahead():
    changes = [{"date": date(3), "contract_hours": 20}, {"date": date(9), "weekdays": ["mon"]}]
    staff = person(contract_hours=40, account_hours=30, changes=changes, never_with=["Q"])
    daily = {"daily": True, "from": "06:00", "to": "18:00", "min_hours": 4, "cost": 5}
    dated = {"date": date(8), "max_hours": 3}
    old = month(
        staff,
        person("Q", "H", leaves=date(2)),
        closures=[{"date": date(1), "until": date(n), "sections": ["c"]} for n in (6, 7)],
        traffic_changes=[{"date": date(n), "factor": 2} for n in (2, 9)],
        targets=[{"date": date(2), "max_hours": 3}, daily, dated],
    )
    new = next_month(old, plan(), days=14).to_dict()
    assert new["closures"] == old.to_dict()["closures"][1:]
    assert new["traffic_changes"] == old.to_dict()["traffic_changes"][1:]
    assert new["targets"] == [daily, dated]
    (after,) = new["inspectors"]
    assert (after["contract_hours"], after["account_hours"]) == (20, -2)
    assert (after["changes"], "never_with" in after) == (changes[1:], False)


def test_the_past_and_the_plan_count_together_with_the_real_hours():
    overtime = tour(0) | {"inspectors": ["P"], "end": "16:00"}
    old = month(person(contract_hours=40), past={"until": date(1), "tours": [overtime]})
    new = next_month(old, plan(*tours(0, 1, 2, 3, 4)))
    (after,) = new.inspectors
    assert (new.past, after.account_hours) == (None, 9.5 + 24 - 40)
    assert [each.end for each in after.fixed] == ["16:00", "14:30", "14:30", "14:30"]


def test_an_existing_month_gets_new_accounts_and_border_days_and_keeps_the_rest():
    old = month(person(contract_hours=40, fixed=away("leave", 6, 8)))
    data = next_month(old, plan(*tours(0, 1, 2, 3, 4))).to_dict() | {"rules": {"max_nights": 1}}
    data["inspectors"][0]["fixed"][-1]["until"] = date(9)
    data["inspectors"].append(person("New", "H"))
    existing = Instance.from_dict(data)
    new = roll_over(old, plan(*tours(0, 1, 2, 3)), existing=existing).instance
    after, joiner = new.inspectors
    assert (after.account_hours, new.rules.max_nights, joiner.id) == (-8, 1, "New")
    days = {day: each.entry.kind for day, each in Month(new).fixed["P"].items()}
    assert days == dict.fromkeys(range(-7, -3), "duty") | dict.fromkeys(range(-1, 3), "leave")
    with pytest.raises(InputError, match="does not begin on 2027-03-08"):
        roll_over(old, plan(), existing=old)


def test_targets_deterrence_and_short_days_go_on():
    keys = {
        "targets": [{"from": "22:00", "to": "06:00", "min_hours": 8, "max_hours": 9.5, "cost": 5}],
        "deterrence": {"toll_per_km": 0.348, "fine": 720, "checks_per_hour": 19},
        "trips": [{"sections": ["a", "b"], "trucks": 500}],
        "short_days": [{"date": date(9), "share": 0.5}],
    }
    after = next_month(month(person(), **keys), plan(), days=14).to_dict()
    keys["targets"][0] |= {"min_hours": 16, "max_hours": 19}
    assert {key: after[key] for key in keys} == keys


def night_caps(month):
    return [each.rules.max_nights for each in Month(month).contracts.values()]


def test_nights_are_shared_among_those_who_can_work_them():
    staff = (
        person(rules={"max_nights": 4}),
        person("Q", "H"),
        person("R", "K", duty_types=["early"]),
    )
    first = month(*staff, rules={"max_nights": 5})
    second = next_month(first, plan(*tours(0, 1, 2, 3, duty_type="night")))
    assert night_caps(second) == [2, 5, 5]
    assert [each.rules for each in second.inspectors] == [each.rules for each in first.inspectors]
    verdict = check(second, plan(*tours(7, 8, 9, duty_type="night")))
    assert "nights" in {found.rule for found in verdict.violations}
    third = next_month(second, plan(*tours(7, 8, 9, 10, 11, duty_type="night", group="H")))
    assert night_caps(third) == [4, 3, 5]
    assert night_caps(next_month(second, plan(), fair=False)) == [4, 5, 5]


@pytest.fixture(scope="module")
def shared():
    first = month(person(), person("Q", "H"), days=28)
    return next_month(first, plan(*tours(2, 3, 4, 5, 12, duty_type="night"))).to_dict()


def test_a_general_rule_that_is_tightened_later_binds_everybody(shared):
    rules = {"max_nights": 0, "min_free_weekends": 4}
    contracts = Month(Instance.from_dict(shared | {"rules": rules})).contracts.values()
    assert {(c.rules.max_nights, c.rules.min_free_weekends) for c in contracts} == {(0, 4)}


def test_who_worked_more_weekends_gets_more_free_ones(shared):
    contracts = Month(Instance.from_dict(shared)).contracts.values()
    assert [each.rules.min_free_weekends for each in contracts] == [3, 0]


def test_a_share_in_a_conflict_is_named_as_one_and_relax_gives_it_up():
    share = [{"rule": "max_nights", "limit": 1}]
    only_nights = person(min_hours=16, duty_types=["night"], carried=share)
    impossible = month(only_nights, days=2, rules={"max_nights": 5})
    remedy = explain(impossible, work_limit=20).conflicts[0].remedies[0]
    assert remedy.text == "raise the fair share for max_nights of P from 1 to 2"
    assert remedy.apply(impossible).inspectors[0].rules is None
    assert [miss.rule for miss in relax(impossible, work_limit=20).misses] == ["nights"]


@pytest.mark.parametrize(("value", "kept"), [(3, 4), (1, 1)])
def test_a_share_that_an_older_release_wrote_into_the_rules_is_taken_out(value, kept):
    carried = [{"rule": "max_nights", "ahead": 1, "written": 3, "own": 4}]
    old = month(person(rules={"max_nights": value}, carried=carried))
    assert next_month(old, plan()).inspectors[0].rules.max_nights == kept


def test_a_fair_share_gives_way_where_it_would_leave_no_roster():
    staff = person(contract_hours=40, min_week_hours=56), person("Q", "H")
    rules = {"min_days_off": 0, "max_work_days": 14, "max_balance_hours": 40}
    first = month(*staff, duty_types=TYPES[:1], rules=rules)
    rolled = roll_over(first, plan(*tours(*range(7))))
    assert (rolled.status, Month(rolled.instance).contracts["P"].fair_shares) == ("feasible", set())
    assert "fair shares of P are eased or left out" in rolled.notes[-1]


def test_who_cannot_make_up_a_duty_in_a_month_keeps_a_reserve():
    staff = person(contract_hours=39, account_hours=156), person("Q", "H", contract_hours=30)
    first = month(*staff, days=28, rules={"min_free_weekends": 2})
    driven = plan(*(tour(day, group="H") for day in range(19) if day % 7 < 5))
    after = Month(next_month(first, driven))
    assert [each.rules.min_balance_hours for each in after.contracts.values()] == [0, -16]
    assert after.instance.rules == first.rules
