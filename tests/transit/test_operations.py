"""What an import makes of a feed beyond its trips: choices, blocks, depots and relief stops."""

import pytest

from cp_tep.errors import InputError, InputWarning
from cp_tep.transit import Terms, import_week, solve
from tests.transit.feeds import FEED, STOP_TIMES, listed

TWO_TRIPS = STOP_TIMES + "out,1,A,,6:00:00\nout,2,B,6:30:00,\nback,1,{},,{}\nback,2,A,8:00:00,"
MIXED = {
    "agency": "agency_id,agency_name\nx,Town\ny,County",
    "routes": "route_id,agency_id,route_short_name,route_type\nr,x,7,3\ns,y,8,704\nt,y,RE,106",
    "trips": "trip_id,route_id,service_id\nout,r,work\nback,s,work\ntrain,t,work",
    "stop_times": FEED["stop_times"] + "\ntrain,1,A,,9:00:00\ntrain,2,B,9:10:00,",
}
LOOP = {
    "trips": "trip_id,route_id,service_id\nloop,r,work",
    "stop_times": STOP_TIMES + "loop,1,A,,6:00:00\nloop,4,B,8:28:00,8:30:00\nloop,9,A,11:00:00,",
}


def test_an_import_switches_on_what_the_terms_leave_open(imported):
    rules = imported().week.roster_rules
    assert (rules.cyclic, rules.max_days_in_a_row, rules.max_fortnight_driving_hours) == (
        True,
        6,
        90,
    )
    terms = Terms.model_validate({"roster_rules": {"max_days_in_a_row": None, "weeks": 2}})
    week = imported(options={"terms": terms}).week
    assert (week.roster_rules.max_days_in_a_row, week.roster_rules.weeks) == (None, 2)
    assert week.roster_rules.cyclic
    assert week.duty_rules.return_to_start


@pytest.mark.parametrize(
    ("options", "kept", "note"),
    [
        ({}, ["out", "back"], 'left out 1 trip ("train") of the mode "rail"'),
        ({}, ["out", "back"], 'one staff drives for "County", "Town"; choose with --agency'),
        ({"modes": "rail"}, ["train"], 'left out 2 trips (first "out") of the mode "bus"'),
        ({"agencies": ["county"]}, ["back"], 'left out 1 trip ("out") of the agency "Town"'),
        ({"routes": ["RE"]}, ["train"], 'left out 2 trips (first "out") of other routes'),
    ],
)
def test_trips_are_chosen_by_agency_route_and_mode(imported, options, kept, note):
    week, notes = imported(options=options, **MIXED)
    assert list(week.days[0].task) == kept
    assert note in notes


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"agencies": ["Twon"]}, 'no agency "Twon" in this week; did you mean "Town"'),
        ({"agencies": ["Town"], "modes": ["rail"]}, "no route that fits all"),
        ({"relief": ["Nrod"]}, 'no stop "Nrod"; did you mean "Nord"'),
        ({"depots": ["95,10"]}, "is not on earth"),
    ],
)
def test_a_choice_that_the_feed_lacks(imported, options, words):
    with pytest.raises(InputError, match=words):
        imported(options=options, **MIXED)


def test_several_modes_without_a_bus_need_a_choice(imported):
    with pytest.raises(InputError, match="has the modes ferry, rail, tram; choose with --mode"):
        imported(**MIXED | {"routes": "route_id,route_type\nr,0\ns,4\nt,2"})


def test_trips_booked_by_phone_are_left_out_unless_asked_for(imported):
    times = TWO_TRIPS.format("B", "7:00:00,2").replace("\n", ",pickup_type\n", 1)
    week, notes = imported(stop_times=times)
    assert list(week.days[0].task) == ["out"]
    assert 'left out 1 trip ("back") booked by phone; --booked keeps them' in notes
    assert len(imported(options={"booked": True}, stop_times=times).week.days[0].tasks) == 2


def test_the_spacing_of_stops_is_the_mean_of_the_line(imported):
    # 0.1 degrees are 11.12 km, or 14.46 km by road. The two trips have three ways between stops.
    assert {task.stop_spacing_km for task in imported().week.days[0].tasks} == {9.59}


def test_a_small_overlap_is_mended_and_a_large_one_warned_of(imported):
    week, notes = imported(stop_times=TWO_TRIPS.format("B", "6:27:00"))
    assert [row[1:4] for row in listed(week.days[0])] == [
        ("b", "06:00", "06:27"),
        ("b", "06:27", "08:00"),
    ]
    assert any(note.startswith('mon-fri: shortened 1 trip ("out")') for note in notes)
    with pytest.warns(InputWarning, match='no vehicle can drive 1 trip ."back".'):
        week, _ = imported(stop_times=TWO_TRIPS.format("B", "6:26:00"))
    assert [task.vehicle for task in week.days[0].tasks] == ["b", "chain-1"]


def test_an_empty_run_joins_the_trip_before_it_and_may_be_impossible(imported, recwarn):
    for leaves, ends in ("7:10:00", "06:59"), ("6:42:00", "06:42"):
        week, _ = imported(stop_times=TWO_TRIPS.format("A", leaves))
        assert listed(week.days[0])[0] == ("out", "b", "06:00", ends, "A")
    assert not recwarn
    with pytest.warns(InputWarning, match='after "out" needs about 29 min and has 11'):
        imported(stop_times=TWO_TRIPS.format("A", "6:41:00"))


def test_a_long_trip_is_cut_at_a_relief_stop(imported):
    with pytest.warns(InputWarning, match='as with --relief "B"'):
        assert solve(imported(**LOOP).week).status == "infeasible"
    week, notes = imported(options={"relief": ["nord"]}, **LOOP)
    assert 'cut 1 trip ("loop") at the relief stops' in notes
    assert listed(week.days[0]) == [
        ("loop#1", "chain-1", "06:00", "08:30", "B"),
        ("loop#2", "chain-1", "08:30", "11:00", "A"),
    ]
    assert week.days[0].tasks[1].continues(week.days[0].tasks[0])


def test_a_vehicle_runs_out_of_the_nearest_depot_and_back(imported):
    week, _ = imported(options={"depots": ["Nord", "51.99,10"]})
    out, *_, back = listed(week.days[0])
    assert week.depots == ("B", "depot-2")
    assert out == ("out:out", "b", "23:07", "23:10", "A")
    assert back == ("back:in", "b", "24:40", "24:43", "depot-2")


def test_a_table_has_depots_spacing_and_ways_through_other_places(tmp_path):
    path = tmp_path / "tasks.csv"
    path.write_text("start;end;from;to;stop_spacing_km\n6:00;6:10;A;B;0,4\n6:20;6:50;B;C;")
    week, _ = import_week(path, depots=["A"])
    assert [task.stop_spacing_km for task in week.days[0].tasks] == [0.4, None, None]
    assert listed(week.days[0])[-1] == ("line-3:in", "chain-1", "06:50", "07:30", "A")
    with pytest.raises(InputError, match="are for feeds"):
        import_week(path, relief=["B"])
