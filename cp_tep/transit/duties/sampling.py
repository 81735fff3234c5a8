"""Random parts of a dense network, in which duties are found many times faster.

Input: a network, and the duties that the LP uses. Output: a network with about `ARCS_A_TASK` arcs
from each task. It has the arcs of those duties and those that stay on a vehicle; any other is drawn
with odds that fall with the minutes it wastes. Each round of pricing draws anew, so all arcs get
their turn. No bound is ever taken from such a network.
"""

from __future__ import annotations

import numpy as np

from cp_tep.transit.arrays import Ints
from cp_tep.transit.duties.network import CHANGE, SPAN, WORK, TaskNetwork

ARCS_A_TASK = 30
_OFFSET, _POWER = 10, 4
_IDLE_WEIGHT = 0.25
"""A minute of span wastes this much of a minute of work."""


def is_dense(network: TaskNetwork) -> bool:
    return len(network.head) > 3 * ARCS_A_TASK * len(network.task)


class ArcSampler:
    def __init__(self, network: TaskNetwork) -> None:
        self._network = network
        tails = np.repeat(np.arange(len(network.task), dtype=np.int32), np.diff(network.first_arc))
        self._keys = tails * len(network.task) + network.head
        waste = network.arc[:, WORK] + np.float32(_IDLE_WEIGHT) * network.arc[:, SPAN]
        weights = (_OFFSET + waste) ** -_POWER
        odds = ARCS_A_TASK * weights / np.bincount(tails, weights)[tails]
        self._odds = np.where(network.arc[:, CHANGE], odds, 1).astype(np.float32)

    def draw(self, duties: Ints, random: np.random.Generator) -> TaskNetwork:
        """`duties` [duty, place] has tasks of the network, the last one first, then -1."""
        kept = random.random(len(self._odds), np.float32) < self._odds
        heads, tails = duties[:, :-1], duties[:, 1:]
        keys = (tails * len(self._network.task) + heads)[tails >= 0]
        kept[np.searchsorted(self._keys, np.unique(keys))] = True
        return self._network.keeping(np.flatnonzero(kept))
