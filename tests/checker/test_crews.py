"""Chosen crews and other work. P and Q belong to G, R to H at the same depot, and S to K."""

import pytest

from cp_tep import InputError, Plan, check
from cp_tep.checker import Schedule
from cp_tep.checker.scoring import scored
from cp_tep.model.month import Month, with_crews
from tests.builders import date, instance, plan, tour
from tests.checker.cases import entry, kinds, person

AREA = ["a", "b", "c"]
OFFICE = {"id": "office", "start": "08:00", "end": "16:30", "hours": 8, "cost": 7}


def office(p=(), work=(), **changes):
    keys = {
        "crews": {"guest_cost": 50, "lone_yield": 0.5},
        "depots": [{"id": "D"}],
        "groups": [
            {"id": "G", "sections": AREA, "depot": "D"},
            {"id": "H", "sections": AREA, "depot": "D"},
            {"id": "K", "sections": AREA},
        ],
        "inspectors": [
            person() | dict(p),
            *(person(id=name, group=group) for name, group in ("QG", "RH", "SK")),
        ],
        "other_work": [OFFICE | dict(work)],
    }
    return instance(**keys | changes)


def crewed(day, names, *args, **keys):
    return tour(day, *args, **keys) | {"inspectors": list(names)}


def planned(*tours, office_days=()):
    work = [{"inspector": "P", "date": date(day), "work": "office"} for day in office_days]
    return Plan.from_dict({"tours": tours, "other_work": work})


def broken(month, *tours, office_days=()):
    return [each.rule for each in check(month, planned(*tours, office_days=office_days)).violations]


@pytest.mark.parametrize(
    ("legal", "illegal", "keys"),
    [
        ("P", "", {}),
        ("PR", "PS", {}),
        ("PQ", "PQR", {}),
        ("P", "PP", {}),
        ("PQ", "P", {"duty_types": kinds(early={"min_crew": 2})}),
        ("Q", "P", {"p": {"drives_alone": False}}),
        ("PR", "QP", {"p": {"never_with": ["Q"]}}),
        ("Q", "P", {"p": {"fixed": [entry(0, "off")]}}),
        ("Q", "P", {"p": {"weekdays": ["tue"]}}),
        ("Q", "P", {"p": {"moves": [{"date": date(0), "group": "K"}]}}),
    ],
)
def test_crew(legal, illegal, keys):
    month = office(**keys)
    assert (broken(month, crewed(0, legal)), broken(month, crewed(0, illegal))) == ([], ["crew"])


def test_a_tour_must_name_a_chosen_crew_and_need_not_name_a_fixed_one():
    assert broken(office(), tour(0)) == ["crew"]
    fixed = office(crews=None, other_work=[])
    assert broken(fixed, tour(0)) == []
    assert with_crews(Month(fixed), plan(crewed(0, "R"))).tours[0].inspectors == ("P", "Q")
    assert with_crews(Month(office()), plan(crewed(0, "R"))).tours[0].inspectors == ("R",)


def test_a_fixed_crew_keeps_the_same_rules_on_size_and_company():
    apart = office({"never_with": ["Q"]}, crews=None, other_work=[])
    two = office(duty_types=kinds(early={"min_crew": 2}), crews=None, other_work=[])
    assert broken(apart, tour(0)) == broken(two, tour(0, group="H")) == ["crew"]
    assert broken(two, tour(0)) == []


def test_a_lone_tour_yields_less_and_a_guest_costs():
    verdicts = [check(office(), planned(crewed(0, names))) for names in ("PQ", "P", "PR", "R")]
    assert [(v.profit, v.costs["guests"]) for v in verdicts] == [
        (800, 0),
        (400, 0),
        (800, 50),
        (400, 50),
    ]


def test_under_deterrence_a_lone_tour_checks_fewer_trucks():
    def toll(names, checks):
        game = {"toll_per_km": 1, "fine": 100, "checks_per_hour": checks}
        return check(office(deterrence=game), planned(crewed(0, names))).profit

    assert toll("P", 20) == toll("PQ", 10) < toll("PQ", 20)
    assert toll("P", 200) == toll("PQ", 200)


