"""What a solver tells while it runs."""

from __future__ import annotations

import time
from typing import NamedTuple

from heuristics.problem import Ints


class Solution(NamedTuple):
    chosen: Ints
    """The columns that are 1."""


class Bound(NamedTuple):
    value: float
    """An upper bound for the program that is being solved, up to rounding errors."""


class Figures(NamedTuple):
    values: dict[str, float]


def root_lp(value: float, started: float) -> Figures:
    """The LP relaxation, solved just now; `started` is a `time.monotonic()` reading."""
    return Figures({"root_lp": value, "root_lp_seconds": time.monotonic() - started})
