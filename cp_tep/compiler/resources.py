"""Resources: sums over an inspector's tours, between two limits.

A resource of one group is folded into that group's automaton if this stays small, which is tightest
for the bounds. Otherwise each of its limits becomes a row.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cp_tep.compiler.options import Entry
from cp_tep.compiler.rows import Row, Term
from heuristics import tuning
from heuristics.automaton import BARRED, Automaton, intersect
from heuristics.problem import NO_NODE, Flags, Ints


class Limit(NamedTuple):
    """What the tours may add up to, and the entry of the instance that says so."""

    value: int
    entry: Entry


@dataclass(frozen=True)
class Resource:
    """The sum of `table` [D, K], which is never negative, over the tours on `days` [D]."""

    rule: str
    table: Ints
    days: Flags
    lower: Limit | None = None
    upper: Limit | None = None
    unit: int = 1
    """About what one tour uses."""
    scale: int = 1
    """What counts as 1 in the instance, such as 60 minutes."""

    def only(self, limits: list[Limit]) -> Resource:
        """The resource with no limits but these."""
        lower, upper = (each if each in limits else None for each in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper)

    def rows(self, group_by_day: Ints, allowed: Flags, resource: bool = False) -> Iterator[Row]:
        """A row for each limit that can be missed, if the tours `allowed` [D, K] are open."""
        use = (self.table * allowed)[self.days]
        most, step = use.max(axis=1, initial=0).sum(), max(1, int(np.gcd.reduce(use, axis=None)))
        for sign, limit in ((1, self.upper), (-1, self.lower)):
            if limit and sign * limit.value < (most if sign > 0 else 0):
                terms = [
                    Term(group, self.table, sign * (self.days & (group_by_day == group)))
                    for group in sorted(set(group_by_day[self.days].tolist()))
                ]
                sizes = sign * limit.value, self.unit, self.scale, step
                yield Row(self.rule, limit.entry, *sizes, terms=terms, resource=resource)


def merged(resources: Iterable[Resource], possible: Flags) -> list[Resource]:
    """One resource for all that count the same on the days [D] on which a tour is `possible`."""
    found: dict[tuple[int, bytes], Resource] = {}
    for each in resources:
        days = each.days & possible
        other = found.get(key := (id(each.table), days.tobytes()), each)
        lower = max(filter(None, (other.lower, each.lower)), default=None)
        upper = min(filter(None, (other.upper, each.upper)), default=None)
        found[key] = replace(other, days=days, lower=lower, upper=upper)
    return list(found.values())


def without_implied(resources: list[Resource]) -> Iterator[Resource]:
    """Drop each upper limit that a limit on the same table over more days implies."""
    by_table: dict[int, list[tuple[set[int], Resource]]] = {}
    for each in resources:
        by_table.setdefault(id(each.table), []).append((set(np.flatnonzero(each.days)), each))
    for alike in by_table.values():
        for days, each in alike:
            wider = [other.upper.value for more, other in alike if other.upper and more > days]
            implied = each.upper and min(wider, default=np.inf) <= each.upper.value
            yield replace(each, upper=None) if implied else each


def folded(
    automaton: Automaton, resources: list[Resource]
) -> tuple[Automaton | None, list[Resource]]:
    """The automaton with as many of the `resources` as fit, and the others.

    The automaton is None if no roster keeps them.
    """
    days, left = len(automaton.duty_class), []
    for chain in _chains(resources):
        if (counter := _counter(automaton, chain)) is None:
            left += chain
        elif (product := intersect(automaton, counter)) is None:
            return None, []
        elif len(product.successor) > max(
            tuning.FOLDED_NODES_A_DAY * days, len(automaton.successor)
        ):
            left += chain
        else:
            automaton = product
    return automaton, left


def _chains(resources: list[Resource]) -> list[list[Resource]]:
    """Resources of one table on days that follow each other, such as weeks, share a counter."""
    chains: list[list[Resource]] = []
    for each in resources:
        first = int(each.days.argmax())
        fitting = (c for c in chains if c[-1].table is each.table and not c[-1].days[first:].any())
        if each.days.any() and (chain := next(fitting, None)) and chain[-1].days.any():
            chain.append(each)
        else:
            chains.append([each])
    return chains


def _counter(automaton: Automaton, chain: list[Resource]) -> Automaton | None:
    """An automaton whose nodes are the totals so far, over the duty classes of `automaton`.

    It is None if their product could be large, or if the use differs within a class.
    """
    duty_class, table = automaton.duty_class[:, :-1], chain[0].table
    days, counted = len(table), np.any([each.days for each in chain], axis=0)
    day, kind = np.nonzero((duty_class != BARRED) & counted[:, None])
    use = np.zeros((days, automaton.successor.shape[1]), np.int64)
    use[day, duty_class[day, kind]] = table[day, kind]
    if use[:, 0].any() or (use[day, duty_class[day, kind]] != table[day, kind]).any():
        return None
    use //= (step := max(1, int(np.gcd.reduce(use, axis=None))))

    # The least and the most total after each day. At the end of a resource it starts again from 0.
    least, most, goes_on = np.zeros(days, np.int64), np.zeros(days, np.int64), np.zeros(days, bool)
    for each in chain:
        own = np.flatnonzero(each.days)
        span = slice(own[0], own[-1] + 1) if len(own) else slice(0, 1)
        so_far = use[span].max(axis=1).cumsum()
        needed = -(-each.lower.value // step) if each.lower else 0
        least[span] = np.maximum(0, needed - so_far[-1] + so_far)
        most[span] = np.minimum(so_far, each.upper.value // step) if each.upper else so_far
        goes_on[span.start : span.stop - 1] = True
    lowest, widths = np.append(0, least * goes_on), np.append(0, (most - least) * goes_on) + 1
    layer = np.append(0, np.maximum(widths[:-1], 1).cumsum())
    if np.diff(layer) @ np.diff(automaton.layer) > tuning.PRODUCT_NODES_A_DAY * days:
        return None
    day = np.repeat(np.arange(days), np.diff(layer))[:, None]
    total = np.arange(layer[-1])[:, None] - layer[day] + lowest[day] + use[day[:, 0]]
    kept = (least[day] <= total) & (total <= most[day])
    successor = np.where(kept, (total - least[day]) * goes_on[day], NO_NODE)
    return Automaton(automaton.duty_class, layer, successor, np.zeros_like(successor))
