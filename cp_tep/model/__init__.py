"""The instance and the plan: typed, validated and immutable. No solver, no I/O."""

from cp_tep.model.crews import Crews, Depot, OtherWork
from cp_tep.model.dates import Closure, TrafficChange
from cp_tep.model.instance import DutyType, Group, Instance, Pin, Scaled, Section
from cp_tep.model.plan import OtherWorkDay, Plan
from cp_tep.model.settings import Costs, OwnRules, OwnTour, Rules, TourShape
from cp_tep.model.staff import Carried, ContractChange, Fixed, Inspector, Move, ShortDay, Wish
from cp_tep.model.targets import Deterrence, Target, Trip, Window
from cp_tep.model.tours import Past, PastTour, Tour
from cp_tep.model.units import DAY, WEEKDAYS, clock, clock_text, minutes

__all__ = [
    "DAY",
    "WEEKDAYS",
    "Carried",
    "Closure",
    "ContractChange",
    "Costs",
    "Crews",
    "Depot",
    "Deterrence",
    "DutyType",
    "Fixed",
    "Group",
    "Inspector",
    "Instance",
    "Move",
    "OtherWork",
    "OtherWorkDay",
    "OwnRules",
    "OwnTour",
    "Past",
    "PastTour",
    "Pin",
    "Plan",
    "Rules",
    "Scaled",
    "Section",
    "ShortDay",
    "Target",
    "Tour",
    "TourShape",
    "TrafficChange",
    "Trip",
    "Window",
    "Wish",
    "clock",
    "clock_text",
    "minutes",
]
