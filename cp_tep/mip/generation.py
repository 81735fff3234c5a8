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
from functools import reduce
from operator import or_

import numpy as np

from cp_tep.linear import Formulation
from cp_tep.mip import tuning
from cp_tep.mip.columns import Columns
from cp_tep.mip.pricing import Pricer
from cp_tep.mip.reports import root_lp
from cp_tep.mip.simplex import Optimum, WarmSimplex
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run
from cp_tep.solver.team import SearchTeam
from heuristics.problem import Floats, Part, Rosters
from heuristics.roster import PRICED


class ColumnGeneration:
    """It starts with the columns of the subgradient run, and of the run's best plan."""

    def __init__(self, run: Run, pricer: Pricer) -> None:
        self._run, self._pricer, self._simplex = run, pricer, WarmSimplex()
        team, rosters = SearchTeam.start(run), deque[Rosters](maxlen=tuning.FIRST_ROSTERS)
        budget = run.budget.part(tuning.PRICING_SHARE * run.budget.remaining())
        while team.state.dual.stage.width == PRICED and not (rosters and budget.expired()):
            team.step_dual()
            rosters.append(team.state.dual.latest)
        run.budget.checkpoint()
        self._solver = team.solver
        self.snapshot, self.scales = team.state.dual.snapshot, self._solver.scales
        self.centre, self._bound = self.snapshot.price, self.snapshot.value + self.snapshot.slack
        """The best prices so far."""
        self.penalty = tuning.PENALTY * self.scales.worth / run.problem.rows.unit
        """[R] of the artificial columns."""
        legal = [team.make_legal_alone(each, self.centre) for each in rosters]
        legal += [run.best.rosters] if run.best else []
        self.first = legal[-1]
        """Rosters among the first columns that keep each group's own rules."""
        self.columns = reduce(or_, (Columns.of_rosters(run.problem, each) for each in legal))
        """All that have been generated."""
        self._recent = deque([self.columns], maxlen=2 * tuning.ROUNDS_UNUSED)
        self.last: tuple[Formulation, Optimum] | None = None
        """The last LP that was solved."""

    def solve_lp(self, budget: Budget) -> None:
        """Until no column gains, the LP is close enough to the bound, or the `budget` ends."""
        run, whole, started = self._run, Part.whole(self._run.problem), time.monotonic()
        run.phase = "pricing"
        while not budget.expired() and (solved := self.solve(whole, self.first, budget)):
            master, lp = solved
            feasible = lp.point[len(master.program.value) :].sum() < tuning.FEASIBILITY_TOLERANCE
            duals = master.prices(lp.duals)
            smoothed = duals + tuning.SMOOTHING * (self.centre - duals)
            gained = any(self.add_best_paths(each, whole, self.first) for each in (smoothed, duals))
            if feasible and not gained:
                run.statistics.update(root_lp(lp.value, started).values)
            close = self._large() and self._bound - lp.value <= tuning.LP_GAP * abs(lp.value)
            if not gained or (feasible and close):
                return

    def reprice(self, price: Floats, part: Part, base: Rosters, budget: Budget) -> Floats:
        """A few rounds for a `part` of `base`, from `price` [R] on. Returns the last prices."""
        self.add(base)
        value = -math.inf
        for _ in range(tuning.ROUNDS_A_PART):
            self.add_best_paths(self._solver.around(price, base, part), part, base)
            if (solved := self.solve(part, base, budget)) is None:
                break
            (master, lp), before = solved, value
            price = price + tuning.DUALS_IN_A_PART * (master.prices(lp.duals) - price)
            if abs((value := lp.value) - before) < tuning.WORTHWHILE_GAIN * self.scales.worth:
                break
        return price

    def solve(
        self, part: Part, base: Rosters, budget: Budget
    ) -> tuple[Formulation, Optimum] | None:
        """The LP for a `part` of `base`. Artificial columns meet the problem's rows at a penalty.

        The flows imply the columns' upper bounds. Wider ones leave all duals to the rows.
        """
        master = Formulation(self._in_lp().restriction(part, base, hinted=False), movers=False)
        index, row = master.problem_rows()
        penalty = self.penalty[row]
        program = replace(master.program, most=master.program.most + 1)
        lp = self._simplex.solve(program.with_artificials(index, row, penalty), budget)
        self._run.statistics["simplex_iterations"] = self._simplex.iterations
        if lp is None:
            return None
        self._recent.append(self.columns.used(master, lp.point))
        self.last = master, lp
        return self.last

    def add(self, rosters: Rosters) -> bool:
        """Add their columns. Returns whether any of them is new to the LP."""
        added, known = Columns.of_rosters(self._run.problem, rosters), self._in_lp()
        self.columns |= added
        self._recent.append(added)
        return len(known | added) > len(known)

    def add_best_paths(self, price: Floats, part: Part, base: Rosters) -> bool:
        """Price the groups of a `part` of `base`. Returns whether that gave any new column."""
        run, rosters = self._run, base.copy()
        price = np.minimum(price, run.problem.rows.cost)
        bound = self._pricer.price(price, self.columns.tours, rosters, part, run.budget.checkpoint)
        if bound < self._bound:
            self.centre, self._bound = price, bound
            run.prove(math.floor(bound))
        run.count("pricing_rounds")
        run.statistics.update(self._pricer.counts)
        return self.add(rosters)

    def _in_lp(self) -> Columns:
        """A large LP keeps only the columns that the last rounds have added or used."""
        return reduce(or_, self._recent) if self._large() else self.columns

    def _large(self) -> bool:
        return len(self.columns.tours) > tuning.TOURS_OF_AN_EXACT_LP
