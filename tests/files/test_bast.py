import datetime as dt
import json
import zipfile

import pytest

from cp_tep.checker import check
from cp_tep.errors import InputError
from cp_tep.files.bast.hourly import HourlyCounts
from cp_tep.files.bast.months import filled_month, new_month
from cp_tep.files.bast.region import read_region, state_codes
from cp_tep.files.bast.stations import read_stations
from cp_tep.files.documents import write_instance
from cp_tep.model.regions import region_holidays
from tests.builders import instance_data, plan, tour
from tests.files import samples
from tests.files.samples import faults, hour, hourly_week, save_hourly, save_stations, station

MONDAY, EASTER_MONDAY = dt.date(2023, 3, 6), dt.date(2023, 4, 10)


@pytest.fixture
def table(tmp_path):
    return save_stations(tmp_path / "Jawe.csv")


def neighbours(region):
    return {section["id"]: section["neighbours"] for section in region.sections}


def test_motorways_are_cut_and_joined(table):
    region = read_region(table, ["HE"])
    assert neighbours(region) == {"A5-1": ["A5-2", "A66-1"], "A5-2": ["A5-1"], "A66-1": ["A5-1"]}
    south, north, _ = region.sections
    assert (south["name"], south["position"]) == ("A5 Süd 1 to Süd 5", [50.2, 8.6])
    days = [sum(south["traffic"][day * 24 : day * 24 + 24]) for day in range(7)]
    assert days == pytest.approx([12_000] * 5 + [4_800, 960], abs=12)
    assert sum(north["traffic"][:24]) == pytest.approx(24_000, abs=12)
    assert [(s.number, why) for s, why in region.left_out] == [
        (3, "no truck counts (Datenprobleme)")
    ]
    assert "assumed" in region.note
    # Ten stations 11.12 km apart, and 5 km beyond each end.
    assert (south["length_km"], north["length_km"]) == (55.0, 55.0)


def test_crossings_join_and_long_gaps_part(tmp_path):
    rows = [station(1, 1, 50, 8), station(2, 1, 50.3, 8), station(3, 1, 52, 8)]
    rows += [station(4, 2, 50.15, 7.8), station(5, 2, 50.15, 8.2)]
    region = read_region(save_stations(tmp_path / "t.csv", rows), ["HE"])
    assert neighbours(region) == {"A1-1": ["A2-1"], "A1-2": [], "A2-1": ["A1-1"]}


def test_states(table):
    assert state_codes(["he, DE-RP", "Thüringen,HE"]) == ["HE", "RP", "TH"]
    assert len(state_codes(["all"])) == 16
    with pytest.raises(InputError, match='did you mean "Hessen"'):
        state_codes(["Hesse"])
    assert "no truck counts" in faults(table, lambda path: read_region(path, ["HH"]))[0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (station(1, 5, 50, 8), "row 3, column A (DZ_Nr): station 1 is also in row 2"),
        (station(2, 5, 8, 50), "is not in Germany"),
        (station(2, 5, 50, 8, daily="11.88;1;1"), "must be a whole number"),
    ],
)
def test_faulty_stations(tmp_path, row, message):
    path = save_stations(tmp_path / "t.csv", [station(1, 5, 50, 8), row])
    assert message in faults(path, read_stations)[0]


def week_of(path):
    return HourlyCounts({1: "HE"}, [path]).sums[1].week()


def test_flags_are_honoured(tmp_path):
    rows = [hour(1, MONDAY, 1, 10, 20, "-u"), hour(1, MONDAY + dt.timedelta(7), 1, 30, 900, "-s")]
    rows += [hour(1, MONDAY, of_day, 0, 0, flag * 2) for flag in "adz" for of_day in (1, 3)]
    rows += [hour(1, MONDAY, 1, -1, -1, "xx"), hour(1, MONDAY, 2, 5, 6, "sk")]
    rows += [hour(1, MONDAY, 4, 5, 0, "-a")]
    assert week_of(save_hourly(tmp_path / "h.csv", rows))[:4] == [40, 11, None, None]


@pytest.mark.parametrize("purpose", ["s", ""])
def test_a_holiday_counts_as_a_sunday(tmp_path, purpose):
    week = week_of(save_hourly(tmp_path / "h.csv", [hour(1, EASTER_MONDAY, 24, purpose=purpose)]))
    assert (week[23], week[167]) == (None, 30)


