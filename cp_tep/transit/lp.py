"""Partitioning LPs, solved approximately by the method of multipliers (Hestenes, Powell, 1969).

Input: min c x subject to A x = b, some rows with <= in place of =, and x >= 0, with a start for x
and the duals y. Output: better x and y. A step minimises the augmented Lagrangian

    c x + y (b - A x) + rho / 2 * |b - A x|^2

by coordinate descent, and then moves y by rho * (b - A x).

These LPs are so degenerate that the simplex method stalls and its duals jump about. This method
keeps the duals near their last values, which steadies column generation, and starts warm whatever
columns came or went. No bound relies on its accuracy.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cp_tep.transit.arrays import Floats, Ints
from heuristics.jit import inner, kernel

_SWEEPS_A_STEP = 6


class LpMatrix(NamedTuple):
    """Columns with ones in some equality rows, and any numbers in the `<=` rows after those."""

    ones: Ints  # [column, place]: rows, then -1
    side: Floats  # [column, side row]
    cost: Floats  # [column]


class LpSettings(NamedTuple):
    rho: float
    """The penalty parameter: how far a unit of shortfall moves a dual in a step."""
    penalty: float
    """The cap on the duals."""
    steps: int


def relax(
    matrix: LpMatrix, demand: Floats, values: Floats, duals: Floats, settings: LpSettings
) -> float:
    """Improve `values` [column] and `duals` [row] in place, and estimate the optimum."""
    order = np.random.default_rng(len(values)).permutation(len(values))
    shuffled = LpMatrix(matrix.ones[order], matrix.side[order], matrix.cost[order])
    shares = values[order]
    estimate = _descend(shuffled, demand, shares, duals, settings)
    values[order] = shares
    return estimate


def work(matrix: LpMatrix, settings: LpSettings) -> float:
    """The units of work that `relax` takes."""
    return 3e-4 + 8e-9 * settings.steps * (matrix.ones.size + matrix.side.size)


def reduced_costs(matrix: LpMatrix, duals: Floats) -> Floats:
    equalities = len(duals) - matrix.side.shape[1]
    gains = np.append(duals[:equalities], 0.0)[matrix.ones].sum(axis=1)
    reduced: Floats = matrix.cost - gains - (matrix.side * duals[equalities:]).sum(axis=1)
    return reduced


@kernel
def _descend(
    matrix: LpMatrix, demand: Floats, values: Floats, duals: Floats, settings: LpSettings
) -> float:
    ones, side, cost = matrix
    rho, penalty, steps = settings
    columns, rows, sides = len(cost), len(demand), side.shape[1]
    equalities = rows - sides
    length, norm = np.zeros(columns, np.int64), np.zeros(columns)
    active = np.zeros(columns, np.int64)
    centre, clipped = np.zeros(rows), np.zeros(rows)
    for row in range(rows):
        centre[row] = duals[row]
        duals[row] += rho * demand[row]
    for column in range(columns):
        while length[column] < ones.shape[1] and ones[column, length[column]] >= 0:
            duals[ones[column, length[column]]] -= rho * values[column]
            length[column] += 1
        norm[column] = length[column]
        for row in range(sides):
            duals[equalities + row] -= rho * values[column] * side[column, row]
            norm[column] += side[column, row] ** 2
    count = 0
    for sweep in range(steps * _SWEEPS_A_STEP):
        # The first sweep of a step visits all columns, the others only those in use.
        full = sweep % _SWEEPS_A_STEP == 0
        for row in range(rows):
            free = duals[row] + clipped[row]
            if full and sweep:
                free += duals[row] - centre[row]
                centre[row] = duals[row]
            duals[row] = _capped(free, penalty, row < equalities)
            clipped[row] = free - duals[row]
        visits, count = (columns if full else count), 0
        for visit in range(visits):
            column = visit if full else active[visit]
            reduced = cost[column]
            for place in range(length[column]):
                reduced -= duals[np.uint32(ones[column, place])]
            for row in range(sides):
                reduced -= duals[equalities + row] * side[column, row]
            if reduced >= 0 and values[column] == 0:
                continue
            move = max(-values[column], -reduced / (rho * norm[column]))
            values[column] += move
            for place in range(length[column]):
                duals[np.uint32(ones[column, place])] -= rho * move
            for row in range(sides):
                duals[equalities + row] -= rho * move * side[column, row]
            active[count] = column
            count += 1
    estimate = 0.0
    for row in range(rows):
        duals[row] = _capped(duals[row], penalty, row < equalities)
        estimate += duals[row] * demand[row]
    return estimate


@inner
def _capped(dual: float, penalty: float, equality: bool) -> float:
    return max(-penalty, min(dual, penalty if equality else 0.0))
