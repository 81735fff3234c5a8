"""The columns and rows of the groups' rosters, with their keys:

- `tour`: group, day, duty type and sections;
- `duty`, the sum of its tours: group, day and duty type, which is K for a day without a tour;
- `arc`, a flow between two days' duties: group, day, yesterday's duty type and today's;
- `step` and `mover_step`, a flow through an automaton: its number, day, node and duty class.

Whole tours leave only whole flows, so these need not be integer.
"""

from __future__ import annotations

from enum import Flag, auto
from typing import NamedTuple

import numpy as np

from cp_tep.linear.paths import Steps, possible_steps
from cp_tep.linear.program import NO_INDEX, Builder, ranges
from cp_tep.linear.restriction import Restriction
from heuristics.problem import MINUS_INF, NO_GROUP, NO_TOUR, Automata, Floats, Ints, Rosters
from heuristics.tourlist import DAY, DUTY_TYPE, GROUP, ROUTE, tour_values


class RuleKind(Flag):
    """The kinds of rule that CP-SAT can state by a global constraint, in place of linear rows."""

    NONE = 0
    OVERLAP = auto()  # no two controls on a section at once
    TRANSITIONS = auto()  # rest and rotation between two days' duties
    SEQUENCES = auto()  # the automata
    ALL = OVERLAP | TRANSITIONS | SEQUENCES


class Transitions(NamedTuple):
    """The allowed pairs of two days' duties, wherever some pair costs or is barred."""

    night: Ints  # the same number for all pairs of the same two days and owner
    tail: Ints  # the column of yesterday's duty
    head: Ints  # and of today's
    value: Floats


class Flow(NamedTuple):
    """The flow through some automata."""

    steps: Steps
    columns: Ints  # [steps]
    duty: Ints  # [n, D, K + 1] the columns of the duties that each reads, or NO_INDEX
    duty_class: Ints  # [n, D, K + 1]


