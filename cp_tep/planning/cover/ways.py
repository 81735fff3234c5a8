"""What `cover` and `swap` return."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from cp_tep.checker import Finding
from cp_tep.model import Instance, Plan, Tour
from cp_tep.report.changes import Change

Kind = Literal["unchanged", "alone", "stand_in", "shift", "drop", "exchange", "give_up"]


@dataclass(frozen=True)
class Way:
    """One legal way to handle an absence. To take it, go on with its `instance` and `plan`."""

    kind: Kind
    text: str
    instance: Instance
    """The month with the `sick` entries and the stand-ins' `moves`.

    If the days gone by break a rule, it has them as its `past`, and `plan` has only the later ones.
    """
    plan: Plan
    stand_ins: tuple[str, ...]
    affected: tuple[str, ...]
    """The inspectors whose tours or crews change."""
    changes: tuple[Change, ...]
    changed_tours: int
    objective_change: int
    balance_changes: Mapping[str, float]
    """In hours, for each inspector whose account ends otherwise than it was planned."""

    def to_dict(self) -> dict[str, Any]:
        """The way as JSON data, without its instance and plan."""
        return {
            "kind": self.kind,
            "text": self.text,
            "stand_ins": list(self.stand_ins),
            "affected": list(self.affected),
            "changed_tours": self.changed_tours,
            "objective": self.plan.objective,
            "objective_change": self.objective_change,
            "balance_changes": dict(self.balance_changes),
            "changes": [_change_data(change) for change in self.changes],
        }


@dataclass(frozen=True)
class Refusal:
    """Why a kind of way, or one `inspector` as a stand-in, is not on the list."""

    kind: Kind
    inspector: str | None
    text: str


@dataclass(frozen=True)
class Cover:
    """The `ways`, best first, and the `refusals`, the most obvious first."""

    instance: Instance
    """The month with only the `sick` entries added."""
    ways: tuple[Way, ...]
    refusals: tuple[Refusal, ...]
    change_cost: int
    """What each changed tour, and each day of a stand-in, counts against a way's objective."""
    already_broken: tuple[Finding, ...] = ()
    """What the published plan breaks. No way adds to that, and a way need not mend it."""

    def to_dict(self) -> dict[str, Any]:
        """The lists as JSON data. The ways are numbered from 1."""
        return {
            "ways": [{"number": n} | way.to_dict() for n, way in enumerate(self.ways, 1)],
            "change_cost": self.change_cost,
            "refusals": [dict(vars(refusal)) for refusal in self.refusals],
            "already_broken": list(map(str, self.already_broken)),
        }


def _change_data(change: Change) -> dict[str, Any]:
    def data(tour: Tour | None) -> dict[str, Any] | None:
        return tour.model_dump(mode="json", exclude_none=True) if tour else None

    return {
        "inspector": change.inspector,
        "date": change.date.isoformat(),
        "before": data(change.before),
        "after": data(change.after),
        "texts": list(change.texts),
    }
