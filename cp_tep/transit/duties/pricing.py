"""Duties of low reduced cost, and a bound on those that were not found.

Input: a problem and duals y. A duty's reduced cost is its cost less y of its tasks and mix rows. It
is split here into prices of tasks and arcs, with which `completion` and `labels` search.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.runtime.threads import parallel_map
from cp_tep.transit.arrays import PAID, Floats, Ints
from cp_tep.transit.duties import labels as labelling
from cp_tep.transit.duties.columns import DutyColumns
from cp_tep.transit.duties.completion import NEVER, CompletionBounds, DutyPrices, completion_of
from cp_tep.transit.duties.groups import groups_of
from cp_tep.transit.duties.network import DRIVING, SPAN, WORK
from cp_tep.transit.duties.problem import DayProblem

MOST_LISTED = 20_000
_STEPS_BETWEEN_LOOKS = 5_000_000
"""Label extensions between two looks at the budget."""
_WORK_AN_EXTENSION = 1.5e-8
_ROUNDING = 1e-5
"""What single precision in the tables may hide, as a share of a duty's cost."""


class PricingEffort(NamedTuple):
    """How hard to look."""

    width: int
    """Labels a task."""
    shift: int = 0
    """The tables count minutes in steps of two to this power."""
    rounding: int = 0
    """Minutes added before rounding down to steps, which else favours duties of many parts."""
    caution: float = 0.0
    """What a stint's break is guessed to cost, as a share of a duty's cost."""
    times: int | None = 2
    """Return about this many duties for each task; None: all, or none if they are too many."""
    groups: int = 1
    """Into how many groups the duties are split, each with a search of its own."""
    workers: int = 1


class PricedDuties(NamedTuple):
    duties: DutyColumns
    """Of each group, the best comes first."""
    least: float
    """No duty has a lower reduced cost, if the search had no `rounding` and no `caution`."""
    complete: bool


_UNFINISHED = PricedDuties(DutyColumns.none(), -math.inf, False)


def price(
    problem: DayProblem, duals: Floats, search: PricingEffort, budget: Budget, below: float = 0.0
) -> PricedDuties:
    """Look for duties whose reduced cost is `below` a value."""
    if search.groups == 1:
        return _price(problem, duals, search, budget, below)

    def price_group(group: DayProblem) -> PricedDuties:
        own = np.append(duals[problem.place[group.network.task]], duals[problem.size :])
        return _UNFINISHED if budget.expired() else _price(group, own, search, budget, below)

    found = parallel_map(price_group, groups_of(problem, search.groups), search.workers)
    duties = sum((part.duties for part in found), DutyColumns.none())
    return PricedDuties(
        duties, min(part.least for part in found), all(part.complete for part in found)
    )


def _price(
    problem: DayProblem, duals: Floats, search: PricingEffort, budget: Budget, below: float
) -> PricedDuties:
    network, limits, below = problem.network, problem.limits, min(below, NEVER / 10)
    by_kind = problem.surcharge - (problem.mix.by_kind * duals[problem.size :]).sum(axis=1)
    by_paid = problem.paid_surcharge - float(problem.mix.by_paid @ duals[problem.size :])
    prices = _prices(problem, duals[: problem.size], by_kind, by_paid)
    completion = completion_of(network, limits, prices, search.shift, search.rounding)
    labels = labelling.no_labels(problem.size, search.width)
    caution = search.caution * problem.typical_cost / limits.stint
    margin = _ROUNDING * problem.typical_cost
    stride = 1 + _STEPS_BETWEEN_LOOKS * problem.size // (search.width * (len(network.head) + 1))
    dropped, arcs = NEVER, np.diff(network.first_arc)
    budget.charge(_table_work(problem, completion))
    for first in range(-1, problem.size, stride):
        if first >= 0 and budget.expired():
            return _UNFINISHED
        tasks = first, min(first + stride, problem.size)
        state = network, limits, prices, completion, labels
        dropped = min(dropped, labelling.extend(*state, tasks, below + margin, caution))
        done = slice(max(0, first), tasks[1])
        budget.charge(_WORK_AN_EXTENSION * int(labels.size[done] @ (arcs[done] + 10)))
    found = np.flatnonzero(labels.finished < below)
    if search.times is None and len(found) > MOST_LISTED:
        return _UNFINISHED
    found = found[np.argsort(labels.finished[found])]
    least = float(labels.finished[found[:1]].min(initial=min(below, dropped - margin)))
    if search.times is not None:
        found = found[labelling.spread(labels.parent, search.width, found, search.times) > 0]
    tasks_of = _trace(labels.parent, found, search.width)
    times, kind = _times_and_kind(problem, labels.fields[found], tasks_of[:, 0])
    gains = np.append(duals[: problem.size], 0)[tasks_of].sum(axis=1)
    cost = labels.finished[found] + gains - by_kind[kind] - by_paid * times[:, PAID]
    duties = DutyColumns.of(np.append(network.task, -1)[tasks_of], cost, times, kind)
    return PricedDuties(duties, least, dropped == NEVER)


def _prices(problem: DayProblem, duals: Floats, by_kind: Floats, by_paid: float) -> DutyPrices:
    network, costs = problem.network, problem.costs
    top_up = costs.paid_hour / 60 + by_paid
    minute = top_up + costs.span_hour / 60
    start_class, end_class = problem.start_class[network.task], problem.end_class[network.task]
    # What depends on one end of a duty alone is charged there, where the tables see it.
    kind = by_kind.reshape(problem.kinds)
    by_start = kind.min(axis=(1, 2))
    kind = kind - by_start[:, None, None]
    by_end = kind.min(axis=(0, 2))
    least_top_up = min(0.0, top_up * problem.limits.min_paid)
    last = minute * network.lead_out + by_end[end_class] + least_top_up
    return DutyPrices(
        task=minute * network.minutes - duals,
        arc=network.arc_cost + by_paid * network.arc[:, WORK] if by_paid else network.arc_cost,
        first=costs.duty + minute * network.lead_in + by_start[start_class],
        last=last.min(axis=1),
        last_by_home=last,
        start_class=start_class,
        end_class=end_class,
        kind=kind - by_end[None, :, None],
        top_up=top_up,
    )


def _trace(parent: Ints, labels: Ints, width: int) -> Ints:
    steps = [labels]
    while (labels := np.where(labels < 0, -1, parent[labels])).max(initial=-1) >= 0:
        steps.append(labels)
    return np.column_stack(steps) // width


def _times_and_kind(problem: DayProblem, fields: Ints, last: Ints) -> tuple[Ints, Ints]:
    network, first = problem.network, fields[:, labelling.FIRST]
    start, lead_out = (
        problem.sign_on[network.task[first]],
        network.lead_out[last, network.home[first]],
    )
    paid = np.maximum(fields[:, WORK] + lead_out, problem.limits.min_paid)
    times = np.column_stack([start, start + fields[:, SPAN] + lead_out, paid, fields[:, DRIVING]])
    return times, problem.kind_of(first, last, fields[:, labelling.SPLITS])


def _table_work(problem: DayProblem, completion: CompletionBounds) -> float:
    """The units of work of a search, but for its labels."""
    count, _, steps = completion.entering.shape
    lines = count * (len(problem.network.head) + 4 * problem.size)
    return 1e-3 + float(lines * (1e-8 + 1.5e-10 * steps))
