import json
import threading

import numpy as np
import pytest

from cp_tep.checker import check
from cp_tep.errors import InputError
from cp_tep.files.documents import read_plan, write_instance, write_plan
from cp_tep.generator import generate
from cp_tep.runtime import limits
from cp_tep.runtime.processes.pipes import to_json
from cp_tep.studies.folder import open_folder
from cp_tep.studies.regions import solve_many
from tests.builders import instance, plan, tour
from tests.runtime.fakes import Scripted, ended, saved

POOR, GOOD = plan(tour(0)), plan(tour(0), tour(1))


@pytest.fixture
def executor(monkeypatch):
    return Scripted(lambda _: [ended(GOOD, 2000)]).install(monkeypatch)


@pytest.mark.slow
def test_a_stop_keeps_the_best_plan_and_a_rerun_improves_on_it(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "KILL_SECONDS", 60)
    monkeypatch.setattr(limits, "LAST_WORD_SECONDS", 60)
    month, stop = generate(days=7, inspectors=12), threading.Event()

    def on_progress(name, now):
        if now.objective is not None:
            stop.set()

    (first,) = solve_many([month], tmp_path, method="lns", on_progress=on_progress, stop=stop)
    assert first.status == "interrupted"
    assert check(month, read_plan(first.path)).objective == first.plan.objective
    (second,) = solve_many([month], tmp_path, gap=1)
    assert not second.skipped and second.plan.objective >= first.plan.objective
    assert second.status in ("feasible", "optimal") and second.plan.bound <= first.plan.bound


def test_failures_stop_nothing_and_a_rerun_takes_up_only_what_is_unfinished(tmp_path, executor):
    scripts = {
        "crash": [saved(POOR), ended(state="crashed")],
        "illegal": [ended(plan(tour(0), tour(0)))],
        "impossible": [ended(status="infeasible", reason="no staff")],
        "fine": [ended(GOOD, 2000)],
    }
    executor.script = lambda payload: scripts[payload["instance"]["name"]]
    months = [tmp_path / "missing.json", *(instance(name=name) for name in scripts)]
    results = solve_many(months, tmp_path)
    assert [r.status for r in results] == [
        "refused",
        "crashed",
        "crashed",
        "infeasible",
        "feasible",
    ]
    assert sorted(p.name for p in tmp_path.glob("*.plan.json")) == [
        "crash.plan.json",
        "fine.plan.json",
    ]

    executor.script, executor.payloads = lambda _: [ended(GOOD, 2000)], []
    results = solve_many(months, tmp_path)
    assert [r.skipped for r in results] == [False, False, False, True, True]
    assert [len(p["start"]["tours"]) if p["start"] else None for p in executor.payloads] == [
        1,
        None,
    ]
    assert (results[1].plan.objective, results[3].reason) == (1600, "no staff")


def test_a_worse_plan_never_replaces_a_better_one(tmp_path, executor):
    executor.script = lambda _: [saved(GOOD), saved(POOR), ended(POOR, 1600)]
    (result,) = solve_many([instance()], tmp_path)
    assert (result.status, read_plan(result.path).objective) == ("optimal", 1600)


def test_a_changed_instance_is_planned_again_and_its_old_plan_kept(tmp_path, executor):
    path, out = tmp_path / "month.json", tmp_path / "out"
    write_instance(instance(), path)
    before = solve_many([path], out)[0].path.read_bytes()
    path.write_text(json.dumps(instance(note="the same month").to_dict(), indent=7))
    assert solve_many([path], out)[0].skipped

    write_instance(instance(days=7), path)
    executor.script = lambda _: [ended(status="infeasible")]
    assert solve_many([path], out)[0].status == "infeasible"
    assert not (out / "test.plan.json").exists()
    assert (out / "outdated" / "1.test.plan.json").read_bytes() == before


def test_instances_with_one_name_keep_their_own_files_in_any_order(tmp_path, executor):
    paths = [tmp_path / f"{days}.json" for days in (7, 8, 9)]
    for path, name in zip(paths, ("../Süd", "../Süd", "../süd"), strict=True):
        write_instance(instance(name=name, days=int(path.stem)), path)
    first = solve_many([*paths[:2], paths[0]], tmp_path / "out")
    assert [r.path.name for r in first] == ["_Süd.plan.json", "_Süd-2.plan.json"]
    again = solve_many(paths[::-1], tmp_path / "out")
    assert [(r.name, r.skipped) for r in again] == [
        ("_süd-3", False),
        ("_Süd-2", True),
        ("_Süd", True),
    ]


def test_files_of_others_and_edited_plans_are_left_alone(tmp_path, executor):
    (tmp_path / "taken.plan.json").write_text("mine")
    taken, ours = solve_many([instance(name="taken"), instance()], tmp_path)
    assert taken.status == "refused" and "would be lost" in taken.reason
    assert (tmp_path / "taken.plan.json").read_text() == "mine"

    write_plan(POOR, ours.path)
    (edited,) = solve_many([instance()], tmp_path)
    assert edited.skipped and edited.plan.objective == 800
    (changed,) = solve_many([instance(days=7)], tmp_path)
    assert changed.status == "refused" and read_plan(ours.path) == POOR


def test_a_folder_in_use_or_of_another_command_or_a_file_is_refused(tmp_path):
    with open_folder(tmp_path, "bench") as folder:
        folder.save()
        with pytest.raises(InputError, match="in use"):
            solve_many([instance()], tmp_path)
    with pytest.raises(InputError, match="cp-tep bench"):
        solve_many([instance()], tmp_path)
    with pytest.raises(InputError, match="name a folder"):
        solve_many([instance()], tmp_path / "plan.json")


def test_numpys_numbers_are_taken_as_solve_takes_them(tmp_path, executor):
    solve_many([instance()], tmp_path, time_limit=np.int64(5), seed=np.int64(3))
    (payload,) = json.loads(to_json(executor.payloads))
    assert (payload["options"]["time_limit"], payload["options"]["seed"]) == (5, 3)


@pytest.mark.parametrize(
    "options", [{"time_limit": 0}, {"method": "lsn"}, {"seed": -1}, {"jobs": 0}, {"scheduler": ""}]
)
def test_bad_options_are_refused(tmp_path, options):
    with pytest.raises(InputError, match=next(iter(options))):
        solve_many([instance()], tmp_path, **options)
