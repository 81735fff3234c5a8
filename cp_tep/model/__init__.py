"""The instance and the plan: typed, validated and immutable. No solver, no I/O."""

from cp_tep.model.instance import DutyType, Group, Instance, Pin, Section
from cp_tep.model.plan import Plan, Tour
from cp_tep.model.settings import Costs, OwnRules, OwnTour, Rules, TourShape
from cp_tep.model.staff import Carried, Fixed, Inspector, Move, ShortDay, Wish
from cp_tep.model.targets import Deterrence, Target, Trip, Window
from cp_tep.model.units import DAY, WEEKDAYS, clock, clock_text, minutes

__all__ = [
    "DAY",
    "WEEKDAYS",
    "Carried",
    "Costs",
    "Deterrence",
    "DutyType",
    "Fixed",
    "Group",
    "Inspector",
    "Instance",
    "Move",
    "OwnRules",
    "OwnTour",
    "Pin",
    "Plan",
    "Rules",
    "Section",
    "ShortDay",
    "Target",
    "Tour",
    "TourShape",
    "Trip",
    "Window",
    "Wish",
    "clock",
    "clock_text",
    "minutes",
]
