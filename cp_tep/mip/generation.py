"""Column generation for the LP of the integrated model.

In: a run and a pricer. Out: the generated columns, and bounds for the whole instance.

    start with the groups' best rosters at the last steps of a short subgradient run
    repeat:
        solve the LP on the generated columns, from the basis of the round before
        price at a point between its duals and the best prices so far, or failing that at its duals
        add the tours, arcs and automaton steps of each group's best path

The LP and its pricing are those of Gamrath, Reuther, Schlechte and Swarat ("An LP-based heuristic
for inspector scheduling"). Adding whole paths to an arc model is from Sadykov and Vanderbeck (2013,
"Column generation for extended formulations"), and the smoothing from Wentges (1997, "Weighted
Dantzig-Wolfe decomposition for linear mixed-integer programming").
"""

from __future__ import annotations

import math
import time
from collections import deque
from dataclasses import replace

import numpy as np

from cp_tep.linear import Formulation, Restriction
from cp_tep.mip import tuning
from cp_tep.mip.pricing import Pricer
from cp_tep.mip.reports import root_lp
from cp_tep.mip.simplex import Optimum, WarmSimplex
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run
from cp_tep.solver.search import Search
from heuristics.problem import NO_NODE, Floats, Part, Problem, Rosters
from heuristics.tourlist import first_occurrences, tours_of


class Columns:
    """The tours and automaton steps of the rosters that were added."""

    def __init__(self, problem: Problem) -> None:
        self._automata = automata = problem.sequences.automata
        self._successor = np.full_like(automata.successor, NO_NODE)
        sequences = problem.sequences._replace(
            automata=automata._replace(successor=self._successor)
        )
        self.problem = replace(problem, sequences=sequences)
        """The problem with no other steps than these."""
        self.tours = np.zeros((0, 3 + problem.controls), np.int64)

    def add(self, rosters: Rosters) -> bool:
        """Add rosters that the groups' automata accept. Returns whether anything was new."""
        whole, automata = Part.whole(self.problem), self._automata
        tours, known = np.vstack([self.tours, tours_of(rosters, whole)]), len(self.tours)
        self.tours = tours[first_occurrences(tours)]
        new, node = len(self.tours) > known, automata.layer[:, 0]
        for day, duties in enumerate(rosters.duty_type.T):
            step = node, automata.duty_class[whole.groups, day, duties]
            new |= (self._successor[step] != automata.successor[step]).any()
            node = self._successor[step] = automata.successor[step]
        return bool(new)


class ColumnGeneration:
    """It starts with the columns of the subgradient run, and of the run's best plan."""

    def __init__(self, run: Run, pricer: Pricer) -> None:
        self._run, self._pricer, self._simplex = run, pricer, WarmSimplex()
        self.columns, search = Columns(run.problem), Search(run, with_cpsat=False)
        rosters = deque[Rosters](maxlen=tuning.FIRST_ROSTERS)
        budget = run.budget.part(tuning.PRICING_SHARE * run.budget.remaining())
        while search.prices.rough and not (rosters and budget.expired()):
            search.step_prices(search.searcher)
            rosters.append(search.prices.latest)
        run.budget.checkpoint()
        for each in [*rosters, run.best.rosters] if run.best else rosters:
            self.columns.add(each)
        self.snapshot = search.prices.snapshot
        """The best prices of the subgradient run."""
        self._centre, self._bound = self.snapshot.price, self.snapshot.value + self.snapshot.slack
        self._penalty = tuning.PENALTY * search.searcher.worker.scales.worth / run.problem.rows.unit

    def solve_lp(self, budget: Budget) -> None:
        """Until no column gains, the LP is close enough to the bound, or the `budget` ends."""
        run, started = self._run, time.monotonic()
        run.phase = "pricing"
        while not budget.expired():
            restriction = Restriction.whole(self.columns.problem, self.columns.tours)
            master = Formulation(restriction, movers=False)
            if (lp := self._solve(master, budget)) is None:
                return
            feasible = lp.point[len(master.program.value) :].sum() < tuning.FEASIBILITY_TOLERANCE
            duals = master.prices(lp.duals)
            smoothed = duals + tuning.SMOOTHING * (self._centre - duals)
            gained = self._price(smoothed) or self._price(duals)
            run.count("pricing_rounds")
            run.statistics.update(self._pricer.counts, simplex_iterations=self._simplex.iterations)
            if feasible and not gained:
                run.statistics.update(root_lp(lp.value, started).values)
            if not gained or (feasible and self._close_enough(lp.value)):
                return

    def _solve(self, master: Formulation, budget: Budget) -> Optimum | None:
        """The flows imply the columns' upper bounds. Wider ones leave all duals to the rows."""
        index, row = master.problem_rows()
        program = replace(master.program, most=master.program.most + 1)
        return self._simplex.solve(program.with_artificials(index, row, self._penalty[row]), budget)

    def _price(self, price: Floats) -> bool:
        rosters, bound = self._pricer.price(price, self.columns.tours, self._run.budget.checkpoint)
        if bound < self._bound:
            self._centre, self._bound = price, bound
            self._run.prove(math.floor(bound))
        return self.columns.add(rosters)

    def _close_enough(self, value: float) -> bool:
        large = len(self.columns.tours) > tuning.TOURS_OF_AN_EXACT_LP
        return large and self._bound - value <= tuning.LP_GAP * abs(value)
