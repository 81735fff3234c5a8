"""Converting an instance loses nothing."""

import datetime as dt
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from cp_tep.files.documents import read_instance, read_plan, write_instance, write_plan
from cp_tep.files.tables.words import read_word, read_words, write_word, write_words
from cp_tep.files.workbook import layout
from cp_tep.model import WEEKDAYS, Instance, Plan, clock_text
from tests.builders import instance
from tests.files.samples import save_folder, tables

AWKWARD = ["007", "7", "07", "a, b", "a;b", " a", "a ", "=1+1", "'=1", '"a"', '"', "(none)", "-"]
AWKWARD += ["Total", "A", "a"]
AWKWARD += ["# a", "#", "Id", "1.5", "a\r\nb", "\0", "_x0041_", "<r>a</r>", "u\u0308", '="1"', "\\"]
IDS = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6)
TEXTS = IDS | st.just("")
NUMBERS = st.sampled_from([0, 1.234, 100.125, 0.1 + 0.2, 1e-9]) | st.floats(0, 1000)
SHARES, WHOLES = st.floats(0, 1), st.integers(0, 10**6)
DATES = st.dates(dt.date(1900, 1, 1), dt.date(2900, 1, 1))
TIMES = st.integers(0, 1439).map(clock_text)
FULL_HOURS = st.integers(0, 23).map(lambda hour: clock_text(60 * hour))
POSITIVE = NUMBERS.map(lambda n: n + 0.125)
DAYS = st.lists(st.sampled_from(WEEKDAYS), max_size=8) | st.just(WEEKDAYS[:5])
# Shrinking a whole instance through its files takes minutes.
QUICK = settings(
    phases=[Phase.generate],
    max_examples=25,
    deadline=None,
    derandomize=True,
    suppress_health_check=list(HealthCheck),
)


def record(required=None, **optional):
    return st.fixed_dictionaries(required or {}, optional=optional)


def some(strategy, least=0, most=3):
    return st.lists(strategy, min_size=least, max_size=most)


def dated(strategy):
    return st.lists(strategy, max_size=3, unique_by=lambda entry: entry["date"])


@st.composite
def traffic(draw, numbers=NUMBERS):
    pool = draw(some(numbers, 1))
    shifts = draw(some(st.integers(0, 1), 7, 7) | st.just([0]))
    return [pool[(hour + shift) % len(pool)] for shift in shifts for hour in range(24)]


