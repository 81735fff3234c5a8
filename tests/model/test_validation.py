import json

import pytest
from pydantic import ValidationError

from cp_tep import limits
from cp_tep.errors import InputError
from cp_tep.model import Instance, Plan
from tests.builders import date, instance, instance_data, plan, tour
from tests.checker.cases import duty, entry, kinds, person


def faults(**changes):
    with pytest.raises(InputError) as caught:
        instance(**changes)
    return caught.value.faults


def staff(*fixed, **keys):
    return {"inspectors": [person(*fixed, **keys)]}


def game(**keys):
    return {"deterrence": {"toll_per_km": 0.3, "fine": 720, "checks_per_hour": 19} | keys}


def full_group(**ninth):
    """Eight in G, and a ninth."""
    groups = [{"id": name, "sections": ["a"]} for name in "GH"]
    eight = [person(id=f"P{n}", leaves=date(6)) for n in range(limits.GROUP_SIZE)]
    return {"groups": groups, "inspectors": [*eight, person(**ninth)]}


def section(**keys):
    return {
        "sections": [{"id": n, "traffic": [1] * 24} | (keys if n == "a" else {}) for n in "abc"]
    }


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"dayz": 3}, 'dayz is not a known key; did you mean "days"?'),
        ({"rules": {"min_rest": 3}}, 'did you mean "min_rest_hours"?'),
        ({"days": 0}, "days 0 must be at least 1"),
        ({"days": limits.DAYS + 1}, "must be at most 366"),
        ({"days": "7"}, "must be a whole number"),
        ({"days": True}, "must be a whole number"),
        ({"start_date": "2027-02-29"}, "is not a day of the calendar"),
        ({"start_date": "01.03.2027"}, 'write it like "2027-03-01"'),
        ({"timezone": "Europe/Berln"}, 'did you mean "Europe/Berlin"?'),
        ({"holiday_region": "DE-XX"}, "is not an ISO 3166 region"),
        ({"costs": {"isolated_duty": -1}}, "isolated_duty -1 must be at least 0"),
        ({"costs": {"isolated_duty": 1.5}}, "must be a whole number"),
        ({"rules": {"min_rest_hours": 15.52}}, "is more than 24 h"),
        ({"duty_types": []}, "duty_types has 0 entries"),
        ({"duty_types": kinds(late={"id": "early"})}, '"early" is used twice'),
        ({"duty_types": kinds(late={"start": "24:00"})}, "is not a time"),
        ({"duty_types": kinds(late={"cost": [1] * 6})}, "or seven from Monday"),
        ({"duty_types": kinds(late={"min_share": 20})}, "must be at most 1"),
        ({"groups": [{"id": "G", "sections": ["a"], "min_crew": 0}]}, "must be at least 1"),
        ({"pinned": [{"group": "H", "date": date(0)}]}, 'pinned[0]: group "H" does not exist'),
        (section(traffic=[1] * 25), "has 25 numbers; give 24 for a day or 168"),
        (section(traffic=[1] * 23 + [-1]), 'sections[0] "a": traffic[23] -1 must be at least 0'),
        (section(weight=float("nan")), "weight NaN must be"),
        (section(neighbours=["z"]), 'neighbours[0] "z" does not exist'),
        (section(position=[91, 0]), "must be at most 90"),
        (staff(id=7), "id 7 must be text"),
        (staff(group="g"), 'inspectors[0] "P": group "g" does not exist; did you mean "G"?'),
        (staff(entry(0, "duty", start="08:00")), "end is missing"),
        (staff(entry(0, "leave", start="08:00")), "a part day needs its start and end"),
        (staff(entry(0, "off", duty_type="early")), 'duty_type belongs to kind "duty"'),
        (staff(entry(3, "leave", 2)), "is before date"),
        (staff(entry(0, "leave", 3), duty(3)), "keep one entry a day"),
        (staff(entry(0, "sick", 3), entry(3, "sick")), "keep one entry a day"),
        (
            staff(entry(0, "off", 3), entry(1, "sick", start="08:00", end="12:00")),
            "one entry a day",
        ),
        (staff(entry(0, "unpaid", hours=0)), 'hours does not go with kind "unpaid"'),
        (staff(joins=date(1), leaves=date(0)), "is before joins"),
        (
            staff(moves=[{"date": date(1), "group": "G"}] * 2),
            'moves[1]: date "2027-03-02" is given',
        ),
        (staff(moves=[{"date": date(1), "until": date(0), "group": "G"}]), "is before date"),
        (staff(moves=[{"date": date(1), "group": "H"}]), 'moves[0]: group "H" does not exist'),
        (staff(rules={"night_from": "22:00"}), "night_from is not a known key"),
        (staff(rules={"min_rest_hours": 15.52}), '"P" rules: min_rest_hours 15.52 plus a tour'),
        ({"duty_types": kinds(late={"tour": {"setup_minutes": 271}})}, "is more than 24 h"),
        ({"duty_types": kinds(late={"on_holidays": "no"})}, "must be true or false"),
        ({"short_days": [{"date": date(0)}] * 2}, "is given twice"),
        (full_group(joins=date(6)), "members on 2027-03-07"),
        (full_group(group="H", moves=[{"date": date(6), "group": "G"}]), "members on 2027-03-07"),
        ({"targets": [{"to": "06:00"}]}, "min_hours is missing; give it, or max_hours"),
        ({"targets": [{"max_hours": 1, "from": "06:30"}]}, 'from "06:30" is not a full hour'),
        ({"targets": [{"max_hours": 1, "form": "06:00"}]}, 'did you mean "from"?'),
        ({"targets": [{"max_hours": 1, "sections": ["z"]}]}, '"z" does not exist'),
        ({"trips": [{"trucks": 1, "sections": ["a", "b", "a"]}]}, 'sections has "a" twice'),
        (section(length_km=0), "length_km 0 must be above 0"),
        (section(length_km=1e-300), "must be at least 1e-09"),
        (section(length_km=1e6), "must be at most 100000"),
        (game(fine=0), "fine 0 must be above 0"),
        (game(bands=[{"to": "07:00"}, {"from": "06:00"}]), "earlier band on mon at 06:00"),
        (game(curve=[[0, 0], [1, 1]]), "must be above 0"),
        (game(curve=[[0.5, 0.5], [0.5, 1]]), "must have a risk above 0.5"),
        (game(curve=[[0.5, 0.5], [1, 0.4]]), "the curve must rise"),
        (game(curve=[[0.5, 0.4], [1, 1]]), "the curve must be concave"),
        (staff(duty(0, duty_type="x")), 'duty_type "x" does not exist'),
        (staff(duty(0, sections=["a"])), "give one for each of the 2 controls"),
        (
            {"inspectors": [person(id=f"P{n}") for n in range(limits.GROUP_SIZE + 1)]},
            f"more than the limit of {limits.GROUP_SIZE} members",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_mistake_is_one_fault(change, expected):
    [fault] = faults(**change)
    assert expected in fault


def test_faults_in_and_between_entries_come_together():
    found = faults(days=0, **staff(group="X", min_hours="many"))
    assert len(found) == 3
    assert all(any(key in fault for fault in found) for key in ("days", "min_hours", "group"))


def test_the_near_side_of_each_edge_is_accepted():
    fixed = entry(0, "leave", 2), duty(3, "6:00", "24:00")
    month = instance(days=7.0, rules={"min_rest_hours": 15.5}, **staff(*fixed))
    last = month.inspectors[0].fixed[-1]
    assert (month.days, last.start, last.end) == (7, "06:00", "00:00")


@pytest.mark.parametrize(
    "change",
    [
        staff(entry(0, "sick", 6), entry(1, "leave"), entry(2, "off", start="08:00", end="09:00")),
        staff(duty(0, duty_type="late", sections=["a"]))
        | {"duty_types": kinds(late={"tour": {"controls": 1}})},
        staff(rules={"max_nights": 0}, contract_hours=39, weekdays=["mon"]),
        full_group(joins=date(7)),
        game(curve=[[0.1, 0.3], [0.3, 0.9], [2, 0.9]], bands=[{"to": "07:00"}, {"from": "07:00"}]),
        {"targets": [{"from": "22:00", "max_hours": 0}]},
    ],
)
def test_the_keys_given_are_the_keys_written(change):
    written = instance(**change).to_dict()
    given = json.loads(json.dumps(instance_data(**change)), object_hook=without_nulls)
    assert written == given


def without_nulls(entry):
    return {key: value for key, value in entry.items() if value is not None}


def test_what_cannot_be_satisfied_is_still_well_formed():
    assert instance(**staff(min_hours=100, max_hours=10)).inspectors[0].min_hours == 100


def test_an_instance_is_immutable_and_survives_its_own_data():
    month = instance(note="x", holiday_region="DE-HE", **staff(duty(0, sections=["a", "b"])))
    assert Instance.from_dict(month.to_dict()) == month
    assert "rules" not in month.to_dict()
    with pytest.raises(ValidationError):
        month.days = 3


def test_a_scored_plan_states_a_missing_bound():
    assert "bound" not in plan(tour(0)).to_dict()
    assert Plan.from_dict({"objective": 0, "tours": []}).to_dict()["bound"] is None


def test_a_plans_faults_have_their_place():
    with pytest.raises(InputError, match=r"tours\[1\]: date .* is not a date"):
        plan(tour(0), tour(1) | {"date": "2 March"})


@pytest.mark.parametrize(
    ("key", "most"),
    [
        ("duty_types", limits.DUTY_TYPES),
        ("sections", limits.SECTIONS),
        ("groups", limits.INSPECTORS),
        ("inspectors", limits.INSPECTORS),
    ],
)
def test_a_list_past_its_limit_is_one_fault(key, most):
    [fault] = faults(**{key: [{}] * (most + 1)})
    assert fault == f"{key} has more than the limit of {most} entries; remove some"


@pytest.mark.parametrize(
    ("change", "most"),
    [
        ({"tour": {"controls": limits.CONTROLS + 1, "control_minutes": 1}}, limits.CONTROLS),
        (section(traffic=[limits.TRAFFIC + 1] + [0] * 23), limits.TRAFFIC),
        (section(traffic=[limits.TRAFFIC] * 24, weight=1.1), limits.HOURLY_PROFIT),
        (section(weight=limits.WEIGHT + 1), limits.WEIGHT),
        ({"costs": {"isolated_duty": limits.COST + 1}}, limits.COST),
        (staff(max_hours=limits.HOURS + 1), limits.HOURS),
        (staff(entry(0, "leave", limits.FIXED_SPAN_DAYS + 1)), limits.FIXED_SPAN_DAYS),
        ({"name": "x" * (limits.TEXT_LENGTH + 1)}, limits.TEXT_LENGTH),
        ({"start_date": "3000-01-01"}, 2999),
    ],
)
def test_a_value_past_its_limit_names_the_limit(change, most):
    [fault] = faults(**change)
    assert f" {most}" in fault


def test_a_list_is_given_up_when_it_has_faults_enough():
    found = faults(pinned=[{"group": "G"}] * 100_000)
    assert len(found) == limits.FAULTS_LISTED + 1
    assert found[-2].startswith(f"pinned[{limits.FAULTS_LISTED - 1}]: date is missing")
    assert "more faults" in found[-1]


def test_a_fault_late_in_a_long_list_has_its_index():
    days = [date(day) for day in range(1_234)]
    assert len(instance(public_holidays=days).public_holidays) == len(days)
    [fault] = faults(public_holidays=[*days, "x"])
    assert fault.startswith('public_holidays[1234] "x"')


def test_among_thousands_of_ids_only_the_first_unknown_ones_get_a_suggestion():
    groups = [{"id": f"G{n:04}", "sections": ["a"]} for n in range(limits.INSPECTORS)]
    found = faults(groups=groups, inspectors=[{"id": f"P{n}", "group": f"G{n}"} for n in range(9)])
    assert found[0].endswith('did you mean "G0000"?')
    assert found[-1].endswith('"G8" does not exist; check its spelling')
