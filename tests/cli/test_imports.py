import os
import signal
import subprocess
import sys

import openpyxl
import pytest

from cp_tep.files.documents import language_of, read_instance, write_instance
from tests.builders import instance, run
from tests.files.samples import LEAVE_GRID, STAFF, save_stations


def test_init_converts_both_ways(tmp_path):
    for arguments in (
        ("init", "März 1.xlsx", "--month", "2028-02"),
        ("convert", "März 1.xlsx", "tables", "--language", "de"),
        ("convert", "tables", "again.json"),
    ):
        assert run(*arguments, cwd=tmp_path).returncode == 0
    month = read_instance(tmp_path / "März 1.xlsx")
    assert (month.days, month.name) == (29, "März 1")
    assert read_instance(tmp_path / "again.json") == month.model_copy(update={"name": "again"})


def test_import_says_what_it_left_out_and_assumed(tmp_path):
    table = save_stations(tmp_path / "Jawe.csv")
    done = run("import", "bast", table, "--states", "HE", "-o", tmp_path / "m.xlsx")
    assert done.returncode == 0
    for words in ("A5 3 Süd 3: no truck counts", "hours is assumed", "are examples"):
        assert words in done.stdout
    assert read_instance(tmp_path / "m.xlsx").holiday_region == "DE-HE"


def test_import_into_a_month_warns_of_sections_without_a_group(tmp_path):
    save_stations(tmp_path / "t.csv")
    write_instance(instance(), tmp_path / "m.json")
    done = run("import", "bast", "t.csv", "--states=HE", "--into=m.json", "-on.json", cwd=tmp_path)
    assert "cannot be controlled: A5-1, A5-2, A66-1" in done.stderr
    assert read_instance(tmp_path / "n.json").inspectors == instance().inspectors


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("init", "m.json"), "--force"),
        (("init", "--month", "March"), "2027-03"),
        (("convert", "m.json", "m.json"), "also an input"),
        (("convert", "m.json", "m.ods"), ".json or .xlsx"),
        (
            ("import", "bast", "m.json", "--states", "HE", "-o", "n.json"),
            "not BASt's station table",
        ),
    ],
)
def test_bad_usage_leaves_the_files_alone(tmp_path, arguments, message):
    (tmp_path / "m.json").write_text("{}")
    done = run(*arguments, cwd=tmp_path)
    assert (done.returncode, message in done.stderr) == (2, True)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("m.json", "{}")]


def test_json_needs_no_workbook_library(tmp_path):
    write_instance(instance(), tmp_path / "m.json")
    code = (
        "import sys; from cp_tep.files.documents import read_instance; read_instance('m.json');"
        "print({'xlsxwriter', 'python_calamine', 'holidays', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).strip() == b"set()"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize(("number", "target"), [(signal.SIGTERM, "m"), (signal.SIGINT, "m.xlsx")])
def test_a_signal_while_writing_leaves_no_litter(tmp_path, number, target):
    code = (
        "import os, signal; from cp_tep.cli import main;"
        f"os.fsync = lambda _: signal.raise_signal({number.value}); main()"
    )
    command = [sys.executable, "-c", code, "init", target]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (128 + number, "Stopped. No file is half written.\n")
    assert not list(tmp_path.iterdir())


def test_leave_is_imported_from_the_month_s_own_german_workbook(tmp_path):
    write_instance(instance(inspectors=STAFF), path := tmp_path / "m.xlsx", language="de")
    book = openpyxl.load_workbook(path)
    sheet = book.create_sheet("Urlaub")
    for row in LEAVE_GRID:
        sheet.append(row)
    book.save(path)
    done = run("import", "leave", path, "--into", path, "-o", out := tmp_path / "n.xlsx")
    assert "Added: P leave 2027-03-02 to 2027-03-04" in done.stdout
    assert "warning" not in done.stderr
    assert [len(person.fixed) for person in read_instance(out).inspectors] == [1, 2]
    assert language_of(out) == "de"


def test_init_starts_with_contracts_humane_nights_and_if_asked_deterrence(tmp_path):
    assert run("init", "m.xlsx", "--month", "2027-02", "--deterrence", cwd=tmp_path).returncode == 0
    month = read_instance(tmp_path / "m.xlsx")
    rules, terms = month.rules, month.deterrence
    assert {person.contract_hours for person in month.inspectors} == {39}
    assert (rules.max_nights_in_row, rules.rest_after_nights_hours) == (3, 48)
    assert rules.min_free_weekends == 2
    assert (terms.toll_per_km, terms.fine, terms.checks_per_hour) == (0.348, 720, 19)
