"""The Benders subproblem: the roster's LP over templates, whose duals are a cut.

Input: how many duties each template has. Output: the duals of

    min sum(cost[r] y[r])  subject to  sum(y[r] for rows r with template t on day d) = demand[t]

and the mix rows, by column generation. New rows come from annealing, so the cut proves nothing.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit import lp
from cp_tep.transit.arrays import PAID, Floats, Ints
from cp_tep.transit.rosters.rows import (
    FAULTS,
    MEASURES,
    OFF,
    ROWS,
    WEEK_HOURS,
    WORK_A_DAY,
    RowRules,
    Slots,
    draw,
    measure,
    tolerance,
)
from heuristics.jit import lean_kernel

_ROUNDS = 20
_STEPS = 8
_RHO = 0.04
_PENALTY = 20.0
_HOT = 0.3
"""These three in units of a typical cost."""
_MOVES_A_DAY = 25
_STARTS_A_TEMPLATE = 2


class BendersCut(NamedTuple):
    duals: Floats  # [slot]: summed over the days of the horizon
    value: float
    """Of the LP, approximately."""


def cut_of(
    rules: RowRules, slots: Slots, demand: Ints, budget: Budget, random: np.random.Generator
) -> BendersCut:
    """Column generation, for `demand` [slot] duties of each template on each of its days."""
    days = zip(slots.first, slots.size, strict=True)
    slot = np.concatenate([np.arange(first, first + count) for first, count in days])
    offset = np.cumsum(slots.size) - slots.size - slots.first
    capped = np.flatnonzero(np.isfinite(rules.cap))
    # In whole weeks of work, a row on hours is of a size with the others.
    unit = np.where(capped == WEEK_HOURS, rules.target / 60, 1.0)
    needs = np.concatenate([demand[slot], rules.cap[capped] / unit]).astype(float)
    shares = slots.times[slot, PAID] / (rules.target * rules.weeks)
    duals = np.append(rules.cost[ROWS] * shares, np.zeros(len(capped)))
    pool, measures = np.full((0, len(offset)), OFF), np.zeros((0, MEASURES))
    values, value, state = np.zeros(0), 0.0, random.integers(2**62, size=1)
    settings = lp.LpSettings(_RHO * rules.scale, _PENALTY * rules.scale, _STEPS)
    for _ in range(_ROUNDS):
        cost = rules.cost.copy()
        cost[capped] -= duals[len(slot) :] / unit
        cost[FAULTS] = settings.penalty
        rows = _starts(pool[values > 0], _STARTS_A_TEMPLATE * len(slots.times) + 20, random)
        found = np.zeros((len(rows) + 1, MEASURES))
        _improve(rules, slots, offset, duals, cost, rows, found, state)
        legal = (found[:-1, FAULTS] == 0) & (found[:-1, ROWS] > 0)
        pool, measures = np.vstack([pool, rows[legal]]), np.vstack([measures, found[:-1][legal]])
        values = np.append(values, np.zeros(legal.sum()))
        ones = -np.sort(-np.where(pool == OFF, -1, pool + offset).astype(np.int32), axis=1)
        side = np.ascontiguousarray(measures[:, capped] / unit)
        matrix = lp.LpMatrix(ones, side, (measures * rules.cost).sum(axis=1))
        value = lp.relax(matrix, needs, values, duals, settings)
        budget.charge(
            lp.work(matrix, settings) + WORK_A_DAY * _MOVES_A_DAY * rows.size * len(offset)
        )
        if budget.expired():
            break
    return BendersCut(np.bincount(slot, duals[: len(slot)], len(slots.times)).astype(float), value)


def _starts(used: Ints, count: int, random: np.random.Generator) -> Ints:
    """Rows to search from: mostly those of the LP, and some empty ones."""
    rows = np.full((count, used.shape[1]), OFF)
    if len(used):
        rows[count // 4 :] = used[random.integers(len(used), size=count - count // 4)]
    return rows


@lean_kernel
def _improve(
    rules: RowRules,
    slots: Slots,
    offset: Ints,
    duals: Floats,
    cost: Floats,
    rows: Ints,
    measures: Floats,
    state: Ints,
) -> None:
    """Anneal each row on its own towards a low reduced cost, two days of a week at a time."""
    days, trial = rows.shape[1], measures[len(rows)]
    moves = _MOVES_A_DAY * days
    for number in range(len(rows)):
        row, current = rows[number], np.inf
        for move in range(moves):
            one = draw(state, days)
            other = one // 7 * 7 + draw(state, 7)
            before = row[one], row[other]
            for day in (one, other):
                works = slots.size[day] > 0 and draw(state, 4) > 0
                row[day] = slots.first[day] + draw(state, slots.size[day]) if works else OFF
            measure(rules, slots.times, row, trial)
            # An empty row costs nothing and would hold the search, so it counts as a fault.
            reduced = 0.0 if trial[ROWS] else np.inf
            for index in range(MEASURES):
                reduced += cost[index] * trial[index]
            for day in range(days):
                if row[day] != OFF:
                    reduced -= duals[offset[day] + row[day]]
            temperature = _HOT * rules.scale * (1 - move / moves) ** 3
            if reduced <= current + tolerance(state, temperature):
                current = reduced
            else:
                row[one], row[other] = before
        measure(rules, slots.times, row, measures[number])
