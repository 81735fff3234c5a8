"""One thread's way into the kernels."""

from __future__ import annotations

import numpy as np

from heuristics import tuning
from heuristics.annealing import Annealing, anneal
from heuristics.descent import Schedule, descend
from heuristics.evaluation import Evaluation, evaluate
from heuristics.lagrangian import Lagrangian
from heuristics.problem import NO_TOUR, Flags, Floats, Ints, Part, Problem, Rosters
from heuristics.scales import Scales
from heuristics.workspace import Workspace

_BARRED = 1e3  # times a good control's worth: the price of a point that a fixed tour holds


class Worker:
    """`halt` [1] may be set from another thread; the call under way then ends early."""

    def __init__(
        self, problem: Problem, rng: np.random.Generator, halt: Flags, scales: Scales | None = None
    ) -> None:
        self.problem, self.rng, self.scales = problem, rng, scales or Scales.of(problem)
        self._work = Workspace.sized_for(problem, tuning.WIDEST_BEAM, halt)
        self._work.random[0] = rng.integers(1, 2**31 - 1)
        self._zeros = np.zeros(len(problem.rows.limit))

    def take_work(self) -> float:
        """The work done since the last call, in units of about a second."""
        effort, self._work.effort[0] = float(self._work.effort[0]), 0.0
        return effort / tuning.EFFORT_A_WORK_UNIT

    def evaluate(self, rosters: Rosters) -> Evaluation:
        """As `evaluation.evaluate`, and counted as work."""
        entries = len(self._zeros) + len(self.problem.tallies.row)
        self._work.effort[0] += 30 * rosters.duty_type.size + entries + 10_000
        return evaluate(self.problem, rosters)

    def best_rosters(
        self, price: Floats, rosters: Rosters, width: int, groups: Ints | None = None
    ) -> Floats:
        """Give each of the `groups` its best month at the rows' `price` [R], movers aside.

        Returns [G] bounds on their priced values: NEVER if a group has no legal roster, and
        infinite for one that was not asked for.
        """
        count, days, _ = self.problem.shape
        groups = np.arange(count) if groups is None else groups.copy()
        no_rows, none, zeros = np.zeros(0, np.int64), np.zeros(1), self._zeros
        rows = Lagrangian(price, zeros, self.problem.rows.cost, zeros, zeros, price)
        return self._run(
            rows, rosters, Schedule(groups, 0, days, no_rows, zeros, none, none, width)
        )

    def descend(self, rosters: Rosters, part: Part, price: Floats, pace: tuning.Pace) -> Rosters:
        """New tours for `part`, by block coordinate descent from the multipliers `price` [R].

        Each of its groups must have a roster that keeps its own rules, and will have one again.
        The hard rows and the movers' rules are kept if the descent ended in time.
        """
        rosters, others, multiplier = rosters.copy(), rosters.copy(), price.copy()
        scales, points = self.scales, slice(self.problem.rows.first_shared)
        others.duty_type[part.cells] = NO_TOUR
        multiplier[points][self.evaluate(others).excess[points] >= 0] = _BARRED * scales.money
        excess, weight = self.evaluate(rosters).excess, scales.penalty_weight
        cost = self.problem.rows.cost
        rows = Lagrangian(multiplier, weight.copy(), cost, excess, scales.jump, multiplier.copy())
        progress = np.minimum(np.arange(pace.most_rounds) / pace.rounds, tuning.OVERTIME)
        parameter, step = (a * (b / a) ** progress for a, b in (pace.parameter, pace.step))
        schedule = Schedule(
            groups=part.groups.copy(),
            first=part.first,
            last=part.last,
            rows=self._rows_of(part),
            weight=weight,
            parameter=parameter,
            step=step,
            width=pace.width,
            fee=tuning.MOVER_FEE * scales.money,
            earliest_end=round(pace.rounds * pace.earliest_end),
            tries=pace.tries,
            short_days=pace.short_days,
            short_share=pace.short_share,
            day_by_day_share=pace.day_by_day_share,
            hasty=pace.hasty,
        )
        self._run(rows, rosters, schedule)
        return rosters

    def anneal(
        self, rosters: Rosters, part: Part, moves: int, temperature: tuple[float, float]
    ) -> Rosters:
        """New tours for `part` of legal `rosters`. Temperatures are shares of a good control."""
        rosters, rows, work = rosters.copy(), self.problem.rows, self._work
        hottest, coldest = (self.scales.money * each for each in temperature)
        annealing = Annealing(
            groups=part.groups,
            first=part.first,
            last=part.last,
            moves=moves,
            temperature=(hottest, coldest),
            shares=tuning.MOVE_SHARES,
            cost=rows.cost,
            excess=self.evaluate(rosters).excess,
            change=np.zeros_like(rows.cost),
            changed=np.empty(len(rows.cost) + 1, np.int64),
            tally=work.tally,
            days=np.empty(2, np.int64),
            duties=np.empty(2, np.int64),
            routes=np.empty((2, self.problem.controls), np.int64),
            random=work.random,
            halt=work.halt,
        )
        work.effort[0] += anneal(self.problem.arrays, annealing, rosters)
        return rosters

    def _run(self, rows: Lagrangian, rosters: Rosters, schedule: Schedule) -> Floats:
        bound = np.full(len(rosters.duty_type), np.inf)
        descend(self.problem.arrays, self._work, rows, rosters, schedule, bound)
        return bound

    def _rows_of(self, part: Part) -> Ints:
        """The point rows and shared rows that the part can load."""
        problem, network = self.problem, self.problem.network
        covered = np.asarray(problem.covers[part.groups].any(axis=0))
        points = np.arange(network.day_points[part.first, 0], network.day_points[part.last - 1, 1])
        loaded = np.zeros(len(self._zeros), bool)
        loaded[problem.tallies.row[covered[problem.entry_tally % problem.sections]]] = True
        loaded[problem.terms.row[np.isin(problem.term_group, part.groups)]] = True
        shared = np.flatnonzero(loaded[: problem.rows.first_resource])
        return np.append(np.flatnonzero(covered)[:, None] * network.points + points, shared)
