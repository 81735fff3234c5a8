"""What `explain` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from cp_tep.model import Instance
from cp_tep.planning.entries import Entries, InstanceEntry, amended


@dataclass(frozen=True)
class Remedy:
    """New `values` of entries (None removes a pin), with which the conflict has a plan."""

    values: Entries
    text: str
    least: bool
    """Whether it is proven that a smaller change to these entries is not enough."""

    def apply(self, instance: Instance) -> Instance:
        """`instance` with the new values."""
        return amended(instance, self.values)


@dataclass(frozen=True)
class Conflict:
    """Entries that provably have no plan together. Any one of the `remedies` ends that."""

    entries: tuple[InstanceEntry, ...]
    text: str
    remedies: tuple[Remedy, ...]
    minimal: bool
    """Whether it is proven that without any one of the entries, the others have a plan."""


@dataclass(frozen=True)
class Explanation:
    """Each conflict is one that remains after the first remedy of those before it."""

    status: Literal["infeasible", "feasible", "unknown"]
    conflicts: tuple[Conflict, ...] = ()
    complete: bool = False
    """Whether a plan was found for the month with the first remedy of each conflict."""
