"""Partners drive the same tours, so their accounts can drift apart until no number suits both."""

from __future__ import annotations

from collections.abc import Iterator

from cp_tep.compiler.members import Member, TourCount
from cp_tep.compiler.timetable import Timetable
from cp_tep.model import Instance, minutes


def out_of_reach(instance: Instance) -> Iterator[tuple[str, int]]:
    """Each inspector whose `min_hours` a partner's `max_hours` rule out, and by what minutes."""
    timetable = Timetable(instance)
    for inspectors in timetable.month.members.values():
        members = [Member(timetable, inspector) for inspector in inspectors]
        for member in members:
            own, least = member.hours(), member.inspector.min_hours
            others = (other.hours() for other in members if other is not member)
            most = min((_most_beside(own, other) for other in others), default=own.least)
            if least is not None and most < own.least:
                yield member.inspector.id, minutes(least) - _account(member, most)


def _most_beside(own: TourCount, partner: TourCount) -> int:
    return partner.most + int((own.days & ~partner.days).sum())


def _account(member: Member, tours: int) -> int:
    month = member.month
    credit = sum(fixed.credit for day, fixed in member.fixed.items() if 0 <= day < month.days)
    driven = tours * month.instance.tour.paid_minutes
    return minutes(member.inspector.account_hours) + credit + driven
