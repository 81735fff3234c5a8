"""One thread's moves: a legal roster for each group, descents, and CP-SAT on a list of tours."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.solver.run import Run
from heuristics import tuning
from heuristics.problem import NEVER, Floats, Ints, Part, Rosters
from heuristics.scales import Scales
from heuristics.tourlist import first_occurrences, one_tour_a_slot, tours_of
from heuristics.worker import ShareOut, Worker

if TYPE_CHECKING:
    from cp_tep.cpsat import Answer


class Searcher:
    """Each move hands its plans to the run, and charges its work to the run's budget."""

    def __init__(self, run: Run, number: int, scales: Scales) -> None:
        self.run, self.problem = run, run.problem
        self.rng = np.random.default_rng([run.settings.seed, number])
        self.worker = Worker(run.problem, self.rng, run.halt, scales)
        self.whole = Part.whole(run.problem)

    def offer(self, rosters: Rosters, source: str, part: Part | None = None) -> None:
        """Hand `rosters`, or that part of them, to the run."""
        if self.run.offer(rosters, lambda each: self.worker.evaluate(each).objective, part):
            self.run.count(f"improved_by_{source}")

    def make_legal_alone(self, rosters: Rosters, price: Floats) -> Rosters:
        """`rosters`, with a new one for each group that breaks its own rules."""
        rosters = rosters.copy()
        for width in tuning.FIRST_BEAMS:
            self.run.budget.checkpoint()
            bound = self.worker.best_rosters(price, rosters, width, self._illegal_groups(rosters))
            if (bound == NEVER).any():
                raise no_roster(self.run, int(np.argmin(bound)))
        for group in self._illegal_groups(rosters):
            rosters = self._roster_by_cpsat(rosters, int(group))
        return rosters

    def descend(
        self,
        rosters: Rosters,
        part: Part,
        price: Floats,
        pace: tuning.Pace,
        share_out: ShareOut | None = None,
    ) -> Rosters:
        """As `Worker.descend`. It is polished, and annealed where rows are penalised.

        A descent can end with room left on rows that still have a multiplier. Polishing is a short
        descent without multipliers, which takes up that room.
        """
        self.run.budget.checkpoint()
        rosters = self.worker.descend(rosters, part, price, pace, share_out)
        guides = price * (np.arange(len(price)) >= self.problem.rows.first_resource)
        rosters = self.worker.descend(rosters, part, guides, tuning.polishing(pace), share_out)
        work = self.worker.take_work()
        if pace.annealing and len(self.problem.rows.penalised):
            rosters = self._anneal(rosters, part, pace.annealing * work)
        self.offer(rosters, "lns", part)
        self.run.budget.charge(work + self.worker.take_work())
        self.run.count("descents")
        return rosters

    def solve_restricted(
        self, part: Part, tours: Ints, budget: Budget, *, thorough: bool = False, workers: int = 1
    ) -> Answer:
        """CP-SAT on `tours` and the incumbent's. Without an incumbent, `part` must be the whole."""
        from cp_tep import cpsat  # It is slow to import, and a first plan rarely needs it.

        best = self.run.best
        base = best.rosters if best else Rosters.empty(self.problem)
        tours = np.vstack([tours, tours_of(base, part)])
        tours = tours[first_occurrences(tours)]
        self.run.count("cpsat_models")
        return cpsat.solve_restricted(
            cpsat.Restriction(self.problem, part, tours, base, hinted=best is not None),
            budget,
            lambda rosters: self.offer(rosters, "cpsat", part),
            seed=int(self.rng.integers(2**31 - 1)),
            workers=workers,
            thorough=thorough,
        )

    def _anneal(self, rosters: Rosters, part: Part, work: float) -> Rosters:
        """The better of `rosters` and what annealing makes of them, if they are legal."""
        before = self.worker.evaluate(rosters).objective
        if before == NEVER:
            return rosters
        annealed = self.worker.anneal(rosters, part, work, tuning.TEMPERATURES)
        return annealed if self.worker.evaluate(annealed).objective >= before else rosters

    def _illegal_groups(self, rosters: Rosters) -> Ints:
        return np.flatnonzero(self.worker.evaluate(rosters).value[self.whole.groups] == NEVER)

    def _roster_by_cpsat(self, rosters: Rosters, group: int) -> Rosters:
        """Where resources are so tight that every beam dies out, decide that one group exactly."""
        from cp_tep import cpsat

        part, tours = (
            Part(np.array([group]), 0, self.whole.last),
            one_tour_a_slot(self.problem, group),
        )
        model = cpsat.Restriction(self.problem, part, tours, rosters, hinted=False, alone=True)
        found: list[Rosters] = []
        answer = cpsat.solve_restricted(model, self.run.budget, found.append, first_only=True)
        if answer.bound == -math.inf:
            raise no_roster(self.run, group)
        if not found:
            raise OutOfBudgetError
        return found[-1]


def no_roster(run: Run, group: int) -> InfeasibleError:
    """The error for a proof that this group has no legal roster even on its own."""
    name = run.instance.groups[group].id
    return InfeasibleError(
        f"group {name} has no roster that keeps all its members' rules together, such as hours, "
        "rest, nights and unsocial hours",
        [name],
    )
