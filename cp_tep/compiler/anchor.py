"""A published plan that a new one should stay close to."""

from __future__ import annotations

from dataclasses import dataclass

from cp_tep.model import Plan


@dataclass(frozen=True)
class Anchor:
    """Days before `keep_before` stay as in `plan`; a later tour that is added, dropped or
    altered costs `change_cost`."""

    plan: Plan
    keep_before: int = 0
    change_cost: int = 0
