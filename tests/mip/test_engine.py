import pytest

from cp_tep.mip import tuning
from cp_tep.mip.engine import BranchAndBound, solve_lp
from cp_tep.mip.reports import Bound, Figures, Solution
from tests.mip.months import week, whole_model


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_solutions_and_bounds_are_reported_before_the_end(solver, tmp_path):
    program, reports = whole_model(week(duty_types=4))[1], []
    assert BranchAndBound(program, solver)(reports.append, tmp_path)
    *early, best, _ = reports
    optimum = program.value[best.chosen].sum()
    assert max(program.value[r.chosen].sum() for r in early if isinstance(r, Solution)) == optimum
    assert min(r.value for r in early if isinstance(r, Bound)) >= optimum - 1e-6


def test_without_presolve_the_root_lp_in_the_log_is_the_plain_lp(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_ENTRIES_TO_PRESOLVE", 0)
    program, reports = whole_model(week(duty_types=4))[1], []
    BranchAndBound(program)(reports.append, tmp_path)
    [root] = [report.values["root_lp"] for report in reports if isinstance(report, Figures)]
    assert root == pytest.approx(program.value @ solve_lp(program).point)
