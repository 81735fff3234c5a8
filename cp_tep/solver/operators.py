"""The operators that every search has: a first plan, the multipliers, and descents.

Descents on parts are a large neighbourhood search (Shaw 1998, "Using constraint programming and
local search methods to solve vehicle routing problems").
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import count
from typing import ClassVar

from cp_tep.solver.loop import URGENT, Operator
from cp_tep.solver.params import ListParams
from cp_tep.solver.team import SearchTeam, TourList
from heuristics.params import PenaltySchedule
from heuristics.problem import Part, Rosters
from heuristics.tourlist import tours_of

STEADY = PenaltySchedule(150, penalty=(0.01, 0.5), step=(0.002, 0.014), earliest_end=0.5)
"""For the whole plan."""
BRISK = PenaltySchedule(40, (0.01, 0.15), (0.007, 0.03), earliest_end=0.5, width=4, tries=2)
"""For a part. Many short descents give CP-SAT more to choose from than a few long ones."""
PATIENT = replace(BRISK, rounds=350, penalty=(0.005, 0.3), step=(0.001, 0.005), annealing=0.15)
"""For a part where rows are penalised, since their multipliers take longer to settle."""


@dataclass(frozen=True)
class FirstPlan(Operator[SearchTeam]):
    """Give each group its best roster at rough multipliers, and descend until no row is broken.

    The nth attempt has n times the steps, the rounds and the work of the first.
    """

    steps: int = 40
    schedule: PenaltySchedule = PenaltySchedule(
        20, (0.05, 2.0), (0.01, 0.1), earliest_end=0, tries=4, annealing=0
    )
    most_rounds: int = 200
    work: float = 2.0
    """Where the steps, or the rounds, would take more work than this, there are fewer."""
    hasty: bool = False
    """Whether the first attempt steps all groups only once, and then those in a conflict."""
    recombination: ListParams | None = None
    """If given, CP-SAT then tries to make a plan of the tours of all attempts."""

    def share(self, team: SearchTeam) -> float:
        return float(team.run.best is None)

    def run(self, team: SearchTeam) -> None:
        state, dual, attempt = team.state, team.state.dual, next(team.state.memory(count, 1))
        team.run.phase = "greedy"
        if state.stepping.acquire(blocking=False):
            try:
                self._step_dual(team, attempt)
            finally:
                state.stepping.release()
        start = team.given_start() if attempt == 1 else None
        rosters = team.make_legal_alone(start or dual.latest, dual.price)
        rounds = min(self.schedule.rounds * attempt, self.most_rounds)
        schedule = replace(self.schedule, rounds=rounds)
        schedule = schedule.within(self.work * attempt / state.round_work)
        if self.hasty and attempt == 1:
            schedule = replace(schedule, full_rounds=1)
        _descend_into_pool(team, rosters, team.whole, schedule)
        _recombine(team, team.whole, self.recombination)

    def _step_dual(self, team: SearchTeam, attempt: int) -> None:
        work, dual = self.work * attempt, team.state.dual
        for _ in range(0 if dual.converged else self.steps * attempt):
            work -= team.step_dual()
            if dual.converged or work < team.state.round_work:
                return


@dataclass(frozen=True)
class Multipliers(Operator[SearchTeam]):
    """Subgradient steps on the Lagrangian dual, which lower the bound and guide all descents."""

    exclusive: ClassVar[bool] = True
    weight: float = 0.6
    own_thread: bool = True
    """Whether it takes one of several threads, in place of its share of the time."""
    urgent_stages: int = 2
    """Once there is a plan, these first stages go before all else: descents need them."""
    seconds: float = 0.4
    """Of one turn."""

    def share(self, team: SearchTeam) -> float:
        run, dual = team.run, team.state.dual
        if dual.converged:
            return 0
        early = run.best and dual.stages_done < self.urgent_stages
        return URGENT if early or (self.own_thread and run.settings.workers > 1) else self.weight

    def run(self, team: SearchTeam) -> None:
        budget, dual = team.run.budget, team.state.dual
        until, stages = budget.spent() + self.seconds, dual.stages_done
        with team.state.stepping:
            while not dual.converged and dual.stages_done == stages and budget.spent() < until:
                team.step_dual()


@dataclass(frozen=True)
class WholeDescent(Operator[SearchTeam]):
    """After each stage, one descent on the whole plan: it moves further than many parts would."""

    schedule: PenaltySchedule = STEADY
    time_share: float = 0.4
    """It is truncated to fit into this share of what is left of the budget."""
    round_cost: float = 2.0
    """How much more work one of its rounds is than a subgradient step."""

    def share(self, team: SearchTeam) -> float:
        state = team.state
        return URGENT if team.run.best and state.stages_used < state.dual.stages_done else 0

    def run(self, team: SearchTeam) -> None:
        run, state = team.run, team.state
        assert run.best is not None
        run.phase, state.stages_used = "search", state.dual.stages_done
        work = self.time_share * run.budget.remaining() * len(team.solvers)
        schedule = self.schedule.within(work / state.round_work / self.round_cost)
        _descend_into_pool(team, run.best.rosters, team.whole, schedule)


@dataclass(frozen=True)
class JointPhase(Operator[SearchTeam]):
    """For the opening of a large month: all threads step the multipliers, and then descend."""

    passes: int
    """Through stages of the dual, since the search began."""
    time_share: float
    """Each is truncated to fit into this share of what is left of the budget."""
    descent: WholeDescent
    spare: float = 0.0
    """The multipliers count as converged unless this many times the time so far is then left."""

    def share(self, team: SearchTeam) -> float:
        return URGENT

    def run(self, team: SearchTeam) -> None:
        run, dual = team.run, team.state.dual
        run.phase = "prices"
        while dual.passes < self.passes and not dual.converged:
            team.step_dual(self.time_share)
        if run.best:
            self.descent.run(team)
        dual.converged |= run.budget.remaining() < self.spare * run.budget.spent()


@dataclass(frozen=True)
class PartDescents(Operator[SearchTeam]):
    """Descend on one part several times, and let CP-SAT pick the best of all their tours."""

    weight: float = 0.6
    sizes: tuple[int, int] = (120, 1000)
    """Of a part, in group-days."""
    schedule: PenaltySchedule = BRISK
    descents: int = 12
    recombination: ListParams | None = ListParams()

    def share(self, team: SearchTeam) -> float:
        return self.weight if team.run.best else 0

    def run(self, team: SearchTeam) -> None:
        run, dual = team.run, team.state.dual
        assert run.best is not None
        run.phase, stages = "prices" if dual.rough else "search", dual.stages_done
        part = team.state.parts.choose(team.rng, self.sizes)
        for _ in range(self.descents):
            _descend_into_pool(team, run.best.rosters, part, self.schedule.varied(team.rng))
            if dual.stages_done > stages:  # The whole plan can use the new multipliers better.
                return
        _recombine(team, part, self.recombination)


def _descend_into_pool(
    team: SearchTeam, rosters: Rosters, part: Part, schedule: PenaltySchedule
) -> None:
    team.state.pool.add(tours_of(team.descend(rosters, part, schedule), part))


def _recombine(team: SearchTeam, part: Part, params: ListParams | None) -> None:
    """Let CP-SAT choose among the part's newest tours in the pool."""
    if params is None or team.state.dual.rough:
        return
    team.run.count("recombinations")
    listed = team.state.memory(TourList, params)
    # Without an incumbent, nothing fills the gaps of a short list.
    size = listed.size + (0 if team.run.best else team.problem.sequences.stayers.size)
    listed.solve(team, part, team.state.pool.newest(part, size))
