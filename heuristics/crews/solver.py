"""One thread's calls of the kernels for chosen crews."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from heuristics.crews.boarding import CHOICES, Choices, Roads
from heuristics.crews.descent import PairSweeps, PairWorkspace, descend_pairs
from heuristics.crews.fleet import Fleet
from heuristics.crews.pairs import PairBeam
from heuristics.crews.wages import Wages
from heuristics.dual import LagrangianDual
from heuristics.evaluation import crew_values
from heuristics.params import PenaltySchedule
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
from heuristics.workspace import Workspace


@dataclass(frozen=True)
class PairSchedule(PenaltySchedule):
    """How one descent on pairs runs. The fee and the noise change as the penalty parameter does."""

    fee: tuple[float, float] = (0.02, 0.3)
    """For being stranded."""
    noise: tuple[float, float] = (0.02, 0.002)
    wage_step: float = 0.2
    """This and the next two are as in `PairSweeps`."""
    long_days: int = 16
    mate_share: float = 0.5


class CrewSolver(RosterSolver):
    """The same calls for a month with chosen crews. It takes the wages from the `dual`."""

    def __init__(
        self,
        problem: Problem,
        rng: np.random.Generator,
        halt: Flags,
        scales: Scales,
        dual: LagrangianDual,
    ) -> None:
        super().__init__(problem, rng, halt, scales)
        assert problem.crews is not None
        people, self._seats = problem.crews
        self._dual, self._people = dual, RosterSolver(people, rng, halt, scales)
        self._fleet = Fleet.sized_for(problem)
        self._sides = [Workspace.sized_for(people, 1, halt) for _ in range(2)]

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
        assert isinstance(schedule, PairSchedule) and part.people is not None
        problem, seats, worth = self.problem, self._seats, self.scales.worth
        rosters, people = self._without_illegal_tours(rosters), self._people.problem
        progress = np.minimum(np.arange(schedule.most_rounds) / schedule.rounds, schedule.overtime)
        ranges = schedule.penalty, schedule.step, schedule.fee, schedule.noise
        parameter, step, fee, noise = (a * (b / a) ** progress for a, b in ranges)
        leaders = np.column_stack([np.nonzero(part.people)[0], seats.at[part.people]])
        sweeps = PairSweeps(
            leaders=np.unique(leaders, axis=0),
            first=part.first,
            last=part.last,
            rows=self._rows_of(part),
            weight=self.scales.penalty_weight,
            parameter=parameter,
            step=step,
            fee=fee * worth,
            noise=noise * worth,
            wage_step=schedule.wage_step,
            earliest_end=round(schedule.rounds * schedule.earliest_end),
            shortest=schedule.short_days,
            longest=schedule.long_days,
            mate_share=schedule.mate_share,
            day_by_day_share=schedule.day_by_day_share,
        )
        rows, own = self._lagrangian(price, rosters, part), self._work
        roads = Roads(problem.network, problem.tallies, rows, self._fleet, rosters.copy())
        beam, choices = self._beam(schedule.width), self._choices()
        work = PairWorkspace(roads, choices, beam, own.tally, own.random, own.halt, own.effort)
        descend_pairs(problem.arrays, people.arrays, seats, work, rosters, sweeps)
        return rosters

    def _annealed(self, rosters: Rosters) -> Arrays:
        """Only routes may change, and within the sections of each crew."""
        arrays, (person, day) = self.problem.arrays, np.nonzero(rosters.seat != NO_GROUP)
        same = rosters.duty_type[..., None] == np.arange(self.problem.shape[2])
        duty_value = np.where(same, arrays.sequences.duty_value, MINUS_INF)
        group, is_open = rosters.seat[person, day], arrays.network.open.copy()
        own = self._seats.may_control[person[:, None], arrays.network.area[group]]
        np.logical_and.at(is_open, (group, day), own[:, None])
        return arrays._replace(
            network=arrays.network._replace(open=is_open),
            sequences=arrays.sequences._replace(duty_value=duty_value),
        )

    def _without_illegal_tours(self, rosters: Rosters) -> Rosters:
        """A copy in which the crews of tours that break a rule of their own are stranded."""
        whole = Part.whole(self.problem)
        rosters = with_tours(rosters, whole, possible_tours(self.problem, rosters))
        rosters.seat[~self._seats.drives[rosters.duty]] = NO_GROUP
        rosters.duty_type[crew_values(self._seats, rosters) == MINUS_INF] = NO_TOUR
        rosters.seat[rosters.duty_type[rosters.seat, np.arange(whole.last)] == NO_TOUR] = NO_GROUP
        return rosters

    def _choices(self) -> Choices:
        paid, unpaid = self._dual.snapshot.duty_value, self._people.problem.sequences.duty_value
        wage = np.subtract(paid, unpaid, out=np.zeros_like(paid), where=unpaid > MINUS_INF)
        (_, days, types), most = wage.shape, self._seats.present.shape[2]
        shape = days, 3, types + 1, CHOICES
        seat: Ints = np.zeros((*shape, 3), np.int64)
        seat[..., 0] = NO_GROUP
        stranded, crew = np.zeros((days, types, most), np.int64), np.zeros(most + 2, np.int64)
        return Choices(wage, np.zeros(shape), seat, stranded, crew)

    def _beam(self, width: int) -> PairBeam:
        (_, days, types), (one, other) = self._people.problem.shape, self._sides
        labels, candidates = (days + 1) * width + 1, width * (types + 1) ** 2
        return PairBeam(
            ahead=(one.completions, other.completions),
            first_label=one.labels,
            own=np.zeros((2, days * types)),
            split=np.zeros((2, days * types)),
            joint=np.zeros((days, types + 1, types + 1)),
            tracked=np.zeros(2, np.int64),
            state=np.zeros((labels, 2, 2 + len(one.completions.resource_price)), np.int64),
            parent=np.zeros(labels, np.int64),
            value=np.zeros(labels),
            key=np.zeros(labels, np.int64),
            step=np.zeros((width, 2, types + 1)),
            reach=np.zeros((2, types + 1)),
            candidate=np.zeros(candidates, np.int64),
            upper=np.zeros(candidates),
        )
