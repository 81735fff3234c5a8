import pytest

from cp_tep import InputError, solve
from cp_tep.solver import warm_cpsat
from cp_tep.solver.search import Search
from tests import builders
from tests.mip.months import enumerated


@pytest.mark.parametrize("seed", range(24))
def test_lists_that_start_with_one_tour_end_in_the_true_proof(seed, monkeypatch):
    """Without a warm start, the first lists hold no plan or a poor one, which proves nothing."""
    monkeypatch.setattr(warm_cpsat, "FIRST_LIST", 1)
    monkeypatch.setattr(Search, "improve", lambda _: None)
    instance, best = enumerated(seed)
    result = solve(instance, method="cpsat", work_limit=20, seed=0)
    assert result.status == ("infeasible" if best is None else "optimal")
    assert result.bound == best


def test_the_search_gives_the_start():
    result = solve(builders.instance(), method="cpsat", work_limit=20)
    assert result.status == "optimal"
    assert 0 < result.statistics["objective_of_warm_start"] <= result.plan.objective


def test_a_month_with_too_many_tours_is_refused(monkeypatch):
    monkeypatch.setattr(warm_cpsat, "MOST_TOURS", 10)
    with pytest.raises(InputError, match=r"294 tours.*use method auto"):
        solve(builders.instance(), method="cpsat")
