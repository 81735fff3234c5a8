"""The CP-SAT model: the linear program, and three global constraints beside it.

In: a `Restriction`. Out: a `CpModel` whose first variables are the program's columns, with a
complete hint if the restriction has one. Optional intervals keep controls apart, tables hold rest
and rotation, and automata the rules on sequences. CP-SAT proves little from these alone, because
their expansions relax to a weak LP; the linear rows state the same rules as cliques and flows.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import INT_MIN, CpModel, Domain, IntVar, LinearExpr

from cp_tep.linear import Formulation, Restriction
from cp_tep.linear.formulation import Flow
from cp_tep.linear.program import NO_INDEX
from heuristics.problem import Floats, Ints

_ROWS_A_CHECKPOINT = 5_000


class Model:
    """`checkpoint` is called often while it is built, and may raise.

    With `linear_only`, the global constraints are left out. The same plans are then feasible, and a
    small model is solved in about half the time.
    """

    def __init__(
        self,
        restriction: Restriction,
        checkpoint: Callable[[], object] = bool,
        linear_only: bool = False,
    ) -> None:
        self.formulation = Formulation(restriction, whole=True)
        self.cp, self._checkpoint = CpModel(), checkpoint
        self._hint = _whole(self.formulation.program.start)
        self._variables_and_objective()
        self._linear_rows()
        if not linear_only:
            self._no_overlap()
            self._allowed_pairs()
            for flow in self.formulation.flows:
                self._automata(flow)
        if restriction.hinted:
            self.cp.proto.solution_hint.vars.extend(range(len(self._hint)))
            self.cp.proto.solution_hint.values.extend(self._hint)

    def _variables_and_objective(self) -> None:
        program, proto = self.formulation.program, self.cp.proto
        domains = zip(_whole(program.least), _whole(program.most), strict=True)
        proto.merge_text_format("".join(f"variables{{domain:[{a},{b}]}}" for a, b in domains))
        valued = np.flatnonzero(program.value)
        proto.objective.vars.extend(valued.tolist())
        proto.objective.coeffs.extend(_whole(-program.value[valued]))
        proto.objective.scaling_factor = -1  # CP-SAT minimises.

    def _linear_rows(self) -> None:
        """A row that lets just one literal be true is stated as that, which presolve is spared."""
        program, add = self.formulation.program, self.cp.proto.constraints.add
        row, column, weight = program.row, program.column, program.coefficient
        count, boolean = len(program.upper), (program.least == 0) & (program.most == 1)
        single = np.bincount(row, ~boolean[column] | (abs(weight) != 1), count) == 0
        single &= program.upper + np.bincount(row, weight < 0, count) == 1
        variables = np.where(single[row] & (weight < 0), ~column, column).tolist()
        weights, starts = _whole(weight), row.searchsorted(np.arange(count + 1)).tolist()
        equal, limits = (program.lower == program.upper).tolist(), _whole(program.upper)
        for index, ((first, end), one) in enumerate(zip(pairwise(starts), single, strict=True)):
            if index % _ROWS_A_CHECKPOINT == 0:
                self._checkpoint()
            if one:
                constraint = add().exactly_one if equal[index] else add().at_most_one
                constraint.literals.extend(variables[first:end])
            else:
                linear = add().linear
                linear.vars.extend(variables[first:end])
                linear.coeffs.extend(weights[first:end])
                linear.domain.extend([limits[index] if equal[index] else INT_MIN, limits[index]])

    def _no_overlap(self) -> None:
        """Each control is an optional interval, and those on one section never overlap."""
        formulation, new_interval = self.formulation, self.cp.new_optional_fixed_size_interval_var
        section = formulation.spans[:, 0] // formulation.restriction.problem.network.points
        for controls in _split(np.column_stack([formulation.spans, formulation.controls]), section):
            self._checkpoint()
            self.cp.add_no_overlap(
                new_interval(first, end - first, self._variable(column), "")
                for first, end, column in controls.tolist()
            )

    def _allowed_pairs(self) -> None:
        """Where rest bars some pair of duty types from one day to the next, a table of the rest."""
        formulation, duty_type = self.formulation, cache(self._duty_type)
        days = formulation.duty.shape[1]
        cell, barred = (k[:, 0] * days + k[:, 1] for k in (formulation.arcs, formulation.barred))
        kept = np.isin(cell, barred)
        for arcs in _split(formulation.arcs[kept], cell[kept]):
            self._checkpoint()
            group, day = arcs[0, :2].tolist()
            pair = [duty_type(group, day - 1), duty_type(group, day)]
            self.cp.add_allowed_assignments(pair, arcs[:, 2:].tolist())

    def _automata(self, flow: Flow) -> None:
        """Each automaton reads the class of one duty a day."""
        steps = flow.steps
        for own in _split(np.arange(len(steps.owner)), steps.owner):
            self._checkpoint()
            owner, day = steps.owner[own[0]], steps.day[own]
            word = [
                self._letter(flow.duty[owner, today], flow.duty_class[owner, today], letter)
                for today, letter in dict(zip(day, steps.letter[own].tolist(), strict=True)).items()
            ]
            arcs = np.column_stack([steps.node[own], steps.letter[own], steps.successor[own]])
            finals = np.unique(arcs[day == day[-1], 2]).tolist()
            self.cp.add_automaton(word, int(arcs[0, 0]), finals, arcs.tolist())

    def _duty_type(self, group: int, day: int) -> IntVar:
        columns = self.formulation.duty[group, day].tolist()
        options = {kind: column for kind, column in enumerate(columns) if column != NO_INDEX}
        chosen = self.cp.new_int_var_from_domain(Domain.from_values(list(options)), "")
        self._hint.append(max(options, key=lambda kind: self._hint[options[kind]]))
        for kind, column in options.items():
            self.cp.add(chosen == kind).only_enforce_if(self._variable(column))
            self.cp.add(chosen != kind).only_enforce_if(~self._variable(column))
        return chosen

    def _letter(self, duty: Ints, duty_class: Ints, fixed: int) -> LinearExpr | int:
        """The class of the chosen one of a day's duties [K + 1], or `fixed` if there are none."""
        columns, classes = duty[duty != NO_INDEX].tolist(), duty_class[duty != NO_INDEX].tolist()
        if len(set(classes)) < 2:
            return fixed
        if len(set(classes[:-1])) == 1:
            return LinearExpr.affine(self._variable(columns[-1]), -classes[0], classes[0])
        letter = self.cp.new_int_var_from_domain(Domain.from_values(classes), "")
        self._hint.append(int(np.dot([self._hint[column] for column in columns], classes)))
        self.cp.add(letter == LinearExpr.weighted_sum(list(map(self._variable, columns)), classes))
        return letter

    def _variable(self, column: int) -> IntVar:
        return self.cp.get_int_var_from_proto_index(column)


def _whole(numbers: Floats) -> list[int]:
    return list(numbers.astype(np.int64).tolist())


def _split(lines: Ints, key: Ints) -> list[Ints]:
    """The runs of `lines` that have the same `key`, after a stable sort by it."""
    order = np.argsort(key, kind="stable")
    return np.split(lines[order], np.flatnonzero(np.diff(key[order], prepend=-1)))[1:]
