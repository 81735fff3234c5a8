import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.builders import run
from tests.transit.builders import chain, week_data

SAMPLES = Path(__file__).parents[2] / "instances" / "transit"


def test_from_a_table_to_a_checked_plan(tmp_path):
    def transit(*words):
        return run("transit", *words, cwd=tmp_path)

    rules = "--rules", SAMPLES / "rules.json"
    assert transit("import", str(SAMPLES / "tasks.csv"), *rules, "-o", "week.json").returncode == 0
    solved = transit("solve", "week.json", "--method", "sequential", "--work-limit", "1")
    assert solved.returncode == 0
    assert "split weekends" in solved.stdout
    assert "No legal plan has fewer than 2." in solved.stdout
    plan = json.loads((tmp_path / "week.plan.json").read_text("utf-8"))
    checked = transit("check", "week.json", "week.plan.json", "--json")
    assert (checked.returncode, checked.stderr) == (0, "")
    assert round(json.loads(checked.stdout)["total_cost"], 6) == plan["total_cost"]
    (tmp_path / "week.plan.json").write_text(json.dumps(plan | {"rows": plan["rows"][1:]}))
    checked = transit("check", "week.json", "week.plan.json")
    assert checked.returncode == 1
    assert "is in 0 rows" in checked.stdout
    assert "states roster_cost" in checked.stderr


def test_an_infeasible_week_exits_1_and_bad_input_2(tmp_path):
    (tmp_path / "week.json").write_text(json.dumps(week_data(chain(300))))
    assert run("transit", "solve", "week.json", cwd=tmp_path).returncode == 1
    refused = run("transit", "solve", "week.json", "-o", "week.json", cwd=tmp_path)
    assert (refused.returncode, "is also an input" in refused.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["week.json"]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGTERM to catch")
@pytest.mark.slow
def test_a_run_is_resumed_after_a_kill_and_sigterm_ends_it_with_a_plan(tmp_path):
    feed = str(SAMPLES / "feed"), "--week", "2027-03-01"
    assert run("transit", "import", *feed, "-o", "week.json", cwd=tmp_path).returncode == 0
    command = [sys.executable, "-m", "cp_tep", "transit", "solve", "week.json", "-t", "300"]
    path = tmp_path / "week.plan.json"
    with subprocess.Popen(command, cwd=tmp_path) as process:
        while process.poll() is None and not path.exists():
            time.sleep(0.05)
        process.kill()
    saved = json.loads(path.read_text("utf-8"))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "--from", path], cwd=tmp_path, **pipes) as process:
        process.stderr.readline()
        # Its readers leave, which must not cost the plan or change the exit code.
        process.stdout.close()
        process.stderr.close()
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 0
    assert json.loads(path.read_text("utf-8"))["total_cost"] <= saved["total_cost"]
    assert run("transit", "check", "week.json", path, cwd=tmp_path).returncode == 0


def test_checking_loads_no_solver():
    code = "from cp_tep.transit import check, read_plan; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "numpy", "ortools"} & set(loaded)
