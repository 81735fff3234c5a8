import pytest

from cp_tep import InputError, solve
from cp_tep.solver.params import SearchParams
from cp_tep.solver.warm_cpsat import CpsatParams, cpsat
from tests import builders
from tests.mip.months import enumerated
from tests.solver.support import solved


@pytest.mark.parametrize("seed", range(24))
def test_lists_that_start_with_one_tour_end_in_the_true_proof(seed):
    """Without a warm start, the first lists hold no plan or a poor one, which proves nothing."""
    instance, best = enumerated(seed)
    result = solved(instance, CpsatParams(first_size=1, warm_start=SearchParams()), 20, cpsat)
    assert result.status == ("infeasible" if best is None else "optimal")
    assert result.bound == best


def test_the_search_gives_the_start():
    result = solve(builders.instance(), method="cpsat", work_limit=20)
    assert result.status == "optimal"
    assert 0 < result.statistics["objective_of_warm_start"] <= result.plan.objective


def test_a_month_with_too_many_tours_is_refused():
    with pytest.raises(InputError, match=r"294 tours.*use method auto"):
        solved(builders.instance(), CpsatParams(most_tours=10), 20, cpsat)