def test_hourly_counts_replace_the_assumed_shape(tmp_path, table):
    (folder := tmp_path / "hours").mkdir()
    save_hourly(folder / "zst21.csv", [*hourly_week(21), hour(31, MONDAY, 1)])
    with zipfile.ZipFile(folder / "more.zip", "w") as archive:
        rows = [*hourly_week(22), *hourly_week(3), hour(1, MONDAY, 1)]
        archive.write(save_hourly(tmp_path / "h.txt", rows), "h.txt")
    region = read_region(table, ["HE"], [folder])
    assert region.sections[2]["traffic"] == list(range(2, 338, 2))
    assert (region.left_out, region.other_stations) == ([], [31])
    assert "counted at 3 of 12 stations, partly counted at 1 and assumed at 8" in region.note


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "no counts"),
        ([hour(1, MONDAY, 0)], "line 2: Stunde 0"),
        ([hour(1, MONDAY, 1, flags="-q")], 'K_Lkw_R2 "q" is not a flag'),
        (["1;1;2303"], "too few cells"),
        (["x" * 2**21], "line 2 is too long"),
        ([hour(10**20, MONDAY, 1)], "is not a station's number"),
        ([hour(1, MONDAY, 1, purpose="w" * 101)], "a cell that is too long"),
    ],
)
def test_faulty_hourly_files(tmp_path, rows, message):
    assert message in faults(save_hourly(tmp_path / "h.csv", rows), week_of)[0]


def test_a_long_file_is_read_across_its_blocks(tmp_path):
    rows = [*hourly_week(1) * 320, ";;;", samples.HOURLY_HEADER, "", *hourly_week(1)]
    assert week_of(save_hourly(tmp_path / "h.csv", rows)) == list(range(2, 338, 2))
    (fault,) = faults(save_hourly(tmp_path / "h.csv", [*rows, hour(1, MONDAY, 25)]), week_of)
    assert fault.startswith(f"line {len(rows) + 2}: Stunde 25")


def test_a_zip_bomb_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "h.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("h.csv", samples.HOURLY_HEADER + "\n" * 2**21)
    assert "unpacks to more" in faults(tmp_path / "h.zip", week_of)[0]


@pytest.mark.parametrize("number", range(1, 13))
def test_example_staff_have_a_legal_plan(table, number):
    month = new_month(read_region(table, ["HE"]), start := dt.date(2027, number, 1))
    weekdays = [day for day in range(month.days) if month.date_of(day).weekday() < 5]
    holidays = {month.day_of(date) for date in region_holidays("DE-HE", 2027)}
    days = weekdays[: len(set(weekdays) - holidays)]
    tours = [tour(d, "Early", [month.sections[d % 3].id] * 2, "G01", start) for d in days]
    assert check(month, plan(*tours)).violations == ()
    assert "examples" in month.note


def test_filling_keeps_what_the_planner_set(tmp_path, table):
    data = instance_data(note="Ours.", groups=[{"id": "G", "sections": ["A5-1", "A66-1"]}])
    data["sections"].append({"id": "A5-1", "weight": 2, "neighbours": ["a"], "traffic": [1] * 24})
    (path := tmp_path / "m.json").write_text(json.dumps(data))
    month = filled_month(region := read_region(table, ["HE"]), path)
    assert [section.id for section in month.sections] == ["a", "b", "c", "A5-1", "A5-2", "A66-1"]
    kept = month.sections[3]
    assert (kept.weight, kept.neighbours, len(kept.traffic)) == (2, ("a", "A5-2", "A66-1"), 168)
    assert month.note == f"Ours. {region.note}"
    write_instance(month, path)
    assert filled_month(region, path) == month


def test_filling_a_workbook_that_has_only_staff(tmp_path, table):
    sheets = samples.tables(
        Sections=[["Id"], ["A5-1"]], Traffic=[], Groups=[["Id", "Sections"], ["G", "A5-2"]]
    )
    month = filled_month(read_region(table, ["HE"]), samples.save_xlsx(tmp_path / "m.xlsx", sheets))
    assert [section.id for section in month.sections] == ["A5-1", "A5-2", "A66-1"]


@pytest.mark.parametrize("ending", ["\r\n", "\n", "\r"])
@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("padding", [" ", ""])
def test_padded_lines_and_others_give_the_same_counts(tmp_path, ending, encoding, padding):
    rows = [row for pair in zip(hourly_week(1), hourly_week(2), strict=True) for row in pair]
    text = ending.join([samples.HOURLY_HEADER, *rows, ""]).replace(" ", padding)
    (tmp_path / "h.csv").write_bytes(text.encode(encoding))
    assert week_of(tmp_path / "h.csv") == list(range(2, 338, 2))


def test_lines_that_only_seem_aligned_are_split(tmp_path):
    short = [hour(1, MONDAY, of_day) for of_day in (2, 3)]
    long = hour(1, MONDAY, 1).ljust(len("\n".join(short)))
    assert week_of(save_hourly(tmp_path / "h.csv", [long, *short]))[:4] == [30, 30, 30, None]
    shifted = hour(1, MONDAY, 2).replace("   10;", "10;") + "   "
    assert week_of(save_hourly(tmp_path / "h.csv", [hour(1, MONDAY, 1), shifted]))[:2] == [30, 30]


def test_a_zip_that_could_unpack_to_any_size_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "h.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("h.csv", samples.HOURLY_HEADER)
    assert "unpack it yourself" in faults(tmp_path / "h.zip", week_of)[0]
