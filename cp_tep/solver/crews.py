"""The search for a month with chosen crews: the same operators, with descents on pairs."""

from __future__ import annotations

from dataclasses import replace

from cp_tep.solver.operators import FirstPlan, Multipliers, PartDescents, WholeDescent
from cp_tep.solver.params import SearchParams
from cp_tep.solver.proof import ReducedCostProof
from heuristics.crews.solver import PairSchedule
from heuristics.params import AnnealingParams
from heuristics.problem import Problem

STEADY = PairSchedule(40, (0.02, 0.3), (0.005, 0.03), earliest_end=1, short_days=7, annealing=0.15)
"""For the whole plan."""
QUICK = replace(STEADY, rounds=4, penalty=(0.1, 1), step=(0.02, 0.1), fee=(0.1, 1), annealing=0)
"""For a first plan."""
POLISHING = replace(
    STEADY, penalty=(1e3, 1e3), step=(1e-9, 1e-9), fee=(1e3, 1e3), noise=(1e-9, 1e-9)
)


def crew_params(problem: Problem) -> SearchParams:
    """The tuned search for that month."""
    first = FirstPlan(schedule=QUICK)
    parts = PartDescents(sizes=(60, 400), schedule=STEADY, descents=1, recombination=None)
    return SearchParams(
        opening=(first,),
        operators=(Multipliers(), ReducedCostProof(), first, WholeDescent(STEADY), parts),
        polishing=POLISHING,
        polishing_share=0.05,
        annealing=AnnealingParams(swap_share=0.1, retype_share=0),
    )
