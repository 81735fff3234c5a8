"""The search's moves: best rosters at prices, descents, and CP-SAT on a list of tours."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.runtime.threads import parallel_map_with
from cp_tep.solver import tuning
from cp_tep.solver.run import Run
from heuristics import tuning as paces
from heuristics.problem import NEVER, Floats, Ints, Part, Rosters
from heuristics.tourlist import first_occurrences, one_tour_a_slot, tours_of
from heuristics.worker import Worker

if TYPE_CHECKING:
    from cp_tep.cpsat import Answer


class Searcher:
    """Each move hands its plans to the run, and charges its work to the run's budget.

    It has a thread for each of its `workers`, among which it shares out the groups of a move.
    """

    def __init__(self, run: Run, workers: Sequence[Worker]) -> None:
        self.run, self.problem, self.workers = run, run.problem, workers
        self.worker, self.rng, self.whole = workers[0], workers[0].rng, Part.whole(run.problem)

    def charge(self) -> float:
        """Charge the work that was done since the last call, and return it."""
        self.run.budget.charge(work := sum(each.take_work() for each in self.workers))
        return work

    def best_rosters(
        self,
        price: Floats,
        rosters: Rosters,
        width: int,
        groups: Ints | None = None,
        duty_value: Floats | None = None,
    ) -> Floats:
        """As `Worker.best_rosters`."""

        def solve(worker: Worker, batch: Ints) -> Floats:
            return worker.best_rosters(price, rosters, width, batch, duty_value)

        groups = self.whole.groups if groups is None else groups
        batches = len(self.whole.groups) // tuning.FEWEST_GROUPS_A_BATCH + 1
        batches = min(batches, tuning.BATCHES_A_HELPER * (len(self.workers) - 1) + 1)
        bounds = parallel_map_with(self.workers, solve, np.array_split(groups, batches))
        return np.asarray(np.min(bounds, axis=0))

    def offer(self, rosters: Rosters, source: str, part: Part | None = None) -> None:
        """Hand `rosters`, or that part of them, to the run."""
        if self.run.offer(rosters, lambda each: self.worker.evaluate(each).objective, part):
            self.run.count(f"improved_by_{source}")

    def make_legal_alone(self, rosters: Rosters, price: Floats) -> Rosters:
        """`rosters`, with a new one for each group that breaks its own rules."""
        rosters = rosters.copy()
        for width in paces.FIRST_BEAMS:
            self.run.budget.checkpoint()
            bound = self.best_rosters(price, rosters, width, self._illegal_groups(rosters))
            if (bound == NEVER).any():
                raise no_roster(self.run, int(np.argmin(bound)))
        for group in self._illegal_groups(rosters):
            rosters = self._roster_by_cpsat(rosters, int(group))
        return rosters

    def descend(self, rosters: Rosters, part: Part, price: Floats, pace: paces.Pace) -> Rosters:
        """As `Worker.descend`. It is polished, and annealed where rows are penalised.

        A descent can end with room left on rows that still have a multiplier. Polishing is a short
        descent without multipliers, which takes up that room.
        """
        self.run.budget.checkpoint()
        together = self.workers[1:] and len(part.groups) >= tuning.GROUPS_OF_A_LARGE_MONTH
        share_out = partial(parallel_map_with, self.workers) if together else None
        rosters = self.worker.descend(rosters, part, price, pace, share_out)
        if self.run.best is None:
            self.offer(rosters, "lns", part)
        guides = price * (np.arange(len(price)) >= self.problem.rows.first_resource)
        rosters = self.worker.descend(rosters, part, guides, paces.polishing(pace), share_out)
        self.offer(rosters, "lns", part)
        left = self.run.budget.remaining()
        work = min(pace.annealing * self.charge(), tuning.ANNEALING_SHARE * left)
        if work and len(self.problem.rows.penalised):
            rosters = self._anneal(rosters, part, work)
            self.offer(rosters, "lns", part)
            self.charge()
        self.run.count("descents")
        return rosters

    def solve_restricted(
        self,
        part: Part,
        tours: Ints,
        budget: Budget,
        *,
        start: Rosters | None = None,
        thorough: bool = False,
    ) -> Answer:
        """CP-SAT on `tours` and those of a legal `start`, which by default is the incumbent.

        Without either, `part` must be the whole.
        """
        from cp_tep import cpsat  # It is slow to import, and a first plan rarely needs it.

        def offer(rosters: Rosters) -> None:
            self.offer(rosters, "cpsat", part)
            if aside:
                self.offer(rosters, "cpsat")

        incumbent = self.run.best.rosters if self.run.best else None
        start, aside = start or incumbent, start is not None and start is not incumbent
        base = start or Rosters.empty(self.problem)
        tours = np.vstack([tours, tours_of(base, part)])
        tours = tours[first_occurrences(tours)]
        self.run.count("cpsat_models")
        return cpsat.solve_restricted(
            cpsat.Restriction(self.problem, part, tours, base, hinted=start is not None),
            budget,
            offer,
            seed=int(self.rng.integers(2**31 - 1)),
            workers=len(self.workers),
            thorough=thorough,
        )

    def _anneal(self, rosters: Rosters, part: Part, work: float) -> Rosters:
        """The better of `rosters` and what annealing makes of them, if they are legal."""
        before = self.worker.evaluate(rosters).objective
        if before == NEVER:
            return rosters
        annealed = self.worker.anneal(rosters, part, work, paces.TEMPERATURES)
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


class ListSize:
    """How many tours CP-SAT gets: more after a model that took under `quick` seconds.

    It gets fewer after one that it could not finish.
    """

    def __init__(self, quick: float = math.inf) -> None:
        self._size, self._quick = float(tuning.FIRST_MODEL_TOURS), quick

    @property
    def tours(self) -> int:
        return round(self._size)

    def solve(
        self, searcher: Searcher, part: Part, tours: Ints, start: Rosters | None = None
    ) -> Rosters | None:
        """As `Searcher.solve_restricted`, for a short time. Returns CP-SAT's best plan."""
        budget, full = searcher.run.budget.part(tuning.MODEL_SECONDS), len(tours) >= self.tours
        answer = searcher.solve_restricted(part, tours, budget, start=start)
        if not answer.finished:
            self._size = max(1, min(self._size, len(tours)) * tuning.MODEL_SHRINKAGE)
        elif full and budget.spent() < self._quick:
            self._size *= tuning.MODEL_GROWTH
        return answer.best


def no_roster(run: Run, group: int) -> InfeasibleError:
    """The error for a proof that this group has no legal roster even on its own."""
    name = run.instance.groups[group].id
    return InfeasibleError(
        f"group {name} has no roster that keeps all its members' rules together, such as hours, "
        "rest, nights and unsocial hours",
        [name],
    )
