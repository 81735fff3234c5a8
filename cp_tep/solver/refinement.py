"""Driving the incumbent to a local optimum with CP-SAT.

In: the incumbent and the month's multipliers. Out: better plans. In each turn, CP-SAT chooses among
the shortlist of one part. Once several parts in a row have gained nothing, the operator rests until
another one has improved the plan.
"""

from __future__ import annotations

from dataclasses import dataclass

from cp_tep.solver.loop import Operator
from cp_tep.solver.params import ListParams
from cp_tep.solver.run import Run
from cp_tep.solver.team import SearchTeam, TourList
from heuristics.params import ShortlistParams
from heuristics.parts import Parts
from heuristics.problem import MINUS_INF, Problem
from heuristics.shortlist import shortlist
from heuristics.tourlist import count_tours


@dataclass(frozen=True)
class Refinement(Operator[SearchTeam]):
    """Refine parts of the incumbent, until several in a row have gained nothing."""

    weight: float = 0.4
    after_stages: int = 2
    sizes: tuple[int, int] = (130, 260)
    """Of a part, in group-days."""
    idle_parts: int = 8
    shortlist: ShortlistParams = ShortlistParams()
    lists: ListParams = ListParams(quick=0.4)

    @staticmethod
    def suits(problem: Problem, tours_a_group: float = 2e6) -> bool:
        """Whether its shortlists are quick to make."""
        return count_tours(problem) <= tours_a_group * problem.shape[0]

    def share(self, team: SearchTeam) -> float:
        if team.run.best is None or team.state.dual.stages_done < self.after_stages:
            return 0
        known = team.state.memory(_Refined, team.run)
        return self.weight if known.idle < self.idle_parts or self._gained(team, known) else 0

    def run(self, team: SearchTeam) -> None:
        best, state, known = team.run.best, team.state, team.state.memory(_Refined, team.run)
        assert best is not None
        if self._gained(team, known):
            known.objective, known.idle = best.objective, 0
        known.idle += 1
        listed, part = state.memory(TourList, self.lists), known.parts.choose(team.rng, self.sizes)
        price = state.dual.price
        tours = shortlist(team.solver, best.rosters, part, price, listed.size, self.shortlist)
        team.charge()
        if len(tours):
            listed.solve(team, part, tours, best.rosters)

    def _gained(self, team: SearchTeam, known: _Refined) -> bool:
        best, least = team.run.best, self.shortlist.least_gain * team.state.scales.worth
        return best is not None and best.objective - known.objective > least


class _Refined:
    """What refinement remembers."""

    def __init__(self, run: Run) -> None:
        self.parts = Parts(run.problem)
        self.objective, self.idle = MINUS_INF, 0
        """The incumbent's, and how many of its parts in a row have gained nothing."""
