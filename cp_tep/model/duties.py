"""Duties as they are worked: a tour or other work on one day, with its times, pay and cost.

Times count from the horizon's first midnight, and amounts of time are minutes.
"""

from __future__ import annotations

from dataclasses import dataclass

from cp_tep.model.crews import OtherWork
from cp_tep.model.instance import DutyType
from cp_tep.model.staff import Inspector
from cp_tep.model.tours import PastTour, Tour
from cp_tep.model.units import Span


@dataclass(slots=True)
class Control:
    """A stay on a section, which it holds for its `span`. Travel leaves the time of `checking`.

    `profit` is the weighted trucks that pass, also under deterrence.
    """

    section: str
    span: Span
    checking: Span
    profit: int


@dataclass(slots=True)
class Shift:
    """A tour with its crew and controls. `unsocial`, `paid` and `cost` are for each member.

    `share` is the part of a full crew's yield that it has, and `pause` its unpaid break. A past
    tour has its real `span` and pay, its controls at their planned times, and no cost.
    """

    tour: Tour
    day: int
    duty_type: DutyType
    span: Span
    crew: list[Inspector]
    controls: list[Control]
    unsocial: int
    paid: int
    cost: int
    share: float
    pause: Span

    @property
    def kind(self) -> str:
        """The id of its duty type."""
        return self.duty_type.id

    @property
    def past(self) -> bool:
        """Whether it was driven, and is not just planned."""
        return isinstance(self.tour, PastTour)


@dataclass(slots=True)
class OtherDuty:
    """A day of other work."""

    work: OtherWork
    day: int
    span: Span
    unsocial: int
    paid: int
    cost: int

    @property
    def kind(self) -> str:
        """The id of the work."""
        return self.work.id


Duty = Shift | OtherDuty
"""What a plan gives an inspector on a day."""
