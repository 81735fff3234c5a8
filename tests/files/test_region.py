"""Sections, depots and months from a synthetic station table, where 0.1 degrees north is 11 km."""

import datetime as dt
import json
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from cp_tep import check, read_instance, solve
from cp_tep.cli.app import app
from cp_tep.errors import InputError
from cp_tep.files.bast.depots import read_sites
from cp_tep.files.bast.importing import import_bast
from cp_tep.files.bast.minutes import read_minutes
from cp_tep.files.bast.region import state_codes
from cp_tep.files.documents import write_instance
from cp_tep.report.section_map import region_map
from tests.builders import instance_data
from tests.files import samples
from tests.files.samples import faults, save_stations, station

JUNE = dt.date(2027, 6, 1)
TITLES = "Name,Latitude,Longitude,Vehicles,Staff"
BUSY, QUIET, UNCOUNTED = "19.000;0;0", "2.000;0;0", ";;"


@pytest.fixture
def save(tmp_path):
    def save(name, *lines):
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def run(tmp_path, save):
    """The import of these stations, or the usual ones, for these depots or else for Hesse."""

    def run(rows=None, depots=None, **options):
        if depots:
            options["depots"] = save("depots.csv", TITLES, *depots)
        if "into" not in options:
            options = {"month": JUNE, "states": [] if depots else ["HE"]} | options
        return import_bast(save_stations(tmp_path / "Jawe.csv", rows), **options)

    return run


def by_id(imported, key):
    return {section.id: getattr(section, key) for section in imported.instance.sections}


def trucks(imported):
    """On a working day, in thousands."""
    return {name: round(sum(week[:24]) / 1000) for name, week in by_id(imported, "traffic").items()}


def said(remarks):
    return "\n".join(line for remark in remarks for line in (remark.text, *remark.items))


def test_roads_are_cut_and_joined(run):
    imported = run()
    assert by_id(imported, "neighbours") == {
        "A5-1": ("A5-2", "A66-1", "B27-1"),
        "A5-2": ("A5-1",),
        "A66-1": ("A5-1",),
        "B27-1": ("A5-1",),
    }
    south, north, *_ = imported.instance.sections
    assert (south.name, south.position) == ("A5 Süd 1 to Süd 5", (50.2025, 8.6))
    days = [sum(south.traffic[day * 24 : day * 24 + 24]) for day in range(7)]
    assert days == pytest.approx([12_000] * 5 + [4_800, 960], abs=12)
    assert sum(north.traffic[:24]) == pytest.approx(24_000, abs=12)
    assert "left out: 1\nA5 3 Süd 3: no truck counts (Datenprobleme)" in said(imported.notes)
    assert "assumed" in imported.instance.note
    # Ten stations 11.12 km apart, and 5 km beyond each end.
    assert (south.length_km, north.length_km) == (55.0, 55.0)
    assert list(trucks(run(federal_roads=False))) == ["A5-1", "A5-2", "A66-1"]


def test_crossings_join_and_long_gaps_part(run):
    rows = [station(1, 1, 50, 8), station(2, 1, 50.3, 8), station(3, 1, 52, 8)]
    rows += [station(4, 2, 50.15, 7.8), station(5, 2, 50.15, 8.2)]
    imported = run(rows)
    assert by_id(imported, "neighbours") == {"A1-1": ("A2-1",), "A1-2": (), "A2-1": ("A1-1",)}
    assert "A1-2 (A1 Süd 3): has no neighbour" in said(imported.notes)


def test_a_stub_is_cut_off_at_the_busy_road_and_lends_it_no_traffic(run):
    a7 = [station(1, 7, 50.8, 9.5, BUSY), station(2, 7, 51.2, 9.5, BUSY)]
    a49 = [station(3, 49, 50.9, 9.3, QUIET), station(4, 49, 51.1, 9.3, QUIET)]
    a44 = [(9.1, BUSY), (9.35, UNCOUNTED), (9.45, UNCOUNTED), (9.7, QUIET), (9.8, QUIET)]
    imported = run(a7 + a49 + [station(n, 44, 51, *each) for n, each in enumerate(a44, 11)])
    assert trucks(imported) == {"A7-1": 19, "A44-1": 19, "A44-2": 2, "A49-1": 2}
    assert by_id(imported, "name")["A44-1"] == "A44 Süd 11 to Süd 13"
    assert "may be broken: 19,000 trucks a day at Süd 11, 2,000 at Süd 14" in said(imported.notes)