def test_one_duty_a_day():
    other = {"sections": ["b", "b"], "group": "H"}
    first, own, twice = crewed(0, "P"), crewed(0, "R", **other), crewed(0, "P", **other)
    assert broken(office(), first, own) == []
    assert broken(office(), first, twice) == ["one_duty_a_day"]
    assert broken(office(), first, office_days=[0]) == ["one_duty_a_day"]


@pytest.mark.parametrize(
    ("legal", "illegal", "keys"),
    [
        ([4], [5], {}),
        ([1], [0], {"public_holidays": [date(0)]}),
        ([0, 1], [0, 1, 2], {"work": {"max_days": 2}}),
        ([], [0], {"work": {"max_days": 0}}),
        (
            [1],
            [0],
            {"p": {"fixed": [entry(0, "off"), entry(1, "off", start="18:00", end="19:00")]}},
        ),
        ([1], [0], {"p": {"joins": date(1), "duty_types": []}}),
    ],
)
def test_other_work(legal, illegal, keys):
    assert broken(office(**keys), office_days=legal) == []
    assert broken(office(**keys), office_days=illegal) == ["other_work"]


def test_other_work_is_a_tour_to_the_rules_and_costs_on_a_person():
    month = office({"min_hours": 16, "max_hours": 16}, costs={"backward_rotation": 30})
    verdict = check(month, planned(crewed(1, "P"), office_days=[0]))
    assert (verdict.legal, verdict.cost) == (True, 7 + 30)
    assert broken(month, crewed(0, "P", "night"), office_days=[1]) == ["rest"]
    assert broken(month, office_days=[0, 1, 2]) == ["hours"]
    assert broken(office(), office_days=[14]) == ["horizon"]
    late = office({"max_unsocial_hours": 0.4}, work={"start": "12:00", "end": "20:30"})
    assert broken(late, office_days=[0]) == ["unsocial_hours"]


def test_other_work_is_no_part_of_the_duty_mix():
    month = office(duty_types=kinds(early={"min_share": 1}))
    assert broken(month, crewed(0, "P"), office_days=[1]) == []


def test_a_pin_names_the_whole_crew_in_any_order():
    month = office(pinned=[{"group": "G", "date": date(0), "inspectors": ["R", "P"]}])
    assert [broken(month, crewed(0, names)) for names in ("PR", "P")] == [[], ["pinned"]]


@pytest.mark.parametrize(
    ("wish", "costs"),
    [
        ({}, [0, 9, 9]),
        ({"duty_type": "office"}, [0, 0, 9]),
        ({"wanted": True}, [9, 0, 0]),
        ({"wanted": True, "duty_type": "early"}, [9, 0, 9]),
        ({"wanted": True, "date": date(14)}, [0, 0, 0]),
        ({"cost": "low"}, [0, 43, 43]),
        ({"cost": "high"}, [0, 860, 860]),
    ],
)
def test_wishes_for_and_against_a_duty(wish, costs):
    month = office({"wishes": [{"date": date(0), "cost": 9} | wish]})
    assert Month(month).tour_value == 430  # 8 h of the mean of 100, 50 and 10 trucks
    plans = planned(), planned(crewed(0, "P")), planned(office_days=[0])
    assert [check(month, each).costs["wishes"] for each in plans] == costs


def test_a_scored_plan_keeps_its_other_work_and_a_roster_shows_it():
    result = scored(office(), planned(crewed(1, "PR"), office_days=[0]), None)
    assert Plan.from_dict(result.to_dict()) == result
    roster = Schedule(office(), result).rosters["P"]
    assert (roster.day(0).other_work.kind, roster.day(0).paid) == ("office", 480)
    assert [each.id for each in roster.day(1).shift.crew] == ["P", "R"]


def test_unknown_other_work_is_bad_input():
    with pytest.raises(InputError, match=r'other_work\[0\]: work "office" does not exist'):
        check(instance(), planned(office_days=[0]))
