"""Pricing tours and the arcs between them, directly or from coarse to fine.

In: prices of the rows. Out: each group's best path through its roster graph, in which a duty is
worth its best priced route, and the Lagrangian bound

    sum of the best paths + sum of price * limit - the charges' bases

A coarse node joins the duties of a day that start in one block of time. It is worth the best of
them, and a coarse arc the best of its arcs, so no path is worth more than its coarse image. Fine
arcs are priced only between duties whose coarse node lies on a path that is at least as good as the
best one on the tours generated so far (Gamrath, Reuther, Schlechte and Swarat, "An LP-based
heuristic for inspector scheduling", Lemma 1). No list of all tours or arcs is made.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from heuristics.priced_tours import PricedTours
from heuristics.problem import MINUS_INF, NO_NODE, NO_TOUR, Floats, Ints, Part, Problem, Rosters
from heuristics.tourlist import ROUTE

_ROUNDING = 1e-11  # of the terms of a sum


class Pricer:
    """`block` [K] numbers each duty type's block of time. Without it there is no coarse level."""

    def __init__(self, problem: Problem, block: Ints | None = None) -> None:
        self._problem = problem
        self._block = None if block is None or np.diff(block).all() else block
        self.counts = Counter[str]()
        """How many arcs the whole graphs had over all rounds, and how many were priced."""

    def price(
        self,
        price: Floats,
        generated: Ints,
        rosters: Rosters,
        part: Part,
        checkpoint: Callable[[], object] = bool,
    ) -> float:
        """Give the groups of `part` their best `rosters` at the rows' `price` [R].

        Returns the bound, which is infinite unless these are all groups. Each must have a path.
        """
        problem, rows, routes = self._problem, self._problem.rows, PricedTours(self._problem, price)
        held = np.zeros(problem.shape, bool)
        held[tuple(generated[:, :3].T)] = True
        terms = [*(price * rows.limit)[price > 0], *-rows.charge_base, rows.rounding_gain]
        for group in part.groups:
            checkpoint()
            value, tours = routes.best(group)
            nodes = (value > MINUS_INF).sum(axis=1) + 1
            self.counts["arcs_to_price"] += int(nodes[1:] @ nodes[:-1])
            if self._block is not None:
                enough = self._graph("fine", group, np.where(held[group], value, MINUS_INF)).best
                through = self._graph("coarse", group, value, self._block).through()
                value[through < enough - 1e-6 - _ROUNDING * abs(enough)] = MINUS_INF
            graph = self._graph("fine", group, value)
            terms.append(graph.best)
            rosters.duty_type[group] = duties = graph.path()
            rosters.route[group] = tours[np.arange(len(duties)), duties, ROUTE]
        if len(part.groups) < len(held):
            return np.inf
        return float(np.sum(terms) + 1e-6 + _ROUNDING * np.abs(terms).sum())

    def _graph(self, level: str, group: int, value: Floats, block: Ints | None = None) -> Graph:
        graph = Graph(self._problem, group, value, block)
        self.counts[f"{level}_arcs_priced"] += graph.arcs
        return graph


class _Day(NamedTuple):
    """N nodes of the graph, after M on the day before, and Q nodes of the automaton."""

    kinds: Ints  # the duty types that have a value, and then K for no tour
    node: Ints  # that of each of them
    switch: Floats  # [M, N] the arcs' values
    target: Ints  # [Q, N] the automaton's next node
    step: Floats  # [Q, N] the value of that step and of the node


class Graph:
    """A group's roster graph for duties of `value` [D, K]; with `block` [K], the coarse one.

    Paths are found together with the group's automaton, by one pass from the last day backwards.
    """

    def __init__(
        self, problem: Problem, group: int, value: Floats, block: Ints | None = None
    ) -> None:
        sequences, automata, types = problem.sequences, problem.sequences.automata, value.shape[1]
        blocks = np.append(np.arange(types) if block is None else block, -1)
        layer, kinds, firsts = automata.layer[group], np.array([types]), np.array([0])
        self._days: list[_Day] = []
        for day, own in enumerate(np.pad(value, ((0, 0), (0, 1)))):
            switch = np.zeros((types + 1, types + 1))
            if stayers := sequences.stayers[group, day]:
                switch[:-1, :-1] = (
                    stayers * sequences.switch[sequences.switch_table[group, day], day]
                )
            switch = np.maximum.reduceat(switch[kinds], firsts)
            kinds = np.flatnonzero(own > MINUS_INF)
            letters = automata.duty_class[group, day, kinds]
            # Duties that the automaton tells apart stay apart.
            begins = np.append(True, (np.diff(blocks[kinds]) != 0) | (np.diff(letters) != 0))
            firsts = np.flatnonzero(begins)
            switch = np.maximum.reduceat(switch[:, kinds], firsts, axis=1)
            arcs = np.s_[layer[day] : layer[day + 1], letters[firsts]]
            step = np.where(
                automata.successor[arcs] == NO_NODE, MINUS_INF, automata.step_value[arcs]
            )
            step += np.maximum.reduceat(own[kinds], firsts)
            target = np.maximum(automata.successor[arcs] - layer[day + 1], 0)
            self._days.append(_Day(kinds, begins.cumsum() - 1, switch, target, step))

        self._ahead: list[Floats] = []
        """By day, [Q, N] the best rest of a path that goes on to that node."""
        behind = np.zeros((1, len(firsts)))
        for each in reversed(self._days):
            ahead = each.step + behind[each.target, np.arange(each.step.shape[1])]
            behind = (each.switch.T[:, None] + ahead.T[:, :, None]).max(axis=0)
            self._ahead.insert(0, ahead)
        self.best = float(behind[0, 0])
        self.arcs = sum(each.switch.size for each in self._days[1:])

    def path(self) -> Ints:
        """[D] the duty types of a best path of the fine graph."""
        duties, state, node = [], 0, 0
        for day, ahead in zip(self._days, self._ahead, strict=True):
            node = int((day.switch[node] + ahead[state]).argmax())
            state = day.target[state, node]
            duties.append(NO_TOUR if node == len(day.kinds) - 1 else day.kinds[node])
        return np.array(duties)

    def through(self) -> Floats:
        """[D, K] the value of the best path through each duty's node, by a forward pass."""
        through = np.full((len(self._days), self._days[0].kinds[-1] + 1), MINUS_INF)
        reached, widths = np.zeros((1, 1)), [*(len(each) for each in self._ahead[1:]), 1]
        for own, day, ahead, width in zip(through, self._days, self._ahead, widths, strict=True):
            entered = (reached.T[:, :, None] + day.switch[:, None]).max(axis=0)
            own[day.kinds] = (entered + ahead).max(axis=0)[day.node]
            reached = np.full((width, ahead.shape[1]), MINUS_INF)
            np.maximum.at(reached, (day.target, np.arange(ahead.shape[1])), entered + day.step)
        return through[:, :-1]
