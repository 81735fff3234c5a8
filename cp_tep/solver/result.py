"""How a run ended."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from cp_tep.model import Plan


@dataclass(frozen=True)
class Result:
    """How a run ended."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    """`infeasible` is a proof; `unknown` means that there is neither a plan nor a proof."""
    plan: Plan | None = None
    """Checked and scored; None unless the status is `optimal` or `feasible`."""
    bound: int | None = None
    """No legal plan of the month has a higher objective."""
    reason: str | None = None
    """Why there is no plan, or what went wrong after one was found."""
    seconds: float = 0.0
    """The time that the run took."""
    statistics: Mapping[str, float] = field(default_factory=dict)
    """The `seed` that was used, and figures of the method whose keys are not a promise."""