@st.composite
def instances(draw):
    names = [draw(st.lists(IDS, min_size=1, max_size=3, unique=True)) for _ in range(5)]
    duty, section, group, who, depot = map(st.sampled_from, names)

    def table(ids, required, **optional):
        return st.tuples(*(record({"id": st.just(i)} | required, **optional) for i in ids))

    absence = record(
        {"date": DATES, "kind": st.sampled_from(["leave", "sick", "off"])}, hours=NUMBERS
    )
    absence = absence | absence.map(lambda e: e | {"until": e["date"]})
    work = record(
        {"date": DATES, "kind": st.just("duty"), "start": TIMES, "end": TIMES | st.just("24:00")},
        duty_type=duty,
        sections=some(section, 2, 2),
        title=TEXTS,
    )
    hours = ("min_hours", "max_hours", "min_week_hours", "max_week_hours", "max_unsocial_hours")
    hours += ("contract_hours",)
    costs = ("forward_rotation", "backward_rotation", "isolated_duty", "split_weekend")
    minutes = ("control_minutes", "break_minutes", "setup_minutes", "wrapup_minutes")
    shape = record(controls=st.just(2), **dict.fromkeys(minutes, st.integers(1, 60)))
    counts = ("max_work_days", "min_days_off", "max_nights_in_row", "max_nights")
    counts += ("min_free_sundays", "min_free_weekends")
    rules = dict.fromkeys(counts, st.integers(0, 9)) | {
        "min_rest_hours": st.floats(0, 11),
        "rest_after_nights_hours": st.floats(0, 72),
        "min_balance_hours": NUMBERS.map(lambda n: -n),
        "max_balance_hours": NUMBERS,
    }
    window = {"weekdays": DAYS, "from": FULL_HOURS, "to": FULL_HOURS}
    route = st.lists(section, min_size=1, unique=True)
    carried = st.sampled_from(["max_nights", "min_free_weekends", "max_unsocial_hours"])
    first = draw(DATES)
    period = {"date": st.just(first)}
    until = st.just("2900-01-02")
    crew = st.lists(who, min_size=1, unique=True)
    position, rates = some(st.floats(-90, 90), 2, 2), st.floats(0, 9)
    driven = record(
        period | {"group": group, "duty_type": duty, "inspectors": crew},
        start=TIMES,
        end=TIMES,
    )
    results = st.integers(0, 2).flatmap(
        lambda n: record(
            {"sections": some(section, n, n), "checked": some(st.integers(9, 5000), n, n)},
            caught=some(st.integers(0, 9), n, n),
        )
    )
    required = {
        "name": TEXTS,
        "start_date": st.just(first),
        "depots": table(
            names[4],
            {},
            name=TEXTS,
            position=position,
            travel=st.dictionaries(section, st.integers(0, 1440)),
        ),
        "days": st.integers(1, 366),
        "duty_types": table(
            names[0],
            {"start": TIMES},
            weekdays=DAYS,
            cost=WHOLES | some(WHOLES, 7, 7),
            min_share=SHARES,
            max_share=SHARES,
            max_per_week=WHOLES,
            tour=shape,
            on_holidays=st.booleans(),
            min_crew=st.integers(1, 4),
        ),
        "sections": table(
            names[1],
            {"traffic": traffic()},
            name=TEXTS,
            neighbours=some(section),
            min_controls=WHOLES,
            weight=NUMBERS,
            length_km=POSITIVE,
            position=position,
            evasion=rates | traffic(rates),
            gantry_chance=st.just(0),
        ),
        "groups": table(
            names[2], {"sections": some(section, 1)}, min_crew=st.integers(1, 4), depot=depot
        ),
        "inspectors": table(
            names[3],
            {"group": group},
            name=TEXTS,
            account_hours=NUMBERS.map(lambda n: -n),
            duty_types=some(duty),
            sections=some(section),
            fixed=dated(absence | work | record({"date": DATES, "kind": st.just("unpaid")})),
            weekdays=DAYS,
            joins=st.just("2020-02-29"),
            leaves=st.just("2030-01-02"),
            rules=record(**rules),
            moves=dated(record({"date": DATES, "group": group}, until=st.just("2900-01-02"))),
            carried=some(
                record({"rule": carried}, ahead=NUMBERS, limit=NUMBERS, written=WHOLES, own=WHOLES),
                0,
                1,
            ),
            wishes=some(
                record(
                    {"date": DATES, "cost": WHOLES | st.sampled_from(["low", "normal", "high"])},
                    duty_type=duty,
                    wanted=st.booleans(),
                )
            ),
            changes=dated(record({"date": DATES, "weekdays": DAYS})),
            drives_alone=st.booleans(),
            never_with=st.just([]),
            **dict.fromkeys(hours, NUMBERS),
        ),
    }
    month = record(
        required,
        note=TEXTS,
        timezone=st.just("Europe/Berlin"),
        holiday_region=st.just("DE-HE"),
        public_holidays=some(DATES),
        short_days=dated(record({"date": DATES}, share=SHARES)),
        tour=shape,
        rules=record(
            **rules,
            **dict.fromkeys(("unsocial_from", "unsocial_to", "night_from", "night_to"), TIMES),
            unsocial_weekdays=DAYS,
        ),
        targets=some(
            record(
                {"min_hours": NUMBERS},
                sections=route,
                max_hours=NUMBERS,
                each=st.booleans(),
                cost=WHOLES,
                daily=st.booleans(),
                date=DATES,
                **window,
            )
        ),
        deterrence=record(
            dict.fromkeys(("toll_per_km", "fine", "checks_per_hour"), POSITIVE),
            bands=some(record({"to": FULL_HOURS}, weekdays=DAYS), 1, 1),
            curve=st.just([[0.125, 0.5], [1.234, 1]]),
        ),
        trips=some(record({"sections": route, "trucks": NUMBERS})),
        costs=record(**dict.fromkeys(costs, WHOLES)),
        pinned=some(
            record(
                {"group": group, "date": DATES},
                duty_type=duty,
                sections=some(section),
                inspectors=crew,
            )
        ),
        crews=record(max_size=st.integers(1, 8), guest_cost=WHOLES, lone_yield=st.floats(0.01, 1)),
        closures=some(
            record(period | {"groups": some(group, 1)}, until=until, sections=some(section))
        ),
        traffic_changes=some(
            record(period | {"factor": st.floats(0, 2)}, until=until, sections=route)
        ),
        past=record(
            {"until": st.just(first)}, tours=some(st.builds(dict.__or__, driven, results), 0, 1)
        ),
        scaled=some(record({"key": IDS, "owner": TEXTS, "value": NUMBERS, "days": POSITIVE})),
    )
    data = {"format": "cp-tep/instance", "version": 1} | draw(month)
    if "crews" in data:
        work = {"id": st.just("other, work"), "start": st.just("23:00"), "end": st.just("24:00")}
        more = {"name": TEXTS, "hours": NUMBERS, "weekdays": DAYS, "max_days": st.integers(0, 9)}
        data["other_work"] = draw(some(record(work, cost=some(WHOLES, 7, 7), **more), 0, 1))
    for person in data["inspectors"] if "past" in data else ():
        person["fixed"] = [each for each in person.get("fixed", ()) if each["date"] != first]
    return Instance.from_dict(data)


