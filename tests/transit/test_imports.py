import datetime as dt
import zipfile

import pytest

from cp_tep import limits
from cp_tep.errors import InputError
from cp_tep.transit import import_week, read_week, write_week
from cp_tep.transit.clock import clock

MONDAY = dt.date(2027, 3, 1)
DAYS = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
STOP_TIMES = "trip_id,stop_sequence,stop_id,arrival_time,departure_time\n"
FEED = {
    "stops": "stop_id,stop_name,stop_lat,stop_lon\nA,Süd,52,10\nA2,Süd 2,52.001,10\nB,Nord,52.1,10",
    "routes": "route_id,route_short_name\nr,7",
    "calendar": f"service_id,{DAYS},start_date,end_date\nwork,1,1,1,1,1,0,0,20270101,20270630",
    "trips": "\ufefftrip_id,route_id,service_id,block_id\nout,r,work,b\nback,r,work,b",
    "stop_times": STOP_TIMES + "out,10,B,23:50:31,23:55:00\nout,2,A,23:00:00,23:10:29\n"
    "out,5,A2,,\nback,1,B,24:00:00,24:00:00\nback,2,A2,24:40:00,24:40:00",
}


@pytest.fixture
def imported(tmp_path):
    def read(monday=MONDAY, **changes):
        with zipfile.ZipFile(tmp_path / "town.zip", "w") as archive:
            for name, text in (FEED | changes).items():
                if text is not None:
                    archive.writestr(f"gtfs/{name}.txt", text)
        return import_week(tmp_path / "town.zip", monday)

    return read


def listed(day):
    return [(t.id, t.vehicle, clock(t.start), clock(t.end), t.destination) for t in day.tasks]


def test_a_feed_becomes_tasks_and_relief_points(imported, tmp_path):
    week, notes = imported()
    [day] = week.days
    assert day.id == "mon-fri"
    assert listed(day) == [
        ("out", "b", "23:10", "23:51", "B"),
        ("back", "b", "24:00", "24:40", "A"),
    ]
    assert (week.point["A"].name, day.tasks[0].line, week.travel("A", "B")) == ("Süd", "7", 29)
    assert notes == ("2027-03-06 has no service", "2027-03-07 has no service")
    write_week(week, tmp_path / "week.json")
    assert read_week(tmp_path / "week.json").to_dict() == week.to_dict()


def test_calendar_dates_add_and_remove_service(imported):
    dates = "service_id,date,exception_type\nwork,20270303,2\nwork,20270307,1"
    assert imported(calendar_dates=dates).week.days[0].id == "mon+tue+thu+fri+sun"
    assert imported(calendar_dates=dates, calendar=None).week.days[0].id == "sun"


def test_frequencies_run_until_before_their_end_and_are_chained(imported):
    rows = "out,6:00:00,8:00:00,3600\nback,07:00:00,07:30:00,3600"
    week, notes = imported(frequencies=f"trip_id,start_time,end_time,headway_secs\n{rows}")
    assert listed(week.days[0]) == [
        ("out@06:00:00", "chain-1", "06:00", "06:40", "B"),
        ("back@07:00:00", "chain-1", "07:00", "07:40", "A"),
        ("out@07:00:00", "chain-2", "07:00", "07:40", "B"),
    ]
    assert "mon-fri: chained 3 trips without a block into 2 vehicle blocks" in notes


