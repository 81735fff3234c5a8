import time

import pytest

from cp_tep.mip import engine
from cp_tep.mip.engine import BranchAndBound, lp_value
from cp_tep.mip.reports import Bound, Solution
from cp_tep.mip.size import estimated_size
from tests.mip.months import week, whole_model


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_solutions_and_bounds_are_reported_before_the_end(solver, tmp_path):
    program, reports = whole_model(week()).program, []
    assert BranchAndBound(program, solver, with_lp=True)(reports.append, tmp_path)
    *early, best, _ = reports
    optimum = program.value[best.chosen].sum()
    assert max(program.value[r.chosen].sum() for r in early if isinstance(r, Solution)) == optimum
    assert min(r.value for r in early if isinstance(r, Bound)) >= optimum - 1e-6


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize(("seconds", "gap"), [(0, 0), (0.02, 0), (0.06, 0), (60, 0.3)])
def test_a_run_that_is_cut_short_claims_no_false_proof(solver, seconds, gap, tmp_path):
    program, whole, cut = whole_model(week(duty_types=4)).program, [], []
    BranchAndBound(program, "scip")(whole.append, tmp_path)
    assert BranchAndBound(program, solver, time.time() + seconds, gap)(cut.append, tmp_path)
    assert min(r.value for r in cut if isinstance(r, Bound)) >= whole[-1].value - 0.5


def test_an_lp_that_highs_leaves_undecided_has_no_result(monkeypatch):
    program, real = whole_model(week(duty_types=4)).program, engine.model_proto

    def refused(*arguments, **options):
        model = real(*arguments, **options)
        model.variables.ids.append(0)
        return model

    monkeypatch.setattr(engine, "model_proto", refused)
    assert lp_value(program) is None


def test_the_size_is_known_before_the_model_is_built():
    model = whole_model(week())
    size, program = estimated_size(model.restriction.problem), model.program
    assert len(program.value) <= size.columns <= 1.5 * len(program.value)
    assert len(program.row) <= size.entries <= 2 * len(program.row)


def test_the_lp_has_no_value_where_mathopt_raises_as_on_windows(monkeypatch):
    def refuse(*_):
        raise RuntimeError("HiGHS ended without a verdict")

    monkeypatch.setattr(engine.mathopt, "solve", refuse)
    assert lp_value(whole_model(week(duty_types=4)).program) is None
