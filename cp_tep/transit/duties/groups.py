"""The duties of a day in groups, by where and when they begin.

The completion tables know neither a duty's home nor, beside its work, its span. Within one group
both are nearly fixed, so pricing group by group has closer tables. Input: a problem. Output: the
same problem on smaller networks, such that each of its duties is a path in exactly one of them.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cp_tep.transit.duties.network import SPAN, UNLIMITED, TaskNetwork
from cp_tep.transit.duties.problem import DayProblem

_MOST_WINDOWS = 8
_TASKS_A_WINDOW = 400


def groups_of(problem: DayProblem, most: int) -> Iterator[DayProblem]:
    """At most `most` groups: first by home, and then by windows of the start."""
    network, span = problem.network, int(problem.limits.most[SPAN])
    start, end = problem.sign_on[network.task], problem.sign_off[network.task].min(axis=1)
    homes = _near_homes(network, most)
    # A duty that starts after the last border cannot exceed the span.
    count = min(_MOST_WINDOWS, most // len(homes), problem.size // _TASKS_A_WINDOW)
    borders = np.linspace(start.min(), end.max() - span, count)
    windows = pairwise([start.min(), *borders[borders > start.min()], np.inf])
    for since, before in windows:
        for home in homes:
            first = home[network.home] & (start >= since) & (start < before)
            if not first.any():
                continue
            group = network._replace(
                lead_in=np.where(first, network.lead_in, UNLIMITED),
                lead_out=np.where(home, network.lead_out, UNLIMITED),
            )
            within = (np.arange(problem.size) >= first.argmax()) & (end < before + span) | first
            if within.mean() < 0.9:
                group = group.among(np.flatnonzero(within))
            yield replace(problem, network=group)


def _near_homes(network: TaskNetwork, most: int) -> list[NDArray[np.bool_]]:
    """Sets of homes, each round a centre; the next centre is the home that is served worst."""
    ways = network.lead_out
    sizes = np.bincount(network.home, minlength=ways.shape[1])
    centre, apart = int(sizes.argmax()), []
    while True:
        apart.append(np.abs(ways - ways[:, [centre]]).mean(axis=0))
        error = sizes * np.min(apart, axis=0)
        if len(apart) == most or not error.any():
            return [(np.argmin(apart, axis=0) == n) & (sizes > 0) for n in range(len(apart))]
        centre = int(error.argmax())
