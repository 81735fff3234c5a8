"""One thread's calls of the kernels: best rosters at given multipliers, descents and annealing."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from heuristics.annealing import Annealing, anneal, most_changes
from heuristics.descent import Sweeps, descend
from heuristics.evaluation import Evaluation, evaluate
from heuristics.lagrangian import Lagrangian
from heuristics.moves import Moves
from heuristics.params import WIDEST_BEAM, AnnealingParams, PenaltySchedule
from heuristics.parts import levels
from heuristics.problem import NO_TOUR, Arrays, Flags, Floats, Ints, Part, Problem, Rosters
from heuristics.scales import Scales
from heuristics.workspace import Workspace

EFFORT_A_WORK_UNIT = 2e8
"""Table cells that the kernels visit in about a second."""
_ROUNDS_A_COUNT = 5
_BARRED = 1e3  # times a good control's worth: the price of a point that a fixed tour holds


ShareOut = Callable[[Callable[["RosterSolver", Ints], Any], list[Ints]], list[Any]]
"""Calls a function on each batch of groups, with the solver of the thread that runs it."""


class RosterSolver:
    """`halt` [1] may be set from another thread; the call under way then ends early."""

    def __init__(
        self, problem: Problem, rng: np.random.Generator, halt: Flags, scales: Scales | None = None
    ) -> None:
        self.problem, self.rng, self.scales = problem, rng, scales or Scales.of(problem)
        self._work = Workspace.sized_for(problem, WIDEST_BEAM, halt)
        self._work.random[0] = rng.integers(1, 2**31 - 1)
        self._zeros = np.zeros(len(problem.rows.limit))
        self._arrays = problem.arrays

    @contextmanager
    def earning(self, profit: Floats | None) -> Iterator[None]:
        """In this block, best rosters and descents take `profit` for that of the controls."""
        if profit is not None:
            network = self.problem.network._replace(profit=profit)
            self._arrays = self.problem.arrays._replace(network=network)
        try:
            yield
        finally:
            self._arrays = self.problem.arrays

    def take_work(self) -> float:
        """The work done since the last call, in units of about a second."""
        effort, self._work.effort[0] = float(self._work.effort[0]), 0.0
        return effort / EFFORT_A_WORK_UNIT

    def spend(self, effort: float) -> None:
        """Count work that is worth that many table cells."""
        self._work.effort[0] += effort

    def evaluate(self, rosters: Rosters) -> Evaluation:
        """As `evaluation.evaluate`, and counted as work."""
        entries = len(self._zeros) + len(self.problem.tallies.row)
        self.spend(30 * rosters.duty_type.size + entries + 10_000)
        return evaluate(self.problem, rosters)

    def around(self, price: Floats, rosters: Rosters, part: Part) -> Floats:
        """The rows' `price` [R], but prohibitive on the points that are held outside `part`."""
        others, price, points = rosters.copy(), price.copy(), slice(self.problem.rows.first_shared)
        others.duty_type[part.cells] = NO_TOUR
        price[points][self.evaluate(others).excess[points] >= 0] = _BARRED * self.scales.worth
        return price

    def best_rosters(
        self,
        price: Floats,
        rosters: Rosters,
        width: int,
        groups: Ints | None = None,
        duty_value: Floats | None = None,
        days: tuple[int, int] | None = None,
    ) -> Floats:
        """Give each of the `groups` its best month at the rows' `price` [R], movers aside.

        `duty_value` [G, D, K] stands in for the problem's. Given `days`, only those of legal
        rosters change. Returns [G] bounds on the priced values: MINUS_INF if a group has no legal
        roster, and infinite for one that was not asked for.
        """
        count, (first, last) = self.problem.shape[0], days or (0, self.problem.shape[1])
        groups = np.arange(count) if groups is None else groups.copy()
        no_rows, none, zeros = np.zeros(0, np.int64), np.zeros(1), self._zeros
        rows = Lagrangian(price, zeros, self.problem.rows.cost, zeros, zeros, price)
        sweeps = Sweeps(groups, first, last, no_rows, zeros, none, none, width)
        arrays, bound = self._arrays, np.full(count, np.inf)
        if duty_value is not None:
            arrays = arrays._replace(sequences=arrays.sequences._replace(duty_value=duty_value))
        descend(arrays, self._work, rows, rosters, sweeps, bound)
        return bound

    def descend(
        self,
        rosters: Rosters,
        part: Part,
        price: Floats,
        schedule: PenaltySchedule,
        share_out: ShareOut | None = None,
    ) -> Rosters:
        """New tours for `part`, by block coordinate descent from the multipliers `price` [R].

        Each of its groups must have a roster that keeps its own rules, and will have one again.
        The hard rows and the movers' rules are kept if the descent ended in time. With
        `share_out`, several threads step the groups of each round.
        """
        rosters, multiplier, scales = rosters.copy(), self.around(price, rosters, part), self.scales
        excess, weight = self.evaluate(rosters).excess, scales.penalty_weight
        cost = self.problem.rows.cost
        rows = Lagrangian(multiplier, weight.copy(), cost, excess, scales.jump, multiplier.copy())
        progress = np.minimum(np.arange(schedule.most_rounds) / schedule.rounds, schedule.overtime)
        parameter, step = (a * (b / a) ** progress for a, b in (schedule.penalty, schedule.step))
        sweeps = Sweeps(
            groups=part.groups.copy(),
            first=part.first,
            last=part.last,
            rows=self._rows_of(part),
            weight=weight,
            parameter=parameter,
            step=step,
            width=schedule.width,
            fee=schedule.fee * scales.worth,
            earliest_end=round(schedule.rounds * schedule.earliest_end),
            tries=schedule.tries,
            short_days=schedule.short_days,
            short_share=schedule.short_share,
            day_by_day_share=schedule.day_by_day_share,
            full_rounds=schedule.full_rounds or schedule.most_rounds,
        )
        if share_out is None:
            self._descend(self._arrays, rows, rosters, sweeps)
        else:
            self._descend_together(rows, rosters, sweeps, share_out)
        return rosters

    def anneal(self, rosters: Rosters, part: Part, work: float, params: AnnealingParams) -> Rosters:
        """New tours for `part` of legal `rosters`, after that much `work`."""
        rosters, problem, worth = rosters.copy(), self.problem, self.scales.worth
        changes = most_changes(problem)
        annealing = Annealing(
            moves=Moves.within(problem, part, params.mix, self.rng),
            effort=work * EFFORT_A_WORK_UNIT,
            hottest=params.hottest * worth,
            coldest=params.coldest * worth,
            hope=params.hope * worth,
            cost=problem.rows.cost,
            excess=self.evaluate(rosters).excess,
            changed=np.empty(changes, np.int64),
            before=np.empty(changes),
            halt=self._work.halt,
        )
        self.spend(self._anneal(annealing, rosters))
        return rosters

    def _anneal(self, annealing: Annealing, rosters: Rosters) -> int:
        return anneal(self.problem.arrays, annealing, rosters)

    def _descend(self, arrays: Arrays, rows: Lagrangian, rosters: Rosters, sweeps: Sweeps) -> bool:
        return descend(arrays, self._work, rows, rosters, sweeps, np.empty(len(rosters.duty_type)))

    def _levels(self, groups: Ints) -> list[Ints]:
        return levels(self.problem.covers, groups, self.rng)

    def _descend_together(
        self, rows: Lagrangian, rosters: Rosters, sweeps: Sweeps, share_out: ShareOut
    ) -> None:
        """As `_descend`, with each round's groups on several threads.

        Groups that are stepped at the same time share no section. They may still load the same
        shared row without a lock, so the loads are counted afresh every few rounds, and before the
        descent counts as settled.
        """
        nothing, rings, arrays = np.zeros(0, np.int64), self._levels(sweeps.groups), self._arrays
        halves = [sorted(rings[odd::2], key=len, reverse=True) for odd in (0, 1)]

        def step(solver: RosterSolver, groups: Ints) -> bool:
            return solver._descend(
                arrays, rows, rosters, this._replace(groups=groups, rows=nothing)
            )

        for number in range(len(sweeps.step)):
            this = sweeps._replace(
                parameter=sweeps.parameter[number : number + 1],
                step=sweeps.step[number : number + 1],
                earliest_end=1,
                full_rounds=sweeps.full_rounds - number,
            )
            settled = self._descend(arrays, rows, rosters, this._replace(groups=nothing))
            for batches in halves:
                settled &= all(share_out(step, batches))
            settled &= number >= sweeps.earliest_end
            if settled or number % _ROUNDS_A_COUNT == 0:
                excess = self.evaluate(rosters).excess
                settled &= np.allclose(excess, rows.excess, atol=1e-3)
                rows.excess[:] = excess
            if settled or self._work.halt[0]:
                return

    def _rows_of(self, part: Part) -> Ints:
        """The point rows and shared rows that the part can load."""
        problem, network = self.problem, self.problem.network
        covered = np.asarray(problem.covers[part.groups].any(axis=0))
        points = np.arange(network.day_points[part.first, 0], network.day_points[part.last - 1, 1])
        loaded = np.zeros(len(self._zeros), bool)
        loaded[problem.tallies.row[covered[problem.entry_tally % problem.sections]]] = True
        loaded[problem.terms.row[np.isin(problem.term_group, part.groups)]] = True
        if problem.crews:
            loaded[problem.crews.people.terms.row] = True
        shared = np.flatnonzero(loaded[: problem.rows.first_resource])
        rows = np.empty(covered.sum() * len(points) + len(shared), np.int64)
        on_points, rows[len(rows) - len(shared) :] = rows[: len(rows) - len(shared)], shared
        offsets = np.flatnonzero(covered)[:, None] * network.points
        np.add(offsets, points, out=on_points.reshape(len(offsets), len(points)))
        return rows
