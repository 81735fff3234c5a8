"""The two promises: released programs keep working, and released files keep opening."""

import json
import shutil
from contextlib import closing
from pathlib import Path

import pytest

import cp_tep
from cp_tep import transit
from cp_tep.web.workspace import Workspace
from tests.builders import run
from tests.surface import surface

RELEASES = sorted((Path(__file__).parent / "released").iterdir())
SINCE_THE_DESK, SINCE_CREWS = RELEASES[1:], RELEASES[2:]


@pytest.fixture(params=RELEASES, ids=lambda p: p.name)
def release(request):
    return request.param


def stated(path):
    return json.loads(path.read_text("utf-8"))


def test_no_name_argument_flag_or_exit_code_is_gone(release):
    then, now = set((release / "surface.txt").read_text().splitlines()), surface()
    eased = {line.replace(" takes ", " needs ") for line in now}
    assert then - now - eased == set()
    newly_needed = {line for line in now - then if " needs " in line}
    assert [line for line in newly_needed if line.partition(" needs ")[0] in then] == []


def test_every_public_name_is_pinned():
    lists = (Path(__file__).parent / "released").glob("*/surface.txt")
    assert surface() - {line for path in lists for line in path.read_text().splitlines()} == set()


@pytest.mark.parametrize("name", ["month.json", "month.xlsx", "month"])
def test_an_instance_opens_whole(release, name):
    assert cp_tep.read_instance(release / name).to_dict() == stated(release / "month.json")


@pytest.mark.parametrize("name", ["plan.json", "roster.xlsx", "tours.csv"])
def test_a_plan_opens_whole_and_keeps_its_score(release, name):
    month, written = cp_tep.read_instance(release / "month.json"), stated(release / "plan.json")
    plan = cp_tep.read_plan(release / name, month)
    verdict = cp_tep.check(month, plan)
    assert (verdict.legal, verdict.objective) == (True, written["objective"])
    assert len(plan.tours) == len(written["tours"])


@pytest.mark.parametrize("release", SINCE_THE_DESK, ids=lambda path: path.name)
def test_german_files_open_whole(release):
    month = cp_tep.read_instance(release / "month.json")
    assert [cp_tep.read_instance(release / name) for name in ("Monat.xlsx", "Monat")] == [month] * 2
    verdict = cp_tep.check(month, cp_tep.read_plan(release / "Dienstplan.xlsx", month))
    assert (verdict.legal, verdict.objective) == (True, stated(release / "plan.json")["objective"])


@pytest.mark.parametrize("release", SINCE_THE_DESK, ids=lambda path: path.name)
def test_an_unsaved_edit_is_still_on_the_desk(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    with closing(Workspace()) as workspace:
        workspace.open(tmp_path / "month.json", tmp_path / "plan.json")
        assert (
            len(workspace.desk.draft.plan.tours) == len(stated(release / "plan.json")["tours"]) - 1
        )


@pytest.mark.parametrize("release", SINCE_CREWS, ids=lambda path: path.name)
def test_an_office_opens_whole_with_its_past_its_plan_and_its_next_month(release):
    for name in ("begun.json", "begun.xlsx", "Begonnen.xlsx", "next.json"):
        written = stated(release / ("next.json" if name == "next.json" else "begun.json"))
        assert cp_tep.read_instance(release / name) == cp_tep.Instance.from_dict(written)
    month, written = (
        cp_tep.read_instance(release / "office.json"),
        stated(release / "office.plan.json"),
    )
    for name in ("office.plan.json", "office-roster.xlsx", "office-tours.csv"):
        verdict = cp_tep.check(month, cp_tep.read_plan(release / name, month))
        assert (verdict.legal, verdict.objective) == (True, written["objective"])


@pytest.mark.parametrize("release", SINCE_CREWS, ids=lambda path: path.name)
def test_a_published_folder_still_knows_what_it_sent(release, tmp_path):
    shutil.copytree(release / "published", tmp_path, dirs_exist_ok=True)
    month = cp_tep.read_instance(release / "office.json")
    plan = cp_tep.read_plan(release / "office.plan.json")
    shorter = plan.model_copy(update={"tours": plan.tours[1:]})
    again = cp_tep.publish(month, shorter, tmp_path, allow_broken=True)
    assert (again.edition, set(again.to_tell)) == (2, set(plan.tours[0].inspectors))
    assert b"STATUS:CANCELLED" in (tmp_path / "inspectors" / f"{again.to_tell[0]}.ics").read_bytes()


def test_a_transit_week_and_its_plan_open(release):
    week = transit.read_week(release / "week.json")
    assert transit.check(week, transit.read_plan(release / "week.plan.json", week)).legal


def test_folders_of_batches_are_taken_up_again(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    (region,) = cp_tep.solve_many([tmp_path / "month.json"], tmp_path / "regions")
    assert region.skipped
    record = tmp_path / "benchmark" / "bench.json"
    before = stated(record)["runs"]
    done = run("bench", "month.json", "--methods", "greedy", "-t", 30, "--workers", 1, cwd=tmp_path)
    assert done.returncode == 0
    assert [row["seconds"] for row in stated(record)["runs"]] == [row["seconds"] for row in before]
