"""The scales of a problem, so that the same tuned numbers suit any month and any block of rows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.params import ScaleParams
from heuristics.problem import HARD, Floats, Ints, Problem


class Scales(NamedTuple):
    """What the price steps and the descent multiply their tuned numbers by."""

    worth: float  # of a good control
    price: Floats  # [R] about how high a row's price can be expected to get
    penalty_weight: Floats  # [R] how far a multiplier moves in a descent for one unit of excess
    jump: Floats  # [R] see `Lagrangian.jump`

    @classmethod
    def of(cls, problem: Problem, params: ScaleParams | None = None) -> Scales:
        params = params or ScaleParams()
        rows, network, worth = problem.rows, problem.network, _good_control(problem, params)
        shared, count = slice(rows.first_shared, rows.first_resource), len(rows.limit)
        by_duties = np.bincount(_term_rows(problem), minlength=count)[shared]
        unit, cost, tallies = rows.unit[shared], rows.cost[shared], problem.tallies
        by_sections = np.bincount(tallies.row, minlength=count)[shared]
        # A sum that a few controls fill, such as one night's, has only that many sources at once.
        is_sum = np.bincount(tallies.row, np.abs(tallies.factor) != 1, count)[shared] == 0
        few = np.minimum(by_sections, np.abs(rows.limit[shared]) / unit / 4)
        sources = by_duties + np.where(is_sum, few, by_sections)

        weight = np.ones(count)
        # A multiplier that cannot rise far gets there within about one unit of excess.
        weight[shared] = params.row_weight * np.minimum(1, cost * unit / worth)
        weight[shared] /= np.maximum(sources, 1) * unit**2

        penalty, jump = worth * weight, np.zeros(count)
        penalty[: shared.start] /= (network.end_point - network.first_point).mean()
        penalty[rows.redundant] *= params.cut_weight
        penalty[rows.penalised] *= params.penalised_weight
        jump[shared] = params.jump * unit * ((by_duties > 0) | (unit > 1)) * (cost == HARD)
        return cls(
            worth, np.minimum(worth / rows.unit, params.penalised_scale * rows.cost), penalty, jump
        )


def _term_rows(problem: Problem) -> Ints:
    return np.concatenate([side.terms.row for side in problem.sides])


def _good_control(problem: Problem, params: ScaleParams) -> float:
    """The mean worth of a control on a group's three best sections."""
    network, tallies, rows = problem.network, problem.tallies, problem.rows
    cost = np.where(rows.cost[tallies.row] == HARD, 0, rows.cost[tallies.row])
    saving = np.bincount(problem.entry_tally, cost * np.abs(tallies.factor), len(tallies.unit))
    worth = params.penalty_worth * (saving * tallies.unit).reshape(-1, problem.sections).max(axis=0)
    worth += [np.maximum(profit, 0).mean() for profit in network.profit[: problem.sections]]
    control = np.mean([np.sort(worth[covered])[-3:].mean() for covered in problem.covers])
    # Where there is no traffic to speak of, costs set the scale.
    values, soft = (
        problem.sides[-1].sequences.duty_value,
        np.intersect1d(_term_rows(problem), rows.penalised),
    )
    duty = np.abs(values[np.isfinite(values)]).sum() / values.size / 10
    miss = params.penalty_worth * (rows.cost[soft] * rows.unit[soft]).mean() if len(soft) else 0
    return float(max(1.0, control, worth.max() / 4, duty, miss))
