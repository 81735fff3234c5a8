"""What the checker reports."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """A broken rule or a warning. `message` says who, which day and by how much."""

    rule: str
    message: str
    date: dt.date | None = None
    inspector: str | None = None
    group: str | None = None
    section: str | None = None
    duty_type: str | None = None

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    """A plan's broken rules and its score. `costs` has one entry for each term of the cost."""

    violations: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    profit: int
    costs: Mapping[str, int]

    @property
    def legal(self) -> bool:
        return not self.violations

    @property
    def cost(self) -> int:
        return sum(self.costs.values())

    @property
    def objective(self) -> int:
        return self.profit - self.cost


def hours_text(minutes: int) -> str:
    """`8 h` or `7 h 30 min`."""
    hours, rest = divmod(abs(minutes), 60)
    parts = [f"{hours} h"] * (hours > 0 or not rest) + [f"{rest} min"] * (rest > 0)
    return "-" * (minutes < 0) + " ".join(parts)
