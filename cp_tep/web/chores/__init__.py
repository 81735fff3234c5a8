"""Thin fronts over the library: each has a form, shows what it would do, and then does it."""

from cp_tep.web.chores.base import Chore
from cp_tep.web.chores.imports import ImportLeave, ImportStaff, NewRegion
from cp_tep.web.chores.results import Compare, Learn, Publish, RecordPast

CHORES: dict[str, type[Chore]] = {
    "region": NewRegion,
    "staff": ImportStaff,
    "leave": ImportLeave,
    "learn": Learn,
    "publish": Publish,
    "record": RecordPast,
    "compare": Compare,
}
"""By their names in the page's addresses."""
