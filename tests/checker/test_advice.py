import datetime as dt

import pytest

from cp_tep.checker import instance_warnings
from cp_tep.language import speaking
from cp_tep.model.month import Month
from cp_tep.model.regions import german_states
from tests.builders import instance, tour
from tests.checker.cases import entry, kinds, message, person, verdict


def warnings(**changes):
    return [str(each) for each in instance_warnings(instance(**changes))]


@pytest.mark.parametrize(
    ("inspector", "warned"),
    [
        (person(entry(0, "leave"), min_hours=0), True),
        (person(entry(-3, "sick", 1), min_week_hours=0), True),
        (person(entry(0, "leave")), False),
        (person(entry(0, "leave", hours=0), min_hours=0), False),
        (person(entry(14, "leave"), min_hours=0), False),
        (person(entry(0, "leave"), min_hours=0, contract_hours=39), False),
    ],
)
def test_leave_that_is_worked_off(inspector, warned):
    assert [each.rule for each in verdict([], inspector).warnings] == ["leave_credit"] * warned


@pytest.mark.parametrize(
    ("shape", "breaches"),
    [
        ({"control_minutes": 180, "break_minutes": 0}, []),
        ({"control_minutes": 181, "break_minutes": 14}, ["without a break", "30 minutes, not 14"]),
        ({"break_minutes": 29}, ["30 minutes, not 29"]),
        ({"control_minutes": 270}, []),
        ({"control_minutes": 270, "setup_minutes": 1}, ["45 minutes, not 30"]),
        ({"control_minutes": 300, "break_minutes": 45}, []),
        ({"control_minutes": 301, "break_minutes": 45}, ["more than 10 h"]),
        ({"controls": 1, "control_minutes": 361}, ["6 h 1 min without a break"]),
        ({"control_minutes": 330, "break_minutes": 0}, ["(§ 3)", "11 h without", "45 minutes"]),
    ],
)
def test_the_working_time_act(shape, breaches):
    found = warnings(duty_types=kinds(late={"tour": shape}))
    for text, breach in zip(found, breaches, strict=True):
        assert text.startswith("working_time_act: tours of late break")
        assert breach in text


@pytest.mark.parametrize("code", german_states())
def test_in_berlins_time_zone_a_state_code_is_the_state(code):
    month = {"timezone": "Europe/Berlin", "days": 7}
    bare, full = (instance(holiday_region=name, **month) for name in (code, f"DE-{code}"))
    assert Month(bare).holidays == Month(full).holidays
    assert f'write "DE-{code}"' in instance_warnings(bare)[0].message
    assert instance_warnings(full) == []


def test_elsewhere_a_state_code_that_is_a_countrys_is_the_country():
    month = instance(holiday_region="BY")
    assert month.day_of(dt.date(2027, 7, 3)) in Month(month).holidays
    assert "of the country Belarus" in warnings(holiday_region="BY")[0]
    assert warnings(holiday_region="BE", timezone="Europe/Brussels") == []
    assert "is read as the German state" in warnings(holiday_region="HE")[0]


@pytest.mark.parametrize(
    ("region", "day", "listed", "warned"),
    [
        ("DE-BY", "2028-08-15", [], True),
        ("DE-BY", "2028-08-15", ["2028-08-15"], False),
        ("DE-BY", "2028-08-16", [], False),
        ("DE-BY", "2028-08-08", [], True),
        ("DE-SL", "2028-08-15", [], False),
        ("DE-TH", "2027-05-27", [], True),
    ],
)
def test_a_holiday_in_part_of_a_state(region, day, listed, warned):
    found = warnings(holiday_region=region, start_date=day, days=1, public_holidays=listed)
    assert [f"{day} is a public holiday in only a part" in each for each in found] == [
        True
    ] * warned


def test_findings_speak_german():
    with speaking("de"):
        text = message([tour(0, "late"), tour(1)])
    assert text.startswith("rest: P hat vor Di 02.03.2027 06:00 nur 8 h 30 min Ruhezeit")
