"""What a running solver tells its caller."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

COMPILING_NOTE = "Compiling the kernels, on this first run only. The time limit waits."


def relative_gap(objective: float, bound: float) -> float:
    """The distance between a plan and its bound, as a share of the plan's objective."""
    return abs(bound - objective) / max(1, abs(objective))


def lowest(*bounds: float | None) -> int | None:
    """The tightest of the upper bounds that are known."""
    return min((int(bound) for bound in bounds if bound is not None), default=None)


@dataclass(frozen=True)
class Progress:
    """The state of a run, `elapsed` seconds after its start."""

    phase: str
    """A word for what it is doing. The words are not a promise."""
    elapsed: float
    objective: float | None = None
    """Of the best plan so far."""
    bound: float | None = None
    """The tightest one that is proven so far."""
    note: str | None = None
    """Something to tell the user once, such as that kernels are being compiled."""
    excused: float = 0.0
    """Seconds spent on compiling kernels, which come on top of the time limit."""

    @property
    def gap(self) -> float | None:
        """From the objective to the bound, as a share of the objective."""
        if self.objective is None or self.bound is None:
            return None
        return relative_gap(self.objective, self.bound)


OnProgress = Callable[[Progress], object]
OnBatchProgress = Callable[[str, Progress], object]
"""Takes a job's name. Its phase is `WAITING` at first, and `DONE` once, at its end."""
WAITING, DONE = "waiting", "done"
