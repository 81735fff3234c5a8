"""The methods `auto`, `lns` and `greedy`, each as a list of operators for the search loop."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from cp_tep.compiler import Entry
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.solver.crews import crew_params
from cp_tep.solver.cuts import ZoneCuts
from cp_tep.solver.loop import Operator, search
from cp_tep.solver.operators import (
    BRISK,
    PATIENT,
    FirstPlan,
    JointPhase,
    Multipliers,
    PartDescents,
    Reheating,
    WholeDescent,
)
from cp_tep.solver.params import SearchParams
from cp_tep.solver.proof import ReducedCostProof
from cp_tep.solver.refinement import Refinement
from cp_tep.solver.run import Run
from cp_tep.solver.team import SearchTeam
from heuristics.params import DualParams
from heuristics.problem import Problem


def auto(run: Run, params: SearchParams | None = None) -> None:
    """The search begins anew, from its best plan, whenever its multipliers call for more cuts."""
    run.phase = "preparing"
    params = params or default_params(run.problem)
    while not run.budget.expired():
        improve(team := SearchTeam.start(run, params))
        if team.state.zones is None:
            return
        run.count("rounds_of_cuts")
        run.compiled = run.compile(team.state.zones)


def lns(run: Run) -> None:
    auto(run, default_params(run.problem, with_cpsat=False))


def greedy(run: Run) -> None:
    team = SearchTeam.start(run, default_params(run.problem))
    search(run, team.params.opening[:1], [team])


def improve(team: SearchTeam) -> None:
    """Run the opening on the whole team, and then the loop on each of its threads."""
    for operator in team.params.opening:
        if operator.share(team):
            operator.run(team)
    search(team.run, team.params.operators, team.split(), lambda: team.state.zones is not None)


def default_params(
    problem: Problem, with_cpsat: bool = True, most_penalised: int = 300
) -> SearchParams:
    """The tuned search for a month of that size and kind.

    With over `most_penalised` rows that are not hard, CP-SAT is too slow to improve parts.
    """
    if problem.crews:
        params = crew_params(problem)
        return params if with_cpsat else params.without(ReducedCostProof)
    parts = PartDescents() if with_cpsat else PartDescents(recombination=None)
    if len(problem.rows.penalised):
        parts = replace(parts, schedule=PATIENT, descents=3)
    first = FirstPlan(recombination=parts.recombination)
    if len(problem.rows.penalised) > most_penalised:
        parts = replace(parts, descents=1, recombination=None)
    common = Multipliers(), ReducedCostProof(), first
    operators: tuple[Operator[SearchTeam], ...]
    if problem.shape[0] < SearchParams.large_month:
        refines = Refinement.suits(problem) and len(problem.rows.penalised) <= most_penalised
        deeper = Refinement() if refines else Reheating()
        operators = ZoneCuts(), *common, WholeDescent(), deeper, parts
        params = SearchParams((FirstPlan(),), operators, DualParams(tightening_stage=2))
    else:
        # One thread alone is too slow for the whole plan, and getting round to all parts gains more
        # than being thorough on some.
        opening = (
            FirstPlan(hasty=True),
            FirstPlan(),
            JointPhase(2, 0.15, WholeDescent(replace(BRISK, rounds=90), 0.25)),
            FirstPlan(),
            JointPhase(3, 0.3, WholeDescent(replace(BRISK, rounds=130), 0.7), spare=4),
            FirstPlan(),
        )
        parts = replace(parts, sizes=(200, 700), descents=min(parts.descents, 4))
        params = SearchParams(opening, (*common, parts))
    return params if with_cpsat else params.without(ReducedCostProof, Refinement)


def entry_prices(run: Run) -> dict[Entry, float]:
    """Step the multipliers until they converge or the budget ends, and say what entries cost."""
    team = SearchTeam.start(run)
    with suppress(OutOfBudgetError):
        while not team.state.dual.converged:
            team.step_dual()
    return run.compiled.entry_prices(team.state.dual.price)
