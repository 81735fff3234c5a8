import pytest

from cp_tep import check, read_plan, write_instance, write_plan
from cp_tep.cli.verify import model_rows
from tests.builders import instance, plan, run, tour

MONTH = instance(days=2)


def verify(folder, given, *options):
    write_instance(MONTH, folder / "month.json")
    write_plan(given, folder / "plan.json")
    return run("verify", "month.json", "plan.json", *options, cwd=folder)


def files(folder):
    return sorted(path.name for path in folder.iterdir())


def test_an_optimal_plan_is_proven_and_the_model_is_written(tmp_path):
    done = verify(tmp_path, plan(tour(0), tour(1)), "--write-model", "model.lp")
    assert done.returncode == 0, done.stderr
    assert "proves it optimal" in done.stdout
    assert files(tmp_path) == ["model.lp", "month.json", "plan.json"]


@pytest.mark.slow
def test_a_better_plan_is_written_to_a_file_of_its_own(tmp_path):
    done = verify(tmp_path, plan(tour(0)), "--mip-solver", "scip")
    assert done.returncode == 0, done.stderr
    assert "ERROR" not in done.stderr
    assert check(MONTH, read_plan(tmp_path / "plan.better.json")).objective == 1600
    assert len(read_plan(tmp_path / "plan.json").tours) == 1


def test_a_damaged_plan_is_rejected_with_its_rule(tmp_path):
    done = verify(tmp_path, plan(tour(0, sections=("a", "c"))))
    assert done.returncode == 1
    assert "route: " in done.stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "plan.json"], "is also an input"),
        (["--write-model", "model.txt"], ".mps or .lp"),
        (["--write-model", "missing/model.lp"], "create its folder"),
        (["--mip-solver", "hihgs"], 'did you mean "highs"'),
    ],
)
def test_bad_options_are_refused(tmp_path, options, message):
    done = verify(tmp_path, plan(tour(0)), *options)
    assert done.returncode == 2
    assert message in done.stderr
    assert files(tmp_path) == ["month.json", "plan.json"]


def test_the_summary_has_figures_only_for_an_integer_program():
    assert model_rows({"seconds_to_first_plan": 1.0}) == []
    figures = {"rows": 5, "columns": 250, "nonzeros": 9, "all_columns": 2000, "root_lp": 7.5}
    assert model_rows(figures)[3:] == [("columns generated", "12.50 %"), ("root LP", "7.5")]
