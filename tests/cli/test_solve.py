import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from cp_tep import check, read_instance, read_plan
from tests.builders import date, instance_data, run, tour

# Too hard to be proven optimal before a test has interfered.
HARD = Path(__file__).parents[2] / "instances" / "all-rules.json"
TOO_MANY_HOURS = [{"id": "P", "group": "G", "min_hours": 48}]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and pipes")


@pytest.fixture
def solve(tmp_path):
    def solved(*flags, env=None, **changes):
        (tmp_path / "month.json").write_text(json.dumps(instance_data(days=5, **changes)))
        return run("solve", "month.json", *flags, cwd=tmp_path, env=env)

    return solved


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "test.plan.json"
    path.write_text(json.dumps({"tours": [tour(0, "night", ("b", "b"))]}))
    return path


@contextmanager
def started(*arguments, **options):
    command = [sys.executable, "-m", "cp_tep", "solve", *map(str, arguments), "--workers", "1"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes | options) as process:
        try:
            yield process
        finally:
            process.kill()


def test_the_default_output_is_named_after_the_instance(solve, tmp_path):
    done = solve(name="../Süd: 3", env={"NO_COLOR": "1"})
    assert done.returncode == 0
    assert "Wrote _Süd_ 3.plan.json: optimal, 5 tours." in done.stdout
    assert "\x1b" not in done.stdout + done.stderr
    assert read_plan(tmp_path / "_Süd_ 3.plan.json").objective == 4000


def test_an_infeasible_month_is_explained_and_the_old_plan_stays(solve, old):
    before, done = old.read_bytes(), solve(inspectors=TOO_MANY_HOURS)
    assert (done.returncode, old.read_bytes()) == (1, before)
    assert "P needs 48 h, but the rest rules allow at most 40 h:" in done.stdout
    assert "lower min_hours of P from 48 to 40\n" in done.stdout


def test_no_time_exits_3_and_the_old_plan_stays(solve, old):
    before, done = old.read_bytes(), solve("-t", "0.001")
    assert (done.returncode, old.read_bytes()) == (3, before)
    assert "none was proven impossible" in done.stderr


def test_relax_writes_a_plan_and_exits_1(solve, old):
    done = solve("--relax", inspectors=TOO_MANY_HOURS)
    assert (done.returncode, read_plan(old).status, len(read_plan(old).tours)) == (1, "relaxed", 5)
    assert "hours: P ends the horizon with 40 h, 8 h under the minimum" in done.stdout


def test_relax_explains_what_it_may_not_bend(solve):
    done = solve("--relax", inspectors=TOO_MANY_HOURS, pinned=[{"group": "G", "date": date(9)}])
    assert done.returncode == 1
    assert "remove the pin of G on 2027-03-10" in done.stdout
    assert "min_hours" not in done.stdout


def test_a_replan_lists_its_changes_and_their_price(solve, old):
    done = solve("--from", old, "--keep-before", date(4), "--change-cost", 50, "-o", "new.json")
    assert done.returncode == 0
    assert "P  Fri 2027-03-05  no duty  ->" in done.stdout
    assert "Tours changed: 1, at 50 each: 50, which is not in the cost." in done.stdout


def test_kept_days_that_break_a_rule_are_named(solve, old):
    staff = [{"id": "P", "group": "G", "fixed": [{"date": date(1), "kind": "leave"}]}]
    done = solve("--from", old, "--keep-before", date(1), "-o", "new.json", inspectors=staff)
    assert done.returncode == 0
    assert "note: into_absence: P works 6 h 30 min into leave" in done.stdout
    assert "cp-tep record --until 2027-03-01 makes them the past" in done.stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o nowhere/plan.json", "create its folder"),
        ("-o plan.ods", "cannot be written as .ods"),
        ("-o month.json", "would be lost"),
        ("--keep-before 2027-03-02", "add --from"),
        ("--from test.plan.json --keep-before 2.3.2027", "is not a date"),
        ("--from test.plan.json --keep-before 2027-04-02 -o new.json", "outside the horizon"),
        ("--from test.plan.json --keep-before 2027-03-02", "would be lost"),
        ("--from month.json", "check the order of the files"),
        ("--relax --method greedy", "need method auto"),
    ],
)
def test_bad_input_exits_2_before_solving(solve, old, flags, message):
    before, done = old.read_bytes(), solve(*flags.split(), inspectors=TOO_MANY_HOURS)
    assert (done.returncode, done.stdout, old.read_bytes()) == (2, "", before)
    assert message in done.stderr


