"""What a planner can do to a draft by hand. The page sends one edit as one JSON object."""

from cp_tep.web.edits.days import AddWishes, ClearDays, EnterFixed
from cp_tep.web.edits.entries import ChangeEntries
from cp_tep.web.edits.tours import ClearMarks, ClearTours, MoveTour, PinTours, PutTours, SeatPeople

AnyEdit = (
    PutTours
    | MoveTour
    | ClearTours
    | SeatPeople
    | PinTours
    | ClearMarks
    | EnterFixed
    | AddWishes
    | ClearDays
    | ChangeEntries
)

__all__ = ["AnyEdit"]