def test_a_cluster_of_stations_counts_for_its_length_only(run):
    cluster = [station(n, 5, 50 + n / 1000, 8, "20.000;0;0") for n in range(1, 9)]
    assert trucks(run([*cluster, station(9, 5, 50.4, 8, "10.000;0;0")])) == {"A5-1": 15}


@pytest.mark.parametrize(("east", "joins"), [((9.65, 9.9), True), ((9.9, 10.1), False)])
def test_a_motorway_joins_the_one_that_lies_ahead_of_its_last_station(run, east, joins):
    rows = [station(1, 7, 50.8, 9.5), station(2, 7, 51.2, 9.5)]
    imported = run(rows + [station(n, 38, 51, at) for n, at in enumerate(east, 3)])
    assert by_id(imported, "neighbours")["A38-1"] == ("A7-1",) * joins
    assert ("taken to join A38-1, 11 km" in said(imported.notes)) == joins
    assert ("joins no motorway beyond Süd 3" in said(imported.notes)) != joins


def test_states(run):
    assert state_codes(["he, DE-RP", "Thüringen,HE"]) == ["HE", "RP", "TH"]
    assert len(state_codes(["all"])) == 16
    with pytest.raises(InputError, match='did you mean "Hessen"'):
        state_codes(["Hesse"])
    with pytest.raises(InputError, match="no truck counts in HH"):
        run(states=["HH"])


def test_a_month_for_states_has_example_depots_that_cover_it(run):
    month = run(reach=5).instance
    assert {name for group in month.groups for name in group.sections} == set(
        month.depots[0].travel
    )
    assert len(month.depots[0].travel) == len(month.sections) == 4
    assert ({group.depot for group in month.groups}, month.holiday_region) == ({"D1"}, "DE-HE")


def test_depots_keep_the_roads_within_reach_across_borders(run):
    month = run(depots=["South,50.0,8.6,2,5", "North,50.8,8.6,1,"], reach=20).instance
    areas = {group.id: (group.depot, group.sections) for group in month.groups}
    assert areas == {
        "South-1": ("South", ("A5-1", "A66-1", "B27-1")),
        "South-2": ("South", ("A5-1", "A66-1", "B27-1")),
        "North-1": ("North", ("A5-2", "A5-3")),
    }
    assert month.sections[2].name == "A5 Süd 9 to Süd 11"  # The last is in Lower Saxony.
    groups = [person.group for person in month.inspectors]
    assert list(map(groups.count, areas)) == [3, 2, 2]
    # 39 km of motorway, a tenth longer than the straight line, at 100 km/h.
    assert month.depots[0].travel["A5-2"] == pytest.approx(39.1 * 1.1 * 0.6, abs=1)
    assert list(trucks(run(depots=["North,50.8,8.6,1"], reach=20))) == ["A5-2", "A5-3"]


def test_the_way_round_by_motorway_is_taken_where_it_is_quicker(run):
    rows = [station(1, 5, 50, 8), station(2, 5, 50.4, 8), station(3, 6, 50.4, 8)]
    rows += [station(4, 6, 50.4, 8.6), station(5, 7, 50.4, 8.6), station(6, 7, 50.7, 8.6)]
    (depot,) = run(rows, ["D,50,8,1"], reach=90).instance.depots
    assert depot.travel["A7-1"] == pytest.approx((44.5 + 42.5) * 0.66, abs=1)  # Straight: 96.


def test_quotas_leave_room_at_a_small_depot(run):
    rows = [station(n, n, 50 + n / 100, 8) for n in range(1, 31)]
    assert sum(map(bool, by_id(run(rows, ["D,50,8,1"]), "min_controls").values())) == 6


@pytest.mark.parametrize(("vehicles", "staff"), [(1, 1), (2, 7)])
def test_a_new_month_has_a_plan_with_chosen_crews(run, vehicles, staff):
    imported = run(depots=[f"D,50,8.6,{vehicles},{staff}"], month=dt.date(2027, 12, 1))
    plan = solve(imported.instance, method="greedy", work_limit=2).plan
    assert imported.instance.crews and not imported.warnings
    assert check(imported.instance, plan).violations == ()


def test_a_crowded_depot_is_named(run):
    assert "there may be no plan\nD" in said(run(depots=["D,50,8.6,1,5"]).warnings)


def test_the_command_writes_the_month_and_its_map(save, tmp_path):
    table, depots = save_stations(tmp_path / "t.csv"), save("d.csv", TITLES, "South,50,8.6,1")
    flags = ["--depots", depots, "--reach", 20, "--no-federal-roads", "--map", tmp_path / "m.svg"]
    arguments = ["import", "bast", table, *flags, "-o", tmp_path / "m.xlsx"]
    assert "South: A5-1 (0), A66-1 (" in CliRunner().invoke(app, list(map(str, arguments))).stdout
    assert read_instance(tmp_path / "m.xlsx").depots[0].travel.keys() == {"A5-1", "A66-1"}
    assert ElementTree.parse(tmp_path / "m.svg").getroot().tag.endswith("svg")


