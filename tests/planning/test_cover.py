import datetime as dt

import pytest

from cp_tep import InputError, check, cover
from cp_tep.language import speaking
from tests.builders import START, date, instance, plan, tour

GROUPS = [{"id": name, "sections": ["a", "b", "c"]} for name in "GHK"]
WEEK = [tour(number) for number in range(5)]


def day(number):
    return START + dt.timedelta(number)


def person(name, group, /, **keys):
    return {"id": name, "group": group, **keys}


def month(*staff, **keys):
    return instance(days=7, groups=GROUPS, inspectors=list(staff), **keys)


def covered(month, published, first, last=None):
    """Whatever the case, each way is legal, has its true figures and leaves the past alone."""
    found = cover(month, published, "P", day(first), last and day(last), work_limit=4)

    def past(plan):
        tours = (each for each in plan.tours if each.date < day(first))
        return {(each.group, each.date, each.duty_type, each.sections) for each in tours}

    for way in found.ways:
        verdict = check(way.instance, way.plan)
        assert verdict.legal
        assert way.objective_change == verdict.objective - check(month, published).objective
        assert past(way.plan) == past(published)
    return found


def of_kind(found, kind):
    return next(way for way in found.ways if way.kind == kind)


def reasons(found):
    return {refusal.inspector or refusal.kind: refusal.text for refusal in found.refusals}


def test_the_partner_drives_alone_and_nothing_else_changes():
    staff = person("P", "G", max_hours=40), person("Q", "G", name="Ada", max_hours=40)
    best = covered(month(*staff), plan(*WEEK), 3, 4).ways[0]
    assert best.text == "Q (Ada) drives alone on Thu 2027-03-04 and Fri 2027-03-05."
    assert (best.kind, best.changed_tours, best.objective_change) == ("alone", 0, 0)
    assert (best.affected, best.balance_changes) == (("P", "Q"), {})


def test_each_sick_day_credits_what_was_planned_for_it():
    meeting = {"date": date(5), "kind": "duty", "start": "09:00", "end": "12:30"}
    sick = person("P", "G", contract_hours=39, fixed=[meeting])
    found = covered(month(sick), plan(*WEEK), 4, 7)
    entries = [each for each in found.instance.inspectors[0].fixed if each.kind == "sick"]
    assert [(str(each.date), each.until, each.hours) for each in entries] == [
        (date(4), None, 8),
        (date(5), None, 3.5),
        (date(6), None, 0),
        (date(7), None, None),
    ]
    assert of_kind(found, "drop").balance_changes == {}


def test_a_free_colleague_stands_in_and_gets_the_hours():
    leave = [{"date": date(2), "kind": "leave"}]
    staff = person("P", "G", max_hours=40), person("Q", "H"), person("R", "K", fixed=leave)
    found = covered(month(*staff), plan(*WEEK), 2)
    best = found.ways[0]
    assert (best.stand_ins, best.balance_changes, best.changed_tours) == (("Q",), {"Q": 8}, 0)
    assert best.instance.to_dict()["inspectors"][1]["moves"] == [
        {"date": date(2), "until": date(2), "group": "G"}
    ]
    assert of_kind(found, "drop").objective_change == -800
    assert reasons(found)["R"] == "R cannot stand in: R is on leave on Wed 2027-03-03."
    assert "G needs a crew of 1" in reasons(found)["alone"]


def test_a_candidate_is_refused_with_the_rule_that_stops_them():
    night = [{"date": date(1), "kind": "duty", "start": "20:00", "end": "02:00"}]
    staff = person("P", "G"), person("Q", "H", fixed=night, duty_types=["early"])
    assert "Q rests 4 h before Wed" in reasons(covered(month(*staff), plan(*WEEK), 2))["Q"]


def test_two_colleagues_share_a_longer_absence():
    staff = (
        person("P", "G", max_hours=40),
        person("Q", "H", weekdays=["thu"]),
        person("R", "K", weekdays=["fri"]),
    )
    best = covered(month(*staff), plan(*WEEK), 3, 4).ways[0]
    assert (best.stand_ins, best.objective_change) == (("Q", "R"), 0)


def test_a_lost_tour_shifts_to_another_day():
    way = covered(month(person("P", "G", max_hours=48)), plan(*WEEK), 4).ways[0]
    assert (way.kind, way.changed_tours, way.objective_change) == ("shift", 2, 0)
    assert way.balance_changes == {"P": 8}


def test_a_stand_in_gives_up_a_tour_to_stay_within_their_hours():
    staff = person("P", "G", max_hours=40), person("Q", "H", max_hours=16)
    own = [tour(number, sections=("c", "c"), group="H") for number in (5, 6)]
    best = covered(month(*staff), plan(*WEEK, *own), 4).ways[0]
    assert (best.stand_ins, best.objective_change, best.balance_changes) == (("Q",), -80, {})


def test_last_nights_tour_into_the_first_day_becomes_the_past():
    staff = person("P", "G", max_hours=24), person("Q", "G", max_hours=24)
    nights = plan(*(tour(number, "night") for number in range(3)))
    best = cover(month(*staff), nights, "P", day(1), day(2), work_limit=4).ways[0]
    assert [each.inspectors for each in best.instance.past.tours] == [("P", "Q")]
    assert [each.inspectors for each in best.plan.tours] == [("Q",), ("Q",)]
    assert check(best.instance, best.plan).legal


def test_the_pin_of_a_dropped_tour_goes_with_it():
    pinned = month(person("P", "G", max_hours=40), pinned=[{"group": "G", "date": date(4)}])
    (way,) = covered(pinned, plan(*WEEK), 4).ways
    assert (way.instance.pinned, way.text) == (
        (),
        "G has no tour on Fri 2027-03-05. 1 pin is removed.",
    )


def test_a_free_day_changes_no_tour():
    (way,) = covered(month(person("P", "G")), plan(*WEEK), 6).ways
    assert (way.kind, way.affected) == ("unchanged", ())


def test_no_way_is_listed_where_a_quota_cannot_be_kept():
    sections = [{"id": name, "traffic": [100] * 24} for name in "abc"]
    sections[0]["min_controls"] = 10
    found = covered(month(person("P", "G", max_hours=40), sections=sections), plan(*WEEK), 4)
    assert found.ways == ()
    assert "a gets 8 of its 10 controls" in reasons(found)["drop"]


def test_the_sentences_come_in_german():
    with speaking("de"):
        found = covered(month(person("P", "G"), person("Q", "G")), plan(*WEEK), 4)
    assert of_kind(found, "alone").text == "Q fährt allein: Fr 05.03.2027."


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("p", day(1)), 'did you mean "P"'),
        (("P", day(7)), "outside the horizon"),
        (("P", date(1)), "must be a datetime.date"),
        (("P", day(3), day(2)), "from 2027-03-04 on"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        cover(month(person("P", "G")), plan(*WEEK), *arguments)
