import numpy as np
import pytest

from cp_tep.compiler import Anchor, compile_instance
from cp_tep.mip import tuning
from cp_tep.mip.columns import Columns
from cp_tep.mip.engine import lp_value
from cp_tep.mip.generation import ColumnGeneration
from cp_tep.mip.pricing import Graph, Pricer
from cp_tep.mip.simplex import WarmSimplex
from cp_tep.mip.size import all_tours
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run, Settings
from heuristics.priced_tours import PricedTours
from heuristics.problem import MINUS_INF, Part, Rosters
from heuristics.tourlist import GROUP, tours_of
from tests import builders
from tests.heuristics.support import compiled_instances, priced_values, worker_for
from tests.mip.months import week, whole_model


def random_prices(problem, seed):
    rng, rows = np.random.default_rng(seed), problem.rows
    price = rng.exponential(100, len(rows.limit)) * (rng.random(len(rows.limit)) < 0.3)
    return np.minimum(price / rows.unit, rows.cost)


def blocks(compiled):
    return compiled.timetable.starts // tuning.BLOCK_MINUTES


def assert_best_routes(problem, seed):
    price = random_prices(problem, seed)
    routes, tours = PricedTours(problem, price), all_tours(problem, 0)
    listed = np.full(problem.shape, MINUS_INF)
    np.maximum.at(listed, tuple(tours[:, :3].T), priced_values(problem, price, tours))
    for group, expected in enumerate(listed):
        value, best = routes.best(group)
        assert value == pytest.approx(expected)
        assert priced_values(problem, price, best[value > MINUS_INF]) == pytest.approx(
            value[value > MINUS_INF]
        )
        assert all(
            t in tours[tours[:, GROUP] == group].tolist() for t in best[value > MINUS_INF].tolist()
        )


def test_each_duty_gets_the_best_of_its_listed_tours():
    for seed, (*_, compiled) in enumerate(compiled_instances(range(30))):
        assert_best_routes(compiled.problem, seed)


def test_a_kept_tour_is_priced_with_its_bonus():
    anchor = Anchor(builders.plan(builders.tour(0, sections=("c", "c"))), change_cost=5000)
    assert_best_routes(compile_instance(builders.instance(days=2), anchor).problem, 0)


@pytest.mark.parametrize("seed", range(6))
def test_both_levels_price_as_the_roster_dp_does(seed):
    compiled = compile_instance(week(seed % 2, duty_types=24))
    problem, price = compiled.problem, random_prices(compiled.problem, seed)
    plain, coarse = Pricer(problem), Pricer(problem, blocks(compiled))
    rosters, whole = Rosters.empty(problem), Part.whole(problem)
    bound = plain.price(price, tours_of(rosters, whole), rosters, whole)
    shares = worker_for(problem).best_rosters(price, rosters.copy(), 0)
    assert bound == pytest.approx(
        shares.sum() + (price * problem.rows.limit)[: problem.rows.first_resource].sum()
    )
    columns = Columns.of_rosters(problem, rosters)
    assert len(columns | columns) == len(columns) > len(columns.tours) > 0
    assert coarse.price(price, columns.tours, rosters, whole) == pytest.approx(bound)
    priced = coarse.counts["coarse_arcs_priced"] + coarse.counts["fine_arcs_priced"]
    assert priced < plain.counts["fine_arcs_priced"] == coarse.counts["arcs_to_price"]

    value = PricedTours(problem, price).best(0)[0]
    fine, rough = (Graph(problem, 0, value, block).through() for block in (None, blocks(compiled)))
    assert (rough >= fine - 1e-6).all()


@pytest.mark.parametrize("coarse", [False, True])
@pytest.mark.slow
def test_generation_reaches_the_full_lp_on_a_part_of_the_tours(coarse, monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_ROSTERS", 1)
    run = Run(week(duty_types=16), Budget(), Settings())
    generation = ColumnGeneration(
        run, Pricer(run.problem, blocks(run.compiled) if coarse else None)
    )
    generation.solve_lp(run.budget)
    whole = whole_model(run.instance)
    assert run.statistics["root_lp"] == pytest.approx(lp_value(whole.program))
    assert run.bound == pytest.approx(run.statistics["root_lp"], abs=1)
    assert len(generation.columns.tours) < 0.2 * len(whole.tours)


def test_an_lp_starts_from_the_last_basis():
    program, simplex = whole_model(week(duty_types=4)).program, WarmSimplex()
    value, cold = simplex.solve(program, Budget()).value, simplex.iterations
    assert simplex.solve(program, Budget()).value == pytest.approx(value)
    assert simplex.iterations - cold < cold / 4
