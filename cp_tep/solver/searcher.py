"""One thread's moves: a first plan, price steps, negotiations, and CP-SAT on a list of tours."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.solver.run import Run
from heuristics import tuning
from heuristics.prices import Prices
from heuristics.problem import NEVER, Floats, Ints, Part, Rosters
from heuristics.tourlist import first_occurrences, one_tour_a_slot, tours_of
from heuristics.worker import Worker

if TYPE_CHECKING:
    from cp_tep.cpsat import Answer


class Searcher:
    def __init__(self, run: Run, number: int) -> None:
        self.run, self.problem = run, run.problem
        self.rng = np.random.default_rng([run.settings.seed, number])
        self.worker = Worker(run.problem, self.rng, run.halt)
        self.whole = Part.whole(run.problem)

    def offer(self, rosters: Rosters, source: str, part: Part | None = None) -> None:
        if self.run.offer(rosters, lambda each: self.worker.measure(each).objective, part):
            self.run.count(f"improved_by_{source}")

    def step_prices(self, prices: Prices) -> float:
        """Returns the work that it took."""
        self.run.budget.checkpoint()
        prices.step(self.worker)
        self.run.budget.charge(work := self.worker.take_work())
        self.run.count("price_steps")
        if prices.impossible_groups:
            raise self._no_roster(prices.impossible_groups[0])
        if prices.bound < prices.least_objective:
            raise InfeasibleError(
                "the groups cannot meet the quotas, the duty mix and their own limits together "
                "without two controls on one section"
            )
        self.run.prove(prices.bound)
        return work

    def make_legal_alone(self, rosters: Rosters, price: Floats) -> Rosters:
        """`rosters`, with a new one for each group that breaks its own rules."""
        rosters = rosters.copy()
        for width in tuning.FIRST_BEAMS:
            self.run.budget.checkpoint()
            bound = self.worker.best_rosters(price, rosters, width, self._illegal_groups(rosters))
            if (bound == NEVER).any():
                raise self._no_roster(int(np.argmin(bound)))
        for group in self._illegal_groups(rosters):
            rosters = self._roster_by_cpsat(rosters, int(group))
        return rosters

    def negotiate(self, rosters: Rosters, part: Part, price: Floats, pace: tuning.Pace) -> Rosters:
        self.run.budget.checkpoint()
        rosters = self.worker.negotiate(rosters, part, price, pace)
        self.offer(rosters, "lns", part)
        self.run.budget.charge(self.worker.take_work())
        self.run.count("negotiations")
        return rosters

    def solve_core(
        self,
        part: Part,
        tours: Ints,
        budget: Budget,
        *,
        thorough: bool = False,
        workers: int = 1,
    ) -> Answer:
        """CP-SAT on `tours` and the incumbent's. Without an incumbent, `part` must be the whole."""
        from cp_tep.cpsat import Core, solve_core  # Slow to import; a first plan rarely needs it.

        best = self.run.best
        base = best.rosters if best else Rosters.empty(self.problem)
        tours = np.vstack([tours, tours_of(base, part)])
        tours = tours[first_occurrences(tours)]
        core = Core(self.problem, part, tours, base, self.worker.room(base, part), best is not None)
        self.run.count("cpsat_models")
        return solve_core(
            core,
            budget,
            lambda rosters: self.offer(rosters, "cpsat", part),
            seed=int(self.rng.integers(2**31 - 1)),
            workers=workers,
            thorough=thorough,
        )

    def _illegal_groups(self, rosters: Rosters) -> Ints:
        return np.flatnonzero(self.worker.measure(rosters).value == NEVER)

    def _roster_by_cpsat(self, rosters: Rosters, group: int) -> Rosters:
        """Where caps are so tight that every beam dies out, decide that one group exactly."""
        from cp_tep.cpsat import Core, solve_core

        rows, part = self.problem.rows, Part(np.array([group]), 0, self.whole.last)
        room = np.where(np.arange(len(rows.limit)) < rows.first_cap, math.inf, rows.limit)
        core = Core(self.problem, part, one_tour_a_slot(self.problem, group), rosters, room, False)

        found: list[Rosters] = []
        if solve_core(core, self.run.budget, found.append, first_only=True).bound == -math.inf:
            raise self._no_roster(group)
        if not found:
            raise OutOfBudgetError
        return found[-1]

    def _no_roster(self, group: int) -> InfeasibleError:
        return InfeasibleError(
            f"group {self.run.instance.groups[group].id} has no roster that keeps its members' "
            "hours, rest, unsocial hours and weekly limits together"
        )
