"""The former home of the next month's cautions."""

from collections.abc import Iterator

from cp_tep.checker import Schedule
from cp_tep.model import Instance, Plan
from cp_tep.planning.next_month import cautions as _new


def cautions(old: Instance, plan: Plan, new: Instance) -> Iterator[str]:
    """Use `roll_over` and `objection`."""
    yield from filter(None, [_new.objection(old, plan)])
    yield from _new.cautions(Schedule(old, plan), new)
