"""The instance and the plan: typed, validated and immutable. No solver, no I/O."""

from cp_tep.model.instance import (
    Costs,
    DutyType,
    Fixed,
    Group,
    Inspector,
    Instance,
    Pin,
    Rules,
    Section,
    TourShape,
    Wish,
)
from cp_tep.model.plan import Plan, Tour
from cp_tep.model.units import DAY, WEEKDAYS, clock, clock_text, minutes

__all__ = [
    "DAY",
    "WEEKDAYS",
    "Costs",
    "DutyType",
    "Fixed",
    "Group",
    "Inspector",
    "Instance",
    "Pin",
    "Plan",
    "Rules",
    "Section",
    "Tour",
    "TourShape",
    "Wish",
    "clock",
    "clock_text",
    "minutes",
]
