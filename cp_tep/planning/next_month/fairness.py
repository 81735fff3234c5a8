"""Sharing out unsocial hours, nights and worked weekends from one month to the next.

Input: a month as it was driven. Output: personal limits for the next one. For each burden,

    new cap = usual cap - (what the inspector has had - the mean of those who can have it).

Unsocial hours look back one month, and the caps keep their sum. Nights and weekends look back to
the first month, through each inspector's `carried`, and a cap is only ever lowered.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping
from statistics import fmean
from typing import Any

from cp_tep.checker import Schedule
from cp_tep.checker.schedule import Roster
from cp_tep.model import DAY, WEEKDAYS, Inspector, minutes
from cp_tep.model.month import SATURDAY, SUNDAY, Month, Span

_LOWEST_SHARE = 0.25
"""Of the mean cap. A cap near 0 leaves too few days to work, and one of 0 is an exemption."""


def fair_caps(worked: Mapping[str, float], caps: Mapping[str, float]) -> dict[str, float]:
    """New caps for those in `worked`: the mean cap, less what each worked above the mean.

    Their sum stays, so a chain of months does not drift. Who has no cap brings in the most that
    anyone worked. Where all worked the same, there is nothing to make up for.
    """
    if len(set(worked.values())) <= 1:
        return {}
    most, mean = max(worked.values()), fmean(worked.values())
    mean_cap = fmean(caps.get(name, most) for name in worked)
    weight = min(1.0, (1 - _LOWEST_SHARE) * mean_cap / (most - mean))
    return {name: mean_cap - weight * (own - mean) for name, own in worked.items()}


def unsocial_caps(schedule: Schedule, new: Month, sharing: Collection[str]) -> dict[str, float]:
    """Everybody's cap in minutes, scaled to the new horizon. An exemption, a cap of 0, stays."""
    rosters, month = schedule.rosters, schedule.month
    given = {name: roster.inspector.max_unsocial_hours for name, roster in rosters.items()}
    caps: dict[str, float] = {name: minutes(cap) for name, cap in given.items() if cap is not None}
    able = (n for n in sharing if given[n] != 0 and can_work(rosters[n], month.unsocial))
    caps |= fair_caps({name: rosters[name].unsocial for name in able}, caps)
    return {name: cap * new.days / month.days for name, cap in caps.items()}


def shared_rules(schedule: Schedule, new: Month, sharing: Collection[str]) -> dict[str, Any]:
    """For each inspector, the keys `rules` and `carried` of the new month."""
    data: dict[str, Any] = {
        each.id: {"rules": _own_rules(each), "carried": []} for each in schedule.instance.inspectors
    }
    for burden in (_Nights(schedule, new), _Weekends(schedule, new)):
        for name, ahead, value in burden.shared_among(sharing):
            rules = data[name]["rules"]
            carried = {"rule": burden.rule, "ahead": round(ahead, 2)}
            if value is not None:
                carried |= {"written": value, "own": rules.get(burden.rule)}
                rules[burden.rule] = value
            data[name]["carried"].append(carried)
    return data


def can_work(roster: Roster, counts: Callable[[Span], object]) -> bool:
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


def weekends(month: Month) -> int:
    """Those that lie wholly inside the horizon."""
    return sum(week[SATURDAY] >= 0 and week[SUNDAY] < month.days for week in month.weeks())


def _own_rules(inspector: Inspector) -> dict[str, Any]:
    """The personal rules as the user set them. A value that they have since edited is theirs."""
    rules = inspector.rules.model_dump() if inspector.rules else {}
    for each in inspector.carried:
        if each.written is not None and rules.get(each.rule) == each.written:
            rules[each.rule] = each.own
    return {key: value for key, value in rules.items() if value is not None}


class _Burden(ABC):
    """Something that is counted for each inspector, and the personal `rule` that caps it."""

    rule: str

    def __init__(self, schedule: Schedule, new: Month) -> None:
        self.rosters, self.month, self.new = schedule.rosters, schedule.month, new

    @abstractmethod
    def counts(self, span: Span) -> bool:
        """Whether work at that time adds to the burden."""

    @abstractmethod
    def worked(self, roster: Roster) -> int:
        """The inspector's burden in the old month."""

    def converted(self, number: int) -> int:
        """From the rule's value to a cap on the burden, or back."""
        return number

    def shared_among(self, names: Collection[str]) -> Iterator[tuple[str, float, int | None]]:
        """Who is ahead or behind, by how much, and the rule's value if it is to be tighter."""
        caps = {n: self._cap(n) for n in names if can_work(self.rosters[n], self.counts)}
        worked = {name: self.worked(self.rosters[name]) for name, cap in caps.items() if cap != 0}
        if not worked:
            return
        totals = {name: count + self._ahead(name) for name, count in worked.items()}
        mean, growth = fmean(totals.values()), self.new.days / self.month.days
        # Nobody is held under the mean, so the region can do as much as it did.
        lowest = max(1, int(fmean(worked.values()) * growth))
        for name, total in totals.items():
            ahead, cap = total - mean, caps[name]
            most = max(worked.values()) * growth
            fair = max(lowest, round((most if cap is None else cap) - ahead))
            tighter = ahead > 0 and (cap is None or fair < cap)
            if ahead:
                yield name, ahead, self.converted(fair) if tighter else None

    def _cap(self, name: str) -> int | None:
        general = getattr(self.month.instance.rules, self.rule)
        value = _own_rules(self.rosters[name].inspector).get(self.rule, general)
        return None if value is None else max(0, self.converted(value))

    def _ahead(self, name: str) -> float:
        carried = self.rosters[name].inspector.carried
        return sum(each.ahead for each in carried if each.rule == self.rule)


class _Nights(_Burden):
    rule = "max_nights"

    def counts(self, span: Span) -> bool:
        return self.month.is_night(span)

    def worked(self, roster: Roster) -> int:
        return roster.nights


class _Weekends(_Burden):
    rule = "min_free_weekends"

    def counts(self, span: Span) -> bool:
        minutes_touched = span[0], span[1] - 1
        return any(self.month.weekday(minute // DAY) >= SATURDAY for minute in minutes_touched)

    def worked(self, roster: Roster) -> int:
        return weekends(self.month) - roster.free_weekends

    def converted(self, number: int) -> int:
        return weekends(self.new) - number
