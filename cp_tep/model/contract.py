"""What one inspector's contract and fixed entries mean day by day. Amounts are in minutes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from cp_tep.model.calendar import Calendar
from cp_tep.model.duties import Shift
from cp_tep.model.limit import limits_of
from cp_tep.model.settings import Rules, overridden
from cp_tep.model.staff import Fixed, Inspector
from cp_tep.model.units import (
    DAY,
    WEEKDAYS,
    Span,
    Weekday,
    clock,
    clock_text,
    minutes,
    rounded,
    span_on,
)


@dataclass(frozen=True, slots=True)
class FixedDay:
    """One day of a fixed entry, or of a past tour.

    `span` is the time of a duty, with its paid `unsocial` minutes, and `part` that of a part day.
    A past `tour` is a duty whose `entry` is made up. Only it can share its day with a part day,
    which is then in `part` and `part_entry`, and `credit` is that of both.
    """

    entry: Fixed
    credit: int
    span: Span | None = None
    part: Span | None = None
    unsocial: int = 0
    tour: Shift | None = None
    part_entry: Fixed | None = None

    @property
    def absent(self) -> bool:
        """Whether it is a whole day of leave, sickness or unpaid leave."""
        return self.part is None and self.entry.kind in ("leave", "sick", "unpaid")

    @property
    def rotation_start(self) -> int | None:
        """If it was a tour, the time of day from which the next day's rotation counts.

        For a past tour that is the planned start, so that starting late causes no rotation.
        """
        if self.tour:
            return clock(self.tour.duty_type.start)
        return self.span[0] % DAY if self.span and self.entry.duty_type else None


class ContractTerms(NamedTuple):
    """A contract as it stands on some day. `full_day` is what each of its `contract_days` owes."""

    contract_hours: float | None
    weekdays: tuple[Weekday, ...]
    contract_days: tuple[Weekday, ...]
    full_day: int

    @classmethod
    def of(cls, hours: float | None, weekdays: Sequence[Weekday]) -> Self:
        own = tuple(name for name in WEEKDAYS if name in weekdays)
        days = own if len(own) <= 5 else WEEKDAYS[:5]
        return cls(hours, own, days, minutes((hours or 0) / (len(days) or 1)))


class Contract:
    """An inspector's rules, available days, hours owed and fixed days, past tours included."""

    def __init__(
        self, calendar: Calendar, inspector: Inspector, past: Iterable[Shift] = ()
    ) -> None:
        self.calendar = calendar
        self.inspector = inspector
        self.rules = overridden(calendar.instance.rules, inspector.rules)
        self.max_unsocial_hours = inspector.max_unsocial_hours
        self.fair_shares: set[str] = set()
        """The keys whose value here is a fair share from `carried`, which only tightens."""
        for each in inspector.carried:
            if each.limit is not None:
                self._tighten(each.rule, each.limit)
        self._past = past
        self._first_terms = terms = ContractTerms.of(inspector.contract_hours, inspector.weekdays)
        self._later_terms: list[tuple[int, ContractTerms]] = []  # The latest first.
        for change in sorted(inspector.changes, key=lambda change: change.date):
            terms = ContractTerms.of(
                terms.contract_hours if change.contract_hours is None else change.contract_hours,
                terms.weekdays if change.weekdays is None else change.weekdays,
            )
            self._later_terms.insert(0, (calendar.instance.day_of(change.date), terms))
        self._unpaid = {d for e in inspector.fixed if e.kind == "unpaid" for d in self._days_of(e)}
        self._always_employed = not (inspector.joins or inspector.leaves)
        every_day = terms.weekdays == WEEKDAYS and not inspector.changes
        self.always_available = self._always_employed and every_day

    @cached_property
    def fixed(self) -> dict[int, FixedDay]:
        """The fixed days within reach. Sickness replaces what it overlaps."""
        entries = sorted(self.inspector.fixed, key=lambda entry: entry.kind == "sick")
        days = {day: self._fixed_day(e, day) for e in entries for day in self._days_of(e)}
        return days | {tour.day: _past_day(tour, days.get(tour.day)) for tour in self._past}

    def terms(self, day: int) -> ContractTerms:
        """The contract with its changes up to that day."""
        for first, terms in self._later_terms:
            if first <= day:
                return terms
        return self._first_terms

    def employed(self, day: int) -> bool:
        """Whether the day lies within the employment."""
        date_of = self.calendar.instance.date_of
        return self._always_employed or self.inspector.employed_on(date_of(day))

    def available(self, day: int) -> bool:
        """Whether the day lies within the employment and is one of the inspector's weekdays."""
        weekday = WEEKDAYS[self.calendar.weekday(day)]
        return weekday in self.terms(day).weekdays and self.employed(day)

    def in_crew(self, day: int) -> bool:
        """Whether the inspector is free for a duty: available, and with at most a part day."""
        return (day not in self.fixed or self.fixed[day].entry.part_day) and self.available(day)

    def owed(self, day: int) -> int:
        """The working time that a day owes."""
        if not self._regular(day) or day in self._unpaid or not self.employed(day):
            return 0
        share, full_day = self.calendar.short_days.get(day), self.terms(day).full_day
        return full_day if share is None else rounded(full_day * share)

    def week_minimum(self, week: range) -> int | None:
        """`min_week_hours`, less what the week's contract days do not owe.

        It is None without that key, for a week that is not wholly inside the horizon, and for one
        that is wholly past.
        """
        least, calendar = self.inspector.min_week_hours, self.calendar
        if least is None or week.start < 0 or not calendar.first_day < week.stop <= calendar.days:
            return None
        usual = sum(self.terms(day).full_day for day in week if self._contract_day(day))
        return max(0, minutes(least) - usual + sum(map(self.owed, week)))

    def _tighten(self, key: str, share: float) -> None:
        is_rule = key in limits_of(Rules)
        limit = limits_of(Rules if is_rule else Inspector)[key]
        share = int(share) if limit.unit == "count" else share
        if limit.is_stricter(share, getattr(self.rules if is_rule else self, key)):
            self.fair_shares.add(key)
            if is_rule:
                self.rules = self.rules.model_copy(update={key: share})
            else:
                setattr(self, key, share)

    def _contract_day(self, day: int) -> bool:
        return WEEKDAYS[self.calendar.weekday(day)] in self.terms(day).contract_days

    def _regular(self, day: int) -> bool:
        """Whether it is a contract day and no public holiday."""
        return self._contract_day(day) and day not in self.calendar.holidays

    def _days_of(self, entry: Fixed) -> range:
        day_of, reach = self.calendar.instance.day_of, self.calendar.reach
        return range(max(day_of(entry.date), reach.start), min(day_of(entry.last) + 1, reach.stop))

    def _fixed_day(self, entry: Fixed, day: int) -> FixedDay:
        credit = minutes(entry.hours or 0)
        paid_absence = entry.kind in ("leave", "sick")
        if paid_absence and entry.until and not self._regular(day):
            credit = 0
        if not (entry.start and entry.end):
            return FixedDay(
                entry, self.owed(day) if paid_absence and entry.hours is None else credit
            )
        span = span_on(day, entry.start, entry.end)
        if entry.part_day:
            return FixedDay(entry, credit, part=span, part_entry=entry)
        credit = span[1] - span[0] if entry.hours is None else credit
        return FixedDay(entry, credit, span, unsocial=self.calendar.unsocial(span))


def _past_day(tour: Shift, part_day: FixedDay | None) -> FixedDay:
    start, end = map(clock_text, tour.span)
    entry = Fixed(date=tour.tour.date, kind="duty", start=start, end=end, duty_type=tour.kind)
    if part_day is None:
        return FixedDay(entry, tour.paid, tour.span, None, tour.unsocial, tour)
    credit = tour.paid + part_day.credit
    return FixedDay(entry, credit, tour.span, part_day.part, tour.unsocial, tour, part_day.entry)
