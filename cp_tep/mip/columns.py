"""Sets of generated columns: tours, and the steps of the groups' automata."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from cp_tep.linear import Formulation, Restriction
from heuristics.problem import NO_NODE, Flags, Floats, Ints, Part, Problem, Rosters
from heuristics.tourlist import GROUP, first_occurrences, tours_of

_ZERO = 1e-9


@dataclass(frozen=True)
class Columns:
    """The duties of these tours, and the arcs between them, come with them."""

    problem: Problem
    tours: Ints
    steps: Flags  # [nodes, classes]

    @classmethod
    def of_rosters(cls, problem: Problem, rosters: Rosters) -> Columns:
        """The columns of rosters that the groups' automata accept."""
        whole, automata = Part.whole(problem), problem.sequences.automata
        steps, node = np.zeros(automata.successor.shape, bool), automata.layer[:, 0]
        for day, duties in enumerate(rosters.duty_type.T):
            step = node, automata.duty_class[whole.groups, day, duties]
            steps[step], node = True, automata.successor[step]
        return cls(problem, tours_of(rosters, whole), steps)

    def used(self, master: Formulation, point: Floats) -> Columns:
        """Those that are positive in a solution of a program on them."""
        flow, steps = master.flows[0], np.zeros_like(self.steps)
        steps[flow.steps.node, flow.steps.letter] = point[flow.columns] > _ZERO
        return Columns(self.problem, master.tours[point[: len(master.tours)] > _ZERO], steps)

    def __or__(self, other: Columns) -> Columns:
        tours = np.vstack([self.tours, other.tours])
        return Columns(self.problem, tours[first_occurrences(tours)], self.steps | other.steps)

    def __len__(self) -> int:
        return len(self.tours) + int(self.steps.sum())

    def restriction(self, part: Part, base: Rosters, hinted: bool) -> Restriction:
        """The choice among these columns for some groups' whole months."""
        sequences = self.problem.sequences
        successor = np.where(self.steps, sequences.automata.successor, NO_NODE)
        sequences = sequences._replace(automata=sequences.automata._replace(successor=successor))
        tours = self.tours[np.isin(self.tours[:, GROUP], part.groups)]
        return Restriction(replace(self.problem, sequences=sequences), part, tours, base, hinted)
