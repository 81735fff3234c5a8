"""`denied_wishes`: what granting each wish that a plan denies would cost.

The groups concerned are planned again twice, as the month is and with the wish made to outweigh
all else. The difference of the two objectives is the estimate. The other groups' tours stay.
"""

from __future__ import annotations

import threading
from dataclasses import dataclass

from cp_tep import limits
from cp_tep.checker import Schedule, check
from cp_tep.model import Inspector, Instance, Plan, Wish
from cp_tep.model.plan import require_known_ids
from cp_tep.planning.closeness import Closeness
from cp_tep.planning.fixed_days import with_inspectors
from cp_tep.planning.oracle import dominant_cost, linked_groups
from cp_tep.planning.published import after_the_past, fitted, rescored
from cp_tep.planning.replanning import solve_near
from cp_tep.runtime.budget import Budget
from cp_tep.solver.arguments import make_budget, make_settings

_WISH_IN_MISSES = 10


@dataclass(frozen=True)
class DeniedWish:
    """A wish that is paid for with `cost`. Granting it would lower the rest by `loss`.

    `loss` is None if no legal plan was found that grants it. `plan` is the one that was.
    """

    inspector: str
    wish: Wish
    cost: int
    loss: int | None = None
    plan: Plan | None = None


def denied_wishes(
    instance: Instance,
    plan: Plan,
    *,
    time_limit: float | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    stop: threading.Event | None = None,
) -> tuple[DeniedWish, ...]:
    """Estimate, for each wish that the plan does not grant, what granting it would cost.

    Parameters
    ----------
    instance, plan
        The month and its plan.
    time_limit, work_limit, seed, stop
        As in `solve`. The limit is shared among the wishes.

    Returns
    -------
    tuple of DeniedWish
        Each has the `inspector`, the `wish`, the `cost` that it was given, and the `loss` in the
        rest of the objective, with the `plan` that grants it; both are None if none was found.

    Raises
    ------
    InputError
        If the plan does not fit the month.
    """
    budget = make_budget(time_limit, work_limit, stop)
    require_known_ids(instance, after_the_past(instance, plan))
    schedule = Schedule(instance, plan := fitted(instance, plan))
    denied = [
        (roster.inspector, wish, frozenset(linked_groups(instance, [roster.inspector.group])))
        for roster in schedule.rosters.values()
        for wish in roster.inspector.wishes
        if roster.denies(wish)
    ]
    solves = len(denied) + len({groups for _inspector, _wish, groups in denied})
    unaided, found = dict[frozenset[str], int](), []

    def solved(month: Instance, groups: frozenset[str]) -> Plan | None:
        nonlocal solves
        part, solves = budget.part(budget.remaining() / solves), solves - 1
        return _best(Closeness(month, plan, 0, groups), part, seed)

    for inspector, wish, groups in denied:
        if groups not in unaided:  # The plan may not be the best, which is not the wish's doing.
            plans = filter(None, [plan, solved(instance, groups)])
            unaided[groups] = max(check(instance, each).objective for each in plans)
        cost = schedule.month.wish_cost(wish)
        granting = solved(_insisting(instance, inspector, wish), groups)
        if granting is None or Schedule(instance, granting).rosters[inspector.id].denies(wish):
            found.append(DeniedWish(inspector.id, wish, cost))
        else:
            loss = max(0, unaided[groups] + cost - check(instance, granting).objective)
            found.append(DeniedWish(inspector.id, wish, cost, loss, rescored(instance, granting)))
    return tuple(found)


def _best(closeness: Closeness, budget: Budget, seed: int) -> Plan | None:
    if budget.expired():
        return None
    return solve_near(closeness, budget, make_settings(budget, seed, 1)).plan


def _insisting(instance: Instance, inspector: Inspector, wish: Wish) -> Instance:
    cost = min(limits.COST, _WISH_IN_MISSES * dominant_cost(instance))
    wishes = *inspector.wishes, wish.model_copy(update={"cost": cost})
    return with_inspectors(instance, [inspector.model_copy(update={"wishes": wishes})])