def test_holidays_are_those_of_the_depots_state(run, save):
    assert run(depots=["A,51.1,8.6,1"]).instance.holiday_region == "DE-NI"
    assert "A may lie in Niedersachsen" in said(run(depots=["A,50.99,8.6,1"]).notes)
    two = ["A,50,8.6,1", "B,51.1,8.6,1"]
    with pytest.raises(InputError, match=r"A \(HE\), B \(NI\).*--holiday-region"):
        run(depots=two)
    assert run(depots=two, holiday_region="Thüringen").instance.holiday_region == "DE-TH"
    stated = save("d.csv", "Standort;Breite;Länge;Fahrzeuge;Bundesland", "A;51,1;8,6;1;Hessen")
    month = import_bast(stated.with_name("Jawe.csv"), depots=stated, month=JUNE).instance
    assert month.holiday_region == "DE-HE"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depots": ["A,48,12,1"]}, '"A" has no road with counts within 45 minutes'),
        ({"reach": 0}, "--reach must be"),
        ({"travel": "m.csv"}, "--travel needs --depots"),
        ({"states": []}, "give --depots"),
        ({"holiday_region": "Hesse"}, 'did you mean "Hessen"'),
        ({"into": "m.json", "deterrence": True}, "--into keeps"),
    ],
)
def test_wrong_options(run, options, message):
    with pytest.raises(InputError, match=message):
        run(**options)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([TITLES, "A,9.5,51.3,1"], "row 2, column B (Latitude): 9.5 is not in Germany"),
        ([TITLES, "A,51,9,1", "a,50,9,1"], "is also in row 2"),
        ([TITLES, "A,51,9,0"], "must be from 1 to 100"),
        ([TITLES, "A,51,9,1,9"], "must be from 1 to 8"),
        ([TITLES + ",Stuff", "A,51,9,1,2,3"], "is not a known column"),
        ([TITLES], "lists no depot"),
    ],
)
def test_faulty_lists_of_depots(save, lines, message):
    assert message in faults(save("d.csv", *lines), read_sites)[0]


@pytest.mark.parametrize(
    "lines",
    [
        ["Section,Name,South,Comment", "A5-1,near,50,", "a5-3,far,9.5 min,bridge"],
        ["Our times", "", ";A5-1;A5-3", "south;50;9,5"],
        ["Standort;Abschnitt;Minuten", "South;A5-1;50", "South;A5-3;10"],
    ],
)
def test_an_own_matrix_replaces_the_estimates_and_the_areas_follow(run, save, lines):
    imported = run(depots=["South,50,8.6,1"], travel=save("m.csv", *lines), reach=20)
    assert imported.instance.groups[0].sections == ("A5-3", "A66-1", "B27-1")
    assert imported.instance.depots[0].travel["A5-3"] == 10
    assert "estimated\nSouth \u2013 A66-1\nSouth \u2013 B27-1" in said(imported.warnings)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([",South", "A51-1,5"], 'row 2, column A (Id): "A51-1" is not known; did you mean'),
        ([",South,Nort", "A5-11,5,6"], 'column C: "Nort" is not a known column'),
        ([",South", "A5-11,5", "A5-11,6"], "is there twice"),
        ([",South", "A5-11,-5"], "must be minutes from 0 to 1440"),
        ([",South", "A5-11,5,5"], "has 3 cells"),
        ([",South"], "has no minutes"),
        (["a,b", "1,2"], "has no minutes"),
    ],
)
def test_faulty_matrices(save, lines, message):
    found = faults(save("m.csv", *lines), lambda p: read_minutes(p, ["South", "North"], ["A5-11"]))
    assert message in found[0]


