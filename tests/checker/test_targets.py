"""Targets, the toll secured and blind spots. An early tour controls 06:00-10:00 and 10:30-14:30."""

import pytest

from cp_tep.checker import check
from cp_tep.checker.blind_spots import blind_spots
from cp_tep.checker.scoring import scored
from cp_tep.errors import SolverError
from tests.builders import date, instance, plan, tour
from tests.checker.cases import broken, duty, message, person, schedule, tours, verdict


def game(**keys):
    """One day and one band. Section a has 2,400 trucks that owe 10 each; b has 1,200, c 240."""
    deterrence = {"toll_per_km": 0.2, "fine": 25, "checks_per_hour": 15, "bands": [{}]}
    return {"days": 1, "deterrence": deterrence | keys}


@pytest.mark.parametrize(
    ("planned", "window", "month", "hours"),
    [
        (tour(0), {}, {}, 8),
        (tour(0), {"from": "09:00", "to": "12:00"}, {}, 2.5),
        (tour(0), {"from": "14:00", "to": "07:00"}, {}, 1.5),
        (tour(0, sections=("a", "b")), {"sections": ["b", "c"]}, {}, 4),
        (tour(0, "night"), {"weekdays": ["mon"], "from": "22:00", "to": "06:00"}, {}, 2),
        (tour(0), {"weekdays": ["sun"]}, {"public_holidays": [date(0)]}, 8),
        (tour(13, "night"), {"weekdays": ["mon"]}, {}, 6),
    ],
)
def test_target(planned, window, month, hours):
    def found(**limits):
        marked = person(duty(7, sections=["b", "b"]))
        return broken([planned], marked, targets=[window | limits], **month)

    assert found(min_hours=hours, max_hours=hours) == []
    assert found(min_hours=hours + 1 / 60) == found(max_hours=hours - 1 / 60) == ["target"]


def test_a_target_on_each_section():
    target = {"sections": ["a", "b"], "each": True, "min_hours": 4, "from": "06:00", "to": "18:00"}
    assert broken([tour(0, sections=("a", "b"))], targets=[target]) == []
    assert message(tours(0), targets=[target]) == (
        "target: target 1 (b; Mon\u2013Sun 06:00\u201318:00) gets 0 h, 4 h under the minimum of 4 h"
    )


@pytest.mark.parametrize(
    ("keys", "cost"), [({}, 2), ({"each": True}, 2 + 26 + 26), ({"cost": 0}, 0)]
)
def test_a_soft_target_costs_by_the_hour_and_rounds_each_sum(keys, cost):
    found = verdict(tours(0), targets=[{"min_hours": 8.5, "cost": 3} | keys])
    assert (found.legal, found.costs["targets"], found.cost) == (True, cost, cost)


@pytest.mark.parametrize(
    ("route", "keys", "secured"),
    [
        # 120 checks of 2,400 trucks are a risk of 0.05 * 25 / 10 = 0.125.
        ("aa", {"curve": [[1, 1]]}, 3000),
        ("aa", {}, 13000),
        ("aa", {"curve": [[0.1, 0.8]]}, 19200),
        # Only the 10 trucks an hour that pass c can be checked.
        ("cc", {"curve": [[1, 1]]}, 2000),
        # Half of the checks, on a sixth of the trucks: a risk of 0.375.
        ("aa", {"curve": [[0.25, 1]], "bands": [{"from": "06:00", "to": "10:00"}]}, 4000),
        ("aa", {"bands": [{"weekdays": ["sun"]}]}, 0),
    ],
)
def test_toll_secured(route, keys, secured):
    assert verdict([tour(0, sections=list(route))], **game(**keys)).profit == secured


def test_a_trip_adds_up_the_chances_and_the_tolls_of_its_sections():
    # 100 trucks a day owe 20 each, at a risk of (0.025 + 0.05) * 25 / 20.
    trips = [{"sections": ["a", "b"], "trucks": 700}]
    assert (
        verdict([tour(0, sections=("a", "b"))], trips=trips, **game(curve=[[1, 1]])).profit == 188
    )


def test_weight_and_length_change_the_risk_and_an_empty_road_earns_nothing():
    sections = [{"id": name, "traffic": [0] * 24} for name in "bc"]
    sections.append({"id": "a", "traffic": [100] * 24, "weight": 2, "length_km": 25})
    assert verdict(tours(0), sections=sections, **game()).profit == 0.9 * 2400 * 5


def test_checks_after_the_last_midnight_count():
    assert verdict([tour(0, "night")], **game(curve=[[1, 1]])).profit == 3000


def test_a_stated_toll_may_be_off_by_one():
    month, planned = instance(**game()), plan(tour(0))
    assert check(month, planned.model_copy(update={"profit": 13001})).warnings == ()
    assert len(check(month, planned.model_copy(update={"profit": 13002})).warnings) == 1
    assert scored(month, planned, 12999).bound == 13000
    with pytest.raises(SolverError):
        scored(month, planned, 12998)


def test_blind_spots_without_deterrence():
    spots = blind_spots(schedule(tours(0), targets=[{"min_hours": 10, "cost": 6}]))
    assert spots.never_controlled_share == pytest.approx(1 - 9 * 100 / (24 * 160))
    assert [(row.done, row.missed, row.cost) for row in spots.targets] == [(480, 120, 12)]
    assert spots.toll is None


def test_blind_spots_with_deterrence():
    toll = blind_spots(schedule(tours(0), **game())).toll
    assert (toll.toll_due, toll.toll_secured) == (pytest.approx(38400), 13000)
    assert toll.no_risk_share == pytest.approx(1440 / 3840)
    assert toll.risk == {"a": [pytest.approx(0.125)], "b": [0], "c": [0]}
    assert [(each.sections, each.gain, round(each.toll_lost)) for each in toll.evasions] == [
        (("b",), 10, 12000),
        (("c",), 10, 2400),
        (("a",), pytest.approx(8.75), 11000),
    ]


def test_trucks_in_no_band_are_at_no_risk():
    morning = game(curve=[[0.25, 1]], bands=[{"from": "06:00", "to": "10:00"}])
    toll = blind_spots(schedule(tours(0), **morning)).toll
    assert toll.secured_share == pytest.approx(4000 / 38400)
    assert toll.no_risk_share == pytest.approx(1 - 400 / 3840)
