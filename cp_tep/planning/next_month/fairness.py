"""Fair shares of nights, worked weekends and unsocial hours, from one month to the next.

Input: a month as it was driven. Output: each inspector's `carried` for the next one. For each
burden, `ahead` is what they have had since the first month, less the mean of those who share it:

    fair share = min(own cap, 1.5 * the month's mean) - ahead,   but at least the month's mean.

A share binds only where it is stricter than the limit that the user set, which is never touched.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from cp_tep.checker import Schedule
from cp_tep.checker.schedule import Roster
from cp_tep.model import DAY, WEEKDAYS, Carried, Inspector, Instance
from cp_tep.model.month import SATURDAY, SUNDAY, Month, Span
from cp_tep.planning.next_month.accounts import weekly_room

_ROOM = 1.5
"""Times the mean, for somebody who is barely ahead."""


@dataclass(frozen=True)
class _Burden:
    """Something that is counted for each inspector, and the `rule` that caps it."""

    rule: Any
    counts: Callable[[Span], object]
    """Whether work at that time adds to it."""
    worked: Callable[[Roster], float]
    smallest_cap: float = 1
    converted: Callable[[float], float] = float
    """From the rule's value to a cap on the burden, or back."""


def fair_shares(
    schedule: Schedule, new: Month, sharing: Collection[str]
) -> dict[str, list[Carried]]:
    """For each inspector, how far they are ahead or behind, and their shares of the new month."""
    month = schedule.month
    longest_tour = max(map(month.paid, month.instance.duty_types)) / 60
    burdens = (
        _Burden("max_nights", month.is_night, lambda roster: roster.nights),
        _Burden(
            "min_free_weekends",
            lambda span: any(month.weekday(t // DAY) >= SATURDAY for t in (span[0], span[1] - 1)),
            lambda roster: weekends(month) - roster.free_weekends,
            converted=lambda count: weekends(new) - count,
        ),
        _Burden("max_unsocial_hours", month.unsocial, lambda r: r.unsocial / 60, longest_tour),
    )
    carried: dict[str, list[Carried]] = {name: [] for name in schedule.rosters}
    for burden in burdens:
        rosters = [r for n in sharing if _can_work(r := schedule.rosters[n], burden.counts)]
        for name, share in _shared(burden, rosters, new.days / month.days):
            carried[name].append(share)
    for name in sharing:
        carried[name] += _reserve(new, new.inspectors[name])
    return carried


def _reserve(new: Month, inspector: Inspector) -> Iterator[Carried]:
    """Who cannot make up one duty within a month has to close it without a debt.

    A month's plan does not know the next, and may leave a balance at its minimum. A next month that
    begins with days of rest, or has many working days, would then be impossible. The share
    leaves room for one duty under the maximum.
    """
    room = weekly_room(new, inspector)
    least, most = (
        own_limit(new.instance, inspector, f"{end}_balance_hours") for end in ("min", "max")
    )
    limit = round(min(most - room.longest / 60, 0), 2)
    if room.owed and room.spare * new.days / 7 < room.longest and limit > least:
        yield Carried(rule="min_balance_hours", limit=limit)


def _shared(burden: _Burden, rosters: list[Roster], growth: float) -> Iterator[tuple[str, Carried]]:
    caps = {roster: _own_cap(burden, roster) for roster in rosters}
    worked = {roster: burden.worked(roster) for roster in rosters if caps[roster] > 0}
    # Whoever may not do as much as the others would fall behind for good, and hold them all back.
    usual = fmean(worked.values()) if worked else 0
    worked = {roster: amount for roster, amount in worked.items() if caps[roster] >= usual}
    if not worked:
        return
    totals = {
        roster: amount + sum(c.ahead for c in roster.inspector.carried if c.rule == burden.rule)
        for roster, amount in worked.items()
    }
    mean, usual = fmean(totals.values()), fmean(worked.values()) * growth
    # Nobody is held under the mean, so the region can do as much as it did.
    lowest = max(burden.smallest_cap, int(usual))
    for roster, total in totals.items():
        if ahead := round(total - mean, 2):
            share = max(lowest, round(min(caps[roster], _ROOM * usual) - ahead))
            limit = burden.converted(share) if ahead > 0 and share < caps[roster] else None
            limit = None if limit is None or limit <= 0 else round(limit, 2)
            yield roster.inspector.id, Carried(rule=burden.rule, ahead=ahead, limit=limit)


def _own_cap(burden: _Burden, roster: Roster) -> float:
    value = own_limit(roster.month.instance, roster.inspector, burden.rule)
    return float("inf") if value is None else burden.converted(value)


def own_limit(instance: Instance, inspector: Inspector, rule: str) -> Any:
    """The limit that the user set for the inspector, or else for everybody."""
    if rule in Inspector.model_fields:
        return getattr(inspector, rule)
    return own_rules(inspector).get(rule, getattr(instance.rules, rule))


def own_rules(inspector: Inspector) -> dict[str, Any]:
    """The personal rules as the user set them.

    Release 0.2.0 wrote shares into them. A value that the user has since edited is theirs.
    """
    rules = inspector.rules.model_dump() if inspector.rules else {}
    for each in inspector.carried:
        if each.written is not None and rules.get(each.rule) == each.written:
            rules[each.rule] = each.own
    return {key: value for key, value in rules.items() if value is not None}


def weekends(month: Month) -> int:
    """Those that lie wholly inside the horizon."""
    return sum(week[SATURDAY] >= 0 and week[SUNDAY] < month.days for week in month.weeks())


def _can_work(roster: Roster, counts: Callable[[Span], object]) -> bool:
    """Whether the inspector's weekdays and duty types allow a tour that `counts`."""
    month, allowed = roster.month, roster.inspector.duty_types
    return any(
        counts(month.span(day, kind))
        for day in range(month.days)
        for kind in month.instance.duty_types
        if roster.contract.available(day)
        and WEEKDAYS[month.weekday(day)] in kind.weekdays
        and (allowed is None or kind.id in allowed)
    )