def test_the_map_shows_depots_reach_and_links(run):
    svg = region_map(run(depots=["<S>,50,8.6,2"], reach=20).instance)
    assert "<title>&lt;S&gt;: 2 vehicles</title>" in svg
    reach, links = (
        svg.split(f'class="{kind}" d="')[1].split('"')[0] for kind in ("reach", "links")
    )
    assert (len(reach.split()) // 2, links.count("L")) == (3, 2)


# A month that exists


@pytest.fixture
def saved(tmp_path):
    def saved(data):
        (tmp_path / "month.json").write_text(json.dumps(data))
        return tmp_path / "month.json"

    return saved


@pytest.mark.parametrize("dropped", [None, "position", "name"])
def test_sections_are_matched_by_place_when_their_ids_have_moved(run, saved, dropped):
    before = run()
    data = before.instance.to_dict()
    for section in data["sections"]:
        section.pop(dropped, None)
    rows = [station(0, 5, 48, 8, "6.000;0;0", "BW"), *samples.stations()]
    assert trucks(run(rows, states=["HE,BW"]))["A5-1"] == 6
    after = run(rows, states=["HE,BW"], into=saved(data))
    assert trucks(after) == trucks(before) | {"A5-4": 6}
    assert by_id(after, "neighbours") == by_id(before, "neighbours") | {"A5-4": ()}


def test_new_sections_are_cut_around_the_old_and_get_their_travel(run, saved):
    rows = [station(n, 5, 50 + n / 10, 8.6, state="HE" if n < 7 else "NI") for n in range(13)]
    before = run(rows)
    after = run(rows, states=["HE,NI"], into=saved(before.instance.to_dict()))
    lengths = by_id(after, "length_km")
    assert len(lengths) == len(before.instance.sections) + 1
    assert sum(lengths.values()) == pytest.approx(12 * 11.12 + 10, abs=0.3)
    assert after.instance.depots[0].travel["A5-3"] > 0


@pytest.mark.parametrize("depots", [None, ["South,50,8.6,1"]])
def test_the_same_import_again_changes_nothing(run, tmp_path, depots):
    month = run(depots=depots).instance
    write_instance(month, path := tmp_path / "m.json")
    for again in (run(into=path), run(depots=depots, states=[] if depots else ["HE"], into=path)):
        assert again.instance.model_copy(update={"name": month.name}) == month
        assert again.warnings == []


def test_what_cannot_be_matched_is_named_and_stays(run, saved):
    data = instance_data()
    data["sections"] += [
        {"id": "A5-1", "position": [48, 11], "traffic": [1] * 24},
        {"id": "A5-2", "name": "Somewhere", "traffic": [1] * 24},
        {"id": "Ring", "position": [50.2, 8.6], "traffic": [1] * 24},
        {"id": "Ours", "name": "A 66 east", "position": [50.1, 8.9], "traffic": [1] * 24},
    ]
    imported = run(states=["HE"], federal_roads=False, into=saved(data))
    changed = {name for name, traffic in by_id(imported, "traffic").items() if len(traffic) == 168}
    assert changed - {"a", "b", "c"} == {"Ours", "A5-3", "A5-4"}
    for words in ("A5-1: the A5 has no station near", "A5-2: it has no position", "Ring: neither"):
        assert words in said(imported.warnings)


def test_filling_keeps_what_the_planner_set(run, saved):
    data = instance_data(note="Ours.", groups=[{"id": "G", "sections": ["A5-1", "A66-1"]}])
    data["sections"].append({"id": "A5-1", "weight": 2, "neighbours": ["a"], "traffic": [1] * 24})
    imported = run(states=["HE"], federal_roads=False, into=saved(data))
    assert list(trucks(imported)) == ["a", "b", "c", "A5-1", "A5-2", "A66-1"]
    kept = imported.instance.sections[3]
    assert (kept.weight, kept.neighbours, len(kept.traffic)) == (2, ("a", "A5-2", "A66-1"), 168)
    assert imported.instance.note.startswith("Ours. Truck counts")
    assert "by their id alone\nA5-1 (A5 Süd 1 to Süd 5)" in said(imported.warnings)


def test_a_depots_own_minutes_stay(run, saved):
    data = run(depots=["South,50,8.6,1"], reach=20).instance.to_dict()
    data["depots"][0]["travel"]["A5-1"] = 17
    imported = run(depots=["South,50,8.6,1", "North,50.8,8.6,1"], into=saved(data))
    south, north = imported.instance.depots
    assert (south.travel["A5-1"], north.travel["A5-3"]) == (17, 0)
    assert south.travel.keys() == trucks(imported).keys()
    assert "none starts from the depots\nNorth" in said(imported.warnings)


def test_filling_a_workbook_that_has_only_staff(run, tmp_path):
    sheets = samples.tables(
        Sections=[["Id"], ["A5-1"]], Traffic=[], Groups=[["Id", "Sections"], ["G", "A5-2"]]
    )
    imported = run(states=["HE"], into=samples.save_xlsx(tmp_path / "m.xlsx", sheets))
    assert list(trucks(imported)) == ["A5-1", "A5-2", "A66-1", "B27-1"]
