import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from cp_tep.cli.app import app
from cp_tep.files.documents import write_instance, write_plan
from tests.builders import run
from tests.report.samples import BROKEN, LEGAL, MONTH


@pytest.fixture
def folder(tmp_path):
    write_instance(MONTH, tmp_path / "month.json")
    write_plan(LEGAL, tmp_path / "legal.json")
    write_plan(BROKEN, tmp_path / "broken.csv")
    return tmp_path


@pytest.fixture
def command(folder, monkeypatch):
    monkeypatch.chdir(folder)
    return lambda line: CliRunner().invoke(app, line.split())


def test_an_illegal_tour_list_is_exported_with_a_warning(folder):
    done = run(
        "export", "month.json", "broken.csv", "x.html", "--against", "legal.json", cwd=folder
    )
    assert done.returncode == 0
    assert "not legal (2 found)" in done.stderr
    assert "Changed days" in (folder / "x.html").read_text("utf-8")


def test_one_inspectors_calendar(folder):
    done = run("export", "month.json", "legal.json", "x.ics", "--inspector", "007", cwd=folder)
    assert done.returncode == 0
    assert (folder / "x.ics").read_bytes().count(b"BEGIN:VEVENT") == 1


def test_an_input_is_never_replaced(folder):
    before = (folder / "broken.csv").read_bytes()
    done = run("export", "month.json", "broken.csv", "broken.csv", cwd=folder)
    assert (done.returncode, (folder / "broken.csv").read_bytes()) == (2, before)
    assert "is also an input" in done.stderr


def test_publishing_names_who_must_be_told_and_refuses_a_broken_plan(folder, command):
    assert command("publish month.json legal.json out").exit_code == 0
    assert command("publish month.json broken.csv out").exit_code == 1
    done = command("publish month.json broken.csv out --allow-broken --today 2027-03-01")
    assert "Edition 2 of 2027-03-01" in done.output
    assert "Must be told: 007" in done.output
    assert done.output.count("! 2") == 3


def test_compare_takes_pairs_a_published_folder_and_a_batch(folder, command):
    command("publish month.json legal.json out")
    done = command("compare month.json out month.json broken.csv -o x.html")
    assert done.output.split()[:2] == ["out", "broken"]
    shutil.copytree(Path(__file__).parents[1] / "released" / "0.2.0", folder / "old")
    objective = json.loads((folder / "old/regions/month.plan.json").read_text())["objective"]
    assert f"{objective:,}" in command("compare old/regions").output
    assert "has no plan after it" in str(command("compare month.json").exception)