class RosterColumns:
    """Adds them to the `builder`. The other arguments are as for `Formulation`."""

    def __init__(
        self, builder: Builder, restriction: Restriction, movers: bool, left_out: RuleKind
    ) -> None:
        self._builder, self.restriction, self._left_out = builder, restriction, left_out
        self.tours = restriction.usable_tours()
        self.columns = self._tours()
        """Of the tours."""
        self.duty = self._duties(self.columns)
        """[G, D, K + 1] the columns of the duties, or NO_INDEX."""
        self.transitions = self._arcs()
        self.flows = [self._groups()]
        if movers and not restriction.alone:
            self.flows.append(self._movers())

    def rosters(self, point: Floats) -> Rosters:
        """The rosters that a solution stands for. Only the tours' columns are read."""
        return self.restriction.rosters(self.tours[point[self.columns] > 0.5])

    def _tours(self) -> Ints:
        restriction, tours = self.restriction, self.tours
        base, cell = restriction.base, (tours[:, GROUP], tours[:, DAY])
        driven = (base.route[cell] == tours[:, ROUTE]).all(axis=1)
        driven &= base.duty_type[cell] == tours[:, DUTY_TYPE]
        value = tour_values(restriction.problem, tours)
        value += restriction.border_value[tuple(tours[:, :3].T)]
        return self._builder.add_columns("tour", tours, driven, value, integer=True)

    def _duties(self, tour: Ints) -> Ints:
        """A group has one duty a day, and has it exactly if it drives one of that duty's tours."""
        builder, restriction = self._builder, self.restriction
        groups, days, free = restriction.problem.shape
        exists, of_tour = np.zeros((groups, days, free + 1), bool), tuple(self.tours[:, :3].T)
        exists[*restriction.part.cells, free] = exists[of_tour] = True
        keys, duty = np.argwhere(exists), np.full(exists.shape, NO_INDEX)
        group, day, kind = keys.T
        held = restriction.base.duty_type[group, day] % (free + 1) == kind
        duty[exists] = builder.add_columns("duty", keys, held, integer=True)

        coupling = np.full(exists.shape, NO_INDEX)
        coupling[exists & (np.arange(free + 1) < free)] = builder.add_rows(
            "coupling", keys[kind < free], 0, equal=True
        )
        builder.add_entries(coupling[of_tour], tour)
        builder.add_entries(coupling[exists], duty[exists], -1)
        daily = builder.add_rows("one_duty", keys[kind == free, :2], 1, equal=True)
        builder.add_entries(daily[:, None], duty[exists[..., free]])
        return duty

    def _arcs(self) -> Transitions:
        """A flow from each day's duty to the next day's, wherever some pair costs or is barred."""
        builder, days = self._builder, self.duty.shape[1]
        keys, duty = np.argwhere(self.duty != NO_INDEX), self.duty[self.duty != NO_INDEX]
        cell = keys[:, GROUP] * (days + 1) + keys[:, DAY]
        tail, head = ranges(cell.searchsorted(cell + 1), cell.searchsorted(cell + 2))
        pairs = np.column_stack([keys[head, :2], keys[tail, DUTY_TYPE], keys[head, DUTY_TYPE]])
        value = self.restriction.switch_value(*pairs.T)
        kept = np.isin(cell[head], cell[head[value != 0]]) & (value > MINUS_INF)
        night = self.duty[*pairs[kept, :2].T, -1]
        transitions = Transitions(night, duty[tail[kept]], duty[head[kept]], value[kept])
        if RuleKind.TRANSITIONS in self._left_out:
            return transitions
        taken = builder.start[transitions.tail] * builder.start[transitions.head]
        arcs = builder.add_columns("arc", pairs[kept], taken, value[kept])
        # LP files may take a name that starts with "e", such as "enter", for an exponent.
        for name, end in (("leave", tail[kept]), ("arrive", head[kept])):
            nodes, line = np.unique(end, return_inverse=True)
            rows = builder.add_rows(name, keys[nodes], 0, equal=True)
            builder.add_entries(rows[line], arcs)
            builder.add_entries(rows, duty[nodes], -1)
        return transitions

    def _groups(self) -> Flow:
        groups, automata = self.restriction.part.groups, self.restriction.problem.sequences.automata
        return self._flow("", automata, groups, groups[:, None].repeat(self.duty.shape[1], axis=1))

    def _movers(self) -> Flow:
        movers = self.restriction.problem.movers
        own = np.flatnonzero(np.isin(movers.group, self.restriction.part.groups).any(axis=1))
        return self._flow("mover_", movers.automata, own, movers.group[own])

    def _flow(self, prefix: str, automata: Automata, indices: Ints, group: Ints) -> Flow:
        """One path through each automaton, which reads the duties of `group` [n, D]."""
        builder, part, days = self._builder, self.restriction.part, np.arange(group.shape[1])
        duty = np.where(group[..., None] == NO_GROUP, NO_INDEX, self.duty[group, days])
        held = np.where(group == NO_GROUP, NO_TOUR, self.restriction.base.duty_type[group, days])
        duty_class, every = automata.duty_class[indices], np.arange(len(indices))[:, None]
        letters, (owner, day, kind) = duty_class[every, days, held], np.nonzero(duty != NO_INDEX)
        read = np.zeros((*group.shape, automata.successor.shape[1]), bool)
        read[owner, day, duty_class[owner, day, kind]] = True
        possible = read.copy()
        possible[every, days, letters] |= ~read.any(axis=2)
        steps = possible_steps(automata, indices, possible, letters, part)
        if RuleKind.SEQUENCES in self._left_out:
            line, columns, own = self._letters(prefix, steps)
        else:
            line = own = np.arange(len(steps.day))
            columns = self._path(prefix, steps, indices, len(automata.successor))

        # A day's last class needs no row, since both the duties and the steps add up to 1.
        read &= read[..., ::-1].cumsum(axis=2)[..., ::-1] > 1
        keys, rows = np.argwhere(read), np.full(read.shape, NO_INDEX)
        keys[:, 0] = indices[keys[:, 0]]
        rows[read] = builder.add_rows(f"{prefix}class", keys, 0, equal=True)
        builder.add_entries(rows[steps.owner, steps.day, steps.letter][own], columns)
        of_duty = rows[owner, day, duty_class[owner, day, kind]]
        builder.add_entries(of_duty, duty[owner, day, kind], -1)
        return Flow(steps, columns[line], duty, duty_class)

    def _path(self, prefix: str, steps: Steps, indices: Ints, nodes: int) -> Ints:
        """A column for each step, and the rows that join them to one path an automaton."""
        builder, first_day = self._builder, self.restriction.part.first
        keys = np.column_stack([indices[steps.owner], steps.day, steps.node, steps.letter])
        columns = builder.add_columns(f"{prefix}step", keys, steps.taken, steps.value)
        source = builder.add_rows(f"{prefix}source", indices, 1, equal=True)
        builder.add_entries(source[steps.owner], columns, steps.day == first_day)
        inner, rows = steps.day > first_day, np.full(nodes, NO_INDEX)
        passed, first = np.unique(steps.node[inner], return_index=True)
        rows[passed] = builder.add_rows(f"{prefix}node", keys[inner][first, :3], 0, equal=True)
        builder.add_entries(rows[steps.node], columns)
        builder.add_entries(rows[steps.successor], columns, -1)
        return columns

    def _letters(self, prefix: str, steps: Steps) -> tuple[Ints, Ints, Ints]:
        """One column for all steps of a day that read the same class at the same cost.

        One of them is chosen each day. Returns each step's line among the columns, the columns, and
        a step of each.
        """
        builder, cost = self._builder, np.unique(steps.value, return_inverse=True)[1]
        keys = np.column_stack([steps.owner, steps.day, steps.letter, cost])
        keys, own, line = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        taken = np.bincount(line, steps.taken, len(keys))
        columns = builder.add_columns(f"{prefix}letter", keys, taken, steps.value[own])
        days, day = np.unique(keys[:, :2], axis=0, return_inverse=True)
        builder.add_entries(builder.add_rows(f"{prefix}one_letter", days, 1, True)[day], columns)
        return line, columns, own
