"""The past, dated changes, travel, evasion and gantries."""

import pytest

from cp_tep.model.month import Month
from tests.builders import date, instance, tour
from tests.checker.cases import broken, entry, kinds, person, schedule, tours, verdict

GAME = {"toll_per_km": 1, "fine": 100, "checks_per_hour": 20, "curve": [[1, 1]]}


def driven(day, *args, **keys):
    return tour(day, *args) | {"inspectors": ["P"]} | keys


def past(until, *tours):
    return {"until": date(until), "tours": tours}


def days(first, last=None, **keys):
    return {"date": date(first), "until": last and date(last)} | keys


def test_a_plan_holds_only_later_days():
    assert [broken(tours(day), past=past(2)) for day in (2, 3)] == [["horizon"], []]
    assert [Month(instance(past=past(day))).first_day for day in (-5, 0, 99)] == [0, 1, 14]


def test_the_past_earns_and_costs_nothing_and_its_breaches_are_notes():
    gone = past(1, driven(0, "night", ["a", "c"]), driven(1, "early", ["b"]))
    wishes = [{"date": date(0), "cost": 5}, {"date": date(1), "cost": 5, "wanted": True}]
    pinned = [{"group": "G", "date": date(1), "duty_type": "late"}]
    found = verdict(
        [], person(wishes=wishes), past=gone, pinned=pinned, duty_types=kinds(night={"cost": 9})
    )
    assert (found.legal, found.profit, found.cost) == (True, 400 + 40 + 200, 0)
    [note] = found.warnings
    assert (note.rule, "past tours" in note.message) == ("rest", True)


@pytest.mark.parametrize(("end", "rules"), [("19:00", []), ("19:01", ["rest"])])
def test_rest_counts_from_the_real_end(end, rules):
    assert broken(tours(1), past=past(0, driven(0, end=end))) == rules


@pytest.mark.parametrize(
    ("times", "paid"),
    [
        ({}, 480),
        ({"end": "16:00"}, 570),
        ({"end": "10:10"}, 240),
        ({"end": "09:00"}, 180),
        ({"start": "11:00"}, 210),
    ],
)
def test_the_planned_break_is_unpaid_as_far_as_the_real_times_hold_it(times, paid):
    roster = schedule([], past=past(5, driven(5, **times))).rosters["P"]
    assert (roster.worked, roster.unsocial) == (paid, paid)  # Day 5 is a Saturday.


def test_somebody_who_went_home_sick_has_both_the_tour_and_the_part_day():
    sick = person(entry(0, "sick", start="11:00", end="14:30", hours=3.5))
    laid = schedule([], sick, past=past(0, driven(0, end="11:00")))
    day = laid.rosters["P"].day(0)
    assert (day.shift.past, day.fixed.kind, day.paid) == (True, "sick", 480)
    assert not laid.month.contracts["P"].in_crew(0)


def test_a_past_tour_counts_for_the_week_and_rotates_from_its_planned_start():
    keys = {"past": past(0, driven(0, start="06:40")), "costs": {"forward_rotation": 3}}
    assert [verdict(tours(1, duty_type=kind), **keys).cost for kind in ("early", "late")] == [0, 3]
    once = kinds(early={"max_per_week": 1})
    assert [broken(tours(d), duty_types=once, **keys) for d in (6, 7)] == [["max_per_week"], []]


def test_past_controls_count_for_quotas_and_the_mix_and_hold_their_section():
    keys = {
        "past": past(0, driven(0, "night")),
        "sections": [{"id": "a", "traffic": [1] * 24, "min_controls": 2}],
        "groups": [{"id": name, "sections": ["a"]} for name in "GH"],
        "duty_types": kinds(night={"min_share": 0.5}),
    }
    staff = person(), person(id="Q", group="H")
    late = [tour(day, "late", group="H") for day in (1, 2)]
    assert broken(late[:1], *staff, **keys) == []
    assert broken(late, *staff, **keys) == ["duty_mix"]
    assert broken([tour(1, group="H")], *staff, **keys) == ["section_overlap"]


def test_only_a_week_that_is_wholly_past_has_no_minimum():
    who = person(min_week_hours=8)
    assert [broken(tours(9), who, past=past(day)) for day in (5, 6)] == [["week_hours"], []]


