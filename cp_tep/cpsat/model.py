"""The constraints and the objective of the CP-SAT model: one method for each kind of rule.

Each of the three global constraints has a linear twin beside it. CP-SAT proves little from them
alone, because their expansions relax to a weak LP.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cp_tep.cpsat.variables import Arc, Core, Variables
from heuristics.problem import NEVER, NO_TOUR
from heuristics.tourlist import ROUTE, tour_points, tour_values


class Model:
    """`checkpoint` is called often while it is built, and may raise."""

    def __init__(self, core: Core, checkpoint: Callable[[], object] = bool) -> None:
        self.core, self.cp = core, CpModel()
        self.variables = variables = Variables(self.cp, core)
        self._gains = list(zip(variables.tours, tour_values(core.problem, core.tours), strict=True))
        self.section_overlap(checkpoint)
        self.min_controls()
        self.duty_mix()
        for group in variables.groups:
            checkpoint()
            self.one_tour_a_day(group)
            self.pattern(group)
            self.rest_and_rotation(group)
            self.caps(group)
        self.cp.maximize(_weighted(self._gains))
        if core.hinted:
            variables.add_hints()

    def one_tour_a_day(self, group: int) -> None:
        for day in self.variables.days:
            self.cp.add_exactly_one(self.variables.duties[group, day].values())

    def section_overlap(self, checkpoint: Callable[[], object]) -> None:
        """Optional intervals that never overlap; their twin is an at-most-one on each point."""
        core, points = self.core, self.core.problem.rows.points
        first, end, _ = tour_points(core.problem, core.tours)
        spans: dict[int, dict[tuple[int, int], list[IntVar]]] = defaultdict(dict)
        for tour, firsts, ends in zip(
            self.variables.tours, first.tolist(), end.tolist(), strict=True
        ):
            for span in _joined(firsts, ends, points):
                spans[span[0] // points].setdefault(span, []).append(tour)
        for section, controls in spans.items():
            checkpoint()
            if core.room[section * points] == math.inf:
                continue
            intervals, covering = [], defaultdict(list)
            for (since, until), tours in controls.items():
                present = self.variables.any_of(tours)
                if core.room[since:until].min() < 1:
                    self.cp.add_bool_or([~present])
                    continue
                intervals.append(
                    self.cp.new_optional_fixed_size_interval_var(since, until - since, present, "")
                )
                for point in range(since, until):
                    covering[point].append(present)
            self.cp.add_no_overlap(intervals)
            starts, ends = {since for since, _ in controls}, {until for _, until in controls}
            grown = False
            for point in sorted(covering):
                grown |= point in starts
                if grown and point + 1 in ends:
                    self.cp.add_at_most_one(covering[point])
                    grown = False

    def min_controls(self) -> None:
        core, rows = self.core, self.core.problem.rows
        route, visit = core.tours[:, ROUTE], tour_points(core.problem, core.tours)[2]
        for first_row, counted in ((rows.first_quota, 1), (rows.first_visit, visit)):
            needed = -core.room[first_row : first_row + core.problem.sections]
            for section in np.flatnonzero(needed > 0).tolist():
                count = np.minimum(((route == section) * counted).sum(axis=1), needed[section])
                terms = ((self.variables.tours[t], -count[t]) for t in np.flatnonzero(count))
                self._row(first_row + section, terms)

    def duty_mix(self) -> None:
        rows, crew = self.core.problem.rows, self.core.problem.sequences.crew
        if not len(rows.mix):
            return
        duties: dict[int, list[tuple[IntVar, int]]] = defaultdict(list)
        for group in self.variables.groups:
            for day, duty_type, chosen in self._duties_of(group):
                duties[duty_type].append((chosen, int(crew[group, day])))
        # Through one count a type, so that CP-SAT can round and branch on the counts.
        counts = {kind: self.variables.total(terms) for kind, terms in duties.items()}
        for row, load in enumerate(rows.mix, rows.first_mix):
            self._row(row, ((count, load[kind]) for kind, count in counts.items()))

    def caps(self, group: int) -> None:
        """`unsocial_hours`, `max_per_week`, and whatever else the automaton does not hold."""
        rows = self.core.problem.rows
        for cap in range(*rows.group_caps[group : group + 2]):
            use = rows.cap_use[cap].tolist()
            terms = ((chosen, use[day][kind]) for day, kind, chosen in self._duties_of(group))
            self._row(rows.first_cap + cap, terms)

    def pattern(self, group: int) -> None:
        """`work_days`, `days_off`, hours and pins as an automaton; its twin is a flow."""
        layers, finals = self.variables.arcs(group)
        if not layers[0]:
            self.cp.add_bool_or([])
            return
        days_off = [self.variables.duties[group, day][NO_TOUR] for day in self.variables.days]
        transitions = [(node, 1 - tour, to) for arcs in layers for node, tour, to in arcs]
        self.cp.add_automaton(days_off, layers[0][0][0], list(finals), transitions)
        inflow = {layers[0][0][0]: [self.variables.true]}
        for arcs, off in zip(layers, days_off, strict=True):
            inflow = self._flow(arcs, inflow, off)
        self._gains += [(flow, finals[node]) for node, flows in inflow.items() for flow in flows]

    def rest_and_rotation(self, group: int) -> None:
        """Allowed pairs of duty types from day to day; their twin is a flow that bears the cost."""
        sequences, variables = self.core.problem.sequences, self.variables
        for day in range(variables.days.start, variables.days.stop + 1):
            before, after = (
                variables.duties.get((group, day - 1)),
                variables.duties.get((group, day)),
            )
            if not (before and after and sequences.stayers[group, day]):
                continue
            switch = (sequences.stayers[group, day] * sequences.switch[day]).tolist()
            gains = {
                (a, b): 0 if NO_TOUR in (a, b) else switch[a][b] for a in before for b in after
            }
            if not any(gains.values()):
                continue
            if NEVER in gains.values():
                choices = [variables.index_of(list(day.values())) for day in (before, after)]
                allowed = [
                    divmod(i, len(after)) for i, gain in enumerate(gains.values()) if gain > NEVER
                ]
                self.cp.add_allowed_assignments(choices, allowed)
            pairs = {
                (a, b): variables.new(variables.hint(before[a]) and variables.hint(after[b]))
                for (a, b), gain in gains.items()
                if gain > NEVER
            }
            for a, chosen in before.items():
                variables.equate([pairs[a, b] for b in after if (a, b) in pairs], [chosen])
            for b, chosen in after.items():
                variables.equate([pairs[a, b] for a in before if (a, b) in pairs], [chosen])
            self._gains += [(pair, gains[key]) for key, pair in pairs.items()]

    def _flow(
        self, arcs: list[Arc], inflow: dict[int, list[IntVar]], off: IntVar
    ) -> dict[int, list[IntVar]]:
        """One day of the flow through the automaton; returns what enters the next day's nodes."""
        variables, step_value = self.variables, self.core.problem.sequences.step_value
        leaving: dict[int, list[Arc]] = defaultdict(list)
        for arc in arcs:
            leaving[arc[0]].append(arc)
        outflow: dict[int, list[IntVar]] = defaultdict(list)
        without_tour = []
        for node, own in leaving.items():
            flows = inflow[node]
            if len(own) > 1 or len(flows) > 1:
                here = any(map(variables.hint, flows))
                flows = [variables.new(here and tour != variables.hint(off)) for _, tour, _ in own]
                variables.equate(flows, inflow[node])
            for (_, tour, successor), flow in zip(own, flows, strict=True):
                outflow[successor].append(flow)
                self._gains.append((flow, step_value[node, tour]))
                if not tour:
                    without_tour.append(flow)
        variables.equate(without_tour, [off])
        return outflow

    def _duties_of(self, group: int) -> Iterable[tuple[int, int, IntVar]]:
        for day in self.variables.days:
            for duty_type, chosen in self.variables.duties[group, day].items():
                if duty_type != NO_TOUR:
                    yield day, duty_type, chosen

    def _row(self, row: int, terms: Iterable[tuple[IntVar, float]]) -> None:
        if self.core.room[row] < math.inf:
            self.cp.add(_weighted(terms) <= int(self.core.room[row]))


def _weighted(terms: Iterable[tuple[IntVar, float]]) -> LinearExpr:
    kept = [(variable, int(weight)) for variable, weight in terms if weight]
    return LinearExpr.weighted_sum([v for v, _ in kept], [weight for _, weight in kept])


def _joined(firsts: list[int], ends: list[int], points: int) -> list[tuple[int, int]]:
    """A tour's controls as spans of overlap rows, with a stay on one section as one span."""
    spans: list[tuple[int, int]] = []
    for first, end in zip(firsts, ends, strict=True):
        if spans and spans[-1][1] == first and first % points:
            first = spans.pop()[0]
        spans.append((first, end))
    return spans
