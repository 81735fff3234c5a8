"""How a run ended."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from cp_tep.model import Plan


@dataclass(frozen=True)
class Result:
    """`infeasible` is a proof; `unknown` means that there is neither a plan nor a proof."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    plan: Plan | None = None
    """Checked and scored; None unless the status is `optimal` or `feasible`."""
    bound: int | None = None
    reason: str | None = None
    """Why there is no plan, or what went wrong after one was found."""
    seconds: float = 0.0
    statistics: Mapping[str, float] = field(default_factory=dict)
    """Figures of the method, such as `seconds_to_first_plan`. The keys are not a promise."""
