"""Chosen crews in the integer program.

The column `seat` is 1 if an inspector has a duty in a vehicle on a day, which are its keys. With
x for the inspectors' duties and y for the vehicles', the rows are:

    seated        sum over vehicles of seat[p, d, g, j]  =  x[p, d, j]
    crew          sum over inspectors of seat[p, d, g, j]  =  sum over k of size[k] * y[g, d, k]
    aboard        seat[p, d, g, j]  <=  sum of the y[g, d, k] whose crew is large enough for p
    never_with    the seats of two such people in one vehicle  <=  1
    own_sections  an inspector's seats in a vehicle + its tours that leave their sections  <=  1
    whole_crews   a depot's tours for two or more  <=  half of those present, rounded down

Here k runs over the vehicles' duty types for the duty j. The last row is a cut.
"""

from __future__ import annotations

import numpy as np

from cp_tep.linear.program import NO_INDEX, Builder
from cp_tep.linear.rosters import RosterColumns
from heuristics.problem import MINUS_INF, NO_GROUP, NO_SECTION, NO_TOUR, Floats, Ints
from heuristics.tourlist import DAY, GROUP, ROUTE


class SeatColumns:
    """Adds the seats and their rows to the `builder`."""

    def __init__(self, builder: Builder, vehicles: RosterColumns, people: RosterColumns) -> None:
        crews, base = vehicles.restriction.problem.crews, vehicles.restriction.base
        assert crews is not None
        self._builder, self._seats, self._vehicles = builder, (seats := crews.seats), vehicles
        own, kinds = people.duty[..., :-1], seats.tour_type[:-1]
        by_size = np.where(
            kinds == NO_TOUR, NO_INDEX, vehicles.duty[..., kinds]
        )  # [G, D, J, sizes]
        driven = (by_size != NO_INDEX).any(axis=3)

        person, day, position = np.nonzero(seats.value > MINUS_INF)
        group, value = (
            seats.fleet[seats.at[person, day], position],
            seats.value[person, day, position],
        )
        line, duty = np.nonzero(driven[group, day] & (own[person, day] != NO_INDEX))
        person, day, group = person[line], day[line], group[line]
        self._keys = keys = np.column_stack([person, day, group, duty])
        held = (base.seat[person, day] == group) & (base.duty[person, day] == duty)
        self._columns = seat = builder.add_columns("seat", keys, held, value[line], integer=True)

        rows = self._equations("seated", (own != NO_INDEX) & seats.drives[:-1])
        builder.add_entries(rows[person, day, duty], seat)
        builder.add_entries(rows, own, -1)
        rows, sizes = self._equations("crew", driven), np.arange(kinds.shape[1])
        builder.add_entries(rows[group, day, duty], seat)
        builder.add_entries(rows[..., None], by_size, -sizes)
        rows, enough = builder.add_rows("aboard", keys, 0), (sizes > 1) | seats.alone[person, None]
        builder.add_entries(rows, seat)
        builder.add_entries(rows[:, None], by_size[group, day, duty], -1.0 * enough)
        self._never_with()
        self._own_sections()
        self._whole_crews()

    def taken(self, point: Floats) -> Ints:
        """[inspectors, D] the vehicles that they sit in at that `point`."""
        seat = np.full(self._seats.at.shape, NO_GROUP)
        person, day, group, _ = self._keys[point[self._columns] > 0.5].T
        seat[person, day] = group
        return seat

    def _equations(self, kind: str, exists: Ints) -> Ints:
        rows = np.full(exists.shape, NO_INDEX)
        rows[exists] = self._builder.add_rows(kind, np.argwhere(exists), 0, equal=True)
        return rows

    def _one_seat(self, kind: str, people: Ints) -> Ints:
        """[G, D] a row for each vehicle and day, which allows these `people` one seat in all."""
        theirs = np.isin(self._keys[:, 0], people)
        cells, line = np.unique(self._keys[theirs, 1:3], axis=0, return_inverse=True)
        keys = np.column_stack([np.tile(people, (len(cells), 1)), cells])
        rows = np.full(self._seats.required.shape, NO_INDEX)
        rows[cells[:, 1], cells[:, 0]] = added = self._builder.add_rows(kind, keys, 1)
        self._builder.add_entries(added[line], self._columns[theirs])
        return rows

    def _never_with(self) -> None:
        for pair in np.argwhere(np.triu(self._seats.apart, 1)):
            self._one_seat("never_with", pair)

    def _own_sections(self) -> None:
        tours, may_control = self._vehicles.tours, self._seats.may_control
        for person in np.flatnonzero(~may_control.all(axis=1)):
            rows, route = self._one_seat("own_sections", np.array([person])), tours[:, ROUTE]
            outside = (~may_control[person, route] & (route != NO_SECTION)).any(axis=1)
            row = rows[tours[outside, GROUP], tours[outside, DAY]]
            self._builder.add_entries(row, self._vehicles.columns[outside])

    def _whole_crews(self) -> None:
        seats = self._seats
        present = (seats.present != NO_GROUP).sum(axis=2)
        odd, rows = present % 2 == 1, np.full(present.shape, NO_INDEX)
        rows[odd] = self._builder.add_rows("whole_crews", np.argwhere(odd), present[odd] // 2)
        shared = self._vehicles.duty[..., :-1][..., seats.size > 1]
        self._builder.add_entries(rows[seats.depot, :, None], shared)
