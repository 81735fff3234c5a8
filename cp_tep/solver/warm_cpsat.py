"""The method `cpsat`: CP-SAT on the whole month, warm-started by the search.

In: a run. Out: plans, and the bound of module `proof`.

The search without CP-SAT gives a plan and multipliers. All tours are ranked by their reduced cost,
and those that it rules out of any better plan are dropped. CP-SAT gets the first ones of the rest,
with the plan as its hint. Whenever it has solved a list, the list is doubled, so in the end it
chooses among all tours.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

from cp_tep.errors import InputError
from cp_tep.linear import RuleKind
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.solver.cuts import ZoneCuts
from cp_tep.solver.params import SearchParams
from cp_tep.solver.pipeline import default_params, improve
from cp_tep.solver.proof import prove_on_list, ranked_tours
from cp_tep.solver.run import Incumbent, Run
from cp_tep.solver.team import SearchTeam
from heuristics.tourlist import count_tours


@dataclass(frozen=True)
class CpsatParams:
    """The parameters of the method."""

    global_rules: RuleKind = RuleKind.ALL
    most_tours: int = 5_000_000
    """Ranking them takes about a gigabyte."""
    first_size: int = 2_500
    list_share: float = 0.5
    """Of what is left of the budget, for one list that holds no plan yet."""
    warm_start: SearchParams | None = None
    """By default that of the method `lns`, without cuts."""
    warm_start_share: float = 0.3
    """Of the budget, at most."""
    warm_start_a_tour: float = 1e-3
    """In seconds, at most, so that a small month gets to CP-SAT at once."""


def cpsat(run: Run, params: CpsatParams = CpsatParams()) -> None:
    """Run the method until it has a proof, or the budget ends."""
    if (count := count_tours(run.problem)) > params.most_tours:
        raise InputError(
            f"too large for method cpsat: it has {count:,.0f} tours, and the method ranks at most "
            f"{params.most_tours:,}; use method auto"
        )
    warm = _warm_start(run, count, params)
    team = SearchTeam(run, warm.params, warm.state, warm.solvers)
    run.phase = "cp-sat"
    tours, ceiling = ranked_tours(run, team.state.dual.snapshot)
    size = max(params.first_size, int((ceiling == ceiling.max(initial=0)).sum()))
    while not run.budget.expired():
        needed = int((ceiling > run.best.objective).sum()) if run.best else len(tours)
        size = min(size, needed)
        share = 1 if run.best or size == needed else params.list_share
        run.statistics.update(tours=len(tours), tours_not_ruled_out=needed, tours_listed=size)
        budget = run.budget.part(share * run.budget.remaining())
        prove_on_list(team, tours, ceiling, size, budget, params.global_rules)
        if size == needed:
            return
        size *= 2


class _WarmStart(Run):
    """The first part of a run, on a part of its budget. It passes on plans and bounds."""

    def __init__(self, run: Run) -> None:
        super().__init__(run.instance, run.budget, run.settings)
        self._run, self.compiled, self.halt = run, run.compiled, run.halt

    def keep(self, solution: Incumbent) -> bool:
        self._run.keep(solution)
        return super().keep(solution)

    def prove(self, bound: float) -> None:
        self._run.prove(bound)
        super().prove(bound)


def _warm_start(run: Run, tours: float, params: CpsatParams) -> SearchTeam:
    """The search, after it has had its time. It has multipliers, but perhaps no plan."""
    lns = params.warm_start or default_params(run.problem, with_cpsat=False).without(ZoneCuts)
    team = SearchTeam.start(stage := _WarmStart(run), lns)
    run.phase = "search"
    while not math.isfinite(team.state.dual.snapshot.value):
        team.step_dual()
    amount = min(params.warm_start_share * run.budget.remaining(), params.warm_start_a_tour * tours)
    stage.budget = run.budget.part(amount)
    with suppress(OutOfBudgetError):
        improve(team)
    if run.best:
        run.statistics["objective_of_warm_start"] = run.best.objective
    return team
