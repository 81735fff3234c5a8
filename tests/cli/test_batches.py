import json
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from cp_tep.cli.app import app
from cp_tep.cli.regions import solve_regions
from cp_tep.files.documents import write_instance
from tests.builders import instance, plan, run, tour
from tests.runtime.fakes import Scripted, ended

regions = typer.Typer()


@regions.command()
def solve(instances: list[Path], output: Path | None = None):
    solve_regions(instances, output, time_limit=None)


@pytest.fixture(autouse=True)
def month(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(instance(days=7), "month.json")


@pytest.mark.slow
def test_bench_measures_a_real_run(tmp_path):
    done = run("bench", "month.json", "--methods", "greedy", "--workers", 1)
    assert done.returncode == 0 and "greedy" in done.stdout
    (row,) = json.loads(Path("benchmark/bench.json").read_text())["runs"]
    assert 0 < row["first_plan_seconds"] <= row["seconds"] and row["peak_mb"] > 20
    assert row["trace"][-1][1:] == [row["objective"], row["bound"]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("bench month.json --methods auto,lsn", 'did you mean "lns"'),
        ("bench month.json --seeds 3-1", "whole numbers"),
        ("bench month.json --seeds 0-99999999", "too many"),
        ("bench month.json other.json", "other.json"),
        ("pareto month.json --weights 0.1,half", "must be numbers"),
        ("pareto month.json --weights nan", "from 0 to 1"),
    ],
)
def test_bad_input_leaves_no_folder(arguments, message):
    assert message in str(CliRunner().invoke(app, arguments.split()).exception)
    assert [path.name for path in Path().iterdir()] == ["month.json"]


@pytest.mark.parametrize(
    ("answer", "code"),
    [
        (ended(plan(tour(0))), 0),
        (ended(plan(tour(0)), state="interrupted"), 0),
        (ended(status="infeasible"), 1),
        (ended(state="refused"), 2),
        (ended(state="crashed"), 3),
    ],
)
def test_exit_codes(monkeypatch, answer, code):
    Scripted(lambda _: [answer]).install(monkeypatch)
    assert CliRunner().invoke(regions, ["month.json", "--output", "plans"]).exit_code == code
    assert Path("plans/test.plan.json").exists() == (code == 0)
    if code != 2:
        assert CliRunner().invoke(app, ["pareto", "month.json"]).exit_code == code
        assert Path("test-pareto/rotations-0.plan.json").exists() == (code == 0)
