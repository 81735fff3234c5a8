"""A month as arrays, and a plan as arrays. Nothing here knows a rule by name.

A plan gives each group, on each day, no tour or a duty type and a route. It is worth the profit of
its controls, plus the values of its duties, switches and automaton steps, minus the charges for
penalised rows. What is forbidden is worth -inf. docs/model.md has this as formulas.

A *row* is a linear constraint `load <= limit`. It is hard, or each unit of excess has a cost. All
rows stand in one vector, in three stretches:

1. point rows, one for each section and moment, which the controls that cover it load;
2. shared rows, which tallies of controls and terms over duties load;
3. resource rows, which one term of one group loads. The roster DP keeps them exactly.

Shapes are written with these letters: G groups, D days, K duty types (in the order of their
start), C the most controls of a tour, S sections, A the largest control area, P points, R rows.
A *slot* is `day * K + duty_type`.

With chosen crews, the groups are vehicles without rules; `ChosenCrews` has the inspectors.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

NO_TOUR = -1
NO_SECTION = -1
NO_GROUP = -1
NO_NODE = -1
MINUS_INF = -np.inf
HARD = np.inf
"""The cost of exceeding a hard row."""

CONTROLS, VISITS = 0, 1
"""The two measures that every problem has. A visit is a control that does not follow one in the
same zone."""


class Network(NamedTuple):
    """The duty table and the control areas: where and when controls take place, and their profit.

    Entries for the controls that a duty type does not have are never used.
    """

    controls: Ints  # [K] of a tour of that type
    base: Ints  # [G] where the group's travel starts
    site: Ints  # [bases, S] a section with the travel to it; the first S sites have none
    profit: Floats  # [sites, C, D * K]
    points: int  # P; the row of a point on a section is section * P + point
    first_point: Ints  # [C, D * K] a control covers the points first_point..end_point - 1
    end_point: Ints  # [C, D * K]
    stay_point: Ints  # [C, D * K] its first point if the control before is on the same section
    day_points: Ints  # [D, 2] no earlier point from that day on; no later end up to that day
    zone: Ints  # [S] the first section of its zone; most are zones of their own
    area: Ints  # [G, A] a group's sections; a *place* is an index into this row
    area_size: Ints  # [G]
    place: Ints  # [G, S + 1] of each section, or -1; last, of NO_SECTION
    adjacent: Flags  # [G, A, A] whether one place may follow another
    open: Flags  # [G, D, C, A] whether that control of that day's tour may be at that place
    kept_type: Ints  # [G, D] a tour that earns kept_bonus if it stays as it is, or NO_TOUR
    kept_route: Ints  # [G, D, C] its sections
    kept_bonus: float


class Automata(NamedTuple):
    """Deterministic automata that read one duty class a day, unrolled over the days.

    Class 0 is a day without a tour. Each automaton has one node before the first day and one after
    the last, and every node lies on a path between the two.
    """

    duty_class: Ints  # [automata, D, K + 1] of each duty type, and last, of NO_TOUR
    layer: Ints  # [automata, D + 2] the nodes before day d are layer[a, d]..layer[a, d + 1] - 1
    successor: Ints  # [nodes, classes] or NO_NODE
    step_value: Floats  # [nodes, classes] minus the cost of that step
    after_tour: Flags  # [nodes] whether a tour can lead to the node


class Sequences(NamedTuple):
    """Which duties a group may have, which may follow each other, and at what cost."""

    duty_value: Floats  # [G, D, K] minus the crew's cost of the duty
    stayers: Ints  # [G, D] inspectors who are in the crew on that day and on the day before
    switch_table: Ints  # [G, D] which of the tables below holds for them
    switch: Floats  # [tables, D, K, K] minus one stayer's cost of (yesterday's type, today's)
    earliest: Ints  # [tables, D, K] by yesterday's type: no type before this one may follow
    forward: Ints  # [tables, D, K] by yesterday's type: all types from this one on cost the same
    automata: Automata  # one for each group


class Movers(NamedTuple):
    """Inspectors who are in the crews of several groups. Each has an automaton of their own."""

    group: Ints  # [movers, D] whose duty the automaton reads on that day; NO_GROUP reads NO_TOUR
    start: Ints  # [G + 1] a group's movers are member[start[g]:start[g + 1]]
    member: Ints
    automata: Automata


class Tallies(NamedTuple):
    """How controls load shared rows.

    A *measure* says what a control counts for: CONTROLS, VISITS, or an amount that depends on its
    time, such as its minutes in a window. The *tally* `measure * S + section` sums it over the
    controls on one section, and rows are loaded by multiples of tallies. Controls that count alike,
    such as those at one time of the week, have the same *pattern*, of which there are Q.
    """

    sections: int  # S
    pattern: Ints  # [C, D * K]
    measure: Ints  # [Q, W] the measures that depend on time and that the pattern counts for
    amount: Floats  # [sites, Q, W] and how much; 0 fills up
    unit: Floats  # [tallies] about what one control adds
    start: Ints  # [tallies + 1] a tally loads row[i] with factor[i], for start[t] <= i < start[t+1]
    row: Ints
    factor: Floats


class Terms(NamedTuple):
    """How duties load rows: a term adds `factor[day] * table[day, duty_type]` for each tour."""

    start: Ints  # [G + 1] a group's terms are start[g]..start[g + 1] - 1
    first_resource: Ints  # [G] from this term on, their rows are the group's resource rows
    row: Ints  # [terms]
    factor: Ints  # [terms, D]
    table: Ints  # [terms] an index into `tables`
    tables: Ints  # [any, D, K]


class Block(NamedTuple):
    """The rows that stand for one rule."""

    name: str
    rows: range


@dataclass(frozen=True)
class Rows:
    """The limits and costs of the rows. Loads and limits of hard rows are whole numbers."""

    first_shared: int
    first_resource: int
    limit: Floats  # [R]
    cost: Floats  # [R] of one unit of excess, or HARD
    unit: Floats  # [R] the load of about one control, duty or tour
    redundant: Flags  # [R] whether the other rows imply it for whole plans, so that it is a cut
    blocks: tuple[Block, ...]
    penalised: Ints  # the rows that are not hard
    charge: Ints  # [penalised] the charge that the row's cost goes into
    charge_base: Floats  # [charges] a charge is this plus its rows' costs, rounded half up
    rounding_gain: float
    """The most by which rounding can lower the sum of the charges."""

    def charges(self, excess: Floats) -> float:
        """What the penalised rows cost at this `excess` [R] of load over limit."""
        costs = self.cost[self.penalised] * np.maximum(excess[self.penalised], 0)
        totals = self.charge_base + np.bincount(self.charge, costs, len(self.charge_base))
        return float(np.floor(totals + 0.5 + 1e-9).sum())


class Arrays(NamedTuple):
    """What kernels read of a problem."""

    network: Network
    sequences: Sequences
    movers: Movers
    tallies: Tallies
    terms: Terms
    limit: Floats  # [R]


class Seats(NamedTuple):
    """Who may sit in which vehicle. Here P counts the inspectors, and J their duties.

    A depot has at most V vehicles and N inspectors on a day. NO_GROUP fills up.
    """

    duty: Ints  # [K] what the crew of a tour of that type has
    size: Ints  # [K] of that crew
    tour_type: Ints  # [J + 1, largest crew + 1] by duty and size, or NO_TOUR; last: no duty
    drives: Flags  # [J + 1] whether the duty needs a seat
    depot: Ints  # [G]
    position: Ints  # [G] in its depot's fleet
    fleet: Ints  # [depots, V]
    required: Flags  # [G, D] whether the vehicle must have a tour
    at: Ints  # [P, D] the inspector's depot, if they are free for a duty
    present: Ints  # [depots, D, N] those inspectors
    value: Floats  # [P, D, V] of a seat in that vehicle of their depot
    alone: Flags  # [P] whether they drive alone
    apart: Flags  # [P, P] whether the two never share a vehicle
    may_control: Flags  # [P, S]


class ChosenCrews(NamedTuple):
    """In `people`, each inspector is a group whose duties have no route."""

    people: Problem  # It shares its rows with the vehicles.
    seats: Seats


@dataclass(frozen=True)
class Problem:
    """All that the engines know of a month."""

    network: Network
    sequences: Sequences
    movers: Movers
    tallies: Tallies
    terms: Terms
    rows: Rows
    crews: ChosenCrews | None = None

    @classmethod
    def without_routes(
        cls, sequences: Sequences, movers: Movers, terms: Terms, rows: Rows
    ) -> Problem:
        """Each duty is one control, on a section that has no profit, no points and no tallies."""
        groups, days, types = sequences.duty_value.shape
        times, none = np.zeros((1, days * types), np.int64), np.zeros(0, np.int64)
        nobody = Rosters.blank(groups, days, 1)
        network = Network(
            controls=np.ones(types, np.int64),
            base=np.zeros(groups, np.int64),
            site=np.zeros((1, 1), np.int64),
            profit=np.zeros((1, *times.shape)),
            points=0,
            first_point=times,
            end_point=times,
            stay_point=times,
            day_points=np.zeros((days, 2), np.int64),
            zone=np.zeros(1, np.int64),
            area=np.zeros((groups, 1), np.int64),
            area_size=np.ones(groups, np.int64),
            place=np.tile([0, -1], (groups, 1)),
            adjacent=np.ones((groups, 1, 1), bool),
            open=np.ones((groups, days, 1, 1), bool),
            kept_type=nobody.duty_type,
            kept_route=nobody.route,
            kept_bonus=0.0,
        )
        amounts = np.zeros((1, 0), np.int64), np.zeros((1, 1, 0)), np.ones(2)
        tallies = Tallies(1, times, *amounts, np.zeros(3, np.int64), none, np.zeros(0))
        return cls(network, sequences, movers, tallies, terms, rows)

    @property
    def sides(self) -> tuple[Problem, ...]:
        """Itself, and with chosen crews, the inspectors too."""
        return (self, self.crews.people) if self.crews else (self,)

    @cached_property
    def arrays(self) -> Arrays:
        return Arrays(
            self.network, self.sequences, self.movers, self.tallies, self.terms, self.rows.limit
        )

    @property
    def shape(self) -> tuple[int, int, int]:
        """G, D, K."""
        groups, days, duty_types = self.sequences.duty_value.shape
        return groups, days, duty_types

    @property
    def controls(self) -> int:
        """C."""
        return int(self.network.profit.shape[1])

    @property
    def sections(self) -> int:
        """S."""
        return self.tallies.sections

    @cached_property
    def covers(self) -> Flags:
        """[G, S] whether the section is in the group's area."""
        return self.network.place[:, :-1] >= 0

    @cached_property
    def entry_tally(self) -> Ints:
        """The tally of each entry of `tallies.row`."""
        return np.repeat(np.arange(len(self.tallies.unit)), np.diff(self.tallies.start))

    @cached_property
    def term_group(self) -> Ints:
        """[terms] the group of each term."""
        return np.repeat(np.arange(self.shape[0]), np.diff(self.terms.start))


