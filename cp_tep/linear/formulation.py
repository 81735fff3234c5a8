"""The integer program of a restricted problem.

In: a `Restriction`. Out: a `Program` whose whole solutions are the legal plans on the listed tours.
If the part is the whole month, its objective is the plan's; otherwise the two differ by a constant.
It is the model of Borndörfer, Sagnol and Swarat (2012, "A case study on optimizing toll
enforcements on motorways"), with automata for the rules on sequences. Module `rosters` has the
tours and the rosters, `seats` the chosen crews, and `rows` the rows that groups share. This one
adds the column `control`: the sum of the tours that cover the point rows from a first to an end.
"""

from __future__ import annotations

import numpy as np

from cp_tep.linear.program import Builder, ranges
from cp_tep.linear.restriction import Restriction
from cp_tep.linear.rosters import RosterColumns, RuleKind, Transitions
from cp_tep.linear.rows import add_rows
from cp_tep.linear.seats import SeatColumns
from heuristics.problem import Floats, Ints, Rosters
from heuristics.tourlist import tour_points


class Formulation:
    """With `whole`, every number and every column's value is whole, as CP-SAT needs it.

    Real coefficients are then rounded so that no plan is worth less than it should be. Without
    `movers`, their own automata are left out, which makes it a relaxation. So it is with the
    rules that are `left_out`, which the caller states from `spans`, `transitions` and `flows`.
    """

    def __init__(
        self,
        restriction: Restriction,
        whole: bool = False,
        movers: bool = True,
        left_out: RuleKind = RuleKind.NONE,
    ) -> None:
        self._left_out = left_out
        self.restriction, self._builder = restriction, Builder()
        self._sides = sides = [RosterColumns(self._builder, restriction, movers, left_out)]
        self.tours, self.duty = sides[0].tours, sides[0].duty
        """The tours are the first columns. See `RosterColumns.duty`."""
        self._seats = None
        if restriction.problem.crews:
            with self._builder.prefixed("inspector_"):
                sides.append(RosterColumns(self._builder, restriction.of_people(), False, left_out))
            self._seats = SeatColumns(self._builder, *sides)
        transitions = zip(*(side.transitions for side in sides), strict=True)
        self.transitions = Transitions(*map(np.concatenate, transitions))
        self.flows = [flow for side in sides for flow in side.flows]
        self.spans, self.controls = self._controls()
        """The keys and the columns of the controls."""
        duties = [side.duty for side in sides]
        self._row_scale = add_rows(self._builder, restriction, self.tours, duties, whole)
        self.program = self._builder.finish()

    def rosters(self, point: Floats) -> Rosters:
        """The plan that a solution stands for."""
        rosters = self._sides[0].rosters(point)
        if self._seats is None:
            return rosters
        duty = self._sides[1].rosters(point).duty_type
        return rosters._replace(duty=duty, seat=self._seats.taken(point))

    def problem_rows(self) -> tuple[Ints, Ints]:
        """The program's rows that stand for rows of the problem, and those rows."""
        blocks = {block.name for block in self.restriction.problem.rows.blocks}
        own = [family for family in self.program.rows if family.kind in blocks]
        index = np.concatenate([family.first + np.arange(len(family.keys)) for family in own])
        return index, np.concatenate([family.keys[:, 0] for family in own])

    def prices(self, duals: Floats) -> Floats:
        """[R] the prices of the problem's rows that the LP's `duals` stand for."""
        (index, row), cost = self.problem_rows(), self.restriction.problem.rows.cost
        price = np.zeros(len(cost))
        price[row] = duals[index] * self._row_scale[row]
        return np.clip(price, 0, cost)

    def _controls(self) -> tuple[Ints, Ints]:
        """At most one control on each point whose controls are not all on another point too."""
        builder, problem = self._builder, self.restriction.problem
        first, end = tour_points(problem, self.tours[: 0 if self.restriction.alone else None])
        (tour, _), width = np.nonzero(real := first < end), problem.rows.first_shared + 1
        codes, line = np.unique(first[real] * width + end[real], return_inverse=True)
        first, end = np.divmod(codes, width)
        spans = np.column_stack([first, end])
        controls = builder.add_sums("control", spans, (line, tour, 1))
        if RuleKind.OVERLAP in self._left_out:
            return spans, controls
        ends = np.unique(end)
        points = ends[np.diff(first.searchsorted(ends), prepend=0) > 0] - 1
        rows = builder.add_rows(problem.rows.blocks[0].name, points, 1)
        control, point = ranges(points.searchsorted(first), points.searchsorted(end))
        builder.add_entries(rows[point], controls[control])
        return spans, controls
