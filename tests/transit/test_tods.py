"""TODS 2.1 in and out. The independent `tods-validate` judges what is written."""

import csv
import io
import zipfile

import pytest
from tods_validate import validate_feed

from cp_tep.errors import InputError, InputWarning
from cp_tep.transit import Plan, Terms, export, import_week
from cp_tep.transit.clock import WEEKDAYS
from tests.transit.feeds import DAYS, FEED, MONDAY, STOP_TIMES, listed, zipped

SUPPLEMENTS = {
    "routes_supplement": "route_id,route_long_name,route_type\nempty,Empty runs,3",
    "stops_supplement": "stop_id,stop_name,stop_lat,stop_lon,TODS_location_type\n"
    "G,Yard,51.9,10,garage",
    "trips_supplement": "route_id,service_id,trip_id,block_id,TODS_trip_type\n"
    "empty,work,pull,b,pull-out",
    "stop_times_supplement": STOP_TIMES + "pull,1,G,22:30:00,22:30:00\npull,2,A,23:00:00,23:00:00",
}
TWINS = {
    "calendar": f"service_id,{DAYS},start_date,end_date\nwork,1,0,0,0,0,0,0,20270101,20270630\n"
    "twin,0,1,0,0,0,0,0,20270101,20270630",
    "trips": FEED["trips"] + "\nout2,r,twin,b\nback2,r,twin,b",
    "stop_times": FEED["stop_times"]
    + FEED["stop_times"]
    .removeprefix(STOP_TIMES[:-1])
    .replace("out", "out2")
    .replace("back", "back2"),
}


def test_supplements_add_depot_runs_and_their_garage(imported):
    week, _ = imported(options={"routes": ["7"]}, **SUPPLEMENTS)
    assert week.depots == ("G",)
    assert [row[0] for row in listed(week.days[0])] == ["pull", "out", "back", "back:in"]
    assert week.days[0].task["pull"].stop_spacing_km is None


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("trips", "trip_id,TODS_delete\nback,1", [("out", "b", "23:10")]),
        (
            "trips",
            "trip_id,block_id,service_id\nback,c,",
            [("out", "b", "23:10"), ("back", "c", "24:00")],
        ),
        (
            "stop_times",
            STOP_TIMES + "out,2,,,23:05:00",
            [("out", "b", "23:05"), ("back", "b", "24:00")],
        ),
        ("stops", "stop_id,TODS_delete\nA2,1", [("out", "b", "23:10")]),
    ],
)
def test_supplements_delete_and_change_lines(imported, name, text, expected):
    week, notes = imported(**{f"{name}_supplement": text})
    assert [row[:3] for row in listed(week.days[0])] == expected
    assert not any("lacks" in note for note in notes)


def test_a_supplement_changes_the_calendar(imported):
    dates = "service_id,date,exception_type\nwork,20270306,1"
    assert imported(calendar_dates_supplement=dates).week.days[0].id == "mon-sat"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"routes_supplement": "route_id,TODS_delete\nr,1"}, "has no trip on any date"),
        ({"trips_supplement": "trip_id,TODS_delete\nout,1\nout,"}, "line 3: .* both deleted and"),
        ({"trips_supplement": "trip_id,TODS_delete\nout,yes"}, 'tods_delete "yes" must be 0 or 1'),
        (
            {"stops_supplement": "stop_id,stop_lat\nB,x"},
            "line 4, changed by .*supplement.txt: line 2",
        ),
    ],
)
def test_faults_of_a_supplement(imported, changes, words):
    with pytest.raises(InputError, match=words):
        imported(**changes)


def exported(tmp_path, options=None, **changes):
    """The tables of a plan in which one driver does everything, and the validator's findings."""
    feed, path = zipped(tmp_path / "feed.zip", "", **changes), tmp_path / "runs.zip"
    terms = Terms.model_validate({"roster_rules": {"weeks": 2}})
    week, _ = import_week(feed, MONDAY, terms=terms, **options or {})
    [day] = week.days
    duty = {"id": "d", "day": day.id, "tasks": sorted(day.task, key=lambda t: day.task[t].start)}
    row = {"id": "Jo", "duties": ["d" if name in day.weekdays else None for name in WEEKDAYS * 2]}
    data = {"format": "cp-tep/transit-plan", "version": 1, "duties": [duty], "rows": [row]}
    export(week, Plan.model_validate(data), path, feed=feed)
    public = zipped(
        tmp_path / "public.zip", "", **{k: v for k, v in changes.items() if "_supp" not in k}
    )
    with zipfile.ZipFile(path) as archive:
        texts = {name: archive.read(name).decode() for name in archive.namelist()}
    tables = {name: list(csv.DictReader(io.StringIO(text))) for name, text in texts.items()}
    return tables, {finding.rule_id for finding in validate_feed(path, public).findings}


def test_runs_have_the_feeds_own_stops_and_seconds(tmp_path):
    tables, findings = exported(tmp_path)
    keys = "event_type", "trip_id", "start_location", "start_time", "end_location", "end_time"
    assert [tuple(map(event.get, keys)) for event in tables["run_events.txt"]] == [
        ("Sign-on", "", "A", "23:00:00", "A", "23:10:00"),
        ("Trip", "out", "A", "23:10:29", "B", "23:50:31"),
        ("Trip", "back", "B", "24:00:00", "A2", "24:40:00"),
        ("Sign-off", "", "A2", "24:40:00", "A2", "24:50:00"),
    ]
    dates = [record["date"][-2:] for record in tables["employee_run_dates.txt"]]
    assert dates == ["01", "02", "03", "04", "05", "08", "09", "10", "11", "12"]
    assert findings == set()


@pytest.mark.parametrize(
    ("options", "changes", "trips"),
    [
        ({}, SUPPLEMENTS, ["pull", "out", "back"]),
        ({"depots": ["51.9,10"]}, {}, ["out", "back"]),
        ({}, TWINS, ["out", "back", "out2", "back2"]),
        (
            {"relief": ["A2"]},
            {"stop_times": FEED["stop_times"].replace("A2,,", "A2,23:20:00,23:21:10")},
            ["out", "out", "back"],
        ),
    ],
)
def test_a_package_is_valid(tmp_path, options, changes, trips):
    tables, findings = exported(tmp_path, options, **changes)
    assert [event["trip_id"] for event in tables["run_events.txt"] if event["trip_id"]] == trips
    assert findings == set()


def test_a_holiday_is_left_out_with_a_warning(tmp_path):
    with pytest.warns(InputWarning, match='leaves out 1 date ."2027-03-09".'):
        tables, findings = exported(
            tmp_path, calendar_dates="service_id,date,exception_type\nwork,20270309,2"
        )
    assert (len(tables["employee_run_dates.txt"]), findings) == (9, set())


def test_a_package_needs_the_weeks_own_feed(imported, tmp_path):
    week = imported().week
    plan = Plan(format="cp-tep/transit-plan", version=1, duties=(), rows=())
    with pytest.raises(InputError, match="with --feed"):
        export(week, plan, tmp_path / "runs.zip")
    other = zipped(tmp_path / "other.zip", trips="trip_id,service_id\nout,work")
    with pytest.raises(InputError, match='has no trip for the task "back"'):
        export(week, plan, tmp_path / "runs.zip", feed=other)
