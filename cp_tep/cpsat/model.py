"""The CP-SAT model: the integer program, with global constraints in place of some of its rows.

In: a `Restriction`, and the kinds of rule to state globally. Out: a `CpModel` whose first variables
are the program's columns, with a complete hint if the restriction has one. A rule stands once:

    kind           global constraint                          or linear rows
    OVERLAP        optional intervals that do not overlap     at most one control on each point
    TRANSITIONS    a table of (yesterday, today, value)       a flow between the two days' duties
    SEQUENCES      an automaton that reads (class, value)     a flow through the automaton
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import INT_MIN, CpModel, Domain, IntVar

from cp_tep.linear import Formulation, Restriction, RuleKind
from cp_tep.linear.rosters import Flow, Transitions
from heuristics.problem import Floats, Ints

_ROWS_A_CHECKPOINT = 5_000


class CpsatModel:
    """`checkpoint` is called often while it is built, and may raise."""

    def __init__(
        self,
        restriction: Restriction,
        global_rules: RuleKind = RuleKind.NONE,
        checkpoint: Callable[[], object] = bool,
    ) -> None:
        self.formulation = Formulation(restriction, whole=True, left_out=global_rules)
        self.cp, self._checkpoint = CpModel(), checkpoint
        self._hint = _whole(self.formulation.program.start)
        self._choices: dict[bytes, IntVar] = {}
        self._variables_and_objective()
        self._linear_rows()
        if RuleKind.OVERLAP in global_rules:
            self._no_overlap()
        if RuleKind.TRANSITIONS in global_rules:
            self._allowed_transitions(self.formulation.transitions)
        for flow in self.formulation.flows if RuleKind.SEQUENCES in global_rules else ():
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

    def _allowed_transitions(self, pairs: Transitions) -> None:
        """A table of the duties that may follow each other, with the value of each such pair."""
        objective = self.cp.proto.objective
        for own in _split(np.arange(len(pairs.night)), pairs.night):
            self._checkpoint()
            (yesterday, tails), (today, heads) = map(
                self._choice, (pairs.tail[own], pairs.head[own])
            )
            variables, table = [yesterday, today], [tails, heads]
            if (values := pairs.value[own].astype(np.int64)).any():
                taken = (tails == self._hint[yesterday.index]) & (heads == self._hint[today.index])
                variables.append(value := self._new_variable(values, int(values @ taken)))
                table.append(values)
                objective.vars.append(value.index)
                objective.coeffs.append(-1)
            self.cp.add_allowed_assignments(variables, np.column_stack(table).tolist())

    def _automata(self, flow: Flow) -> None:
        """Each automaton reads one column a day, which stands for a duty class and a cost."""
        steps = flow.steps
        for own in _split(np.arange(len(steps.owner)), steps.owner):
            self._checkpoint()
            days = _split(own, steps.day[own])
            word, letters = zip(*(self._choice(flow.columns[day]) for day in days), strict=True)
            own, finals = np.concatenate(days), np.unique(steps.successor[days[-1]]).tolist()
            arcs = np.column_stack([steps.node[own], np.concatenate(letters), steps.successor[own]])
            self.cp.add_automaton(word, int(arcs[0, 0]), finals, arcs.tolist())

    def _choice(self, columns: Ints) -> tuple[IntVar, Ints]:
        """A variable that tells which of these columns is 1, and its value for each of them."""
        options, line = np.unique(columns, return_inverse=True)
        if (key := options.tobytes()) not in self._choices:
            held = int(np.argmax([self._hint[column] for column in options]))
            chosen = self._choices[key] = self._new_variable(np.arange(len(options)), held)
            for index, column in enumerate(options.tolist()):
                self.cp.add(chosen == index).only_enforce_if(self._variable(column))
                self.cp.add(chosen != index).only_enforce_if(~self._variable(column))
        return self._choices[key], line

    def _new_variable(self, values: Ints, hint: int) -> IntVar:
        self._hint.append(hint)
        return self.cp.new_int_var_from_domain(Domain.from_values(np.unique(values).tolist()), "")

    def _variable(self, column: int) -> IntVar:
        return self.cp.get_int_var_from_proto_index(column)


def _whole(numbers: Floats) -> list[int]:
    return list(numbers.astype(np.int64).tolist())


def _split(lines: Ints, key: Ints) -> list[Ints]:
    """The runs of `lines` that have the same `key`, after a stable sort by it."""
    order = np.argsort(key, kind="stable")
    return np.split(lines[order], np.flatnonzero(np.diff(key[order], prepend=-1)))[1:]
