"""The Lagrangian dual: multipliers on the rows, and the upper bound that they prove.

In: a problem, and the roster DP as an oracle. Out: a Lagrange multiplier for each row, called its
*price*, between 0 and the row's cost, and

    bound = the groups' best rosters at these prices + the movers' best paths
            + the sum of price * limit - the charges' bases

which no legal plan exceeds (Geoffrion 1974, "Lagrangean relaxation for integer programming"). The
prices follow the subgradient in stages, in each of which the step shrinks. In the first stages,
resources are rows like the others. Later the DP keeps them exactly, which is slower and tighter;
their prices then only guide its labels. Module `tightening` can tighten the bound further.

With chosen crews, the rosters are the inspectors', and the vehicles take the place of the movers.
"""

from __future__ import annotations

import math
from collections import deque
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from heuristics.crews.wages import Wages
from heuristics.evaluation import evaluate
from heuristics.labels import ROUNDING
from heuristics.levels import Levels
from heuristics.links import Links
from heuristics.params import NARROW_BEAM, DualParams
from heuristics.problem import MINUS_INF, Floats, Problem, Rosters
from heuristics.roster import PRICED
from heuristics.scales import Scales
from heuristics.subgradient import Iterate, advance
from heuristics.tightening import NO_TIGHTENING, Tightening


class RosterOracle(Protocol):
    """`RosterSolver.best_rosters` for all groups, while it is `earning` that profit."""

    def __call__(
        self, price: Floats, rosters: Rosters, width: int, *, duty_value: Floats, profit: Floats
    ) -> Floats: ...


class Snapshot(NamedTuple):
    """Prices, with what they prove."""

    price: Floats  # [R]
    duty_value: Floats  # [G, D, K] with the bonus from the movers' links
    profit: Floats  # [sites, C, D * K] with the bonus from the tightening
    share: Floats  # [G] bounds on the groups' best rosters at these prices
    value: float  # the bound
    slack: float  # at least its rounding error