def keys(data):
    """The given keys, without the empty sheets' lists, which mean the same as no list."""
    if isinstance(data, list | tuple):
        return [keys(item) for item in data]
    if not isinstance(data, dict):
        return data
    on_sheets = ("fixed", "wishes", "pinned", "public_holidays", "tour", "rules", "costs")
    on_sheets += ("moves", "carried", "short_days", "targets", "trips", "changes", "travel")
    on_sheets += ("other_work", "closures", "traffic_changes", "tours", "scaled")
    given = {key: keys(value) for key, value in data.items() if value is not None}
    return {key: value for key, value in given.items() if value or key not in on_sheets}


@QUICK
@given(instances(), st.permutations(["en", "de"]))
def test_an_instance_reads_back(month, languages):
    for name, language in zip(["month.xlsx", "month"], languages, strict=True):
        with tempfile.TemporaryDirectory() as folder:
            write_instance(month, Path(folder, name), language=language)
            again = read_instance(Path(folder, name))
        assert keys(again.model_dump()) == keys(month.model_dump())
        assert keys(again.to_dict()) == keys(month.to_dict())


@pytest.mark.parametrize("name", ["tours.xlsx", "tours.csv"])
@QUICK
@given(
    some(
        record(
            {"group": IDS, "date": DATES, "duty_type": IDS, "sections": some(IDS)},
            inspectors=some(IDS),
        )
    )
)
def test_tours_read_back(name, tours):
    plan = Plan.from_dict({"tours": tours})
    with tempfile.TemporaryDirectory() as folder:
        write_plan(plan, Path(folder, name))
        assert read_plan(Path(folder, name)).tours == plan.tours


@settings(QUICK, max_examples=300)
@given(some(IDS | st.text(' ",;\\a\n', min_size=1, max_size=6)))
def test_words_read_back(texts):
    assert read_words(write_words(texts)) == texts
    assert [read_word(write_word(text)) for text in texts] == texts


def test_awkward_text_reads_back_from_the_settings(tmp_path):
    for text in AWKWARD:
        write_instance(instance(name=text, note=text), tmp_path)
        again = read_instance(tmp_path)
        assert (again.name, again.note) == (text, text)


def test_a_band_of_nothing_but_defaults_is_kept(tmp_path):
    month = instance(deterrence={"toll_per_km": 1, "fine": 1, "checks_per_hour": 1, "bands": [{}]})
    write_instance(month, tmp_path)
    assert read_instance(tmp_path).deterrence.bands[0].week_hours == frozenset(range(168))


def test_a_month_without_a_name_stays_without_one(tmp_path):
    write_instance(read_instance(save_folder(tmp_path / "one", tables())), tmp_path / "two.json")
    assert read_instance(tmp_path / "two.json").name == "two"


def leaf_keys(schema, definitions):
    """The dotted keys of the values under a JSON schema."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    found = set()
    for inner in [*schema.get("anyOf", ()), *filter(None, [schema.get("items")])]:
        found |= leaf_keys(inner, definitions)
    for key, inner in schema.get("properties", {}).items():
        found |= {f"{key}.{leaf}" for leaf in leaf_keys(inner, definitions)} or {key}
    return found


def test_every_key_of_the_model_has_a_place():
    schema = Instance.model_json_schema()
    placed = {part.key for part in (*layout.SINGLE_VALUES, *layout.TABLES)}
    for table in layout.TABLES:
        owner = "inspectors." * (table in layout.OF_INSPECTORS)
        placed |= {f"{owner}{table.key}.{column.key}" for column in table.columns}
    special = {"format", "sections.position", "sections.traffic"}
    special |= {"depots.position", "depots.travel"}
    assert leaf_keys(schema, schema["$defs"]) - placed == special


@pytest.mark.parametrize("curve", [[[0.2, 0.6], [1, 1]], [[0.1, 0.5]], [[0.01, 0.2], [0.12, 0.9]]])
def test_decimal_commas_are_not_taken_for_a_row_of_hours(tmp_path, curve):
    deterrence = {"toll_per_km": 0.3, "fine": 700, "checks_per_hour": 19, "curve": curve}
    write_instance(month := instance(deterrence=deterrence), tmp_path / "m", language="de")
    assert read_instance(tmp_path / "m") == month
