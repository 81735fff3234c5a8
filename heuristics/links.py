"""Movers in the bound: multipliers that link each mover's automaton to their groups' duties.

In: a price for each mover, day and duty class. Out: a bonus for the groups' duties, and each
mover's best path if it has to pay those prices. In a legal plan the two cancel, so any prices give
a bound. This is the method of Guignard and Kim 1987, "Lagrangean decomposition".
"""

from __future__ import annotations

import numpy as np

from heuristics.jit import inner, lean_kernel
from heuristics.problem import (
    MINUS_INF,
    NO_GROUP,
    NO_NODE,
    Automata,
    Floats,
    Ints,
    Problem,
    Rosters,
)


class Links:
    """Prices are flat arrays [movers * D * classes]. Those of class 0, no tour, stay at 0."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._automata = problem, problem.movers.automata
        self._shape = *problem.movers.group.shape, self._automata.successor.shape[1]
        self.size = int(np.prod(self._shape))
        self._mover, self._day = np.nonzero(problem.movers.group != NO_GROUP)
        self._group = problem.movers.group[self._mover, self._day]

    def duty_value(self, price: Floats) -> Floats:
        """[G, D, K] the duties' values with the bonus."""
        value, at = self._problem.sequences.duty_value, (self._mover, self._day)
        if self.size:
            value, classes = value.copy(), self._automata.duty_class[at][:, :-1]
            bonus = np.take_along_axis(price.reshape(self._shape)[at], classes, axis=1)
            np.add.at(value, (self._group, self._day), bonus)
        return value

    def best_paths(self, price: Floats, rosters: Rosters, *_: Floats) -> tuple[float, Floats]:
        """The value of the movers' best paths, and by how much they differ from `rosters`."""
        taken, ahead = np.zeros(self._shape), np.zeros(len(self._automata.successor))
        value = _best_paths(self._automata, price.reshape(self._shape), ahead, taken)
        duty = rosters.duty_type[self._group, self._day]
        taken[self._mover, self._day, self._automata.duty_class[self._mover, self._day, duty]] -= 1
        taken[..., 0] = 0
        return value, taken.ravel()


@lean_kernel
def _best_paths(automata: Automata, price: Floats, ahead: Floats, taken: Floats) -> float:
    """Mark each mover's longest path in `taken`, and return the sum of their values."""
    total, days = 0.0, price.shape[1]
    for mover in range(len(price)):
        layer: Ints = automata.layer[mover]
        for day in range(days - 1, -1, -1):
            for node in range(layer[day], layer[day + 1]):
                ahead[node] = _best_arc(automata, price[mover, day], ahead, node)[1]
        node, total = layer[0], total + ahead[layer[0]]
        for day in range(days):
            letter = _best_arc(automata, price[mover, day], ahead, node)[0]
            taken[mover, day, letter], node = 1.0, automata.successor[node, letter]
    return total


@inner
def _best_arc(automata: Automata, price: Floats, ahead: Floats, node: int) -> tuple[int, float]:
    chosen, best = 0, MINUS_INF
    for letter in range(len(price)):
        target = automata.successor[node, letter]
        value = automata.step_value[node, letter] - price[letter] + ahead[target]
        if target != NO_NODE and value > best:
            chosen, best = letter, value
    return chosen, best
