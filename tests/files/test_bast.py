"""The readers of BASt's files. test_region.py has what is made of them."""

import datetime as dt
import zipfile

import pytest

from cp_tep.files.bast.hourly import HourlyCounts
from cp_tep.files.bast.importing import import_bast
from cp_tep.files.bast.stations import read_stations
from tests.files import samples
from tests.files.samples import faults, hour, hourly_week, save_hourly, save_stations, station

MONDAY, EASTER_MONDAY = dt.date(2023, 3, 6), dt.date(2023, 4, 10)


@pytest.fixture
def table(tmp_path):
    return save_stations(tmp_path / "Jawe.csv")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (station(1, 5, 50, 8), "row 3, column A (DZ_Nr): 1 is also in row 2"),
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
    imported = import_bast(table, [folder], states=["HE"], federal_roads=False, month=MONDAY)
    assert imported.instance.sections[-1].traffic == tuple(range(2, 338, 2))
    assert [warning.items for warning in imported.warnings] == [["31"]]
    assert not any("left out" in note.text for note in imported.notes)
    counted = "counted at 3 of 12 stations, partly counted at 1 and assumed at 8"
    assert counted in imported.instance.note


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "no counts"),
        ([hour(1, MONDAY, 0)], "line 2: Stunde 0"),
        ([hour(1, MONDAY, 1, flags="-q")], 'K_Lkw_R2 "q" is not a flag'),
        (["1;1;2303"], "too few cells"),
        (["x" * 2**21], "line 2 is too long"),
        ([hour(1, MONDAY, 1), hour(1, MONDAY, 2) + ";" * 10**4], "line 3 is too long"),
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
