"""Loading or compiling every kernel before the search, so that none is compiled on its clock."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit.duties.master import Master, fair_shares, greedy
from cp_tep.transit.duties.problem import problem_of
from cp_tep.transit.model import WEEK_FORMAT, Week
from cp_tep.transit.rosters.cut import cut_of
from cp_tep.transit.rosters.rows import frame_of, slots_of
from cp_tep.transit.rosters.search import RosterSearch
from heuristics.jit import while_compiling

_Pause = Callable[[], AbstractContextManager[object]]
_LOADING = threading.Lock()


def load_kernels(compiling: _Pause = nullcontext, waiting: _Pause = nullcontext) -> None:
    """`compiling()` is entered if the cache lacks a kernel, `waiting()` while another run loads."""
    if not _LOADING.acquire(blocking=False):
        with waiting():
            _LOADING.acquire()
    try:
        with while_compiling(compiling):
            _call_every_kernel()
    finally:
        _LOADING.release()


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
    Master.start(problem, duties, random).solve(Budget())
    frame, slots = frame_of(week), slots_of(week, [duties.times])
    RosterSearch(frame, slots, random).annealed(len(duties), 0.001, Budget())
    cut_of(frame, slots, np.ones(len(duties), int), Budget(0), random)
