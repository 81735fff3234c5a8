"""Bounds from CP-SAT on the tours of least reduced cost.

In: converged multipliers, and the incumbent. Out: a bound for the whole instance,

    max(CP-SAT's bound on the list, the Lagrangian bound - the least reduced cost not listed)

since a plan either keeps to the list, or has a tour that is not on it. This is reduced-cost fixing
(Nemhauser and Wolsey 1988, "Integer and combinatorial optimization"), with a list that doubles.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import starmap
from typing import ClassVar

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.linear import RuleKind
from cp_tep.runtime.budget import Budget
from cp_tep.solver.loop import URGENT, Operator
from cp_tep.solver.run import Run
from cp_tep.solver.team import SearchTeam
from heuristics.dual import Snapshot
from heuristics.priced_tours import PricedTours
from heuristics.problem import MINUS_INF, Floats, Ints
from heuristics.reduced_costs import ReducedCosts
from heuristics.tourlist import count_tours

_WORK_TO_RANK_A_TOUR = 5e-7


@dataclass(frozen=True)
class ReducedCostProof(Operator[SearchTeam]):
    """Ever longer lists of tours, for as long as they can give a much better bound."""

    exclusive: ClassVar[bool] = True
    first_size: int = 2_500
    most_listed: int = 250_000
    most_ranked: int = 1_500_000
    reach: int = 2
    """A list is made this many times as long if it then holds all that can beat the incumbent."""
    least_gain: float = 0.25
    """The share of the gap that a list must be able to close."""
    latest_start: float = 10.0
    """After that many seconds, a first list is tried if it could lower the bound at all."""
    first_seconds: float = 3.0
    patience: float = 3.0
    """After running out of time it gets this many times as much; a lone thread first pauses."""
    global_rules: RuleKind = RuleKind.NONE

    def share(self, team: SearchTeam) -> float:
        run, dual, known = team.run, team.state.dual, team.state.memory(_Attempts, self, team.run)
        if known.tours <= known.size:
            # From a legal start, another thread gets here before the first step has ended.
            ready = math.isfinite(dual.snapshot.value)
        else:
            ready = dual.converged and known.tours <= self.most_ranked
        if not ready or run.budget.spent() < known.due:
            return 0
        stale = known.ranked_at is not dual.snapshot
        return URGENT if stale or self._worthwhile_size(run, known) is not None else 0

    def run(self, team: SearchTeam) -> None:
        run, known = team.run, team.state.memory(_Attempts, self, team.run)
        began, snapshot = run.budget.spent(), team.state.dual.snapshot
        if known.ranked_at is not snapshot:
            known.ranked_at, (known.ranked, known.ceiling) = snapshot, ranked_tours(run, snapshot)
            known.solved = -1
        if (size := self._worthwhile_size(run, known)) is None:
            return
        known.tried, budget = True, run.budget.part(known.seconds)
        if prove_on_list(team, known.ranked, known.ceiling, size, budget, self.global_rules):
            known.solved = size
            known.size = max(known.size, min(2 * size, self.most_listed // self.reach))
        else:
            known.seconds *= self.patience
            if run.settings.workers == 1:
                known.due = 2 * run.budget.spent() - began

    def _worthwhile_size(self, run: Run, known: _Attempts) -> int | None:
        best, ceiling = run.best.objective if run.best else -math.inf, known.ceiling
        needed = int((ceiling[: known.size * self.reach + 1] > best).sum())
        size = needed if needed <= known.size * self.reach else known.size
        if size <= known.solved:  # Rounded real costs can leave a gap that no list closes.
            return None
        # A poor incumbent makes every list look too short, though the first may hold a better plan.
        overdue = not known.tried and run.budget.spent() > self.latest_start
        wanted = 1 if overdue else self.least_gain * (run.bound - best)
        unlisted = ceiling[size : size + 1].max(initial=-math.inf)
        return None if run.best and run.bound - unlisted < wanted else size


class _Attempts:
    """How far the proof has come."""

    def __init__(self, proof: ReducedCostProof, run: Run) -> None:
        self.tours, self.size = count_tours(run.problem), proof.first_size
        self.seconds, self.due, self.tried = proof.first_seconds, 0.0, False
        self.ranked_at: Snapshot | None = None
        self.solved = -1
        """The longest list of this ranking that CP-SAT has finished."""
        self.ranked: Ints = np.zeros(0, np.int64)
        self.ceiling: Floats = np.zeros(0)


def prove_on_list(
    team: SearchTeam,
    tours: Ints,
    ceiling: Floats,
    size: int,
    budget: Budget,
    global_rules: RuleKind,
) -> bool:
    """Solve the model on the first `size` of the ranked tours, and give the run its bound.

    Returns whether CP-SAT has finished.
    """
    answer = team.solve_restricted(
        team.whole, tours[:size], budget, thorough=True, global_rules=global_rules
    )
    bound = float(ceiling[size:].max(initial=answer.bound))
    if bound == -math.inf:
        raise InfeasibleError("CP-SAT has ruled out every combination of tours")
    team.run.prove(bound)
    return answer.finished


def ranked_tours(run: Run, snapshot: Snapshot) -> tuple[Ints, Floats]:
    """All tours, best first, and for each a bound on the plans that hold it."""
    price, duty_value, profit, shares, value, slack = snapshot
    problem = replace(run.problem, network=run.problem.network._replace(profit=profit))
    lists: Iterator[tuple[Ints, Floats]]
    if problem.crews:
        priced = PricedTours(problem, price)
        lists = (
            _route_losses(priced, group, problem.shape[1]) for group in range(problem.shape[0])
        )
    else:
        sequences = problem.sequences._replace(duty_value=duty_value)
        reduced_costs = ReducedCosts(replace(problem, sequences=sequences), price)
        lists = starmap(reduced_costs.of_group, enumerate(shares.tolist()))
    found = []
    for each in lists:
        run.budget.checkpoint()
        found.append(each)
    tours, costs = zip(*found, strict=True)
    ceiling = np.floor(value + slack - np.concatenate(costs))
    run.budget.charge(len(ceiling) * _WORK_TO_RANK_A_TOUR)
    order = np.argsort(-ceiling, kind="stable")
    return np.vstack(tours)[order], ceiling[order]


def _route_losses(priced: PricedTours, group: int, days: int) -> tuple[Ints, Floats]:
    """With chosen crews, a tour's reduced cost is what it loses against its duty's best route."""
    table = priced.table(group, 0, days)
    exists = table.value > MINUS_INF
    best = np.broadcast_to(table.value.max(axis=0), exists.shape)
    return table.tours(exists), best[exists] - table.value[exists]
