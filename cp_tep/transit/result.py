"""What a run ends with."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from cp_tep.transit.checker import Verdict
from cp_tep.transit.model import Plan


@dataclass(frozen=True)
class CheckedPlan:
    """A legal plan, and the seconds after which the run had it."""

    plan: Plan
    verdict: Verdict
    seconds: float


@dataclass(frozen=True)
class Result:
    """What `solve` ends with.

    Attributes
    ----------
    status
        ``"infeasible"`` is proven; ``"unknown"`` means that no legal plan was found.
    best
        The best plan, with its `plan`, `verdict` and `seconds`.
    sequential
        The same for the plan of the cheapest duties, if the run came that far.
    iterations
        The number of Benders iterations.
    reason
        Why there is no plan, or what cut the search short.
    """

    status: Literal["feasible", "infeasible", "unknown"]
    best: CheckedPlan | None = None
    sequential: CheckedPlan | None = None
    iterations: int = 0
    reason: str = ""
