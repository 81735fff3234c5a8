"""What goes wrong on Windows, with each fault simulated."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from typer.testing import CliRunner

from cp_tep import pareto, read_plan, solve_many, write_instance, write_plan
from cp_tep.cli.app import app
from cp_tep.errors import InputError, InputWarning
from cp_tep.files.saving import ResultFile
from cp_tep.runtime.executors.choice import open_executor
from cp_tep.runtime.processes import pipes
from tests.builders import instance, plan, tour
from tests.files.test_atomic import hold_open
from tests.runtime import jobs
from tests.runtime.fakes import Scripted, ended, saved

POOR, GOOD = plan(tour(0)), plan(tour(0), tour(1))


@pytest.fixture
def executor(monkeypatch):
    return Scripted(lambda _: [saved(POOR), ended(GOOD, 2000)]).install(monkeypatch)


def test_a_save_on_the_way_only_warns_and_the_next_one_succeeds(tmp_path, monkeypatch):
    hold_open(monkeypatch, "plan.json", times=1)
    file = ResultFile(tmp_path / "plan.json", write_plan)
    with pytest.warns(InputWarning, match="close it .* The run goes on"):
        file.save_interim(POOR)
    file.save_final(GOOD)
    assert (file.path.name, read_plan(file.path)) == ("plan.json", GOOD)


def test_solve_keeps_its_plan_when_the_output_stays_open(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(instance(days=5), "month.json")
    Path("roster.csv").write_text("open in Excel")
    hold_open(monkeypatch, "roster.csv")
    with pytest.warns(InputWarning) as caught:
        done = CliRunner().invoke(app, "solve month.json -o roster.csv --work-limit 5")
    assert (done.exit_code, "Wrote roster (2).csv: optimal" in done.stdout) == (0, True)
    assert "close the file" in str(caught[-1].message)
    assert Path("roster.csv").read_text() == "open in Excel"
    assert len(read_plan("roster (2).csv").tours) == 5


def test_a_sweep_goes_on_while_its_table_is_open(tmp_path, monkeypatch, executor):
    hold_open(monkeypatch, "pareto.csv")
    with pytest.warns(InputWarning, match=r"pareto\.csv"):
        pareto(instance(), tmp_path, weights=[0.5])
    assert len(executor.payloads) == 3
    assert ",1600," in (tmp_path / "pareto (2).csv").read_text()


def test_a_region_whose_file_stays_open_is_saved_beside_it_and_taken_up_again(
    tmp_path, monkeypatch, executor
):
    with monkeypatch.context() as patch, pytest.warns(InputWarning):
        hold_open(patch, "test.plan.json")
        (region,) = solve_many([instance()], tmp_path)
    assert (region.path.name, read_plan(region.path).objective) == ("test (2).plan.json", 1600)
    (again,) = solve_many([instance()], tmp_path)
    assert (again.skipped, again.path.name) == (False, "test.plan.json")


def test_a_ledger_that_a_virus_scanner_holds_for_a_moment_costs_nothing(
    tmp_path, monkeypatch, executor
):
    hold_open(monkeypatch, ".cp-tep.json", times=2)
    with pytest.warns(InputWarning):
        solve_many([instance()], tmp_path)
    assert solve_many([instance()], tmp_path)[0].skipped


def test_a_month_on_another_drive_than_its_folder(tmp_path, monkeypatch, executor):
    def between_drives(*_):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    write_instance(instance(), tmp_path / "month.json")
    monkeypatch.setattr(os.path, "relpath", between_drives)
    results = [solve_many([tmp_path / "month.json"], tmp_path / "out")[0] for _ in range(2)]
    assert [(each.status, each.skipped) for each in results] == [
        ("feasible", False),
        ("feasible", True),
    ]


def test_a_folder_is_locked_against_other_processes_until_its_holder_dies(tmp_path, executor):
    code = (
        "import sys; from cp_tep.studies.folder import open_folder\n"
        "with open_folder(sys.argv[1], 'solve'): print(flush=True); input()"
    )
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code, tmp_path], **streams) as holder:
        holder.stdout.readline()
        with pytest.raises(InputError, match="in use by another run"):
            solve_many([instance()], tmp_path)
        for process in (*psutil.Process(holder.pid).children(), holder):
            process.kill()
    assert solve_many([instance()], tmp_path)[0].status == "feasible"


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to one process")
def test_ctrl_c_that_reaches_a_child_does_not_cost_its_plan():
    with open_executor(None, jobs=1, workers=1, useful=1, stop=None) as executor:

        def press_ctrl_c(message):
            if message.kind == "pids":
                os.kill(message.data[0], signal.SIGINT)
                executor.stop.set()

        (outcome,) = jobs.outcomes(executor, [jobs.job(jobs.wait)], press_ctrl_c)
    assert (outcome.state, outcome.value) == ("interrupted", "best so far")


def test_a_child_gets_a_process_group_of_its_own_on_windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(subprocess, "Popen", lambda command, **options: options)
    assert pipes.start_python("-c", "") == {"stdin": subprocess.PIPE, "creationflags": 0x200}


def test_a_crash_is_named_without_any_shell(tmp_path):
    code = (
        "import os; from cp_tep.cli.interrupts import crash_notice\n"
        "with crash_notice('fine.json'): pass\n"
        "with crash_notice('plan.json'): os._exit(7)"
    )
    env = os.environ | {"PATH": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert done.stderr.splitlines()[0].endswith("go on with --from plan.json")
    assert done.stderr.count("error:") == 1
