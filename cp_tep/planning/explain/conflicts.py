"""What `explain` returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from cp_tep.model import Instance
from cp_tep.planning.entries import Entries, InstanceEntry, amended

Status = Literal["infeasible", "feasible", "unknown"]


@dataclass(frozen=True)
class Remedy:
    """New `values` of entries (None removes a pin), with which the conflict has a plan."""

    values: Entries
    text: str
    least: bool
    """Whether it is proven that a smaller change to these entries is not enough."""
    edit: Callable[[Instance], Instance] | None = None
    """A change of something that is otherwise taken as given, such as fixed crews."""

    def apply(self, instance: Instance) -> Instance:
        """`instance` with the new values."""
        return amended(self.edit(instance) if self.edit else instance, self.values)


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

    status: Status
    conflicts: tuple[Conflict, ...] = ()
    complete: bool = False
    """Whether a plan was found for the month with the first remedy of each conflict."""
