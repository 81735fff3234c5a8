"""The methods `mip`, `price-and-branch` and `coarse-to-fine`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from cp_tep.compiler import Compiled, InfeasibleError
from cp_tep.mip import child, session, tuning
from cp_tep.mip.formulation import formulate
from cp_tep.mip.generation import ColumnGeneration
from cp_tep.mip.pricing import CoarsePricer, Pricer
from cp_tep.mip.program import Program
from cp_tep.model import DAY
from cp_tep.solver.run import Run
from heuristics.problem import Ints


def mip(run: Run) -> None:
    """The whole model, cold unless the user gives a start."""
    program = _whole_model(run, tuning.BYTES_TO_SOLVE)
    start = session.take_start(run, program)
    run.phase = "mip"
    take = session.plan_taker(run, program)
    if not session.branch_and_bound(run, program, take, whole=True, start=start):
        raise InfeasibleError(session.NO_SOLUTION)


def price_and_branch(run: Run) -> None:
    _generate_and_branch(run, Pricer)


def coarse_to_fine(run: Run) -> None:
    _generate_and_branch(run, lambda program: CoarsePricer(program, start_blocks(run.compiled)))


def start_blocks(compiled: Compiled) -> Ints:
    """[K + 1] each duty type's block of the day, and one of its own for a day without a tour."""
    return np.asarray(np.append(compiled.timetable.starts, DAY) // tuning.BLOCK_MINUTES)


def _whole_model(run: Run, bytes_an_entry: int) -> Program:
    program = formulate(run.problem, session.begin(run, bytes_an_entry))
    session.record_size(run, program)
    return program


def _generate_and_branch(run: Run, make_pricer: Callable[[Program], Pricer]) -> None:
    program = _whole_model(run, tuning.BYTES_TO_HOLD)
    start, pricer = session.take_start(run, program), make_pricer(program)
    run.phase = "pricing"
    job = ColumnGeneration(pricer, session.deadline(run.budget, tuning.PRICING_SHARE))
    generated, merit = child.run_in_child(job, partial(session.take_proof, run), run.budget)
    if start is not None:
        generated |= start > 0
    run.phase, more = "mip", tuning.COLUMNS_A_CHOICE
    while True:
        columns = np.flatnonzero(generated)
        run.statistics["generated_columns"] = len(columns)
        take = session.plan_taker(run, program, columns)
        hint = None if start is None else start[columns]
        if session.branch_and_bound(run, program.restricted(columns), take, start=hint):
            return
        if generated.all():
            raise InfeasibleError(session.NO_SOLUTION)
        # The LP's columns need not hold a plan. The next best ones are added until they do.
        generated[pricer.best(np.flatnonzero(~generated), merit, more)] = True
        more *= 4
