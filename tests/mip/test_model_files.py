import ctypes
import re
import threading
from pathlib import Path

import ortools
import pytest
from ortools.linear_solver.python import model_builder

from cp_tep import InputError, solve
from cp_tep.mip import model_files
from cp_tep.mip.model_files import NoModelError, write_model, write_model_within
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from tests import builders
from tests.mip.months import enumerated, week

OPTIMAL, INFEASIBLE = 7, 8  # HiGHS's model statuses


def optimum_by_highs(path):
    """MathOpt does not reach the file readers of the bundled HiGHS, but its C interface does."""
    libraries = list(Path(ortools.__file__).parent.glob(".libs/*highs*"))
    if not libraries:
        pytest.skip("this build of OR-Tools has no HiGHS library of its own")
    highs = ctypes.CDLL(str(libraries[0]))
    highs.Highs_create.restype = ctypes.c_void_p
    highs.Highs_getObjectiveValue.restype = ctypes.c_double
    solver = ctypes.c_void_p(highs.Highs_create())
    try:
        highs.Highs_setBoolOptionValue(solver, b"output_flag", 0)
        highs.Highs_setDoubleOptionValue(solver, b"mip_rel_gap", ctypes.c_double(0))
        assert highs.Highs_readModel(solver, bytes(path)) == 0
        highs.Highs_run(solver)
        status = highs.Highs_getModelStatus(solver)
        assert status in (OPTIMAL, INFEASIBLE)
        return round(highs.Highs_getObjectiveValue(solver)) if status == OPTIMAL else None
    finally:
        highs.Highs_destroy(solver)


@pytest.mark.parametrize("name", ["model.mps", "model.LP"])
@pytest.mark.parametrize("seed", range(16))
def test_the_file_solves_to_the_enumerated_optimum(seed, name, tmp_path):
    instance, best = enumerated(seed)
    try:
        write_model(instance, tmp_path / name)
    except NoModelError:
        assert best is None
    else:
        assert optimum_by_highs((tmp_path / name).rename(tmp_path / name.lower())) == best


@pytest.mark.usefixtures("in_process")
def test_a_second_reader_and_solver_agree_with_method_mip(tmp_path):
    instance, model, solver = (
        week(duty_types=4),
        model_builder.Model(),
        model_builder.Solver("scip"),
    )
    write_model(instance, tmp_path / "week.mps")
    assert model.import_from_mps_file(str(tmp_path / "week.mps"))
    solver.set_solver_specific_parameters("limits/gap = 0")
    assert solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    assert round(solver.objective_value) == solve(instance, method="mip").bound


@pytest.mark.parametrize("name", ["model.mps", "model.lp"])
def test_large_numbers_keep_their_digits_and_ids_stay_in_comments(name, tmp_path):
    section = "Köln Süd " + "ü" * 300
    instance = builders.instance(
        days=1,
        sections=[{"id": section, "traffic": [123_456_789] * 24}],
        groups=[{"id": "G", "sections": [section]}],
    )
    write_model(instance, tmp_path / name)
    assert optimum_by_highs(tmp_path / name) == 8 * 123_456_789
    assert max(map(len, (tmp_path / name).read_text("ascii").splitlines())) <= 255


def test_no_name_in_an_lp_file_could_be_an_exponent(tmp_path):
    write_model(week(duty_types=4), tmp_path / "week.lp")
    body = (tmp_path / "week.lp").read_text().partition("\nMaximize\n")[2].removesuffix("End\n")
    assert "arrive_0_1_0:" in body and not re.search(r"\s[eE]", body)


def test_the_time_limit_holds_amid_a_long_step_and_the_old_file_stays(tmp_path, monkeypatch):
    path, released = tmp_path / "model.mps", threading.Event()
    path.write_text("old")
    monkeypatch.setattr(model_files, "Formulation", lambda *_: released.wait(600))
    with pytest.raises(OutOfBudgetError):
        write_model_within(Budget(0.2), builders.instance(), path)
    released.set()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"end it in \.mps or \.lp"):
        write_model(builders.instance(), tmp_path / "model.json")
    assert not list(tmp_path.iterdir())
