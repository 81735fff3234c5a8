"""`verify`: a plan as a solution of the integer program, and how far it is from the best one."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

import numpy as np

from cp_tep.checker import Verdict, check
from cp_tep.checker.scoring import scored
from cp_tep.compiler import InfeasibleError
from cp_tep.errors import SolverError
from cp_tep.linear import Formulation, Restriction
from cp_tep.linear.program import names
from cp_tep.mip.integrated import mip
from cp_tep.mip.session import require_solver
from cp_tep.mip.size import TooLargeError
from cp_tep.model import Instance, Plan
from cp_tep.runtime.budget import available_cores
from cp_tep.runtime.progress import OnProgress, relative_gap
from cp_tep.solver.arguments import make_budget
from cp_tep.solver.driver import OnPlan, drive
from cp_tep.solver.run import Run, Settings
from heuristics.tourlist import possible_tours

_DISAGREEMENT = "the checker accepts the plan, but in the integer program {}; report this"
_ROWS_NAMED = 5


@dataclass(frozen=True)
class Verification:
    """What `verify` has found out about a plan.

    The status `feasible` means that it is neither proven optimal nor beaten, and `unknown` that it
    is legal, but that there was no time to confirm it in the integer program.
    """

    status: Literal["illegal", "unknown", "feasible", "optimal", "improved"]
    verdict: Verdict
    """The checker's broken rules and score."""
    bound: int | None = None
    better: Plan | None = None
    """Checked and scored, if the status is `improved`."""
    reason: str | None = None
    """Why the search for a bound was cut short."""
    statistics: Mapping[str, float] = field(default_factory=dict)

    @property
    def gap(self) -> float | None:
        """Of the verified plan, not of the better one."""
        return None if self.bound is None else relative_gap(self.verdict.objective, self.bound)


def verify(
    instance: Instance,
    plan: Plan,
    *,
    time_limit: float | None = None,
    mip_solver: str = "highs",
    on_progress: OnProgress | None = None,
    on_plan: OnPlan | None = None,
    stop: threading.Event | None = None,
) -> Verification:
    """Confirm a plan in the integer program, and solve that from it to prove, bound or beat it.

    Parameters
    ----------
    instance
        The month.
    plan
        Any plan for it. A bound that the plan itself states is not trusted.
    time_limit
        In seconds; 60 by default.
    mip_solver
        ``"highs"`` or ``"scip"``.
    on_progress
        Gets a `Progress` at least twice a second.
    on_plan
        Gets better plans on the way.
    stop
        Setting this event ends the search.

    Returns
    -------
    Verification
        The checker's verdict, the bound, and a better plan if one was found.

    Raises
    ------
    InputError
        If an argument is wrong.
    SolverError
        If the checker and the integer program disagree about the plan.
    """
    require_solver(mip_solver)
    settings = Settings(start=plan, mip_solver=mip_solver, workers=min(2, available_cores()))
    run = Run(instance, make_budget(time_limit, None, stop), settings)
    verdict = check(instance, plan)
    if not verdict.legal:
        return Verification("illegal", verdict)

    def pass_on(best: Plan) -> None:
        if on_plan and best.objective != verdict.objective:
            on_plan(best)

    method = partial(_confirm_and_solve, plan=plan, objective=verdict.objective)
    result = drive(run, method, on_progress, pass_on)
    if result.plan is None:
        return Verification("unknown", verdict, reason=result.reason)
    found = verdict, result.bound
    figures = {k: v for k, v in result.statistics.items() if k != "seconds_to_first_plan"}
    if result.plan.objective != verdict.objective:
        return Verification("improved", *found, result.plan, result.reason, figures)
    status: Literal["optimal", "feasible"] = "optimal" if result.status == "optimal" else "feasible"
    return Verification(status, *found, None, result.reason, figures)


def best_known(instance: Instance, solved: Plan, result: Verification) -> Plan:
    """The better plan under the lower bound, when `solved` comes with a bound of our own."""
    bounds = [bound for bound in (solved.bound, result.bound) if bound is not None]
    return scored(instance, result.better or solved, min(bounds, default=None))


def _confirm_and_solve(run: Run, plan: Plan, objective: int) -> None:
    _confirm(run, plan, objective)
    run.offer_plan(plan)
    try:
        mip(run)
    except TooLargeError as error:
        run.reason = str(error)


def _confirm(run: Run, plan: Plan, objective: int) -> None:
    """Only the plan's own tours need columns for this, so it works at any size."""
    try:
        problem = run.problem
    except InfeasibleError as error:
        raise SolverError(_DISAGREEMENT.format(error)) from error
    rosters = run.compiled.rosters(plan)
    restriction = Restriction.whole(problem, possible_tours(problem, rosters), rosters)
    program = Formulation(restriction).program
    if len(broken := program.broken_rows(program.start)):
        rows = np.array(names(program.rows))[broken[:_ROWS_NAMED]]
        raise SolverError(_DISAGREEMENT.format(f"it breaks {', '.join(rows)}"))
    value = program.value @ program.start
    # Floating point may move the toll secured by 1.
    if abs(value - objective) > (run.instance.deterrence is not None):
        raise SolverError(_DISAGREEMENT.format(f"it is worth {value:.0f}, not {objective}"))
