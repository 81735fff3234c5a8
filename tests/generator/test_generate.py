import datetime as dt
import hashlib
import json
from pathlib import Path
from random import Random

import pytest

from cp_tep import limits
from cp_tep.checker import check
from cp_tep.errors import InputError
from cp_tep.files.documents import read_instance
from cp_tep.generator import generate
from cp_tep.generator.assemble import generate_with_witness
from cp_tep.generator.recipe import PRESETS
from cp_tep.model.month import Month
from tests.builders import plan, tour

INSTANCES = Path(__file__).parents[2] / "instances"
SWITCHES = "quotas", "duty_mix", "week_hours", "soft_costs", "restrictions", "coupled"
STAFF_SWITCHES = "contracts", "night_rules", "part_time", "staff_changes", "targets", "deterrence"


def fixed_days(instance):
    horizon = range(instance.days)
    return sum(day in horizon for days in Month(instance).fixed.values() for day in days)


def assert_proves_feasibility(instance, witness):
    verdict = check(instance, witness)
    assert verdict.violations == ()
    assert {each.rule for each in verdict.warnings} <= {"no_daytime_control", "crowded_night"}


def random_options(rng):
    inspectors, days = rng.choice([1, 2, 3, 7, 16]), rng.choice([1, 2, 6, 14, 31, 45])
    return {
        "inspectors": inspectors,
        "days": days,
        "sections": rng.choice([1, 2, 5, 30]),
        "duty_types": rng.choice([1, 2, 6, 24, limits.DUTY_TYPES]),
        "control_hours": rng.choice([2, 4]),
        "fixed_days": round(inspectors * days * rng.choice([0, 0.1, 0.3, 0.8, 1])),
        "unsocial": rng.choice(["unlimited", "capped", "forbidden"]),
        "group_size": rng.randint(1, 4),
        "start_date": dt.date(2027, 1, 1) + dt.timedelta(rng.randrange(730)),
    } | {switch: rng.random() < 0.5 for switch in SWITCHES}


@pytest.mark.parametrize("seed", range(30))
def test_any_options_give_a_feasible_month_of_that_size(seed):
    options = random_options(Random(seed))
    instance, witness = generate_with_witness(seed=seed, **options)
    assert_proves_feasibility(instance, witness)
    for key in ("inspectors", "sections", "duty_types"):
        assert len(getattr(instance, key)) == options[key]
    assert (instance.days, instance.start_date) == (options["days"], options["start_date"])
    assert instance.tour.control_minutes == 60 * options["control_hours"]
    assert fixed_days(instance) == options["fixed_days"]
    assert max(map(len, Month(instance).members.values())) <= options["group_size"]


@pytest.mark.parametrize("seed", range(20))
def test_any_staff_options_give_a_feasible_month(seed):
    rng = Random(seed)
    options = random_options(rng) | {switch: rng.random() < 0.7 for switch in STAFF_SWITCHES}
    assert_proves_feasibility(*generate_with_witness(seed=seed, **options))


@pytest.mark.parametrize(
    ("preset", "digest"), [("all-rules", "54ce1e0006e3"), ("i13", "5832d9b66240")]
)
def test_a_preset_gives_the_month_that_it_gave_in_release_0_1(preset, digest):
    assert (
        hashlib.sha256(json.dumps(generate(preset).to_dict()).encode()).hexdigest()[:12] == digest
    )


def test_the_preset_with_contracts_has_humane_rules_and_no_exceptions():
    month = generate("contracts")
    rules = month.rules
    assert (rules.max_nights_in_row, rules.rest_after_nights_hours) == (3, 48)
    assert rules.min_free_weekends == 2
    assert {(each.contract_hours, each.rules) for each in month.inspectors} == {(39, None)}


@pytest.mark.parametrize("preset", sorted(PRESETS.keys() - {"office"}))
def test_every_preset_is_feasible_and_asks_for_work(preset):
    instance, witness = generate_with_witness(preset)
    assert_proves_feasibility(instance, witness)
    assert not check(instance, plan()).legal
    assert instance.note.startswith("Synthetic")
    areas = {name for group in instance.groups for name in group.sections}
    assert areas == {section.id for section in instance.sections}


