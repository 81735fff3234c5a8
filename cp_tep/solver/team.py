"""The moves that operators are made of: subgradient steps, descents, and CP-SAT on listed tours."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from cp_tep.compiler import InfeasibleError
from cp_tep.linear import RuleKind
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.runtime.threads import parallel_map_with
from cp_tep.solver.params import ListParams, SearchParams
from cp_tep.solver.run import Run
from cp_tep.solver.state import SearchState
from heuristics.crews.solver import CrewSolver
from heuristics.params import AnnealingParams, PenaltySchedule
from heuristics.problem import MINUS_INF, Floats, Ints, Part, Rosters
from heuristics.roster_solver import RosterSolver
from heuristics.tourlist import first_occurrences, one_tour_a_slot, tours_of

if TYPE_CHECKING:
    from cp_tep.cpsat import CpsatAnswer


class SearchTeam:
    """One or more threads, each with a solver, that share out the groups of a move.

    Each move hands its plans to the run, and charges its work to the run's budget.
    """

    def __init__(
        self, run: Run, params: SearchParams, state: SearchState, solvers: Sequence[RosterSolver]
    ) -> None:
        self.run, self.params, self.state, self.problem = run, params, state, run.problem
        self.solvers, self.solver, self.rng = solvers, solvers[0], solvers[0].rng
        self.whole = Part.whole(run.problem)
        self._rostered = run.problem.sides[-1].shape[0]
        """The groups that have rosters. With chosen crews, they are the inspectors."""

    @classmethod
    def start(cls, run: Run, params: SearchParams | None = None) -> SearchTeam:
        """All threads of a new search. It takes up the plan that the run was given."""
        run.phase, params = "preparing", params or SearchParams()
        state, seed = SearchState(run, params), run.settings.seed
        rngs = (np.random.default_rng([seed, number]) for number in range(run.settings.workers))
        solver = (
            partial(CrewSolver, dual=state.dual, params=params.pairs)
            if run.problem.crews
            else RosterSolver
        )
        solvers = [solver(run.problem, rng, run.halt, state.scales) for rng in rngs]
        team, run.phase = cls(run, params, state, solvers), "prices"
        if start := team.given_start():
            team.offer(start, "start")
        return team

    def split(self) -> list[SearchTeam]:
        """A team for each of its threads."""
        return [SearchTeam(self.run, self.params, self.state, [each]) for each in self.solvers]

    def given_start(self) -> Rosters | None:
        """The plan that the run was given to start from, legal or not."""
        start = self.run.settings.start
        return None if start is None else self.run.compiled.rosters(start)

    def step_dual(self, most_share: float = 1.0) -> float:
        """One subgradient step. Returns the work that it took.

        A stage that begins now is truncated to fit into `most_share` of what is left of the budget.
        """
        run, state, dual = self.run, self.state, self.state.dual
        run.budget.checkpoint()
        began, passes = run.budget.spent(), dual.passes
        if state.timed_stage is not dual.stage:
            state.timed_stage = dual.stage
            state.step_time = min(state.step_time, state.round_work / len(self.solvers))
            state.stage_time = min(dual.stage.time_share, most_share) * run.budget.remaining()
        dual.step(self.best_rosters, state.step_time / (state.stage_time + 1e-9))
        self.solver.spend(dual.take_effort())
        work = self.charge()
        state.step_time, state.round_work = run.budget.spent() - began, min(state.round_work, work)
        run.count("price_steps")
        if dual.passes > passes and dual.tightening.size:
            run.statistics["knapsack_rows"] = int(dual.tightening.knapsacks.rows.sum())
            run.statistics["rounding_cuts"] = len(dual.tightening.roundings.rows)
        if dual.impossible_groups:
            raise no_roster(run, dual.impossible_groups[0])
        if dual.bound < dual.least_objective:
            raise InfeasibleError(
                "the groups cannot meet the quotas, the targets, the duty mix and their own limits "
                "together without two controls on one section"
            )
        run.prove(dual.bound)
        return work

    def charge(self) -> float:
        """Charge the work that was done since the last call, and return it."""
        self.run.budget.charge(work := sum(each.take_work() for each in self.solvers))
        return work

    def best_rosters(
        self,
        price: Floats,
        rosters: Rosters,
        width: int,
        groups: Ints | None = None,
        duty_value: Floats | None = None,
        profit: Floats | None = None,
    ) -> Floats:
        """As `RosterSolver.best_rosters`."""

        def solve(solver: RosterSolver, batch: Ints) -> Floats:
            with solver.earning(profit):
                return solver.best_rosters(price, rosters, width, batch, duty_value)

        groups = np.arange(self._rostered) if groups is None else groups
        batches = self._rostered // self.params.groups_a_batch + 1
        batches = min(batches, self.params.batches_a_thread * (len(self.solvers) - 1) + 1)
        bounds = parallel_map_with(self.solvers, solve, np.array_split(groups, batches))
        return np.asarray(np.min(bounds, axis=0))

    def offer(self, rosters: Rosters, source: str, part: Part | None = None) -> None:
        """Hand `rosters`, or that part of them, to the run."""
        if self.run.offer(rosters, lambda each: self.solver.evaluate(each).objective, part):
            self.run.count(f"improved_by_{source}")

    def make_legal_alone(self, rosters: Rosters, price: Floats) -> Rosters:
        """`rosters`, with a new one for each group that breaks its own rules."""
        rosters = rosters.copy()
        for width in self.params.first_beams:
            self.run.budget.checkpoint()
            bound = self.best_rosters(price, rosters, width, self._illegal_groups(rosters))
            if (bound == MINUS_INF).any():
                raise no_roster(self.run, int(np.argmin(bound)))
        for group in self._illegal_groups(rosters):
            rosters = self._roster_by_cpsat(rosters, int(group))
        return rosters

    def descend(self, rosters: Rosters, part: Part, schedule: PenaltySchedule) -> Rosters:
        """As `RosterSolver.descend`. It is polished, and annealed where that pays.

        A descent can end with room left on rows that still have a multiplier. Polishing is a short
        descent without multipliers, which takes up that room.
        """
        self.run.budget.checkpoint()
        params, guide = self.params, self.state.dual.snapshot
        price = guide.price
        together = self.solvers[1:] and len(part.groups) >= params.large_month
        share_out = partial(parallel_map_with, self.solvers) if together else None
        with self.solver.earning(guide.profit):
            rosters = self.solver.descend(rosters, part, price, schedule, share_out)
        if self.run.best is None:
            self.offer(rosters, "lns", part)
        if rounds := math.ceil(schedule.rounds * params.polishing_share):
            guides = price * (np.arange(len(price)) >= self.problem.rows.first_resource)
            polishing = replace(params.polishing, rounds=rounds)
            rosters = self.solver.descend(rosters, part, guides, polishing, share_out)
        self.offer(rosters, "lns", part)
        work = schedule.annealing * self.charge()
        pays = len(self.problem.rows.penalised) or self.problem.crews
        if work and params.annealing and pays:
            rosters = self.anneal(rosters, part, work, params.annealing)
        self.run.count("descents")
        return rosters

    def anneal(self, rosters: Rosters, part: Part, work: float, params: AnnealingParams) -> Rosters:
        """The better of `rosters` and what annealing makes of them, if they are legal."""
        if (before := self.solver.evaluate(rosters).objective) > MINUS_INF:
            self.run.count("annealings")
            work = min(work, params.time_share * self.run.budget.remaining())
            annealed = self.solver.anneal(rosters, part, work, params)
            rosters = annealed if self.solver.evaluate(annealed).objective >= before else rosters
            self.offer(rosters, "lns", part)
        self.charge()
        return rosters

    def solve_restricted(
        self,
        part: Part,
        tours: Ints,
        budget: Budget,
        *,
        start: Rosters | None = None,
        thorough: bool = False,
        global_rules: RuleKind = RuleKind.NONE,
    ) -> CpsatAnswer:
        """CP-SAT on `tours` and those of a legal `start`, which by default is the incumbent.

        Without either, `part` must be the whole.
        """
        from cp_tep import cpsat  # It is slow to import, and a first plan rarely needs it.

        def offer(rosters: Rosters) -> None:
            self.offer(rosters, "cpsat", part)
            if aside:
                self.offer(rosters, "cpsat")

        incumbent = self.run.best.rosters if self.run.best else None
        start, aside = start or incumbent, start is not None and start is not incumbent
        base = start or Rosters.empty(self.problem)
        tours = np.vstack([tours, tours_of(base, part)])
        tours = tours[first_occurrences(tours)]
        self.run.count("cpsat_models")
        return cpsat.solve_restricted(
            cpsat.Restriction(self.problem, part, tours, base, hinted=start is not None),
            budget,
            offer,
            seed=int(self.rng.integers(2**31 - 1)),
            workers=len(self.solvers),
            thorough=thorough,
            global_rules=global_rules,
        )

    def _illegal_groups(self, rosters: Rosters) -> Ints:
        value, count = self.solver.evaluate(rosters).value, self._rostered
        return np.flatnonzero(
            (value[-count:] if self.problem.crews else value[:count]) == MINUS_INF
        )

    def _roster_by_cpsat(self, rosters: Rosters, group: int) -> Rosters:
        """Where resources are so tight that every beam dies out, decide that one group exactly."""
        from cp_tep import cpsat

        problem, part = self.problem.sides[-1], Part(np.array([group]), 0, self.whole.last)
        base, tours = (
            rosters.of_people() if self.problem.crews else rosters,
            one_tour_a_slot(problem, group),
        )
        model = cpsat.Restriction(problem, part, tours, base, hinted=False, alone=True)
        found: list[Rosters] = []
        answer = cpsat.solve_restricted(
            model, self.run.budget, found.append, global_rules=RuleKind.ALL, first_only=True
        )
        if answer.bound == -math.inf:
            raise no_roster(self.run, group)
        if not found:
            raise OutOfBudgetError
        return rosters._replace(duty=found[-1].duty_type) if self.problem.crews else found[-1]


class TourList:
    """The size of one kind of list for CP-SAT, which adapts to how long its models take."""

    def __init__(self, params: ListParams) -> None:
        self._params, self._size = params, float(params.first_size)

    @property
    def size(self) -> int:
        return round(self._size)

    def solve(
        self, team: SearchTeam, part: Part, tours: Ints, start: Rosters | None = None
    ) -> Rosters | None:
        """As `SearchTeam.solve_restricted`, for a short time. Returns CP-SAT's best plan."""
        params, full = self._params, len(tours) >= self.size
        budget = team.run.budget.part(params.seconds)
        answer = team.solve_restricted(part, tours, budget, start=start)
        if not answer.finished:
            self._size = max(1, min(self._size, len(tours)) * params.shrinkage)
        elif full and budget.spent() < params.quick:
            self._size *= params.growth
        return answer.best


def no_roster(run: Run, group: int) -> InfeasibleError:
    """The error for a proof that this group, or inspector, has no legal roster even alone."""
    if run.problem.crews:
        inspector = run.instance.inspectors[group]
        name, whose = (
            inspector.group,
            f"inspector {inspector.id} has no roster that keeps all their",
        )
    else:
        name = run.instance.groups[group].id
        whose = f"group {name} has no roster that keeps all its members'"
    rules = "rules together, such as hours, rest, nights and unsocial hours"
    return InfeasibleError(f"{whose} {rules}", [name])
