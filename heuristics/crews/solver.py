"""One thread's calls of the kernels for chosen crews."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from heuristics.annealing import Annealing
from heuristics.crews.annealing import anneal_crews
from heuristics.crews.boarding import Choices, Roads
from heuristics.crews.descent import PairWorkspace, descend_pairs
from heuristics.crews.fleet import Fleet
from heuristics.crews.pairs import PairBeam
from heuristics.crews.wages import Wages
from heuristics.descent import Sweeps
from heuristics.dual import LagrangianDual, Snapshot
from heuristics.evaluation import crew_values
from heuristics.lagrangian import Lagrangian
from heuristics.params import PenaltySchedule
from heuristics.parts import levels
from heuristics.problem import (
    MINUS_INF,
    NO_GROUP,
    NO_TOUR,
    Arrays,
    Flags,
    Floats,
    Ints,
    Part,
    Problem,
    Rosters,
)
from heuristics.roster_solver import RosterSolver, ShareOut
from heuristics.scales import Scales
from heuristics.tourlist import possible_tours, with_tours


@dataclass(frozen=True)
class PairParams:
    """What a descent on pairs needs beyond its `PenaltySchedule`."""

    mate_share: float = 0.8
    """How often the colleague is somebody from the same tours."""
    noise: float = 0.002
    """The most by which a duty's value is disturbed, which breaks ties. In good controls."""


class CrewSolver(RosterSolver):
    """The same calls for a month with chosen crews. It takes the wages from the `dual`."""

    def __init__(
        self,
        problem: Problem,
        rng: np.random.Generator,
        halt: Flags,
        scales: Scales,
        dual: LagrangianDual,
        params: PairParams,
    ) -> None:
        super().__init__(problem, rng, halt, scales)
        assert problem.crews is not None
        people, self._seats = problem.crews
        self._dual, self._people = dual, RosterSolver(people, rng, halt, scales)
        self._fleet = Fleet.sized_for(problem)
        self._choices, self._params = Choices.sized_for(problem.crews), params
        self._beams = cache(partial(PairBeam.sized_for, people))
        self._paid_at: Snapshot | None = None
        ever = [np.unique(each[each != NO_GROUP]) for each in self._seats.present]
        self._staff = np.full((len(ever), max(1, *map(len, ever))), NO_GROUP)
        for line, own in zip(self._staff, ever, strict=True):
            line[: len(own)] = own

    def take_work(self) -> float:
        assert isinstance(self._dual.links, Wages)
        self.spend(self._dual.links.take_effort())
        return super().take_work() + self._people.take_work()

    def best_rosters(
        self,
        price: Floats,
        rosters: Rosters,
        width: int,
        groups: Ints | None = None,
        duty_value: Floats | None = None,
        days: tuple[int, int] | None = None,
    ) -> Floats:
        """Here the `groups` are inspectors, and their `duty_value` includes the wages."""
        value = self._dual.snapshot.duty_value if duty_value is None else duty_value
        return self._people.best_rosters(price, rosters.of_people(), width, groups, value, days)

    def descend(
        self,
        rosters: Rosters,
        part: Part,
        price: Floats,
        schedule: PenaltySchedule,
        share_out: ShareOut | None = None,
    ) -> Rosters:
        """New duties and tours for `part`, by module `descent`. Nobody's rules may be broken."""
        return super().descend(
            self._without_illegal_tours(rosters), part, price, schedule, share_out
        )

    def _descend(self, arrays: Arrays, rows: Lagrangian, rosters: Rosters, sweeps: Sweeps) -> bool:
        own, params, seats = self._work, self._params, self._seats
        work = PairWorkspace(
            roads=Roads(arrays.network, arrays.tallies, rows, self._fleet, rosters.copy()),
            choices=self._paid(self._dual.snapshot),
            beam=self._beams(sweeps.width),
            staff=self._staff,
            mate_share=params.mate_share,
            noise=params.noise * self.scales.worth,
            tally=own.tally,
            random=own.random,
            halt=own.halt,
            effort=own.effort,
        )
        sweeps = sweeps._replace(groups=sweeps.groups[seats.position[sweeps.groups] == 0])
        return descend_pairs(arrays, self._people.problem.arrays, seats, work, rosters, sweeps)

    def _levels(self, groups: Ints) -> list[Ints]:
        """Of the depots' first vehicles. Depots that run at once share no section and no person."""
        seats, covers = self._seats, self.problem.covers
        sections = np.zeros((len(seats.fleet), covers.shape[1]), bool)
        np.logical_or.at(sections, seats.depot, covers)
        people = np.zeros((len(seats.fleet), len(seats.at) + 1), bool)
        np.put_along_axis(people, self._staff, True, axis=1)
        shared = np.hstack([sections, people[:, :-1]])[seats.depot]
        return levels(shared, groups[seats.position[groups] == 0], self.rng)

    def _paid(self, snapshot: Snapshot) -> Choices:
        """The scratch arrays for seats, with the wages of that snapshot."""
        if self._paid_at is not snapshot:
            unpaid, self._paid_at = self._people.problem.sequences.duty_value, snapshot
            np.subtract(
                snapshot.duty_value, unpaid, out=self._choices.wage, where=unpaid > MINUS_INF
            )
        return self._choices

    def _anneal(self, annealing: Annealing, rosters: Rosters) -> int:
        arrays, people = self.problem.arrays, self._people.problem.arrays
        changes = np.zeros((2 * self._seats.tour_type.shape[1], 4), np.int64)
        return anneal_crews(arrays, people, self._seats, annealing, rosters, changes)

    def _without_illegal_tours(self, rosters: Rosters) -> Rosters:
        """A copy in which the crews of tours that break a rule of their own are stranded."""
        whole = Part.whole(self.problem)
        rosters = with_tours(rosters, whole, possible_tours(self.problem, rosters))
        rosters.seat[~self._seats.drives[rosters.duty]] = NO_GROUP
        rosters.duty_type[crew_values(self._seats, rosters) == MINUS_INF] = NO_TOUR
        rosters.seat[rosters.duty_type[rosters.seat, np.arange(whole.last)] == NO_TOUR] = NO_GROUP
        return rosters
