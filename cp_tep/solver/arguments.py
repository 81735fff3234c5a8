"""A caller's limits and settings, checked."""

from __future__ import annotations

import math
import threading
from numbers import Integral, Real
from typing import Any

from cp_tep.budget import DEFAULT_SECONDS, Budget, available_cores
from cp_tep.errors import InputError, quote
from cp_tep.solver.run import Settings


def make_budget(
    time_limit: float | None, work_limit: float | None, stop: threading.Event | None
) -> Budget:
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if work_limit is None else math.inf
    _require("time_limit", time_limit, Real, 0)
    _require("work_limit", work_limit or 0, Real, 0)
    return Budget(time_limit, work=work_limit, stop=stop)


def make_settings(
    budget: Budget, seed: int, workers: int | None, *, gap: float = 0.0, **others: Any
) -> Settings:
    _require("gap", gap, Real, 0)
    _require("seed", seed, Integral, 0)
    _require("workers", 1 if workers is None else workers, Integral, 1)
    workers = 1 if budget.repeatable else workers or available_cores()
    return Settings(gap=gap, seed=seed, workers=workers, **others)


def _require(name: str, value: Any, kind: type, least: int) -> None:
    if not (isinstance(value, kind) and value >= least):  # type: ignore[operator]
        noun = "a whole number" if kind is Integral else "a number"
        raise InputError(f"{name} {quote(value)} must be {noun} of at least {least}")
