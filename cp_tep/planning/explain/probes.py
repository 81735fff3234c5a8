"""Questions to the solver about a month with only some of its entries."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from cp_tep import limits
from cp_tep.checker import Schedule
from cp_tep.compiler import Anchor, Compiled, InfeasibleError
from cp_tep.model import Costs, Inspector, Instance, Plan
from cp_tep.model.month import Month
from cp_tep.planning.explain import pacing
from cp_tep.planning.explain.entries import HOUR_MINIMUMS, QUOTAS, SHARES, Entries, with_only
from cp_tep.planning.explain.runs import InnerRun, search
from cp_tep.planning.explain.steering import Aim, Floor, aimless, steered, with_floors
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.solver.run import Run


@dataclass(frozen=True)
class Answer:
    """With neither a plan nor a `refutation`, time ran out."""

    plan: Plan | None = None
    refutation: str | None = None
    room: float = math.inf
    """A bound on how much nearer to the aim another plan can get."""


@dataclass(frozen=True)
class Prober:
    """Asks about the instance of `run`, or about one `group` of it alone, within `budget`."""

    run: Run
    month: Month
    budget: Budget
    group: str | None = None
    floors: list[Floor] = field(default_factory=list)

    def within(self, amount: float) -> Prober:
        return replace(self, budget=self.budget.part(amount))

    def for_share(self, share: float) -> Prober:
        return self.within(share * self.budget.remaining())

    def briefly(self) -> Prober:
        return self.within(max(pacing.PROBE_SECONDS, pacing.PROBE_SHARE * self.budget.remaining()))

    def schedule(self, plan: Plan) -> Schedule:
        return Schedule(self.run.instance, plan)

    def ask(self, entries: Entries, start: Plan | None = None) -> Answer:
        """Any plan that keeps `entries`."""
        # With nothing to earn, a clear case is settled in a few steps. A close one needs traffic.
        seconds = min(self.budget.remaining(), pacing.PROBE_SECONDS) * pacing.AIMLESS_SHARE
        answer = self._solve(entries, start, aimless, math.inf, seconds)
        if answer.plan or answer.refutation:
            return answer
        return self._solve(entries, start, lambda compiled: compiled, math.inf)

    def pursue(self, aim: Aim, entries: Entries, gap: float = 0.0) -> Answer:
        """The plan nearest to `aim` that keeps `entries`, as the aim's own plan does."""
        # From nothing, the solver gets far at once. But it may not get back to tight limits.
        steer = partial(steered, aim=aim)
        fresh = self._solve(entries, None, steer, gap, self.budget.remaining() / 2)
        if fresh.plan:
            return fresh
        start = Plan(tours=tuple(shift.tour for shift in aim.schedule.shifts))
        return self._solve(entries, start, steer, gap)

    def _solve(
        self,
        entries: Entries,
        start: Plan | None,
        steer: Callable[[Compiled], Compiled],
        gap: float,
        seconds: float = math.inf,
    ) -> Answer:
        """`seconds` count from when the month is compiled."""
        if self.budget.expired():
            return Answer()
        run = self._inner_run(entries, start, gap)
        try:
            with suppress(OutOfBudgetError):
                run.compiled = steer(with_floors(run.compiled, self.floors))
                run.budget = self.budget.part(seconds)
                with run.budget.interrupting(lambda: run.halt.fill(True)):
                    search(run)
        except InfeasibleError as error:
            return Answer(refutation=str(error))
        finally:
            self.budget.charge(pacing.WORK_TO_COMPILE_A_GROUP * len(run.instance.groups))
        if run.best is None:
            return Answer()
        return Answer(run.compiled.plan(run.best.rosters), room=run.bound - run.best.objective)

    def _inner_run(self, entries: Entries, start: Plan | None, gap: float) -> InnerRun:
        instance, settings = with_only(self.run.instance, entries), self.run.settings
        groups = {self.group} if self.group else self._groups_that_matter(entries)
        anchor = settings.anchor
        settings = replace(
            settings,
            gap=gap,
            workers=settings.workers if len(groups) > 1 else 1,
            start=start and _tours_of(start, groups),
            anchor=anchor and Anchor(_tours_of(anchor.plan, groups), anchor.keep_before),
        )
        return InnerRun(self.run, _cut_down(instance, groups), self.budget, settings)

    def _groups_that_matter(self, entries: Entries) -> set[str]:
        """The others can do without a tour, and are in nobody's way."""
        month = self.month
        if self.run.settings.anchor or any(e.key in SHARES for e in entries):
            return set(month.groups)
        needed = {entry.owner for entry in entries if entry.key in QUOTAS}
        groups = {name for name, group in month.groups.items() if needed & set(group.sections)}
        demands = (entry for entry in entries if entry.pin or entry.key in HOUR_MINIMUMS)
        groups |= {name for entry in demands if (name := entry.group(month))}
        return groups or {next(iter(month.groups))}


def _tours_of(plan: Plan, groups: set[str]) -> Plan:
    return Plan(tours=tuple(tour for tour in plan.tours if tour.group in groups))


def _cut_down(instance: Instance, groups: set[str]) -> Instance:
    """Other groups get no tours, and stay only if a fixed duty of theirs holds a section."""
    staff = tuple(
        each for each in instance.inspectors if each.group in groups or _holds(instance, each)
    )
    present = groups | {each.group for each in staff}
    idle = {"min_crew": limits.INSPECTORS}
    rows = (group for group in instance.groups if group.id in present)
    return instance.model_copy(
        update={
            "groups": tuple(g if g.id in groups else g.model_copy(update=idle) for g in rows),
            "inspectors": staff,
            "pinned": tuple(pin for pin in instance.pinned if pin.group in groups),
            "costs": Costs(),
        }
    )


def _holds(instance: Instance, inspector: Inspector) -> bool:
    lasts = (entry.until or entry.date for entry in inspector.fixed if entry.sections)
    return any(instance.day_of(last) >= -1 for last in lasts)