def test_a_maximum_that_the_past_exceeds_only_forbids_adding_to_it():
    keys = {"past": past(0, driven(0)), "targets": [{"sections": ["a"], "max_hours": 4}]}
    assert broken([tour(1, sections=["b", "b"])], **keys) == []
    assert broken(tours(1), **keys) == ["target"]


def test_closures():
    road = {"closures": [days(3, 4, sections=["a"])]}
    assert [broken(tours(d), **road) for d in (2, 3, 4, 5)] == [[], ["closed"], ["closed"], []]
    assert broken([tour(2, "night", ["a", "b"])], **road) == ["closed"]
    assert broken([tour(2, "night", ["b", "b"])], **road) == []
    van = {"closures": [days(3, groups=["G"])]}
    assert [broken(tours(d, duty_type="night"), **van) for d in (2, 3)] == [[], ["closed"]]


def test_changes_of_traffic_follow_the_calendar_and_multiply():
    changes = [days(1, 2, factor=2), days(1, factor=3, sections=["a"])]
    plans = tours(0), tours(1), tours(2), tours(0, duty_type="night"), [tour(1, sections=["b"] * 2)]
    profits = [verdict(each, traffic_changes=changes).profit for each in plans]
    assert profits == [800, 4800, 1600, 200 + 3600, 800]


def test_a_dated_target_counts_the_minutes_on_its_days():
    def missed(least):
        return broken(tours(0, duty_type="night"), targets=[days(1, min_hours=least)])

    assert (missed(6), missed(6.1)) == ([], ["target"])


def test_a_daily_target_sums_the_tours_that_start_on_each_open_day():
    nights = {"daily": True, "weekdays": ["fri"], "from": "22:00", "to": "06:00", "min_hours": 7.5}
    assert broken(tours(4, 11, duty_type="night"), targets=[nights]) == []
    [found] = verdict(tours(11, duty_type="night"), targets=[nights]).violations
    assert (str(found.date), "Fri 2027-03-05" in found.message) == (date(4), True)
    for excuse in {"past": past(4)}, {"public_holidays": [date(4)]}:
        assert broken(tours(11, duty_type="night"), targets=[nights], **excuse) == []
    assert verdict([], targets=[nights | days(0, 6, cost=2)]).cost == 15


def test_a_contract_changes_from_its_date_on():
    change = {"date": date(7), "contract_hours": 12, "weekdays": ["mon", "tue"]}
    who = person(entry(8, "leave"), contract_hours=40, changes=[change])
    roster = schedule([], who).rosters["P"]
    assert (roster.owed, roster.worked) == (52 * 60, 6 * 60)
    wide = {"rules": {"min_balance_hours": -99}}
    assert [broken(tours(day), who, **wide) for day in (2, 9)] == [[], ["crew"]]


def from_depot(**travel):
    groups = [{"id": "G", "sections": ["a", "b", "c"], "depot": "D"}]
    return {"depots": [{"id": "D", "travel": travel}], "groups": groups}


def test_travel_shortens_the_checking_and_not_the_duty():
    laid = schedule([tour(0, sections=["a", "b"])], **from_depot(a=30, b=60))
    assert (laid.trucks, laid.rosters["P"].worked) == (350 + 150, 480)
    assert verdict(tours(0), **from_depot(a=300)).profit == 0
    assert (
        verdict([tour(0, sections=["a"])], tour={"controls": 1}, **from_depot(a=60)).profit == 200
    )
    target = {"targets": [{"min_hours": 7}]}
    assert [broken(tours(0), **from_depot(a=n), **target) for n in (30, 31)] == [[], ["target"]]


def only_a(**keys):
    section = {"id": "a", "traffic": [100] * 24} | keys
    return {"sections": [section], "groups": [{"id": "G", "sections": ["a"]}]}


def test_evasion_multiplies_each_hour():
    assert verdict(tours(0), **only_a(evasion=1.5)).profit == 1200
    assert verdict(tours(0), **only_a(evasion=[0] * 7 + [1] * 17)).profit == 700


def test_under_deterrence_evasion_raises_the_stake_and_a_gantry_the_risk():
    def toll(planned, **keys):
        return verdict(planned, deterrence=GAME, **only_a(**keys)).profit

    assert (toll(tours(0)), toll(tours(0), evasion=2)) == (16_000, 32_000)
    in_bands = 14 * 24 * 100
    assert toll([], gantry_chance=0.1) == in_bands * 50 * 0.2
