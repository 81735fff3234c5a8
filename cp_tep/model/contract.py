"""What one inspector's contract and fixed entries mean day by day. Amounts are in minutes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from cp_tep.model.calendar import Calendar
from cp_tep.model.settings import overridden
from cp_tep.model.staff import Fixed, Inspector
from cp_tep.model.units import DAY, WEEKDAYS, Span, clock, minutes, rounded


@dataclass(frozen=True, slots=True)
class FixedDay:
    """One day of a fixed entry. `span` is the time of a duty, and `part` that of a part day."""

    entry: Fixed
    credit: int
    span: Span | None = None
    part: Span | None = None

    @property
    def absent(self) -> bool:
        """Whether it is a whole day of leave, sickness or unpaid leave."""
        return self.part is None and self.entry.kind in ("leave", "sick", "unpaid")


class Contract:
    """An inspector's rules, available days, hours owed and fixed days."""

    def __init__(self, calendar: Calendar, inspector: Inspector) -> None:
        self.calendar = calendar
        self.inspector = inspector
        self.rules = overridden(calendar.instance.rules, inspector.rules)
        self._weekdays = {WEEKDAYS.index(name) for name in inspector.weekdays}
        self._contract_days = self._weekdays if len(self._weekdays) <= 5 else set(range(5))
        self._full_day = minutes((inspector.contract_hours or 0) / (len(self._contract_days) or 1))
        self._unpaid = {d for e in inspector.fixed if e.kind == "unpaid" for d in self._days_of(e)}
        self._always_employed = not (inspector.joins or inspector.leaves)
        self.always_available = self._always_employed and len(self._weekdays) == 7

    @cached_property
    def fixed(self) -> dict[int, FixedDay]:
        """The fixed days within reach. Sickness replaces what it overlaps."""
        entries = sorted(self.inspector.fixed, key=lambda entry: entry.kind == "sick")
        return {day: self._fixed_day(e, day) for e in entries for day in self._days_of(e)}

    def employed(self, day: int) -> bool:
        """Whether the day lies within the employment."""
        date_of = self.calendar.instance.date_of
        return self._always_employed or self.inspector.employed_on(date_of(day))

    def available(self, day: int) -> bool:
        """Whether the day lies within the employment and is one of the inspector's weekdays."""
        return self.calendar.weekday(day) in self._weekdays and self.employed(day)

    def in_crew(self, day: int) -> bool:
        """Whether the inspector goes along if their group has a tour."""
        return (day not in self.fixed or self.fixed[day].part is not None) and self.available(day)

    def owed(self, day: int) -> int:
        """The working time that a day owes."""
        if not self._regular(day) or day in self._unpaid or not self.employed(day):
            return 0
        share = self.calendar.short_days.get(day)
        return self._full_day if share is None else rounded(self._full_day * share)

    def week_minimum(self, week: range) -> int | None:
        """`min_week_hours`, less what the week's contract days do not owe.

        It is None without that key, and for a week that is not wholly inside the horizon.
        """
        least = self.inspector.min_week_hours
        if least is None or week.start < 0 or week.stop > self.calendar.days:
            return None
        waived = self._full_day * len(self._contract_days) - sum(map(self.owed, week))
        return max(0, minutes(least) - waived)

    def _regular(self, day: int) -> bool:
        """Whether it is a contract day and no public holiday."""
        calendar = self.calendar
        return calendar.weekday(day) in self._contract_days and day not in calendar.holidays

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
        begin = day * DAY + clock(entry.start)
        length = (clock(entry.end) - clock(entry.start)) % DAY or DAY
        if entry.part_day:
            return FixedDay(entry, credit, part=(begin, begin + length))
        return FixedDay(entry, length if entry.hours is None else credit, (begin, begin + length))