def test_empty_runs_and_overlaps_in_a_block(imported):
    times = STOP_TIMES + "out,1,A,,6:00:00\nout,2,B,6:30:00,\nback,1,A,,{}\nback,2,B,8:00:00,"
    week, _ = imported(stop_times=times.format("7:10:00"))
    assert listed(week.days[0])[0] == ("out", "b", "06:00", "06:59", "A")
    week, notes = imported(stop_times=times.format("6:20:00"))
    assert [task.vehicle for task in week.days[0].tasks] == ["b", "chain-1"]
    assert any("out of a block in which trips overlap" in note for note in notes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"monday": dt.date(2028, 1, 3)}, "no service.*valid from 2027-01-01 to 2027-06-30"),
        ({"monday": None}, "needs --week: the feed is valid from 2027-01-01"),
        ({"monday": dt.date(2027, 3, 3)}, "use 2027-03-01"),
        ({"calendar": None}, "neither calendar.txt nor"),
        ({"stops": None}, "has no stops.txt"),
        ({"stops": "stop_id,stop_lat,stop_lon\nA,52,10"}, 'line 2: stop_id "B" is not in stops'),
        ({"stops": FEED["stops"].replace("52.1", "nan")}, 'line 4: stop_lat "nan" must be degrees'),
        ({"trips": "trip_id\nout"}, "trips.txt: line 1: the column service_id is missing"),
        ({"trips": FEED["trips"] + "\nout,r,work,b"}, 'line 4: trip_id "out" is used twice'),
        ({"stop_times": FEED["stop_times"].replace("24:40", "00:40")}, "after midnight, count on"),
        ({"stop_times": FEED["stop_times"].replace("24:40:00", "0.5")}, '"0.5" is not a time'),
        ({"calendar": FEED["calendar"].replace("0630", "0631")}, '"20270631" is not a date'),
        (
            {"frequencies": "trip_id,start_time,end_time,headway_secs\nout,0:00:00,24:00:00,1"},
            "more than the limit of 4,000 trips on mon",
        ),
    ],
)
def test_faults_of_a_feed(imported, changes, words):
    with pytest.raises(InputError, match=words):
        imported(**changes)


def test_a_zip_that_unpacks_to_too_much_or_is_none(imported, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more than"):
        imported()
    (tmp_path / "town.zip").write_text("<html>")
    with pytest.raises(InputError, match="cannot be read as a zip"):
        import_week(tmp_path / "town.zip", MONDAY)


def test_a_table_of_tasks_as_a_spreadsheet_saves_it(tmp_path):
    text = "Plan\nID;Days;Start;End;From;To\n"
    text += "1;Fri - Sat;6:00;6:30:00;Süd;Nord\n2;sat;6:35;7:15;Nord;Süd"
    (tmp_path / "tasks.csv").write_text(text, "cp1252")
    week, _ = import_week(tmp_path / "tasks.csv")
    assert [(day.id, len(day.tasks)) for day in week.days] == [("fri", 1), ("sat", 2)]
    assert listed(week.days[1])[1] == ("2", "chain-1", "06:35", "07:15", "Süd")
    assert week.travel("Nord", "Süd") == 30


def test_minutes_come_before_clock_times(tmp_path):
    (tmp_path / "tasks.csv").write_text("start,end,start_min,end_min,km\n23:50,00:20,1430,1460,9")
    week, notes = import_week(tmp_path / "tasks.csv")
    assert listed(week.days[0]) == [("line-2", "chain-1", "23:50", "24:20", "terminus")]
    assert 'the column "km" is ignored' in notes[0]


def test_all_faults_of_a_table_are_listed(tmp_path):
    rows = "a,mon,6:00,7:00\na,mon,8:00,9:00\nb,Mo,6:00,7:00\nc,mon,23:00,0:30\nd,mon,6.30,7:00"
    (tmp_path / "tasks.csv").write_text(f"id,days,start,end\n{rows}")
    with pytest.raises(InputError) as caught:
        import_week(tmp_path / "tasks.csv")
    places = ['line 3: id "a"', 'line 4: days "Mo"', 'line 5: end "0:30"', 'line 6: start "6.30"']
    assert [fault[: len(p)] for fault, p in zip(caught.value.faults, places, strict=True)] == places


def test_a_place_is_not_doubled_by_its_spelling(tmp_path):
    path, text = tmp_path / "tasks.csv", "start,end,from,to\n6:00,7:00,Old Town,{}"
    path.write_text(text.format("Old\u00a0Town"), "utf-8")
    assert list(import_week(path).week.point) == ["Old Town"]
    path.write_text(text.format("old town"))
    with pytest.raises(InputError, match='"Old Town" and "old town"; spell them alike'):
        import_week(path)
