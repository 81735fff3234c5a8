"""Compiling the kernels before the search, in a way that a signal can cut short."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

import numpy as np
from numba.core import event

from cp_tep.budget import Budget
from cp_tep.transit.days import times_of
from cp_tep.transit.duties.master import Master, fair_shares, greedy
from cp_tep.transit.duties.problem import problem_of
from cp_tep.transit.model import WEEK_FORMAT, Week
from cp_tep.transit.rosters.cut import cut_of
from cp_tep.transit.rosters.rows import frame_of, slots_of
from cp_tep.transit.rosters.search import annealed

_POLL_SECONDS = 0.05


class _Watch(event.Listener):  # type: ignore[misc]
    """numba tells of a function only if its cache lacks it."""

    compiling = False

    def on_start(self, _: Any) -> None:
        self.compiling = True

    def on_end(self, _: Any) -> None:
        pass


def compile_kernels(stop: threading.Event, announce: Callable[[], object]) -> float:
    """Returns the seconds spent on compiling: 0 if all kernels were cached."""
    started, watch, announced = time.monotonic(), _Watch(), False
    done: Future[None] = Future()

    def work() -> None:
        try:
            with event.install_listener("numba:compile", watch):
                _call_every_kernel()
            done.set_result(None)
        except BaseException as error:
            done.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    while wait([done], _POLL_SECONDS).not_done:
        if stop.is_set():
            return 0.0
        if watch.compiling and not announced:
            announced = True
            announce()
    done.result()
    return time.monotonic() - started if watch.compiling else 0.0


def _call_every_kernel() -> None:
    task = {"start": "08:00", "end": "09:00", "origin": "A", "destination": "A"}
    tasks = [task | {"id": name, "vehicle": name} for name in "12"]
    week = Week.model_validate(
        {"format": WEEK_FORMAT, "version": 1, "relief_points": [{"id": "A"}]}
        | {"days": [{"id": "day", "weekdays": ["mon"], "tasks": tasks}]}
        | {"roster_rules": {"weeks": 1}}
    )
    problem, random = problem_of(week, week.days[0]), np.random.default_rng(0)
    duties = greedy(problem, fair_shares(problem), Budget())
    Master.start(problem, duties, random).solve()
    frame, slots = frame_of(week), slots_of(week, [times_of(problem, duties)])
    annealed(frame, slots, len(duties), 0.0, 0.001, Budget(), random)
    cut_of(frame, slots, np.ones(len(duties), int), Budget(0), random)
