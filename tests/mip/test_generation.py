import numpy as np
import pytest

from cp_tep.mip.engine import solve_lp
from cp_tep.mip.generation import ColumnGeneration
from cp_tep.mip.integrated import start_blocks
from cp_tep.mip.pricing import CoarsePricer, Pricer
from cp_tep.mip.reports import Bound
from tests.mip.months import week, whole_model


@pytest.mark.parametrize("coarse", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_generation_reaches_the_full_lp_on_a_part_of_the_columns(seed, coarse):
    compiled, program = whole_model(week(seed, duty_types=16))
    pricer = CoarsePricer(program, start_blocks(compiled)) if coarse else Pricer(program)
    reports = []
    generated = ColumnGeneration(pricer)(reports.append, None)
    full = program.value @ solve_lp(program).point
    bounds = [report.value for report in reports if isinstance(report, Bound)]
    assert reports[-1].values["root_lp"] == pytest.approx(full)
    assert bounds[-1] == pytest.approx(full)
    assert min(bounds) >= full - 1e-4
    assert generated.columns.mean() < 0.7


@pytest.mark.parametrize("seed", range(20))
def test_a_coarse_reduced_cost_never_underestimates_a_fine_one(seed):
    compiled, program = whole_model(week(seed % 2, duty_types=16))
    pricer, arcs = CoarsePricer(program, start_blocks(compiled)), program.columns["arc"].span
    duals = np.random.default_rng(seed).normal(0, 10.0 ** (seed % 4), len(program.upper))
    fine, coarse = Pricer(program).reduced_costs(duals), pricer.coarse_reduced_costs(duals)
    assert len(coarse) < len(fine[arcs])
    assert (coarse[pricer.coarse_arc] >= fine[arcs] - 1e-9).all()
    assert np.maximum(pricer.reduced_costs(duals), 0) == pytest.approx(np.maximum(fine, 0))


def test_blocks_are_two_hours_long():
    compiled = whole_model(week(duty_types=16))[0]
    hours = compiled.timetable.starts // 60
    assert start_blocks(compiled).tolist() == [*(hours // 2), 12]
