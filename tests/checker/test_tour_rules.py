import pytest

from cp_tep.errors import InputError
from tests.builders import date, tour
from tests.checker.cases import broken, duty, entry, kinds, message, person, tours, verdict

TWO_GROUPS = {"groups": [{"id": name, "sections": ["a", "b", "c"]} for name in "GH"]}
RIVALS = person(), person(id="Q", group="H")


@pytest.mark.parametrize(
    ("day", "found"), [(-1, ["horizon"]), (0, []), (13, []), (14, ["horizon"])]
)
def test_horizon(day, found):
    assert broken(tours(day)) == found


def test_one_tour_a_day():
    assert broken(tours(0, 1)) == []
    assert message([tour(0), tour(0, "night")]) == (
        "one_tour_a_day: G on Mon 2027-03-01 has 2 tours, not one"
    )


@pytest.mark.parametrize(
    ("route", "found"),
    [("aa", []), ("ab", []), ("ba", []), ("ac", ["route"]), ("a", ["route"]), ("aaa", ["route"])],
)
def test_a_route_has_its_controls_on_neighbours(route, found):
    assert broken([tour(0, sections=list(route))]) == found


def test_a_route_stays_in_the_groups_area():
    groups = [{"id": "G", "sections": ["a", "b"]}]
    assert broken([tour(0, sections=("a", "b"))], groups=groups) == []
    assert "controls c, outside the area of the group" in message(
        [tour(0, sections=("b", "c"))], groups=groups
    )


def test_a_members_area_and_types_bind_only_while_in_the_crew():
    pair = person(), person(entry(1, "leave"), id="Q", sections=["b"], duty_types=["late"])
    assert broken(tours(0), *pair) == ["route", "duty_type"]
    assert broken(tours(1), *pair) == []
    assert broken([tour(0, "late", ("b", "b"))], *pair) == []


def test_a_partner_drives_alone_unless_the_crew_is_coupled():
    pair, coupled = (
        (person(), person(duty(0), id="Q")),
        [{"id": "G", "sections": ["a"], "min_crew": 2}],
    )
    assert broken(tours(0), *pair) == []
    assert broken(tours(1), *pair, groups=coupled) == []
    assert "needs a crew of 2, but has 1" in message(tours(0), *pair, groups=coupled)


def test_nobody_drives_on_a_fixed_day():
    assert broken(tours(0), person(entry(0, "off"))) == ["crew"]


@pytest.mark.parametrize(("named", "found"), [("QP", []), ("P", ["crew"]), ("PPQ", ["crew"])])
def test_a_named_crew_is_everyone_who_is_free(named, found):
    assert broken([tour(0) | {"inspectors": list(named)}], person(), person(id="Q")) == found


def test_a_duty_type_runs_on_its_weekdays_even_on_a_holiday():
    month = {"duty_types": kinds(early={"weekdays": ["mon"]}), "public_holidays": [date(7)]}
    assert broken(tours(0, 7), **month) == []
    assert broken(tours(1), **month) == ["duty_type"]


@pytest.mark.parametrize(("start", "found"), [("10:00", []), ("09:59", ["section_overlap"])])
def test_controls_may_touch_but_not_overlap(start, found):
    planned = tour(0, sections=("a", "b")), tour(0, "late", ("a", "a"), "H")
    assert broken(planned, *RIVALS, **TWO_GROUPS, duty_types=kinds(late={"start": start})) == found


def test_overlap_reaches_across_midnight():
    planned = tour(0, "night", ("b", "a")), tour(1, "early", ("a", "b"), "H")
    assert message(planned, *RIVALS, **TWO_GROUPS) == (
        "section_overlap: H on Tue 2027-03-02 controls a from 06:00, 30 min before G leaves it"
    )


@pytest.mark.parametrize(
    ("start", "sections", "found"),
    [
        ("21:30", ["b", "a"], []),
        ("21:31", ["b", "a"], ["section_overlap"]),
        ("21:31", ["a", "b"], []),
        ("21:31", None, []),
    ],
)
def test_a_fixed_duty_holds_the_sections_that_it_names(start, sections, found):
    last_month = person(duty(-1, start, "06:30", sections=sections), id="Q", group="H")
    assert broken(tours(0), person(), last_month, **TWO_GROUPS) == found


def test_min_controls_counts_each_control_of_the_plan_only():
    sections = [{"id": name, "traffic": [1] * 24, "neighbours": ["a"]} for name in "abc"]
    sections[0]["min_controls"] = 2
    assert broken(tours(0), sections=sections) == []
    fixed = person(duty(5, sections=["a", "a"]))
    assert message([tour(0, sections=("a", "b"))], fixed, sections=sections) == (
        "min_controls: a gets 1 of its 2 controls, 1 too few"
    )


@pytest.mark.parametrize(
    ("shares", "found"),
    [
        ({"min_share": 0.2, "max_share": 0.2}, []),
        ({"min_share": 0.201}, ["duty_mix"]),
        ({"max_share": 0.199}, ["duty_mix"]),
    ],
)
def test_the_mix_counts_a_pair_twice(shares, found):
    pair = person(), person(entry(2, "leave"), id="Q")
    assert broken([*tours(0, 1), tour(2, "late")], *pair, duty_types=kinds(late=shares)) == found


def test_an_empty_plan_keeps_any_mix():
    assert broken([], duty_types=kinds(late={"min_share": 0.5})) == []


@pytest.mark.parametrize(
    ("pin", "found"),
    [
        ({}, []),
        ({"duty_type": "early", "sections": ["a", "b"]}, []),
        ({"date": date(1)}, ["pinned"]),
        ({"duty_type": "late"}, ["pinned"]),
        ({"sections": ["b", "a"]}, ["pinned"]),
    ],
)
def test_pinned(pin, found):
    pinned = [{"group": "G", "date": date(0)} | pin]
    assert broken([tour(0, sections=("a", "b"))], pinned=pinned) == found


def test_an_unknown_id_is_bad_input_and_no_violation():
    with pytest.raises(InputError, match=r'tours\[0\]: duty_type "erly" .* did you mean "early"'):
        verdict([tour(0, "erly")])