_NOBODY = np.zeros((0, 0), np.int64)


class Rosters(NamedTuple):
    """Every group's tours, and with chosen crews, every inspector's duties and seats."""

    duty_type: Ints  # [G, D] or NO_TOUR
    route: Ints  # [G, D, C] sections, then NO_SECTION; meaningless on a day without a tour
    duty: Ints = _NOBODY  # [inspectors, D] or NO_TOUR
    seat: Ints = _NOBODY  # [inspectors, D] a group, or NO_GROUP

    @classmethod
    def blank(cls, groups: int, days: int, controls: int) -> Rosters:
        """Rosters of that shape without any tour."""
        return cls(np.full((groups, days), NO_TOUR), np.full((groups, days, controls), NO_SECTION))

    @classmethod
    def empty(cls, problem: Problem) -> Rosters:
        """The problem's rosters without any tour."""
        rosters = cls.blank(*problem.shape[:2], problem.controls)
        if problem.crews:
            duty, seat = np.full((2, *problem.crews.seats.at.shape), NO_TOUR)
            rosters = rosters._replace(duty=duty, seat=seat)
        return rosters

    def of_people(self) -> Rosters:
        """The rosters of `ChosenCrews.people`. They share `duty` with these."""
        return Rosters(self.duty, np.zeros((*self.duty.shape, 1), np.int64))

    def copy(self) -> Rosters:
        return Rosters(*(each.copy() for each in self))


