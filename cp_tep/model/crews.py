"""Chosen crews: their settings, the depots that share people, and work in place of a tour."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from cp_tep import limits
from cp_tep.language import N_
from cp_tep.model.limit import Maximum
from cp_tep.model.units import (
    WEEKDAYS,
    Cost,
    Days,
    DutyCost,
    EndTime,
    Hours,
    Minutes,
    Position,
    Time,
    Weekday,
)
from cp_tep.validation import Id, Many, Number, Record, Text, Whole


class Crews(Record):
    """With these settings, who drives with whom is part of the plan."""

    max_size: Annotated[
        Whole,
        Field(ge=1, le=limits.GROUP_SIZE),
        Maximum(
            "count", "Max. Besatzung", N_("The largest chosen crew."), neutral=limits.GROUP_SIZE
        ),
    ] = 2
    guest_cost: Cost = 0
    lone_yield: Annotated[Number, Field(gt=0, le=1)] = 1


class Depot(Record):
    """Where vehicles start. `travel` has the minutes of driving to each section, one way."""

    id: Id
    name: Text | None = None
    position: Position | None = None
    travel: dict[Id, Minutes] = Field({}, max_length=limits.SECTIONS)

    def __hash__(self) -> int:
        return hash(self.id)  # A dict has no hash.


class OtherWork(Record):
    """A kind of work that the solver may give somebody in place of a tour, such as office work."""

    id: Id
    name: Text | None = None
    start: Time
    end: EndTime
    hours: Hours | None = None
    weekdays: Many[Weekday] = WEEKDAYS[:5]
    cost: DutyCost = 0
    max_days: Annotated[
        Days | None,
        Maximum("count", "Max. Tage", N_("For one person in the month. Empty: any number.")),
    ] = None
