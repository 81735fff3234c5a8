"""The terms of a plan's cost: those of each roster, and the soft targets.

Other work counts as a tour here. The past costs nothing.
"""

from __future__ import annotations

from cp_tep.checker.coverage import target_sums
from cp_tep.checker.schedule import Roster, Schedule
from cp_tep.model.month import SATURDAY, SUNDAY


def duty_cost(roster: Roster) -> int:
    """The costs of the duty types and of other work, on the days on which they are worked."""
    return sum(duty.cost for duty in roster.duties.values())


def wishes(roster: Roster) -> int:
    """The wishes that the plan does not grant."""
    return sum(roster.month.wish_cost(w) for w in roster.inspector.wishes if roster.denies(w))


def guests(roster: Roster) -> int:
    """Tours with a group that is not the inspector's own that day."""
    crews = roster.month.instance.crews
    return crews.guest_cost * len(roster.guest_days) if crews else 0


def forward_rotation(roster: Roster) -> int:
    """Tours that start later than the tour of the day before."""
    count = sum(later > 0 for later in roster.rotations)
    return count * roster.month.instance.costs.forward_rotation


def backward_rotation(roster: Roster) -> int:
    """Tours that start earlier than the tour of the day before."""
    count = sum(later < 0 for later in roster.rotations)
    return count * roster.month.instance.costs.backward_rotation


def isolated_duty(roster: Roster) -> int:
    """Tours between two free days, other than on the horizon's first or last day."""
    inner = (day for day in roster.duties if 0 < day < roster.month.days - 1)
    count = sum(day - 1 not in roster.work and day + 1 not in roster.work for day in inner)
    return count * roster.month.instance.costs.isolated_duty


def split_weekend(roster: Roster) -> int:
    """Tours on one day of a weekend whose other day is in the horizon and free."""
    month = roster.month
    if not month.instance.costs.split_weekend:
        return 0
    weekends = [(week[SATURDAY], week[SUNDAY]) for week in month.weeks()]
    count = sum(
        day in roster.duties and 0 <= other < month.days and other not in roster.work
        for weekend in weekends
        for day, other in (weekend, weekend[::-1])
    )
    return count * month.instance.costs.split_weekend


COST_TERMS = (
    duty_cost,
    wishes,
    guests,
    forward_rotation,
    backward_rotation,
    isolated_duty,
    split_weekend,
)


def costs(schedule: Schedule) -> dict[str, int]:
    """Each term's total. Only a month with `crews` has `guests`, and with targets, `targets`."""
    totals = {term.__name__: sum(map(term, schedule.rosters.values())) for term in COST_TERMS}
    if not schedule.instance.crews:
        del totals["guests"]
    if schedule.instance.targets:
        totals["targets"] = sum(row.cost for row in target_sums(schedule))
    return totals
