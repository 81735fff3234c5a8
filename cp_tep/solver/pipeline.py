"""The methods `auto`, `lns` and `greedy`, each as a list of operators for the search loop."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from cp_tep.compiler import Entry
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.solver.crews import crew_params
from cp_tep.solver.cuts import ZoneCuts
from cp_tep.solver.loop import search
from cp_tep.solver.operators import (
    BRISK,
    PATIENT,
    FirstPlan,
    JointPhase,
    Multipliers,
    PartDescents,
    WholeDescent,
)
from cp_tep.solver.params import SearchParams
from cp_tep.solver.proof import ReducedCostProof
from cp_tep.solver.refinement import Refinement
from cp_tep.solver.run import Run
from cp_tep.solver.team import SearchTeam
from heuristics.knapsacks import own_rows
from heuristics.params import AnnealingParams, DualParams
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
    penalised, large = len(problem.rows.penalised), problem.shape[0] >= SearchParams.large_month
    many = penalised > most_penalised

    def tuned(large: bool) -> SearchParams:
        return crew_params(large) if problem.crews else _group_params(problem, large, many)

    params = tuned(large)
    in_knapsacks = 2 * len(own_rows(problem)[0]) >= penalised and not problem.network.profit.any()
    if many and in_knapsacks:
        params = replace(_annealed(tuned(False)), opening=params.opening[: 1 + large])
    return params if with_cpsat else _without_cpsat(params)


def _group_params(problem: Problem, large: bool, many_penalised: bool) -> SearchParams:
    """For a month with fixed crews."""
    parts = PartDescents()
    if len(problem.rows.penalised):
        parts = replace(parts, schedule=PATIENT, descents=3)
    dual = Multipliers(0.1, own_thread=False) if large else Multipliers()
    common = dual, ReducedCostProof(), FirstPlan(recombination=parts.recombination)
    if many_penalised:
        parts = replace(parts, descents=1, recombination=None)
    if not large:
        operators = ZoneCuts(), *common, WholeDescent(), Refinement(), parts
        params = SearchParams((FirstPlan(),), operators, DualParams(tightening_stage=2))
        refines = Refinement.suits(problem) and not many_penalised
        return params if refines else params.without(Refinement)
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
    return SearchParams(opening, (*common, parts))


def _annealed(params: SearchParams) -> SearchParams:
    """For a month whose objective lies in knapsacks, as under deterrence without trips.

    A descent only finds the right level there. So descents are short, and annealing does the rest.
    """

    def whole(old: WholeDescent) -> WholeDescent:
        return replace(old, schedule=replace(old.schedule.within(40), annealing=3))

    def parts(old: PartDescents) -> PartDescents:
        schedule = replace(old.schedule.within(4), penalty=(0.4, 2), fee=0.2, annealing=2)
        return replace(old, weight=1, sizes=(20, 100), schedule=schedule)

    params = params.changed(WholeDescent, whole).changed(PartDescents, parts)
    return replace(params, annealing=AnnealingParams(hottest=0.027, coldest=0.003))


def _without_cpsat(params: SearchParams) -> SearchParams:
    alone = partial(replace, recombination=None)
    params = params.changed(FirstPlan, alone).changed(PartDescents, alone)
    return params.without(ReducedCostProof, Refinement)


def entry_prices(run: Run) -> dict[Entry, float]:
    """Step the multipliers until they converge or the budget ends, and say what entries cost."""
    team = SearchTeam.start(run)
    with suppress(OutOfBudgetError):
        while not team.state.dual.converged:
            team.step_dual()
    return run.compiled.entry_prices(team.state.dual.price)