@pytest.mark.slow
def test_a_work_limit_repeats(tmp_path):
    for name in "ab":
        assert run("solve", HARD, "--work-limit", 0.4, "-o", tmp_path / name).returncode == 0
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_best_plan(tmp_path, number):
    with started(HARD, "-t", 600, "-o", tmp_path / "plan.json") as process:
        next(line for line in process.stderr if "objective" in line and "objective -" not in line)
        process.send_signal(number)
        assert process.wait(60) == 0
    assert check(read_instance(HARD), read_plan(tmp_path / "plan.json")).legal


@pytest.mark.slow
def test_a_killed_run_is_resumed_from_its_saved_plan(tmp_path):
    path = tmp_path / "plan.json"
    with started(HARD, "-t", 600, "-o", path) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.05)
    saved = read_plan(path).objective
    assert run("solve", HARD, "--from", path, "-o", path, "--work-limit", 0.05).returncode == 0
    assert read_plan(path).objective >= saved


@posix
def test_a_closed_pipe_changes_neither_the_plan_nor_the_exit_code(tmp_path):
    (tmp_path / "month.json").write_text(json.dumps(instance_data(days=5)))
    reader, writer = os.pipe()
    os.close(reader)
    with started("month.json", cwd=tmp_path, stdout=writer, stderr=writer) as process:
        os.close(writer)
        assert process.wait(120) == 0
    assert read_plan(tmp_path / "test.plan.json").objective == 4000


@posix
def test_a_plan_on_standard_output_is_all_there_is(solve):
    assert json.loads(solve("-o", "/dev/stdout").stdout)["objective"] == 4000


@pytest.mark.slow
def test_verify_and_write_model_go_with_solve(solve, tmp_path):
    done = solve("--verify", "--write-model", "model.mps", "--mip-solver", "scip")
    assert done.returncode == 0
    assert "The integer program proves it optimal." in done.stdout
    assert "OBJSENSE" in (tmp_path / "model.mps").read_text()
    assert read_plan(tmp_path / "test.plan.json").status == "optimal"


def test_a_flag_for_one_month_is_refused_with_several(solve):
    done = solve("other.json", "-o", "plans", "--relax")
    assert (done.returncode, "--relax is for one instance" in done.stderr) == (2, True)


def test_a_plan_never_replaces_a_table_of_its_instance(solve, tmp_path):
    solve("--method", "greedy")
    run("convert", "month.json", "tables", cwd=tmp_path)
    table = next((tmp_path / "tables").glob("*.csv"))
    before = table.read_bytes()
    assert run("solve", "tables", "-o", table, cwd=tmp_path).returncode == 2
    assert table.read_bytes() == before


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_standard_output_is_an_error_without_a_traceback():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "cp_tep", "schema"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.startswith("error: standard output: cannot be written")


@posix
def test_a_plan_for_a_closed_pipe_is_not_taken_for_infeasible(tmp_path):
    (tmp_path / "month.json").write_text(json.dumps(instance_data(days=5)))
    reader, writer = os.pipe()
    with started("month.json", "-o", "/dev/stdout", cwd=tmp_path, stdout=writer) as process:
        os.close(writer)
        os.close(reader)
        assert process.wait(120) == 2
        assert "error: /dev/stdout: cannot be written" in process.stderr.read()


@posix
@pytest.mark.parametrize("command", ["solve", "verify", "pareto", "transit solve"])
def test_a_signal_ends_a_command_that_is_still_reading(tmp_path, command):
    os.mkfifo(pipe := tmp_path / "month.json")
    words = [*command.split(), pipe.name, *["plan.json"] * (command == "verify")]
    arguments = [sys.executable, "-m", "cp_tep", *words]
    with (
        subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.PIPE) as process,
        pipe.open("w"),
    ):
        process.terminate()
        assert process.wait(60) == 3
        assert process.stderr.read().startswith(b"Stopped.")


@posix
def test_a_crash_in_native_code_is_named_and_the_old_plan_stays(tmp_path, old):
    (tmp_path / "month.json").write_text(json.dumps(instance_data(days=5)))
    code = (
        "import os, resource; from cp_tep.cli import main; from cp_tep.solver import pipeline;"
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0));"
        "pipeline.auto = lambda run: os.abort(); main()"
    )
    before, command = old.read_bytes(), [sys.executable, "-c", code, "solve", "month.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, old.read_bytes()) == (-signal.SIGABRT, before)
    assert done.stderr.endswith("crashed. If it saved a plan, go on with --from test.plan.json\n")


def test_a_warning_about_the_month_is_one_plain_line_whatever_python_is_told(solve):
    done = solve("-t", "0.001", holiday_region="BY", env={"PYTHONWARNINGS": "error"})
    warnings = [line for line in done.stderr.splitlines() if "arning" in line]
    assert (done.returncode, len(warnings)) == (3, 1)
    assert warnings[0].startswith("warning: holiday_region: ")
