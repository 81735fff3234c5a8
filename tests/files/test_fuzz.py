"""A damaged file is read or refused; nothing else may happen."""

import datetime as dt
import json
import os
import random
import re
import zipfile
from contextlib import suppress

import pytest

from cp_tep.errors import InputError
from cp_tep.files.bast.hourly import HourlyCounts
from cp_tep.files.bast.importing import import_bast
from cp_tep.files.documents import read_instance, read_plan, write_instance, write_plan
from cp_tep.files.leave.reading import import_leave
from cp_tep.files.tables.sheet import Sheet
from cp_tep.files.workbook.writing import tables_of
from cp_tep.generator import generate
from cp_tep.model import Instance, Plan
from cp_tep.report import export
from tests.builders import START, instance, plan, tour
from tests.files import samples
from tests.report.samples import BROKEN, MONTH

pytestmark = pytest.mark.filterwarnings("ignore::cp_tep.errors.InputWarning")

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "30"))
PIECES = ["", '"', ",", ";", "\n", "\0", "-1", "0", "1e308", "9" * 30, "9" * 400, "NaN", "²", "٣"]
PIECES += ["null", "[]", "{}", "true", '"\\ud800"', '""', "(none)", "24:00", "0000-00-00", "#"]
PIECES += ["1.234", "XFD1048576", "99999999999", "<", "-", "e", "b", "d", "9999-12-31", "1e-320"]
EVERY_KEY = generate("all-keys", inspectors=6, days=14)


def damage(data, rng):
    for _ in range(rng.randint(1, 3)):
        spans = [found.span() for found in re.finditer(rb"[\w.:-]+", data)] or [(0, 0)]
        start, end = rng.choice(spans)
        other = slice(*rng.choice(spans))
        piece = rng.choice(PIECES).encode()
        data = rng.choices(
            [
                data[:start] + middle + data[end:]
                for middle in (piece, data[other], rng.randbytes(2))
            ]
            + [data[:start]],
            [8, 6, 1, 1],
        )[0]
    return data


def with_leave(path, month, **options):
    preview = import_leave(path, month, **options)
    if preview.faults:
        raise InputError(preview.faults, path)
    return preview.instance


def make(name, path):
    """Write a sample, and return its reader."""
    if name == "stations.csv":
        samples.save_stations(path)
        return lambda p: import_bast(p, states=["HE"], month=START)
    if name.startswith("hourly"):
        text = samples.save_hourly(path, samples.hourly_week(1)[:5]).read_text()
        if name.endswith(".zip"):
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr("h.csv", text)
        return lambda p: HourlyCounts({1: "HE"}, [p])
    if name.startswith("leave"):
        rows = samples.LEAVE_LIST if "list" in name else samples.LEAVE_GRID
        if name.endswith(".ics"):
            samples.save_events(path, samples.LEAVE_EVENTS)
        else:
            samples.save_sheet(path, rows)
        month = instance(inspectors=samples.STAFF)
        return lambda p: with_leave(p, month)
    if name.startswith("plan"):
        write_plan(plan(tour(0), tour(1) | {"inspectors": ["P"]}), path)
        return lambda p: read_plan(p, instance())
    if name.endswith(".ods"):
        samples.save_ods(path, samples.tables())
    else:
        write_instance(EVERY_KEY, path)
    return read_instance


@pytest.mark.parametrize(
    "name",
    [
        "m.json",
        "m.xlsx",
        "m.ods",
        "m",
        "plan.json",
        "plan.csv",
        "plan.xlsx",
        "leave-grid.csv",
        "leave-grid.xlsx",
        "leave-list.csv",
        "leave.ics",
        "stations.csv",
        "hourly.csv",
        "hourly.zip",
    ],
)
def test_damage_gives_an_input_error(tmp_path, name):
    rng = random.Random(name)
    read = make(name, path := tmp_path / name)
    read(path)
    refused = 0
    for _ in range(ROUNDS):
        file = rng.choice(sorted(path.iterdir())) if path.is_dir() else path
        whole = file.read_bytes()
        if zipfile.is_zipfile(file) and rng.random() < 0.8:
            with zipfile.ZipFile(file) as archive:
                part = rng.choice(
                    [
                        n
                        for n in archive.namelist()
                        if not re.search("comm|draw|theme|doc|worksheets/_", n)
                    ]
                )
            samples.repack(file, part, lambda data: damage(data, rng))
        else:
            file.write_bytes(damage(whole, rng))
        try:
            read(path)
        except InputError as error:
            assert error.source and all(error.faults) and error.faults
            refused += 1
        file.write_bytes(whole)
    assert refused


