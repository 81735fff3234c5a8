import datetime as dt
import zipfile

import pytest

from cp_tep.errors import InputError
from cp_tep.transit import import_week, read_week, write_week
from tests.transit.feeds import FEED, MONDAY, listed, zipped


def test_a_feed_becomes_tasks_and_relief_points(imported, tmp_path):
    week, notes = imported()
    [day] = week.days
    assert day.id == "mon-fri"
    assert listed(day) == [
        ("out", "b", "23:10", "23:51", "B"),
        ("back", "b", "24:00", "24:40", "A"),
    ]
    assert (week.point["A"].name, day.tasks[0].line, week.travel("A", "B")) == ("Süd", "7", 29)
    assert notes[:2] == ("2027-03-06 has no service", "2027-03-07 has no service")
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
        ({"monday": "1.3.2027"}, 'the week "1.3.2027" is not a date'),
        ({"trips": None}, "has no trips.txt"),
        ({"trips": "trip_id,service_id,Trip ID"}, 'has two columns "Trip ID"'),
        ({"stops": FEED["stops"] + "\nB,Ost,53,10"}, 'line 5: stop_id "B" is used twice'),
        ({"stop_times": FEED["stop_times"] + "\nout,10,A,23:59:00,"}, 'twice in trip "out"'),
        (
            {"calendar_dates": "service_id,date,exception_type\nw,20270301,1\nw,20270301,2"},
            "line 3: date .* both adds and removes",
        ),
    ],
)
def test_faults_of_a_feed(imported, changes, words):
    with pytest.raises(InputError, match=words):
        imported(**changes)


def test_a_file_that_is_no_zip(tmp_path):
    (tmp_path / "town.zip").write_text("<html>")
    with pytest.raises(InputError, match="cannot be read as a zip"):
        import_week(tmp_path / "town.zip", MONDAY)


@pytest.mark.parametrize("folder", ["", "gtfs/", "gtfs\\"])
def test_a_feed_may_lie_in_a_folder_zipped_or_not(imported, tmp_path, folder):
    path, days = zipped(tmp_path / "feed.zip", folder), imported().week.days
    assert import_week(path, MONDAY).week.days == days
    with zipfile.ZipFile(zipped(path, folder.replace("\\", "/"))) as archive:
        archive.extractall(tmp_path / "unpacked")
    assert import_week(tmp_path / "unpacked", MONDAY).week.days == days


def test_a_period_includes_its_last_day_and_a_clock_change_moves_no_time(imported):
    calendar = FEED["calendar"].replace("0,0,20270101,20270630", "1,1,20270328,20270328")
    [day] = imported(dt.date(2027, 3, 22), calendar=calendar).week.days
    assert (day.id, day.tasks) == ("sun", imported().week.days[0].tasks)


def test_quotes_and_long_names(imported):
    routes = f'route_id,route_long_name\r\nr,"Ring, ""inner"" {"x" * 600}"\r\n'
    assert imported(routes=routes).week.days[0].tasks[0].line == 'Ring, "inner" ' + "x" * 486


def test_trips_that_cannot_be_driven_are_named(imported):
    times = FEED["stop_times"].replace("\n", ",location_id,start_pickup_drop_off_window\n", 1)
    times += "\nflex,1,,,,zone,8:00:00\nflex,2,,,,zone,8:00:00\nstub,1,A,9:00:00,9:00:00"
    times += "\nout,6,,,,zone,23:20:00"
    trips = FEED["trips"] + "\nflex,r,work\nstub,r,work\ntypo,r,wrok"
    week, notes = imported(stop_times=times, trips=trips)
    assert list(week.days[0].task) == ["out", "back"]
    assert notes[2:5] == (
        'left out 1 trip ("typo") whose service runs on no date',
        'left out 1 trip ("stub") with under two stops',
        'left out 1 trip ("flex") on demand, without a fixed start and end',
    )


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("out,6:00:00,7:00:00,1800,1\nout,7:00:00,8:00:00,900,1", []),
        ("out,6:00:00,7:00:00,1800,", ["took the headways"]),
        ("out,6:00:00,7:00:00,1800,1\nout,6:10:00,8:00:00,900,1", ["the frequencies"]),
    ],
)
def test_doubtful_frequencies_are_noted(imported, rows, expected):
    _, notes = imported(frequencies=f"trip_id,start_time,end_time,headway_secs,exact_times\n{rows}")
    assert [note.partition(" of")[0] for note in notes if '"out"' in note] == expected


@pytest.mark.parametrize("blocks", [("", "", ""), ("b", "c", "d"), ("", "c", "")])
def test_linked_trips_share_a_vehicle_whatever_their_blocks(imported, blocks):
    trips = "trip_id,service_id,block_id\nout,work,{}\nback,work,{}\nother,work,{}".format(*blocks)
    times = FEED["stop_times"] + "\nother,1,B,,23:55:00\nother,2,B,23:59:00,"
    transfers = "from_trip_id,to_trip_id,transfer_type\nout,other,1\nout,back,4\nback,other,5"
    [day] = imported(trips=trips, stop_times=times, transfers=transfers).week.days
    assert day.next_on_vehicle == {"out": "back"}


def test_a_station_is_one_place_even_if_a_platform_lies_at_another_stop(imported):
    stops = "stop_id,stop_lat,stop_lon,parent_station\nB,52,10,\nA,52.001,10,S\nA2,52.003,10,S"
    assert list(imported(stops=stops).week.point) == ["B"]


def test_a_line_of_a_misspelt_trip_is_noted(imported):
    _, notes = imported(stop_times=FEED["stop_times"].replace("out,5", "Out,5"))
    assert notes[2].endswith('stop_times.txt: line 4: ignored 1 trip ("Out") that trips.txt lacks')
