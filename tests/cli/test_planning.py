import json

import pytest
from typer.testing import CliRunner

from cp_tep import check, read_instance, read_plan
from cp_tep.cli import next_month
from cp_tep.cli.app import app
from tests.builders import instance_data, run, tour


@pytest.fixture
def folder(tmp_path):
    staff = [{"id": "P", "group": "G", "min_hours": 10, "max_hours": 20}]
    files = {
        "month": instance_data(inspectors=staff, public_holidays=["2027-03-05"]),
        "old": {"tours": [tour(12), tour(13)]},
        "new": {"tours": [tour(12), tour(13, "late", ("a", "b"))]},
        "april": {"tours": [tour(35)]},
    }
    for name, data in files.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(data))
    return tmp_path


@pytest.mark.parametrize(("first", "who"), [(["month.json"], "P"), ([], "G")])
def test_diff(folder, first, who):
    times = [" 06:00\u201314:30", " 13:00\u201321:30"] if first else ["", ""]
    done = run("diff", *first, "old.json", "new.json", cwd=folder)
    assert (done.returncode, " ".join(done.stdout.split())) == (
        0,
        f"{who} Sun 2027-03-14 early{times[0]}, G: a > a -> late{times[1]}, G: a > b "
        "Tours changed: 1. Inspectors concerned: 1.",
    )


@pytest.mark.parametrize("name", ["next.json", "next.xlsx"])
def test_next(folder, name):
    done = run("next", "month.json", "old.json", "-o", name, cwd=folder)
    assert done.returncode == 0
    assert "no public holiday from 2027-03-15 on" in done.stderr
    assert "test-2027-03-15, 2027-03-15 to 2027-03-28" in done.stdout
    (inspector,) = read_instance(folder / name).inspectors
    assert (inspector.account_hours, inspector.fixed[-1].sections) == (1, ("a", "a"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("diff old.json", "give two plans"),
        ("diff old.json april.json", "two plans of one month"),
        ("diff month.json old.json", "check the order of the files"),
        ("next month.json april.json -o next.json", "april.json: has tours from 2027-04-05"),
        ("next month.json old.json -o month.json", "would be lost"),
        ("next month.json old.json -o old.json", "would be lost"),
        ("cover month.json old.json --inspector P --from 2027-03-14 --take 1", "add --save-inst"),
    ],
)
def test_bad_input_exits_2_and_no_file_changes(folder, arguments, message):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    done = run(*arguments.split(), cwd=folder)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_cover_lists_the_ways_and_writes_the_one_taken(folder):
    call = "cover month.json old.json --inspector P --from 2027-03-14"
    listed = json.loads(run(*call.split(), "--json", cwd=folder).stdout)
    assert [(way["kind"], way["objective_change"]) for way in listed["ways"]] == [("drop", -800)]
    done = run(*f"{call} --take 1 --save-instance sick.xlsx -o sick.json".split(), cwd=folder)
    assert (done.returncode, done.stdout[:35]) == (0, "1. G has no tour on Sun 2027-03-14.")
    sick = read_instance(folder / "sick.xlsx")
    assert [(entry.kind, entry.hours) for entry in sick.inspectors[0].fixed] == [("sick", 8)]
    assert check(sick, read_plan(folder / "sick.json")).legal


def invoked(arguments, folder, monkeypatch, answer=None):
    """In this process, and at a terminal if there is an `answer` to type."""
    monkeypatch.chdir(folder)
    monkeypatch.setattr(next_month, "_at_a_terminal", lambda: answer is not None)
    return CliRunner().invoke(app, arguments.split(), input=answer)


def test_record_then_swap_and_plan_again(folder, monkeypatch):
    call = "record month.json old.json --until 2027-03-13 -o begun.json --save-plan left.json"
    assert "1 tours were driven up to 2027-03-13" in invoked(call, folder, monkeypatch).output
    assert check(read_instance(folder / "begun.json"), read_plan(folder / "left.json")).legal
    done = invoked(
        "swap begun.json old.json --inspector P --date 2027-03-14 -t 1e6", folder, monkeypatch
    )
    assert (done.exit_code, "2 h under the minimum of 10 h" in done.output) == (3, True)


def test_next_asks_before_going_on_from_an_illegal_plan(folder, monkeypatch):
    (folder / "none.json").write_text('{"tours": []}')
    call = "next month.json none.json -o next.json"
    assert "nothing was written" in str(invoked(call, folder, monkeypatch, "n\n").exception)
    assert not (folder / "next.json").exists()
    assert invoked(call, folder, monkeypatch, "y\n").exit_code == 0


def test_next_updates_a_month_that_is_there_and_exits_1_if_it_is_impossible(folder, monkeypatch):
    invoked(call := "next month.json old.json -o next.json", folder, monkeypatch)
    data = json.loads((folder / "next.json").read_text())
    data["sections"][0]["min_controls"] = 99
    (folder / "next.json").write_text(json.dumps(data))
    done = invoked(call.replace("old.json", "new.json"), folder, monkeypatch, "y\n")
    assert (done.exit_code, "lower min_controls of a from 99" in done.output) == (1, True)
    assert read_instance(folder / "next.json").inspectors[0].fixed[-1].start == "13:00"
    assert invoked(f"{call} --replace", folder, monkeypatch).exit_code == 0
