"""The methods `mip`, `price-and-branch` and `coarse-to-fine`."""

from __future__ import annotations

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.linear import Formulation, Restriction
from cp_tep.mip import session, tuning
from cp_tep.mip.diving import dive
from cp_tep.mip.fix_and_optimise import fix_and_optimise
from cp_tep.mip.generation import ColumnGeneration
from cp_tep.mip.pricing import Pricer
from cp_tep.mip.size import all_tours, estimated_size, require_memory
from cp_tep.solver.proof import ranked_tours
from cp_tep.solver.run import Run
from heuristics.problem import Ints, Part
from heuristics.tourlist import first_occurrences


def mip(run: Run) -> None:
    """Branch and bound on the whole model, cold unless the user gives a legal start."""
    session.begin(run)
    formulation = _on_tours(run, all_tours(run.problem, tuning.BYTES_TO_SOLVE))
    if not session.branch_and_bound(run, formulation, complete=True):
        raise InfeasibleError(session.NO_SOLUTION)


def price_and_branch(run: Run) -> None:
    """Column generation, and then branch and bound on the generated columns."""
    session.require_fixed_crews(run)
    session.begin(run)
    _generate_and_branch(run, Pricer(run.problem))


def coarse_to_fine(run: Run) -> None:
    """The same, with the roster graphs priced through blocks of start times first."""
    session.require_fixed_crews(run)
    session.begin(run)
    block = run.compiled.timetable.starts // tuning.BLOCK_MINUTES
    _generate_and_branch(run, Pricer(run.problem, block))


def _generate_and_branch(run: Run, pricer: Pricer) -> None:
    generation = ColumnGeneration(run, pricer)
    run.statistics["all_columns"] = estimated_size(run.problem).columns
    generation.solve_lp(run.budget.part(tuning.PRICING_SHARE * run.budget.remaining()))
    rosters = dive(run, generation, run.budget.part(tuning.DIVING_SHARE * run.budget.remaining()))
    budget = run.budget.part(tuning.PARTS_SHARE * run.budget.remaining())
    fix_and_optimise(run, generation, rosters, budget)
    base = run.best.rosters if run.best else rosters
    whole = generation.columns.restriction(Part.whole(run.problem), base, run.best is not None)
    if not session.branch_and_bound(run, _recorded(run, whole), complete=False):
        _add_tours_until_feasible(run, generation)


def _add_tours_until_feasible(run: Run, generation: ColumnGeneration) -> None:
    """Where the generated columns hold no plan, add those of least reduced cost."""
    tours = generation.columns.tours
    require_memory(run.problem, tuning.BYTES_TO_RANK)
    ranked, size = ranked_tours(run, generation.snapshot)[0], len(tours) + 1
    while True:
        size *= tuning.LIST_GROWTH
        listed, complete = np.vstack([tours, ranked[:size]]), size >= len(ranked)
        formulation = _on_tours(run, listed[first_occurrences(listed)])
        if session.branch_and_bound(run, formulation, complete=complete):
            return
        if complete:
            raise InfeasibleError(session.NO_SOLUTION)


def _on_tours(run: Run, tours: Ints) -> Formulation:
    """The whole month on `tours`, which include those of the run's best plan."""
    start = run.best.rosters if run.best else None
    return _recorded(run, Restriction.whole(run.problem, tours, start))


def _recorded(run: Run, restriction: Restriction) -> Formulation:
    formulation = Formulation(restriction)
    program = formulation.program
    run.statistics.update(
        rows=len(program.upper), columns=len(program.value), nonzeros=len(program.row)
    )
    return formulation
