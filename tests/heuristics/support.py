import numpy as np

from cp_tep.compiler import InfeasibleError, compile_instance
from heuristics.evaluation import evaluate
from heuristics.roster_solver import RosterSolver
from heuristics.tourlist import tour_points, tour_tallies, tour_values
from tests.solver.enumeration import all_plans
from tests.solver.strategies import random_instance


def worker_for(problem):
    return RosterSolver(problem, np.random.default_rng(0), np.zeros(1, bool))


def compiled_instances(seeds, shapes=(None,)):
    """Tiny random instances that compile, each with its arrays."""
    for seed in seeds:
        month = random_instance(seed, shapes[seed % len(shapes)])
        try:
            yield month, compile_instance(month)
        except InfeasibleError:
            continue


def evaluated_plans(month, compiled):
    """Every plan with its rosters and their evaluation."""
    for plan in all_plans(month):
        rosters = compiled.rosters(plan)
        yield plan, rosters, evaluate(compiled.problem, rosters)


def priced_values(problem, price, tours):
    """What the tours are worth at `price`, from the loads that the integer program gives them."""
    tallies, terms, (group, day, kind) = problem.tallies, problem.terms, tours[:, :3].T
    (first, end), (tally, amount) = tour_points(problem, tours), tour_tallies(problem, tours)
    points = np.append(0, price[: problem.rows.first_shared].cumsum())
    by_tally = np.bincount(
        problem.entry_tally, price[tallies.row] * tallies.factor, len(tallies.unit)
    )
    loads = terms.factor[:, day] * terms.tables[terms.table][:, day, kind]
    paid = price[terms.row] @ (loads * (problem.term_group[:, None] == group))
    paid = paid + (points[end] - points[first]).sum(axis=1) + (by_tally[tally] * amount).sum(axis=1)
    return tour_values(problem, tours) - paid
