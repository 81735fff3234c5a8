"""How a caller may change the problem: stay close to a plan, or let limits be missed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from cp_tep.model import Plan
from heuristics.problem import HARD


class Entry(NamedTuple):
    """One limit of an instance: its key, and the id of whom it binds (or a target's index)."""

    key: str
    owner: str


@dataclass(frozen=True)
class Anchor:
    """A published plan. A tour that is added, dropped or altered costs `change_cost`.

    All groups but `groups` stay as they are, if that is given.
    """

    plan: Plan
    change_cost: int = 0
    groups: frozenset[str] | None = None


@dataclass(frozen=True)
class Goal:
    """What is maximised. By default that is the instance's objective, under all of its rules."""

    soft: Mapping[str | Entry, float] = field(default_factory=dict)
    """By entry or by key: what it costs to miss that limit by one control, duty or tour."""
    scored: bool = True
    """Whether the instance's profit and costs count."""

    def cost(self, entry: Entry) -> float:
        """The cost of missing `entry`, or HARD."""
        return self.soft.get(entry, self.soft.get(entry.key, HARD))
