import os
import subprocess
import sys
from pathlib import Path

import pytest

from cp_tep import SolverError
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.runtime.processes import run_in_child
from tests.runtime import calls
from tests.runtime.jobs import is_gone, wait_until

ROOT = Path(__file__).parents[2]


def test_reports_and_the_result_arrive_and_what_a_solver_prints_does_not(capfd):
    reports = []
    assert run_in_child(calls.chatty, reports.append, Budget()) == "done"
    assert reports == ["half"]
    assert capfd.readouterr() == ("", "")


def test_a_job_that_hangs_is_killed_when_the_budget_ends():
    budget, reports = Budget(), []
    with pytest.raises(OutOfBudgetError):
        run_in_child(calls.hanging, lambda each: (reports.append(each), budget.close()), budget)
    [(pid, folder)] = reports
    assert is_gone(pid)
    assert not folder.exists()


def test_a_crash_gives_its_last_words_and_a_remedy():
    with pytest.raises(SolverError, match="code 134: std::bad_alloc; try the other MIP solver"):
        run_in_child(calls.crashing, print, Budget(), "try the other MIP solver")


@pytest.mark.skipif(os.name != "posix", reason="Windows does not tell a kill from an exit")
def test_a_kill_points_to_the_memory_and_not_to_the_log():
    with pytest.raises(SolverError, match=r"\(signal 9\), perhaps for want of memory; try"):
        run_in_child(calls.killed, print, Budget(), "try the other MIP solver")


def test_the_child_does_not_outlive_a_killed_parent():
    script = (
        "from cp_tep.runtime.budget import Budget\n"
        "from cp_tep.runtime.processes import run_in_child\n"
        "from tests.runtime.calls import hanging\n"
        "run_in_child(hanging, lambda both: print(*both, flush=True), Budget())"
    )
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as parent:
        pid, folder = parent.stdout.readline().strip().split(maxsplit=1)
        parent.kill()
    wait_until(lambda: is_gone(int(pid)))
    assert not Path(folder).exists()
