"""The search loop. It knows no operator, and nothing of the state that operators work on.

    on every thread, until the budget ends or no operator applies:
        choose the first urgent operator, or else the one that is furthest behind its share of time
        run it; it hands its plans and bounds to the run

Time is shared as in start-time fair queueing: an operator's virtual clock advances by the time that
it took, divided by its share. One that did not apply for a while gets no credit for that.
"""

from __future__ import annotations

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

from cp_tep.runtime.budget import Budget
from cp_tep.runtime.run import BaseRun

State = TypeVar("State")

URGENT = math.inf
"""The share of an operator that goes before all those with a finite one."""


class Operator(ABC, Generic[State]):
    """One activity of a search. Make it a frozen dataclass whose fields are its parameters."""

    exclusive: ClassVar[bool] = False
    """Whether only one thread may run it at a time."""

    @abstractmethod
    def share(self, state: State, /) -> float:
        """Its weight in sharing the time: 0 if it does not apply, or URGENT. It must be quick."""

    @abstractmethod
    def run(self, state: State, /) -> None:
        """Take one step, and charge its work to the budget. It may raise `OutOfBudgetError`."""


def search(
    run: BaseRun[Any],
    operators: Sequence[Operator[State]],
    states: Sequence[State],
    until: Callable[[], bool] = bool,
) -> None:
    """Run the loop on one thread for each of the `states`. It also ends once `until()` holds."""
    scheduler = _Scheduler(operators, run.budget, until)

    def loop(state: State) -> None:
        while turn := scheduler.choose(state):
            began = run.budget.spent()
            run.count(f"turns_of_{type(turn.operator).__name__}")
            try:
                turn.operator.run(state)
            finally:
                scheduler.finish(turn, run.budget.spent() - began)

    run.in_parallel([partial(loop, state) for state in states])


class _Account(Generic[State]):
    """What the scheduler remembers of one operator."""

    def __init__(self, operator: Operator[State]) -> None:
        self.operator = operator
        self.running, self.share, self.clock = 0, URGENT, 0.0


class _Scheduler(Generic[State]):
    def __init__(
        self, operators: Sequence[Operator[State]], budget: Budget, until: Callable[[], bool]
    ) -> None:
        self._accounts = [_Account(operator) for operator in operators]
        self._budget, self._until = budget, until
        self._clock, self._finished = 0.0, threading.Condition()

    def choose(self, state: State) -> _Account[State] | None:
        """The next operator, or None at the end. It waits while others may yet make one apply."""
        with self._finished:
            while not (self._budget.expired() or self._until()):
                if chosen := self._most_due(state):
                    chosen.running += 1
                    return chosen
                if not any(each.running for each in self._accounts):
                    break
                self._finished.wait()
            return None

    def finish(self, account: _Account[State], spent: float) -> None:
        with self._finished:
            account.running -= 1
            account.clock += spent / account.share
            self._finished.notify_all()

    def _most_due(self, state: State) -> _Account[State] | None:
        ready = []
        for each in self._accounts:
            if not (each.running and each.operator.exclusive) and (
                share := each.operator.share(state)
            ):
                each.share, each.clock = share, max(each.clock, self._clock)
                if share == URGENT:
                    return each
                ready.append(each)
        if chosen := min(ready, key=lambda each: each.clock, default=None):
            self._clock = chosen.clock
        return chosen