@dataclass(frozen=True)
class Part:
    """Some groups' tours on the days first..last - 1."""

    groups: Ints
    first: int
    last: int
    people: Flags | None = None
    """With chosen crews, [inspectors, D] the duties that belong to it."""

    @classmethod
    def whole(cls, problem: Problem) -> Part:
        return cls.of(problem, np.arange(problem.shape[0]), 0, problem.shape[1])

    @classmethod
    def of(cls, problem: Problem, groups: Ints, first: int, last: int) -> Part:
        """With chosen crews, it takes in the whole depots of these `groups`."""
        if problem.crews is None:
            return cls(groups, first, last)
        seats, days = problem.crews.seats, np.arange(problem.shape[1])
        people = np.isin(seats.at, depots := seats.depot[groups]) & (first <= days) & (days < last)
        return cls(np.flatnonzero(np.isin(seats.depot, depots)), first, last, people)

    @property
    def days(self) -> tuple[int, int]:
        return self.first, self.last

    @property
    def cells(self) -> tuple[Ints, slice]:
        """An index into arrays that begin [G, D]."""
        return self.groups, slice(self.first, self.last)

    def merged(self, inside: Rosters, outside: Rosters) -> Rosters:
        """The tours of `inside` within this part, and those of `outside` elsewhere."""
        merged = outside.copy()
        merged.duty_type[self.cells] = inside.duty_type[self.cells]
        merged.route[self.cells] = inside.route[self.cells]
        if self.people is not None:
            np.copyto(merged.duty, inside.duty, where=self.people)
            np.copyto(merged.seat, inside.seat, where=self.people)
        return merged
