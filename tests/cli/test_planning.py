import json

import pytest

from cp_tep import check, read_instance, read_plan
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
    done = run("diff", *first, "old.json", "new.json", cwd=folder)
    assert (done.returncode, " ".join(done.stdout.split())) == (
        0,
        f"{who} Sun 2027-03-14 early a > a -> late a > b "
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
