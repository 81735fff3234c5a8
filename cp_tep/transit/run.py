"""The state of a run: its days, its best plan so far, and what it tells the caller."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from cp_tep.errors import SolverError
from cp_tep.runtime.budget import Budget
from cp_tep.runtime.progress import COMPILING_NOTE, PLAN_SECONDS, OnProgress, Progress
from cp_tep.transit.checker import Verdict, check
from cp_tep.transit.days import Schedules, duty_cost
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.model import Plan, Week
from cp_tep.transit.plans import plan_of
from cp_tep.transit.result import Outcome
from cp_tep.transit.rosters.rows import Slots, slots_of
from cp_tep.transit.rosters.search import Roster

_DIGITS = 6
_TOLERANCE = 1e-9


@dataclass
class Run:
    """Any thread may `offer` a plan. What calls the callbacks is for the caller's thread."""

    week: Week
    budget: Budget
    on_progress: OnProgress | None
    on_plan: Callable[[Plan], object] | None
    searches: Sequence[DaySearch] = field(default_factory=list)
    phase: str = "starting"
    best: Outcome | None = None
    sequential: Outcome | None = None
    iterations: int = 0
    _start: Outcome | None = None
    _notes: list[str] = field(default_factory=list)
    _least: float = math.inf
    """The lowest total of a legal plan, saved or not."""
    _unsaved: tuple[Schedules, Roster] | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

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

    def slots(self, schedules: Schedules) -> Slots:
        return slots_of(self.week, [duties.times for duties in schedules])

    @contextmanager
    def compiling(self) -> Iterator[None]:
        self.phase = "compiling"
        self._notes.append(COMPILING_NOTE)
        with self.budget.paused():
            yield

    def enter(self, phase: str) -> None:
        self.phase = phase
        self._report()

    def tick(self) -> None:
        self._report()
        if self.best is None or self.budget.elapsed() - self.best.seconds >= PLAN_SECONDS:
            self.save()

    def begin_with(self, plan: Plan) -> None:
        """A legal plan is the one to beat."""
        if (verdict := check(self.week, plan)).legal:
            self._start = self.best = self._outcome(plan, verdict)
            self._least = verdict.total_cost

    def offer(self, schedules: Schedules, roster: Roster) -> None:
        total = duty_cost(self.week, schedules) + roster.cost
        with self._lock:
            if roster.legal and total < self._least - _TOLERANCE:
                self._least, self._unsaved = total, (schedules, roster)

    def save(self) -> None:
        """Check the best offer, make it the best plan, and hand it to the caller."""
        with self._lock:
            offer, self._unsaved = self._unsaved, None
        if offer:
            self._hand_over(self._checked(*offer))

    def keep_as_sequential(self, schedules: Schedules, roster: Roster, ceiling: float) -> None:
        """A stopgap with a lower total gives way to it if its duties cost more than `ceiling`."""
        total, best = duty_cost(self.week, schedules) + roster.cost, self.best
        assert best is not None
        same = math.isclose(total, best.verdict.total_cost)
        self.sequential = self.stamped(best) if same else self._checked(schedules, roster)
        if not same and best.verdict.duty_cost > ceiling + _TOLERANCE:
            known = filter(None, (self.sequential, self._start))
            kept = min(known, key=lambda outcome: outcome.verdict.total_cost)
            self._least = kept.verdict.total_cost
            self._hand_over(kept)

    def stamped(self, outcome: Outcome) -> Outcome:
        """With the bound and the time as they are now."""
        bound = self.duty_bound
        if bound is not None:
            bound = round(min(bound, outcome.verdict.duty_cost), _DIGITS)
        plan = outcome.plan.model_copy(update={"duty_bound": bound})
        return replace(outcome, plan=plan, seconds=self.budget.elapsed())

    def _hand_over(self, outcome: Outcome) -> None:
        self.best = outcome
        if self.on_plan:
            self.on_plan(outcome.plan)

    def _checked(self, schedules: Schedules, roster: Roster) -> Outcome:
        plan = plan_of(self.week, schedules, self.slots(schedules), roster.rows)
        if not (verdict := check(self.week, plan)).legal:
            fault = verdict.violations[0]
            raise SolverError(f"the solver made an illegal plan ({fault}); report it")
        return self._outcome(plan, verdict)

    def _outcome(self, plan: Plan, verdict: Verdict) -> Outcome:
        keys = "total_cost", "duty_cost", "roster_cost"
        plan = plan.model_copy(update={key: round(getattr(verdict, key), _DIGITS) for key in keys})
        return self.stamped(Outcome(plan, replace(verdict, warnings=()), 0.0))

    def _report(self) -> None:
        """While duties are sought, their cost and its bound; later, the total, which has none."""
        objective, bound = self.best.verdict.total_cost if self.best else None, None
        if self.phase == "duties":
            objective = duty_cost(self.week, self.schedules) if self.legal else None
            bound = self.duty_bound
        if self.on_progress:
            note, elapsed = self._notes.pop() if self._notes else None, self.budget.elapsed()
            excused = self.budget.excused
            self.on_progress(Progress(self.phase, elapsed, objective, bound, note, excused))
