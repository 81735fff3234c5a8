"""The search for a month with chosen crews: the same operators, with descents on pairs."""

from __future__ import annotations

from dataclasses import replace

from cp_tep.solver.operators import (
    FirstPlan,
    JointPhase,
    Multipliers,
    PartDescents,
    Reheating,
    WholeDescent,
)
from cp_tep.solver.params import SearchParams
from cp_tep.solver.proof import ReducedCostProof
from heuristics.params import WIDEST_BEAM, DualParams, PenaltySchedule, Stage
from heuristics.problem import Problem

STEADY = PenaltySchedule(
    rounds=40,
    penalty=(0.03, 0.4),
    step=(0.002, 0.015),
    earliest_end=1,
    full_rounds=40,
    width=12,
    short_days=7,
    tries=2,
    fee=0.8,
    closing_rounds=10,
    annealing=0.15,
)
QUICK = replace(STEADY, rounds=4, full_rounds=4, penalty=(0.1, 5), step=(0.02, 0.1), annealing=0)
"""For a first plan."""
DUAL = DualParams(
    stages=(
        Stage(0, 0, 120, 0.1, 3e-3, 0.3, 0.2, time_share=0.25),
        Stage(0, 64, 160, 0.03, 1e-3, 0.1, 0.07, time_share=0.15, worthwhile=0.25),
        Stage(64, 512, 150, 0.02, 6e-4, 0.1, 0.06, time_share=0.5, worthwhile=5e-3),
        Stage(256, WIDEST_BEAM, 400, 0.006, 2e-4, 0.07, 0.03, 0.8, worthwhile=5e-3, growth=1.5),
    ),
    tightening_stage=2,
)


def crew_params(problem: Problem) -> SearchParams:
    """The tuned search for a month of that size."""
    first = FirstPlan(schedule=QUICK)
    parts = PartDescents(sizes=(60, 400), schedule=STEADY, descents=1, recombination=None)
    common = Multipliers(), ReducedCostProof(), first
    params = SearchParams(
        opening=(first,),
        operators=(*common, WholeDescent(STEADY, round_cost=5), Reheating(), parts),
        dual=DUAL,
        polishing=replace(SearchParams.polishing, width=STEADY.width),
    )
    if problem.shape[0] < params.large_month:
        return params
    opening = (
        replace(first, schedule=replace(QUICK, penalty=(5, 500)), hasty=True),
        first,
        JointPhase(2, 0.15, WholeDescent(STEADY, 0.25, round_cost=12)),
        first,
        JointPhase(3, 0.3, WholeDescent(STEADY, 0.7, round_cost=12), spare=4),
        first,
    )
    return replace(
        params, opening=opening, operators=(*common, parts), dual=replace(DUAL, tightening_stage=None)
    )
