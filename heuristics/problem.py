"""A month as arrays, and a plan as arrays.

Shapes are written with these letters: G groups, D days, K duty types (in the order of their
start), C controls a tour, S sections, A the largest control area, N pattern nodes, P overlap
points, M mix rows, R caps. A *slot* is `day * K + duty_type`. What is forbidden is worth -inf.

The constraints that the pattern automata do not hold are *rows*, each `load <= limit`, in one
vector: overlap (S * P, section by section), quotas (S, negated), visits (S, negated), duty mix (M),
caps (R).

Two things in them bar no legal plan, but do bar fractional ones, which tightens the bound. A tour
that stays on a section over its break covers the break's points too, since no other control fits
in there. And a quota needs a least number of *visits*: of controls that are the first of a tour or
follow one on another section.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Shorts = NDArray[np.int16]
Flags = NDArray[np.bool_]

NO_TOUR = -1
NO_NODE = -1
NEVER = -np.inf


class Network(NamedTuple):
    """Where and when controls may take place, and what they earn."""

    profit: Floats  # [S, C, D * K]
    first_point: Ints  # [C, D * K] a control covers the points first_point..end_point - 1
    end_point: Ints  # [C, D * K]
    stay_point: Ints  # [C, D * K] its first point if the control before is on the same section
    area: Ints  # [G, A] a group's sections; a *place* is an index into this row
    area_size: Ints  # [G]
    adjacent: Flags  # [G, A, A] whether one place may follow another
    open: Flags  # [G, D, C, A] whether that control of that day's tour may be at that place
    kept_type: Ints  # [G, D] a tour that earns kept_bonus if it stays as it is, or NO_TOUR
    kept_route: Ints  # [G, D, C] its sections
    kept_bonus: Floats  # [G, D]


class Sequences(NamedTuple):
    """Which duties may follow each other, and at what cost."""

    duty_value: Floats  # [G, D, K] minus the crew's duty and wish costs
    crew: Ints  # [G, D] inspectors on a tour of that day
    stayers: Ints  # [G, D] of them, those who are in the crew of the day before too
    switch: Floats  # [D, K, K] minus one stayer's cost of (yesterday's type, today's type)
    earliest: Ints  # [D, K] by yesterday's type: no type before this one may follow
    forward: Ints  # [D, K] by yesterday's type: all types from this one on are forward rotations
    layer: Ints  # [G, D + 2] the nodes before day d are layer[g, d]..layer[g, d + 1] - 1
    successor: Ints  # [N, 2] after a day without and with a tour, or NO_NODE
    step_value: Floats  # [N, 2] minus the isolated-duty and split-weekend costs of that step
    after_tour: Flags  # [N] whether the step into the node can be a tour


class Rows(NamedTuple):
    """The linear constraints."""

    points: int  # P
    first_quota: int
    first_visit: int
    first_mix: int
    first_cap: int
    limit: Floats  # [rows]
    unit: Floats  # [rows] the load of about one control, duty or tour
    mix: Floats  # [M, K] the load of one duty
    group_caps: Ints  # [G + 1] a group's caps are group_caps[g]..group_caps[g + 1] - 1
    cap_use: Shorts  # [R, D, K] the load of one tour

    def weights(self, overlap: float, quota: float, visit: float, mix: float, cap: float) -> Floats:
        """[rows] each kind's weight on a squared load, counted in units."""
        ends = [
            0,
            self.first_quota,
            self.first_visit,
            self.first_mix,
            self.first_cap,
            len(self.unit),
        ]
        return np.asarray(
            np.repeat([overlap, quota, visit, mix, cap], np.diff(ends)) / self.unit**2
        )


class Problem(NamedTuple):
    network: Network
    sequences: Sequences
    rows: Rows

    @property
    def shape(self) -> tuple[int, int, int]:
        """G, D, K."""
        groups, days, duty_types = self.sequences.duty_value.shape
        return groups, days, duty_types

    @property
    def controls(self) -> int:
        return int(self.network.profit.shape[1])

    @property
    def sections(self) -> int:
        return int(self.network.profit.shape[0])


class Rosters(NamedTuple):
    """Every group's tours."""

    duty_type: Ints  # [G, D] or NO_TOUR
    route: Ints  # [G, D, C] sections; meaningless on a day without a tour

    @classmethod
    def empty(cls, problem: Problem) -> Rosters:
        groups, days, _ = problem.shape
        return cls(
            np.full((groups, days), NO_TOUR), np.zeros((groups, days, problem.controls), np.int64)
        )

    def copy(self) -> Rosters:
        return Rosters(self.duty_type.copy(), self.route.copy())


@dataclass(frozen=True)
class Part:
    """Some groups' tours on the days first..last - 1."""

    groups: Ints
    first: int
    last: int

    @classmethod
    def whole(cls, problem: Problem) -> Part:
        return cls(np.arange(problem.shape[0]), 0, problem.shape[1])

    @property
    def cells(self) -> tuple[Ints, slice]:
        """An index into arrays that begin [G, D]."""
        return self.groups, slice(self.first, self.last)

    def merged(self, inside: Rosters, outside: Rosters) -> Rosters:
        merged = outside.copy()
        merged.duty_type[self.cells] = inside.duty_type[self.cells]
        merged.route[self.cells] = inside.route[self.cells]
        return merged
