"""Automata cut down to the paths that a list of tours can spell on the days of a part."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.problem import MINUS_INF, NO_NODE, Automata, Flags, Floats, Ints, Part


class Steps(NamedTuple):
    """Arcs by day. Each lies on a path from the first day of the horizon to its last."""

    owner: Ints  # the automaton's position among those that were asked for
    day: Ints
    node: Ints
    letter: Ints
    successor: Ints
    value: Floats  # on the part's last day, with the value of the fixed days after it
    taken: Flags  # whether the plan at hand takes it


def possible_steps(
    automata: Automata, indices: Ints, possible: Flags, letters: Ints, part: Part
) -> Steps:
    """The arcs of the automata `indices` [n] that read only `possible` [n, D, classes] letters.

    `letters` [n, D] are those of the plan at hand. No other is possible outside the part's days.
    """
    owner, nodes, layers = np.arange(len(indices)), automata.layer[indices, 0], []
    on_path = np.zeros(len(automata.successor), bool)
    on_path[nodes] = True
    for day in range(possible.shape[1]):
        line, letter = np.nonzero(possible[owner, day] & (automata.successor[nodes] != NO_NODE))
        owner, node = owner[line], nodes[line]
        successor, value = automata.successor[node, letter], automata.step_value[node, letter]
        taken = on_path[node] & (letter == letters[owner, day])
        on_path[successor[taken]] = True
        layers.append(Steps(owner, np.full(len(node), day), node, letter, successor, value, taken))
        nodes, first = np.unique(successor, return_index=True)
        owner = owner[first]

    ahead, kept = np.full(len(on_path), MINUS_INF), []
    ahead[nodes] = 0
    for day in reversed(range(part.first, len(layers))):
        steps = layers[day]
        value = steps.value + ahead[steps.successor]
        alive = value > MINUS_INF
        ahead[steps.node[alive]] = value[alive] if day >= part.last else 0
        if day < part.last:
            kept.append([each[alive] for each in steps._replace(value=value)])
    return Steps(*map(np.concatenate, zip(*reversed(kept), strict=True)))
