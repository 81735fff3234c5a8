"""Which duties of the Benders iterations are worth an exact roster.

Input: the iterations' schedules. Output: a few blends of their days, found by steepest descent on
the duties' cost plus a lower bound on the roster's.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit.benders import BendersIterate
from cp_tep.transit.clock import WEEKDAYS
from cp_tep.transit.duties.columns import Schedules, duty_cost
from cp_tep.transit.model import Week
from cp_tep.transit.rosters.rows import row_rules_of
from cp_tep.transit.rosters.search import cost_bounds

_BLENDS = 3
_STARTS = 4

_Choice = tuple[int, ...]
"""For each operating day, the iteration that its duties come from."""


def select_schedules(
    week: Week, iterates: Sequence[BendersIterate], ceiling: float, budget: Budget
) -> list[Schedules]:
    """The iterate with the best LP value, as in the paper, and the best blends of days.

    The LP has fractions of rows. Blends are judged by a bound that knows whole rows, and so sees
    the hours over or under that a week's total leaves.
    """
    rules = row_rules_of(week)
    runs = np.array([[name in day.weekdays for day in week.days] for name in WEEKDAYS], int)

    def blend(choice: _Choice) -> Schedules:
        return tuple(iterates[turn].schedules[day] for day, turn in enumerate(choice))

    @cache
    def estimate(choice: _Choice) -> float:
        schedules = blend(choice)
        paid = int((runs @ [duties.paid.sum() for duties in schedules]).sum())
        roster = cost_bounds(rules, paid, runs @ [len(duties) for duties in schedules]).min()
        cost = duty_cost(week, schedules)
        return cost + float(roster) if cost <= ceiling else np.inf

    def descend(choice: _Choice) -> _Choice:
        if budget.expired():
            return choice
        days, turns = range(len(choice)), range(len(iterates))
        near = ((*choice[:day], turn, *choice[day + 1 :]) for day in days for turn in turns)
        best = min(near, key=estimate)
        return descend(best) if estimate(best) < estimate(choice) else choice

    whole = [(turn,) * len(week.days) for turn in range(len(iterates))]
    by_lp = min(
        (choice for choice in whole if duty_cost(week, blend(choice)) <= ceiling),
        key=lambda choice: duty_cost(week, blend(choice)) + iterates[choice[0]].roster_estimate,
    )
    starts = sorted(whole, key=estimate)[:_STARTS] + whole[:: 1 + len(whole) // _STARTS]
    blends = {estimate(choice): choice for choice in map(descend, starts)}
    chosen = {estimate(by_lp): by_lp} | dict(sorted(blends.items())[:_BLENDS])
    # The sequential duties have their roster already.
    others = sorted(value for value in chosen if value not in (estimate(whole[0]), np.inf))
    return [blend(chosen[value]) for value in others]