@pytest.mark.parametrize(
    "options", [{}, {"days": 92, "deterrence": True}, {"inspectors": 1, "days": 1}]
)
def test_an_office_eases_nothing_and_its_fixed_days_break_no_rule(options):
    for seed in range(4):
        month = generate("office", seed=seed, **options)
        assert month.crews and all(group.depot for group in month.groups)
        assert not any(each.rules or each.min_hours for each in month.inspectors)
        assert check(month, plan()).warnings == ()


def test_partners_in_an_office_differ():
    staff = generate("office").inspectors
    pairs = list(zip(staff[::2], staff[1::2], strict=True))
    for key in ("contract_hours", "account_hours", "fixed"):
        assert sum(getattr(a, key) != getattr(b, key) for a, b in pairs) >= len(pairs) / 3


def test_a_year_with_both_clock_changes():
    assert_proves_feasibility(*generate_with_witness("all-rules", inspectors=6, days=366))


def test_a_preset_has_the_size_of_its_paper():
    month = generate("i17")
    sizes = len(month.inspectors), len(month.sections), fixed_days(month), len(month.duty_types)
    assert sizes == (23, 28, 539, 10)


def test_sections_and_fixed_days_follow_the_staff():
    month = generate(inspectors=44)
    assert (len(month.sections), fixed_days(month)) == (48, 220)


def test_the_seed_decides():
    assert generate(seed=3) == generate(seed=3)
    assert generate(seed=3).sections != generate(seed=4).sections


@pytest.mark.parametrize(
    ("switch", "present"),
    [
        ("quotas", lambda month: any(section.min_controls for section in month.sections)),
        ("duty_mix", lambda month: any(kind.min_share for kind in month.duty_types)),
        ("week_hours", lambda month: month.inspectors[0].max_week_hours is not None),
        ("soft_costs", lambda month: bool(month.inspectors[0].wishes)),
        ("restrictions", lambda month: bool(month.pinned)),
        ("coupled", lambda month: month.groups[0].min_crew == 2),
        ("contracts", lambda month: month.inspectors[0].contract_hours is not None),
        ("night_rules", lambda month: month.rules.max_nights_in_row is not None),
        ("part_time", lambda month: any(len(each.weekdays) < 5 for each in month.inspectors)),
        ("staff_changes", lambda month: any(each.moves for each in month.inspectors)),
        ("targets", lambda month: bool(month.targets)),
        ("deterrence", lambda month: bool(month.deterrence and month.trips)),
    ],
)
def test_a_switch_turns_its_rules_on_and_off(switch, present):
    assert present(generate(**{switch: True}))
    assert not present(generate(**{switch: False}))


def test_unsocial_hours():
    def caps(unsocial):
        return {each.max_unsocial_hours for each in generate(unsocial=unsocial).inspectors}

    assert caps("unlimited") == {None}
    assert caps("forbidden") == {0}
    assert len(caps("capped")) > 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preset": "germny"}, 'did you mean "germany"'),
        ({"inspectors": 0}, "inspectors 0 must be at least 1"),
        ({"preset": "office", "coupled": True}, 'coupled: the preset "office" takes only'),
        ({"days": 367}, "days 367 must be at most 366"),
        ({"control_hours": 3}, "control_hours 3 must be 2 or 4"),
        ({"inspectors": 2, "days": 3, "fixed_days": 7}, "at most inspectors x days, 6"),
        ({"start_date": "1.3.2027"}, "is not a date"),
        ({"start_date": "1900-01-01"}, "years 2000 to 2099"),
        ({"inspector": 3}, 'did you mean "inspectors"'),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        generate(**options)


@pytest.mark.parametrize(("name", "preset"), [("region", "contracts"), ("all-rules", "all-rules")])
def test_the_shipped_months_are_feasible(name, preset):
    shipped = read_instance(INSTANCES / f"{name}.json")
    assert_proves_feasibility(shipped, generate_with_witness(preset)[1])


def test_the_shipped_week_is_feasible():
    week = plan(
        *(tour(day, "early", ("north", "ring"), "G1") for day in range(5)),
        *(tour(day, "late", ("east", "border"), "G2") for day in range(4)),
        *(tour(day, "early", ("south", "west"), "G3") for day in (0, 1, 3, 4)),
    )
    assert_proves_feasibility(read_instance(INSTANCES / "small.json"), week)
