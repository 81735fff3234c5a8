import pytest

from cp_tep import InputError, Instance, check, next_month
from cp_tep.planning.next_month.rollover import cautions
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


def test_a_minimum_balance_that_a_partner_rules_out_is_lowered_with_a_warning():
    staff = person(contract_hours=40), person("Q", contract_hours=24, account_hours=-8)
    old, driven = month(*staff), plan(*tours(0, 1, 2, 3))
    new = next_month(old, driven)
    assert new.inspectors[0].rules is None
    newer = next_month(new, driven := plan(*tours(7, 8, 9, 10)))
    assert newer.inspectors[0].rules.min_balance_hours == -32
    assert "min_balance_hours of P is now -32 h" in next(cautions(new, driven, newer))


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
    return [each.rules and each.rules.max_nights for each in month.inspectors]


def test_nights_are_shared_among_those_who_can_work_them_and_the_users_cap_comes_back():
    staff = (
        person(rules={"max_nights": 4}),
        person("Q", "H"),
        person("R", "K", duty_types=["early"]),
    )
    first = month(*staff, rules={"max_nights": 5})
    second = next_month(first, plan(*tours(0, 1, 2, 3, duty_type="night")))
    assert night_caps(second) == [2, None, None]
    verdict = check(second, plan(*tours(7, 8, 9, duty_type="night")))
    assert "nights" in {found.rule for found in verdict.violations}
    third = next_month(second, plan(*tours(7, 8, 9, 10, 11, duty_type="night", group="H")))
    assert night_caps(third) == [4, 4, None]
    assert night_caps(next_month(second, plan(), fair=False)) == [4, None, None]


def test_a_cap_that_the_user_edits_is_never_lifted():
    staff = person(), person("Q", "H")
    data = next_month(month(*staff), plan(*tours(0, 1, 2, 3, duty_type="night"))).to_dict()
    data["inspectors"][0]["rules"]["max_nights"] = 1
    driven = plan(*tours(7, 8, 9, 10, 11, duty_type="night", group="H"))
    assert night_caps(next_month(Instance.from_dict(data), driven))[0] == 1


def test_a_fair_share_gives_way_where_it_would_leave_no_roster():
    staff = person(contract_hours=48, rules={"min_balance_hours": 0}), person("Q", "H")
    first = month(*staff, duty_types=TYPES[:1], rules={"min_days_off": 0, "max_work_days": 7})
    after = next_month(first, plan(*tours(0, 1, 2, 3, 4, 5)))
    # Half of P's Saturday is above the mean, but the contract needs a whole one again.
    assert [each.max_unsocial_hours for each in after.inspectors] == [8, 12]
    assert after.inspectors[0].rules.min_balance_hours == 0


def test_who_worked_more_weekends_gets_more_free_ones():
    first = month(person(), person("Q", "H"), days=28, rules={"min_free_weekends": 1})
    after = next_month(first, plan(*tours(5, 12)))
    assert [each.rules and each.rules.min_free_weekends for each in after.inspectors] == [2, None]
