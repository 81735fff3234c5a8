import threading
from dataclasses import replace

import pytest

from cp_tep import SolverError, check, solve
from cp_tep.mip import size, verification
from cp_tep.mip.verification import Verification, best_known, verify
from tests import builders
from tests.builders import plan, tour

pytestmark = pytest.mark.usefixtures("in_process")

MONTH = builders.instance(days=2)
TIRING = plan(tour(0, "night"), tour(1, sections=("b", "b")))
BEST, POOR = plan(tour(0), tour(1)), plan(tour(0, sections=("b", "c")))


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_the_best_plan_is_proven_optimal(solver):
    result = verify(MONTH, BEST, mip_solver=solver)
    assert (result.status, result.bound, result.gap, result.better) == ("optimal", 1600, 0, None)


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_a_poor_plan_is_beaten_whatever_bound_it_states(solver):
    claim = POOR.model_copy(update={"status": "optimal", "bound": 240})
    result = verify(MONTH, claim, mip_solver=solver)
    assert (result.status, result.verdict.objective, result.bound) == ("improved", 240, 1600)
    assert result.gap == pytest.approx(1360 / 240)
    assert result.better.objective == check(MONTH, result.better).objective == 1600


def test_an_illegal_plan_is_rejected_with_its_rule():
    result = verify(MONTH, TIRING)
    assert result.status == "illegal"
    assert [violation.rule for violation in result.verdict.violations] == ["rest"]


def test_feasibility_is_proven_even_if_the_whole_model_is_too_large(monkeypatch):
    monkeypatch.setattr(size, "free_memory", lambda: 100)
    result = verify(MONTH, BEST)
    assert (result.status, result.bound) == ("feasible", None)
    assert "GB are free" in result.reason


def test_nothing_is_claimed_if_it_is_stopped_at_once():
    stop = threading.Event()
    stop.set()
    assert verify(MONTH, BEST, stop=stop).status == "unknown"


@pytest.mark.parametrize(
    ("given", "lie", "message"),
    [
        (BEST, {"profit": 1}, "worth 1600, not 1"),
        (TIRING, {"violations": ()}, "breaks leave_0_0_2, arrive_0_1_0"),
    ],
)
def test_a_checker_that_disagrees_with_the_model_is_caught(given, lie, message, monkeypatch):
    monkeypatch.setattr(verification, "check", lambda *both: replace(check(*both), **lie))
    with pytest.raises(SolverError, match=message):
        verify(MONTH, given)


@pytest.mark.parametrize(
    ("own", "found", "expected"),
    [(1700, 1600, ("optimal", 1600)), (1700, 1800, ("feasible", 1700))],
)
def test_a_solved_plan_keeps_the_lower_bound(own, found, expected):
    solved = solve(MONTH, method="mip").plan.model_copy(update={"bound": own})
    merged = best_known(MONTH, solved, Verification("feasible", check(MONTH, solved), found))
    assert (merged.status, merged.bound) == expected
