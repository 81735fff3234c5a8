"""Hour accounts carried from one month to the next. Amounts are in minutes.

Partners drive the same tours, so their accounts can drift apart until no roster suits both. The
limits of the one behind then give way.
"""

from __future__ import annotations

import math
from itertools import permutations

from cp_tep.checker import Schedule
from cp_tep.checker.schedule import Roster
from cp_tep.model import Inspector, Instance, Plan, minutes
from cp_tep.model.contract import Contract
from cp_tep.model.month import Month


def hours(amount: float) -> float:
    """Minutes as hours; two decimals are enough to get the same minutes back."""
    return round(round(amount) / 60, 2)


def carried_account(roster: Roster, new: Month, day_hours: float | None) -> dict[str, float]:
    """The new `account_hours`, `min_hours` and `max_hours`.

    The account is what was worked beyond the hours owed, and the limits move with those. They
    follow from the contract, else from `day_hours`, else from the middle of the limits.
    """
    inspector = roster.inspector
    given = {key: getattr(inspector, key) for key in ("min_hours", "max_hours")}
    bounds = {key: minutes(value) for key, value in given.items() if value is not None}
    owed: float = _owed(roster.month, inspector, day_hours)
    owing: float = _owed(new, inspector, day_hours)
    if inspector.contract_hours is None and day_hours is None:
        growth = owing / owed if owed else new.days / roster.month.days
        if "min_hours" not in bounds:  # A maximum alone says what may be worked, not what is owed.
            return {key: hours(bound * growth) for key, bound in bounds.items()}
        owed = sum(bounds.values()) / len(bounds)
        owing = owed * growth
    moved = {key: hours(bound + round(owing - owed)) for key, bound in bounds.items()}
    return moved | {"account_hours": hours(roster.account - owed)}


def _owed(month: Month, inspector: Inspector, day_hours: float | None) -> int:
    """Who has no contract is given one of `day_hours`, or of one hour, a day."""
    if inspector.contract_hours is None:
        week = (day_hours or 1) * min(5, len(set(inspector.weekdays)))
        inspector = inspector.model_copy(update={"contract_hours": week})
    return sum(map(Contract(month, inspector).owed, range(month.days)))


def within_reach(instance: Instance) -> Instance:
    """`instance` with each `min_hours` lowered that a partner's `max_hours` rule out.

    `max_hours` rises as much as `min_hours` falls, so that their middle, the hours owed, stays.
    """
    data, schedule = instance.to_dict(), Schedule(instance, Plan(tours=()))
    staff = {inspector["id"]: inspector for inspector in data["inspectors"]}
    for name, most in _most_beside_partners(schedule).items():
        roster, inspector = schedule.rosters[name], staff[name]
        least, top = roster.inspector.min_hours, roster.inspector.max_hours
        if least is not None and top is not None:
            short = max(0, minutes(least) - roster.account - most)
            inspector["min_hours"] = hours(minutes(least) - short)
            inspector["max_hours"] = hours(minutes(top) + short)
    return Instance.from_dict(data)


def _most_beside_partners(empty: Schedule) -> dict[str, int]:
    """For each inspector whose partners have a maximum, a bound on the time that they can drive."""
    month, most = empty.month, dict[str, int]()
    lengths = [month.shape(kind).paid_minutes for kind in month.instance.duty_types]
    step = math.gcd(*lengths)
    for members in month.members.values():
        for own, partner in permutations(members, 2):
            apart = sum(_drives_without(month, own, partner, day) for day in range(month.days))
            if partner.max_hours is not None:
                room = minutes(partner.max_hours) - empty.rosters[partner.id].account
                reach = max(0, room) // step * step + apart * max(lengths)
                most[own.id] = min(reach, most.get(own.id, reach))
    return most


def _drives_without(month: Month, own: Inspector, partner: Inspector, day: int) -> bool:
    group = month.group_of(own, day)
    crew = [each.id for each in month.crew(group, day)]
    return own.id in crew and partner.id not in crew and len(crew) >= month.groups[group].min_crew
