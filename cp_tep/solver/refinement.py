"""Driving plans to a local optimum with CP-SAT, and crossing such plans.

In: the incumbent and the month's multipliers. Out: better plans.

    refine a part: let CP-SAT choose among the part's shortlist
    once several parts of the incumbent in a row have gained nothing, restart instead:
        descend slowly on the whole plan, and refine the result unless it is poor
        let CP-SAT choose among the tours of the plans that restarts have ended on

A refined plan is at its best on almost any third of the month, so it takes a fresh start to leave
it. The last step is that of Cook and Seymour (2003, "Tour merging via branch-decomposition").
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from cp_tep.solver.loop import Operator
from cp_tep.solver.operators import PATIENT
from cp_tep.solver.params import ListParams
from cp_tep.solver.run import Run
from cp_tep.solver.team import SearchTeam, TourList
from heuristics.params import PenaltySchedule, ShortlistParams
from heuristics.parts import Parts
from heuristics.pool import TourPool
from heuristics.problem import MINUS_INF, Problem, Rosters
from heuristics.shortlist import shortlist
from heuristics.tourlist import count_tours, tours_of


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
        ready = team.run.best and team.state.dual.stages_done >= self.after_stages
        return self.weight if ready and not self.exhausted(team) else 0

    def run(self, team: SearchTeam) -> None:
        best, known = team.run.best, team.state.memory(_Refined, team.run)
        assert best is not None
        if self.gains(team, known.objective, best.objective):
            known.objective, known.idle = best.objective, 0
        known.idle += 1
        self.refined(team, best.rosters)

    def exhausted(self, team: SearchTeam) -> bool:
        """Whether refining the incumbent has stopped paying."""
        best, known = team.run.best, team.state.memory(_Refined, team.run)
        idle = known.idle >= self.idle_parts
        return best is not None and idle and not self.gains(team, known.objective, best.objective)

    def gains(self, team: SearchTeam, before: float, after: float) -> bool:
        """Whether the step between these objectives is large enough to count."""
        return after - before > self.shortlist.least_gain * team.state.scales.worth

    def refined(self, team: SearchTeam, rosters: Rosters) -> Rosters:
        """Legal `rosters`, after CP-SAT has chosen among the shortlist of one part."""
        team.run.budget.checkpoint()
        state, listed = team.state, team.state.memory(TourList, self.lists)
        part = state.memory(_Refined, team.run).parts.choose(team.rng, self.sizes)
        tours = shortlist(team.solver, rosters, part, state.dual.price, listed.size, self.shortlist)
        team.charge()
        return (listed.solve(team, part, tours, rosters) if len(tours) else None) or rosters


@dataclass(frozen=True)
class Restart(Operator[SearchTeam]):
    """Once the incumbent is refined: make another local optimum, and cross all of them."""

    weight: float = 0.4
    refinement: Refinement = Refinement()
    schedule: PenaltySchedule = replace(
        PATIENT, rounds=600, penalty=(0.005, 0.15), step=(0.001, 0.012), earliest_end=0.7
    )
    idle_parts: int = 3
    poor_gap: float = 2.5
    """A restart is not refined if its gap is this many times the incumbent's."""
    lists: ListParams = ListParams()

    def share(self, team: SearchTeam) -> float:
        return self.weight if self.refinement.exhausted(team) else 0

    def run(self, team: SearchTeam) -> None:
        best, whole, bound = team.run.best, team.whole, team.state.dual.bound
        assert best is not None
        rosters = team.descend(best.rosters, whole, self.schedule.varied(team.rng))
        objective, idle = team.solver.evaluate(rosters).objective, 0
        promising = bound - objective < self.poor_gap * (bound - best.objective)
        while promising and idle < self.idle_parts:
            rosters = self.refinement.refined(team, rosters)
            before, objective = objective, team.solver.evaluate(rosters).objective
            idle = 0 if self.refinement.gains(team, before, objective) else idle + 1
        team.run.count("restarts")
        optima = team.state.memory(_Refined, team.run).optima
        optima.add(np.vstack([tours_of(each, whole) for each in (rosters, best.rosters)]))
        listed = team.state.memory(TourList, self.lists, use="crossing")
        listed.solve(team, whole, optima.newest(whole, listed.size))


class _Refined:
    """What refinement and restarts remember."""

    def __init__(self, run: Run) -> None:
        self.parts, self.optima = Parts(run.problem), TourPool(run.problem)
        self.objective, self.idle = MINUS_INF, 0
        """The incumbent's, and how many of its parts in a row have gained nothing."""