VALUES = [0, 1, -1, 0.5, 1e-320, 12, 366, 1440, 100_000, 10**9, 10**400, 1e308, True, None, [], {}]
VALUES += ["", " ", "a", "G", "P", "=1", "\x00", "\uffff", "_x0041_", "x" * 500, "\U0001f69a", "²"]
VALUES += ["00:00", "24:00", "1900-01-01", "2999-12-31", "duty", "DE-BY", "Asia/Kathmandu", "US"]
CELLS = [value for value in VALUES if value not in ([], {}, 10**400, "\x00", "\uffff")]
CELLS += [dt.time(), dt.time(6, 0, 1), dt.date(1900, 1, 1), dt.datetime(2027, 3, 1, 6), "#N/A"]
CELLS += [dt.timedelta(days=-1), dt.timedelta(days=10**6), "(none)", "-", "# x", "mo-", "1,2,3"]


def slots(node):
    """Each container in JSON data, with each of its keys. Traffic would crowd out the rest."""
    for key in node if isinstance(node, dict) else range(min(len(node), 4)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


def test_odd_values_are_refused_or_survive_every_format(tmp_path):
    rng, accepted = random.Random(1), 0
    whole = {"timezone": "Europe/Berlin", "holiday_region": "DE-HE"} | MONTH.to_dict()
    while accepted < ROUNDS // 3:
        data = json.loads(json.dumps([whole, BROKEN.to_dict()]))
        for node, key in rng.sample(list(slots(data))[1:], rng.randint(1, 2)):
            node[key] = rng.choice(VALUES)
        with suppress(InputError):
            month, tours = Instance.from_dict(data[0]), Plan.from_dict(data[1])
            export(month, tours, tmp_path / f"p.{rng.choice(['html', 'xlsx', 'csv', 'ics'])}")
            write_instance(month, path := tmp_path / rng.choice(["m.json", "m.xlsx", "m"]))
            accepted += 1
            try:
                assert read_instance(path).inspectors == month.inspectors
            except InputError as error:
                pytest.fail(str(error))


def test_odd_cells_are_read_or_refused(tmp_path):
    rng, refused = random.Random(2), 0
    for _ in range(ROUNDS // 3):
        sheets = {
            table.title: [[column.title for column in table.columns], *rows]
            for table, rows in tables_of(EVERY_KEY.to_dict(), "").items()
        }
        for _ in range(rng.choice([1, 12])):
            rows = rng.choice(list(sheets.values()))
            cells = rng.choice(rows[1:] or rows)
            cells[rng.randrange(len(cells))] = rng.choice(CELLS)
        try:
            read_instance(samples.save_xlsx(tmp_path / "m.xlsx", sheets))
        except InputError as error:
            assert all(error.faults)
            refused += 1
    assert refused


LEAVE_CELLS = [
    *CELLS,
    "U",
    "K",
    "P",
    "Anna Müller",
    "Mo",
    "31",
    "1",
    "Mai 2027",
    "29.02.",
    "13/2027",
]
LEAVE_CELLS += ["01.01.0100", "31.12.9999", "März", "storniert", "Legende", "0,5", "1.13."]


@pytest.mark.parametrize("sample", [samples.LEAVE_GRID, samples.LEAVE_LIST])
def test_odd_absences_are_refused_or_can_be_imported_twice(sample, monkeypatch):
    rng, month, outcomes = random.Random(3), instance(inspectors=samples.STAFF), set()
    for _ in range(5 * ROUNDS):
        rows = [list(cells) for cells in sample]
        for cells in rng.choices(rows, k=rng.randint(1, 4)):
            cells[rng.randrange(len(cells))] = rng.choice([c for c in LEAVE_CELLS if c is not None])
        sheet = Sheet("leave", "", [(n, r) for n, r in enumerate(rows, 1) if set(r) != {""}])
        monkeypatch.setattr("cp_tep.files.leave.reading.read_sheets", lambda *_, s=sheet: [s])
        try:
            once = with_leave("leave.csv", month, skip_unknown=(skip := rng.random() < 0.5))
        except InputError as error:
            assert error.source and all(error.faults)
            outcomes.add("refused")
        else:
            assert with_leave("leave.csv", once, skip_unknown=skip, replace=True) == once
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
