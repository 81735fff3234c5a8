"""The state of a run: its days, its best plan so far, and what it tells the caller."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase

import numpy as np

from cp_tep.budget import Budget
from cp_tep.errors import SolverError
from cp_tep.progress import OnProgress, Progress
from cp_tep.transit.checker import check
from cp_tep.transit.days import Schedules, times_of
from cp_tep.transit.duties.network import in_order
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.finalists import duty_cost
from cp_tep.transit.model import PLAN_FORMAT, Duty, Plan, Row, Week
from cp_tep.transit.result import Outcome
from cp_tep.transit.rosters.rows import OFF, START, Slots, slots_of
from cp_tep.transit.rosters.search import Roster

_DIGITS = 6


@dataclass
class Run:
    week: Week
    budget: Budget
    on_progress: OnProgress | None
    on_plan: Callable[[Plan], object] | None
    searches: Sequence[DaySearch] = field(default_factory=list)
    phase: str = "starting"
    excused: float = 0.0
    best: Outcome | None = None

    @property
    def schedules(self) -> Schedules:
        return tuple(search.best for search in self.searches)

    @property
    def legal(self) -> bool:
        """Whether every day has legal duties."""
        return bool(self.searches) and all(search.legal for search in self.searches)

    @property
    def duty_bound(self) -> float | None:
        pairs = list(zip(self.week.days, self.searches, strict=False))
        if not pairs or not all(search.bound for _, search in pairs):
            return None
        return sum(len(day.weekdays) * search.bound for day, search in pairs)

    def enter(self, phase: str, note: str | None = None) -> None:
        self.phase = phase
        self.report(note)

    def report(self, note: str | None = None) -> None:
        """While duties are sought, their cost and its bound; later, the total, which has none."""
        objective, bound = self.best.verdict.total_cost if self.best else None, None
        if self.phase == "duties":
            objective = duty_cost(self.week, self.schedules) if self.legal else None
            bound = self.duty_bound
        if self.on_progress:
            elapsed = self.budget.elapsed()
            self.on_progress(Progress(self.phase, elapsed, objective, bound, note, self.excused))

    def slots(self, schedules: Schedules) -> Slots:
        pairs = zip(self.searches, schedules, strict=True)
        return slots_of(self.week, [times_of(search.problem, duties) for search, duties in pairs])

    def offer(self, schedules: Schedules, roster: Roster, always: bool = False) -> None:
        """Check and keep a legal plan, `always` or if it is no worse than the best."""
        total = duty_cost(self.week, schedules) + roster.cost
        worse = self.best and total > self.best.verdict.total_cost + 1e-9
        if not roster.legal or (worse and not always):
            return
        plan = self._plan(schedules, roster)
        verdict = check(self.week, plan)
        if not verdict.legal:
            raise SolverError(
                f"the solver made an illegal plan ({verdict.violations[0]}); report it"
            )
        totals = {key: getattr(verdict, key) for key in ("total_cost", "duty_cost", "roster_cost")}
        plan = plan.model_copy(update={key: round(cost, _DIGITS) for key, cost in totals.items()})
        self.best = Outcome(plan, verdict, self.budget.elapsed())
        self.stamp()
        if self.on_plan:
            self.on_plan(self.best.plan)

    def stamp(self) -> None:
        """Note the bound and the time on the best plan."""
        if self.best:
            bound = self.duty_bound
            if bound is not None:
                bound = round(min(bound, self.best.verdict.duty_cost), _DIGITS)
            plan = self.best.plan.model_copy(update={"duty_bound": bound})
            self.best = Outcome(plan, self.best.verdict, self.budget.elapsed())

    def _plan(self, schedules: Schedules, roster: Roster) -> Plan:
        """A duty is named by a letter for its operating day, and its place among the starts."""
        by_slot: list[Duty] = []
        days = zip(self.week.days, self.searches, schedules, strict=True)
        for letter, (day, search, duties) in zip(ascii_uppercase, days, strict=False):
            tasks, starts = in_order(day), times_of(search.problem, duties)[:, START]
            for number, held in zip(np.argsort(np.argsort(starts)) + 1, duties.tasks, strict=True):
                names = tuple(tasks[task].id for task in held[::-1] if task >= 0)
                by_slot.append(Duty(id=f"{letter}{number:02}", day=day.id, tasks=names))
        rows = tuple(
            Row(id=f"R{number:03}", duties=tuple(None if s == OFF else by_slot[s].id for s in row))
            for number, row in enumerate(roster.rows.tolist(), 1)
        )
        listed = sorted(by_slot, key=lambda duty: (duty.id[0], len(duty.id), duty.id))
        return Plan(
            format=PLAN_FORMAT, version=1, week=self.week.name, duties=tuple(listed), rows=rows
        )
