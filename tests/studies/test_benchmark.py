import csv
import errno
import json
import os

import pytest

from cp_tep.errors import InputError
from cp_tep.studies.benchmark import runner
from cp_tep.studies.benchmark.records import contradictions
from cp_tep.studies.solving import Runner
from tests.builders import instance, plan, tour
from tests.runtime.fakes import Scripted, ended, progress, saved

POOR, GOOD = plan(tour(0)), plan(tour(0), tour(1))


@pytest.fixture
def scripts():
    return {
        "auto": [progress(1, 800), progress(2, 800), progress(3, 1600, 2400), ended(GOOD, 2400)],
        "greedy": [progress(5, 800, 2000), ended(POOR, 2000)],
        "lns": [progress(4, 800), saved(POOR), progress(6, 1700), ended(state="crashed")],
        "cpsat": [ended(state="refused", reason="=too large")],
    }


@pytest.fixture
def executor(monkeypatch, scripts):
    scripted = Scripted(lambda payload: scripts[payload["options"]["method"]])
    return scripted.install(monkeypatch)


def bench(folder, methods, months=None, seeds=(0,), time_limit=10):
    months = months or [instance()]
    return runner.run_benchmark(
        months, folder, methods=methods, seeds=seeds, time_limit=time_limit, runner=Runner()
    )


def test_every_run_is_a_row_with_its_gap_to_the_best_bound(tmp_path, executor, scripts):
    rows = {row.method: row for row in bench(tmp_path, list(scripts)).rows}
    figures = {
        method: (r.status, r.first_plan_seconds, r.objective, r.gap, r.auto_reached_seconds)
        for method, r in rows.items()
    }
    assert figures == {
        "auto": ("feasible", 1, 1600, 0.25, None),
        "greedy": ("feasible", 5, 800, 1.5, 1),
        "lns": ("crashed", 4, 800, 1.5, 1),
        "cpsat": ("refused", None, None, None, None),
    }
    first = json.loads((tmp_path / "bench.json").read_text())["runs"][0]
    assert (first["trace"], first["peak_mb"]) == ([[1, 800, None], [3, 1600, 2400]], 5)
    assert json.loads((tmp_path / first["plan"]).read_text())["objective"] == 1600
    table = csv.DictReader((tmp_path / "bench.csv").read_text("utf-8-sig").splitlines())
    assert {row["method"]: row["reason"] for row in table}["cpsat"] == "'=too large"
    assert "seed 0, 25 % at 3 s" in (tmp_path / "bench.html").read_text()


def test_a_rerun_adds_only_what_is_missing(tmp_path, executor, scripts):
    greedy, scripts["greedy"] = scripts["greedy"], [ended(POOR, state="interrupted")]
    first = bench(tmp_path, ["auto", "greedy"])
    assert (len(first.rows), first.missing) == (1, 1)
    scripts["greedy"] = greedy
    second = bench(tmp_path, ["auto", "greedy"], [instance(name="b"), instance()], seeds=[0, 1])
    assert (len(second.rows), second.missing, len(executor.payloads)) == (8, 0, 2 + 7)
    assert all(payload["start"] is None for payload in executor.payloads)
    (tmp_path / "runs" / "b.auto.1.json").unlink()
    assert len(bench(tmp_path, ["auto"], [instance(name="b")], seeds=[0, 1]).rows) == 8
    assert len(executor.payloads) == 10


def test_the_runs_of_a_changed_instance_leave_the_table(tmp_path, executor):
    bench(tmp_path, ["auto", "greedy"])
    assert [row.method for row in bench(tmp_path, ["auto"], [instance(days=7)]).rows] == ["auto"]
    assert len(executor.payloads) == 3 and len(list((tmp_path / "outdated").iterdir())) == 4


def test_another_limit_or_an_edited_table_is_refused_before_any_run(tmp_path, executor):
    bench(tmp_path, ["auto"])
    with pytest.raises(InputError, match="-t 10 and --workers 1"):
        bench(tmp_path, ["greedy"], time_limit=20)
    (tmp_path / "bench.csv").write_text("my notes")
    with pytest.raises(InputError, match="was edited"):
        bench(tmp_path, ["greedy"])
    assert len(executor.payloads) == 1


def test_an_edited_record_does_not_pass_for_a_checked_run(tmp_path, executor):
    bench(tmp_path, ["auto"])
    record = tmp_path / "runs" / "test.auto.0.json"
    record.write_text(record.read_text().replace("1600", "2000"))
    with pytest.raises(InputError, match=r"test\.auto\.0\.json: was edited; delete it"):
        bench(tmp_path, ["auto"])


def test_a_full_disk_keeps_the_finished_runs_for_a_rerun(tmp_path, executor, monkeypatch):
    def full_from_the_second_run(_handle):
        if len(executor.payloads) > 1:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="free some space"):
        patch.setattr(os, "fsync", full_from_the_second_run)
        bench(tmp_path, ["auto", "greedy"])
    assert [row.objective for row in bench(tmp_path, ["auto", "greedy"]).rows] == [1600, 800]
    assert len(executor.payloads) == 3 and not list(tmp_path.rglob("*.tmp"))


def test_a_bound_below_the_plan_of_another_method_is_pointed_out(tmp_path, executor, scripts):
    scripts["greedy"] = [ended(POOR, 900)]
    assert list(contradictions(bench(tmp_path, ["auto", "greedy"]).rows)) == [
        "the bound of greedy on test is below a plan of 1600"
    ]