class LagrangianDual:
    """One thread steps it. Others may read attributes, which are replaced and never changed."""

    def __init__(self, problem: Problem, scales: Scales, params: DualParams | None = None) -> None:
        self._params = params = params or DualParams()
        rows, duty_value = problem.rows, problem.sides[-1].sequences.duty_value
        self.snapshot = Snapshot(
            np.zeros_like(rows.limit),
            duty_value,
            problem.network.profit,
            np.zeros(0),
            math.inf,
            0.0,
        )
        """The best prices so far."""
        self.recent = deque([Rosters.empty(problem)], params.recent_rosters)
        """The best rosters at the prices tried last. Other threads must go through a copy."""
        self.least_objective = _least_objective(problem)
        """A bound below this proves that there is no plan."""
        self.impossible_groups: list[int] = []
        self.stages_done, self.converged = 0, False
        self.passes = 0
        """Through the stages, with those that were run again."""
        self.stage = params.stages[0]

        self._problem = problem
        self.links = Wages(problem, params.tracked_people) if problem.crews else Links(problem)
        self._gain_unit = scales.worth * problem.shape[0]
        self._rows = Iterate.from_zero(rows.unit, scales.price.copy(), 0.0, rows.cost)
        levels = Levels(problem)
        crowded = levels.tallies >= params.crowded * problem.shape[0] * problem.shape[1]
        self._levels = levels if crowded else None
        if crowded:
            self._params = replace(params, tightening_stage=params.tightening_stage and 1)
        ones = np.ones(self.links.size)
        link_scale = params.link_scale * scales.worth * ones
        self._movers = Iterate.from_zero(ones, link_scale, -math.inf, math.inf)
        self._worth = scales.worth
        self.tightening = Tightening(problem, self.price, scales.worth, NO_TIGHTENING)
        self._effort = 0.0
        self._steps, self._progress, self._stage_start = 0, 0.0, math.inf

    @property
    def rough(self) -> bool:
        """Whether the first stage is still under way."""
        return self.stages_done == 0

    @property
    def latest(self) -> Rosters:
        """The last of the recent rosters."""
        return self.recent[-1]

    @property
    def price(self) -> Floats:
        """[R] the best prices so far."""
        return self.snapshot.price

    @property
    def bound(self) -> float:
        """A whole number that no legal plan exceeds."""
        return float(np.floor(self.snapshot.value + self.snapshot.slack))

    @property
    def _iterates(self) -> tuple[Iterate, Iterate, Iterate]:
        return self._rows, self._movers, self.tightening.iterate

    def step(self, oracle: RosterOracle, least_progress: float = 0.0) -> None:
        """Try the present prices and move on, by at least that share of the stage."""
        stage, rows, iterates = self.stage, self._rows, self._iterates
        if self._levels is not None:
            self._start_level(oracle, self._levels)
        truncation, prices = (
            max(1.0, least_progress * stage.steps),
            [each.price for each in iterates],
        )
        if (found := self._try(oracle, prices, self._narrowed(stage.width, truncation))) is None:
            return
        self._steps += 1
        self._progress += truncation / stage.steps
        gains, end = stage.gains(self._progress, self._steps, truncation), len(rows.price)
        kept = end if stage.width == PRICED else self._problem.rows.first_resource
        for iterate, subgradient in zip(iterates, found, strict=True):
            advance(iterate, subgradient, gains, 0, kept if iterate is rows else len(subgradient))
        due = kept < end and self._steps % self._params.steps_a_resource_step == 0
        if due and (found := self._try(oracle, prices, PRICED)):
            advance(rows, found[0], gains, kept, end)
        if self._progress >= 1 or self._steps % self._params.steps_an_average == 0:
            averages = [each.average for each in iterates]
            self._try(oracle, averages, self._narrowed(stage.average_width, truncation), True)
        if self._progress >= 1:
            self._next_stage()

    def _try(
        self, oracle: RosterOracle, prices: list[Floats], width: int, thorough: bool = False
    ) -> list[Floats] | None:
        """Take the bound at the prices of the rows, the links and the tightening.

        Returns their subgradients, unless there is no bound.
        """
        price, link_price, parameters = prices
        rosters, rows = self.latest.copy(), self._problem.rows
        duty_value = self.links.duty_value(link_price)
        profit = self.tightening.profit(price, parameters)
        share = oracle(price, rosters, width, duty_value=duty_value, profit=profit)
        self.impossible_groups += np.flatnonzero(share == MINUS_INF).tolist()
        if not np.isfinite(share).all():
            return None
        if width or self.stage.width == PRICED:
            self.recent.append(rosters)
        paths, mismatch = self.links.best_paths(link_price, rosters, price, profit)
        excess = evaluate(self._problem, rosters).excess
        packed, missing = self.tightening.solve(price, parameters, rosters, excess, thorough)
        self._effort += self.tightening.effort
        limits = (price * rows.limit)[: rows.first_resource]
        value = float(share.sum() + paths + packed + limits.sum() - rows.charge_base.sum())
        if value < self.snapshot.value - ROUNDING:
            size = sum(
                np.abs(each).sum()
                for each in (share, paths, packed, limits, link_price, rows.charge_base)
            )
            size += np.abs(price * rows.limit)[rows.first_resource :].sum()
            slack = 10 * ROUNDING * len(share) + 1e-11 * size + rows.rounding_gain
            self.snapshot = Snapshot(price.copy(), duty_value, profit, share, value, slack)
        return [excess, mismatch, missing]

    def _start_level(self, oracle: RosterOracle, levels: Levels) -> None:
        """Start from the level with the lowest bound, with shorter steps for its rows."""
        rows, self._levels = self._rows, None
        for level in self._params.levels:
            others = [each.price for each in self._iterates[1:]]
            self._try(oracle, [levels.price(level * self._worth), *others], PRICED)
        rows.price[:] = rows.average[:] = rows.earlier[:] = self.price
        rows.scale[levels.rows] *= self._params.levelled_scale

    def _tighten(self) -> bool:
        """Rows that get knapsacks keep their prices from now on. Returns whether any is new."""
        added = Tightening(self._problem, self._rows.price, self._worth, self._params.tightening)
        self.tightening, self._rows.mean[added.knapsacks.rows] = added, 0
        return added.size > 0

    def take_effort(self) -> float:
        """The table cells that the tightening has visited since the last call."""
        effort, self._effort = self._effort, 0.0
        return effort

    def _narrowed(self, width: int, truncation: float) -> int:
        return max(min(width, NARROW_BEAM), round(width / truncation**self._params.narrowing))

    def _next_stage(self) -> None:
        """A stage is run again for as long as that pays."""
        gain, self._stage_start = self._stage_start - self.snapshot.value, self.snapshot.value
        stage, self._progress, self.passes = self.stage, 0.0, self.passes + 1
        again = gain > stage.worthwhile * self._gain_unit
        for iterate in self._iterates:
            iterate.restart(ahead=again)
        due = self.stages_done + 1 == self._params.tightening_stage and not self.tightening.size
        if again or (due and self._tighten()):
            self.stage = replace(stage, steps=round(stage.steps * stage.growth))
            return
        self.stages_done += 1
        self.converged = self.stages_done == len(self._params.stages)
        self.stage = self._params.stages[self.stages_done - self.converged]


def _least_objective(problem: Problem) -> float:
    """What a plan would cost if it earned nothing and paid the most for every day and row."""
    tallies, (groups, days, _), rows = problem.tallies, problem.shape, len(problem.rows.limit)
    most = groups * days * problem.controls * tallies.amount.max(initial=1)
    least, load = 0.0, np.bincount(tallies.row, np.maximum(tallies.factor, 0) * most, rows)
    for side in problem.sides:
        sequences, terms = side.sequences, side.terms
        least += _worst(sequences.duty_value).sum()
        least += sequences.stayers.sum() * _worst(sequences.switch).min()
        for automata in (sequences.automata, side.movers.automata):
            least += len(automata.layer) * days * automata.step_value.min(initial=0)
        reach = np.abs(terms.tables).max(initial=0) * np.abs(terms.factor).sum(axis=1)
        load = load + np.bincount(terms.row, reach, rows)
    least += _worst(problem.crews.seats.value).sum() if problem.crews else 0
    return float(least - problem.rows.charges(load - problem.rows.limit))


def _worst(values: Floats) -> Floats:
    """Along the last axis, the lowest value that is possible, or 0."""
    return np.asarray(values.min(axis=-1, where=values > MINUS_INF, initial=0))
