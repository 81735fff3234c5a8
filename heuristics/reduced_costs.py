"""The reduced cost of every tour: how far the Lagrangian bound falls if its group must drive it.

In: prices, and the group's share of their bound. Out: for each tour,

    share - (the tour's priced value + the best priced roster around it)

by a forward and a backward pass over the group's automaton. The passes count one resource and price
the others, for each of the dearest resources in turn. A tour whose reduced cost exceeds the
distance from the bound to a known plan is in no better plan (Irnich, Desaulniers, Desrosiers and
Hadjar 2010, "Path-reduced costs for eliminating arcs in routing and scheduling").
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from heuristics.evaluation import follow, switch_value
from heuristics.jit import inner, lean_kernel
from heuristics.priced_tours import PricedTours
from heuristics.problem import (
    MINUS_INF,
    NO_NODE,
    NO_TOUR,
    Floats,
    Ints,
    Part,
    Problem,
    Rosters,
    Sequences,
)


class ReducedCosts:
    """At the rows' `price` [R]. Given a `part`, the other days stay as they are in `base`.

    The `counted` dearest resources of a group are counted, each in a table of at most `cells`.
    """

    def __init__(
        self,
        problem: Problem,
        price: Floats,
        part: Part | None = None,
        base: Rosters | None = None,
        *,
        counted: int = 2,
        cells: int = 2_000_000,
    ) -> None:
        self._counted, self._cells = counted, cells
        self._problem, self._price, self._tours = problem, price, PricedTours(problem, price)
        self._part, self._base = part or Part.whole(problem), base or Rosters.empty(problem)

    def of_group(
        self, group: int, share: float | None = None, most: int | None = None
    ) -> tuple[Ints, Floats]:
        """The group's tours, or the `most` promising ones, and their reduced costs.

        Without a `share`, the least of these is 0.
        """
        (_, days, types), inside = self._problem.shape, np.s_[self._part.cells[1], :-1]
        table, best = (
            self._tours.table(group, *self._part.days),
            np.full((days, types + 1), MINUS_INF),
        )
        best[inside], best[:, NO_TOUR] = table.value.max(axis=0), 0
        around = self._through(group, best) - np.where(best > MINUS_INF, best, 0)
        through, chosen = table.value + around[inside], table.value > MINUS_INF
        if most is not None:
            ranked = np.partition(through, -min(most, through.size), axis=None)
            chosen = (through >= ranked[-min(most, through.size)]) & (through > MINUS_INF)
        if share is None:
            share = np.nan_to_num(through.max(initial=MINUS_INF), neginf=0)
        return table.tours(chosen), share - through[chosen]

    def _through(self, group: int, value: Floats) -> Floats:
        """[D, K + 1] a bound on the best priced roster with each duty, given their `value`."""
        problem, terms, (_, days) = self._problem, self._problem.terms, self._part.cells
        own = slice(terms.first_resource[group], terms.start[group + 1])
        uses = terms.factor[own, :, None] * terms.tables[terms.table[own]]
        uses = np.pad(uses, ((0, 0), (0, 0), (0, 1)))
        held = uses[:, np.arange(len(value)), self._base.duty_type[group]]
        room = problem.rows.limit[terms.row[own]] - held.sum(axis=1) + held[:, days].sum(axis=1)
        price, uses = self._price[terms.row[own]], uses * (value > MINUS_INF)
        binds = uses.max(axis=2).sum(axis=1) > room
        value, price = value + np.tensordot(price * ~binds, uses, 1), price * binds

        countable = binds & (uses.min(axis=(1, 2)) >= 0) & (room >= 0)
        dearest = np.argsort(-price * problem.rows.unit[terms.row[own]], kind="stable")
        through = self._passes(group, value, np.zeros(value.shape, np.int64), 0)
        for each in dearest[countable[dearest]][: self._counted]:
            counted = self._passes(group, value + price[each] * uses[each], uses[each], room[each])
            through = np.minimum(through, counted - price[each] * room[each])
        return np.asarray(through + price @ room)

    def _passes(self, group: int, value: Floats, use: Ints, room: float) -> Floats:
        """Where the table would be too large, uses are rounded down, which keeps it a bound."""
        sequences, first, last = self._problem.sequences, self._part.first, self._part.last
        nodes = np.diff(sequences.automata.layer[group, [first, last + 1]])[0]
        levels = max(1, self._cells // (nodes * value.shape[1]))
        step = max(1, int(np.gcd.reduce(use, axis=None)), math.ceil(room / levels))
        behind, ahead = np.full((2, nodes, value.shape[1], int(room // step) + 1), MINUS_INF)
        tables = _Tables(value, use // step, behind, ahead, np.full(value.shape, MINUS_INF))
        _fill(sequences, tables, group, first, last, self._base.duty_type[group])
        return tables.through


class _Tables(NamedTuple):
    """The last duty type is no tour. Nodes count from the first day's first, and L are levels."""

    value: Floats  # [D, K + 1] of a duty
    use: Ints  # [D, K + 1] how many levels of the resource it takes
    behind: Floats  # [nodes, K + 1, L] the best way here, by yesterday's type and the level left
    ahead: Floats  # [nodes, K + 1, L] the best way on
    through: Floats  # [D, K + 1] the best roster with that duty


