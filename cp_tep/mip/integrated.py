"""The methods `mip`, `price-and-branch` and `coarse-to-fine`."""

from __future__ import annotations

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.linear import Formulation, Restriction
from cp_tep.mip import session, tuning
from cp_tep.mip.generation import ColumnGeneration
from cp_tep.mip.pricing import Pricer
from cp_tep.mip.size import all_tours, estimated_size, require_memory
from cp_tep.solver.proof import ranked_tours
from cp_tep.solver.run import Run
from heuristics.problem import Ints, Problem
from heuristics.tourlist import first_occurrences


def mip(run: Run) -> None:
    """Branch and bound on the whole model, cold unless the user gives a legal start."""
    session.begin(run)
    formulation = _formulation(run, run.problem, all_tours(run.problem, tuning.BYTES_TO_SOLVE))
    if not session.branch_and_bound(run, formulation, complete=True):
        raise InfeasibleError(session.NO_SOLUTION)


def price_and_branch(run: Run) -> None:
    """Column generation, and then branch and bound on the generated columns."""
    session.begin(run)
    _generate_and_branch(run, Pricer(run.problem))


def coarse_to_fine(run: Run) -> None:
    """The same, with the roster graphs priced through blocks of start times first."""
    session.begin(run)
    block = run.compiled.timetable.starts // tuning.BLOCK_MINUTES
    _generate_and_branch(run, Pricer(run.problem, block))


def _generate_and_branch(run: Run, pricer: Pricer) -> None:
    generation = ColumnGeneration(run, pricer)
    run.statistics["all_columns"] = estimated_size(run.problem).columns
    generation.solve_lp(run.budget.part(tuning.PRICING_SHARE * run.budget.remaining()))
    tours = generation.columns.tours
    formulation = _formulation(run, generation.columns.problem, tours)
    if session.branch_and_bound(run, formulation, complete=False):
        return

    # The generated columns hold no plan. Tours of least reduced cost are added until they do.
    require_memory(run.problem, tuning.BYTES_TO_RANK)
    ranked, size = ranked_tours(run, generation.snapshot)[0], len(tours) + 1
    while True:
        size *= tuning.LIST_GROWTH
        listed, complete = np.vstack([tours, ranked[:size]]), size >= len(ranked)
        formulation = _formulation(run, run.problem, listed[first_occurrences(listed)])
        if session.branch_and_bound(run, formulation, complete=complete):
            return
        if complete:
            raise InfeasibleError(session.NO_SOLUTION)


def _formulation(run: Run, problem: Problem, tours: Ints) -> Formulation:
    """On `tours`, which include those of the run's best plan."""
    start = run.best.rosters if run.best else None
    formulation = Formulation(Restriction.whole(problem, tours, start))
    program = formulation.program
    run.statistics.update(
        rows=len(program.upper), columns=len(program.value), nonzeros=len(program.row)
    )
    return formulation
