"""The search for a month with chosen crews: the same operators, with descents on pairs."""

from __future__ import annotations

from dataclasses import replace

from cp_tep.solver.operators import (
    FirstPlan,
    JointPhase,
    Multipliers,
    PartDescents,
    WholeDescent,
)
from cp_tep.solver.params import SearchParams
from cp_tep.solver.proof import ReducedCostProof
from heuristics.params import WIDEST_BEAM, DualParams, PenaltySchedule, Stage

QUICK = PenaltySchedule(
    rounds=4,
    penalty=(0.1, 5),
    step=(0.02, 0.1),
    earliest_end=1,
    full_rounds=4,
    width=12,
    short_days=7,
    tries=2,
    fee=0.8,
    closing_rounds=10,
    annealing=0,
)
"""For a first plan."""
STEADY = replace(
    QUICK,
    rounds=100,
    penalty=(0.002, 0.25),
    step=(0.0005, 0.006),
    full_rounds=100,
    width=32,
    short_days=14,
    annealing=0.15,
)
"""The penalty starts so low that crews can part and form anew for a long time."""
DUAL = DualParams(
    stages=(
        Stage(0, 0, 120, 0.1, 3e-3, 0.3, 0.2, time_share=0.25),
        Stage(0, 64, 160, 0.03, 1e-3, 0.1, 0.07, time_share=0.15, worthwhile=0.25),
        Stage(64, 512, 150, 0.02, 6e-4, 0.1, 0.06, time_share=0.5, worthwhile=5e-3),
        Stage(256, WIDEST_BEAM, 400, 0.006, 2e-4, 0.07, 0.03, 0.8, worthwhile=5e-3, growth=1.5),
    ),
    tightening_stage=2,
)


def crew_params(large: bool) -> SearchParams:
    """The tuned search for a month of that size."""
    first = FirstPlan(schedule=QUICK)
    parts = PartDescents(sizes=(150, 800), schedule=STEADY, descents=1, recombination=None)
    common = Multipliers(), ReducedCostProof(), first
    params = SearchParams(
        opening=(first,),
        operators=(*common, WholeDescent(STEADY, round_cost=10), parts),
        dual=DUAL,
        polishing=replace(SearchParams.polishing, width=QUICK.width),
    )
    if not large:
        return params
    opening = (
        replace(first, schedule=replace(QUICK, penalty=(5, 500)), hasty=True),
        first,
        JointPhase(2, 0.15, WholeDescent(STEADY, 0.25, round_cost=20)),
        first,
        JointPhase(3, 0.3, WholeDescent(STEADY, 0.7, round_cost=20), spare=4),
        first,
    )
    dual = replace(DUAL, tightening_stage=None)
    return replace(params, opening=opening, operators=(*common, parts), dual=dual)