@lean_kernel
def _fill(
    sequences: Sequences, tables: _Tables, group: int, first: int, last: int, duties: Ints
) -> None:
    automata, (_, kinds, levels) = sequences.automata, tables.behind.shape
    layer, base = automata.layer[group], automata.layer[group, first]
    start = follow(automata, group, layer[0], duties, 0, first)[0]
    tables.behind[start - base, duties[first - 1] if first else NO_TOUR, levels - 1] = 0.0
    for day in range(first, last):
        _one_day(sequences, tables, group, day, base, True)
    today = duties[last] if last < len(duties) else NO_TOUR
    for node in range(layer[last], layer[last + 1]):
        rest = follow(automata, group, node, duties, last, len(duties))[1]
        for yesterday in range(NO_TOUR, kinds - 1):
            switch = switch_value(sequences, group, last, yesterday, today)
            for level in range(levels):
                tables.ahead[node - base, yesterday, level] = rest + switch
    for day in range(last - 1, first - 1, -1):
        _one_day(sequences, tables, group, day, base, False)
        for node in range(layer[day + 1] - base, layer[day + 2] - base):
            for kind in range(kinds):
                for level in range(levels):
                    value = tables.behind[node, kind, level] + tables.ahead[node, kind, level]
                    tables.through[day, kind] = max(tables.through[day, kind], value)


@inner
def _one_day(
    sequences: Sequences, tables: _Tables, group: int, day: int, base: int, forwards: bool
) -> None:
    """Relax that day's arcs, into `behind` if `forwards`, and else into `ahead`."""
    automata, (_, kinds, levels) = sequences.automata, tables.behind.shape
    table = tables.behind if forwards else tables.ahead
    for node in range(automata.layer[group, day], automata.layer[group, day + 1]):
        for yesterday in range(NO_TOUR, kinds - 1):
            top = levels
            while top > 0 and tables.behind[node - base, yesterday, top - 1] == MINUS_INF:
                top -= 1
            for today in range(NO_TOUR, kinds - 1):
                letter, use = automata.duty_class[group, day, today], tables.use[day, today]
                target = automata.successor[node, letter]
                gain = tables.value[day, today] + automata.step_value[node, letter]
                gain += switch_value(sequences, group, day, yesterday, today)
                if target == NO_NODE or gain == MINUS_INF or use >= top:
                    continue
                here, there = table[node - base, yesterday, use:], table[target - base, today]
                source, sink = (here, there) if forwards else (there, here)
                for level in range(top - use):
                    value = source[level] + gain
                    sink[level] = value if value > sink[level] else sink[level]
