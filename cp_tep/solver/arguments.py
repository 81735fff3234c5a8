"""A caller's limits and settings, checked."""

from __future__ import annotations

import math
import secrets
import threading
from numbers import Integral, Real
from typing import Any

from cp_tep.errors import require_at_least
from cp_tep.model import Instance
from cp_tep.runtime.budget import DEFAULT_SECONDS, Budget, available_cores
from cp_tep.solver.run import Settings

_DRAWN_SEEDS = 2**31
"""The solvers take a seed of 31 bits."""


def make_budget(
    time_limit: float | None, work_limit: float | None, stop: threading.Event | None
) -> Budget:
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if work_limit is None else math.inf
    require_at_least("time_limit", time_limit, Real, 0)
    require_at_least("work_limit", work_limit or 0, Real, 0)
    return Budget(time_limit, work=work_limit, stop=stop)


def seed_for(instance: Instance, seed: int | None) -> int:
    """`seed`, if one is given. Else it is 0, unless the month has `deterrence`.

    Then the operating system draws it, so that nobody can work out the plan from the month.
    """
    if seed is None:
        return 0 if instance.deterrence is None else secrets.randbelow(_DRAWN_SEEDS)
    return seed


def make_settings(
    budget: Budget, seed: int, workers: int | None, *, gap: float = 0.0, **others: Any
) -> Settings:
    require_at_least("gap", gap, Real, 0)
    require_at_least("seed", seed, Integral, 0)
    require_at_least("workers", 1 if workers is None else workers, Integral, 1)
    workers = 1 if budget.repeatable else workers or available_cores()
    return Settings(gap=gap, seed=seed, workers=workers, **others)
