"""The days and hours of an instance: holidays, traffic hours, unsocial time and nights.

Days count from `start_date`, and times are wall-clock minutes from its midnight.
"""

from __future__ import annotations

import datetime as dt
import math
from functools import cache, cached_property
from zoneinfo import ZoneInfo

from cp_tep.language import day_text
from cp_tep.model.instance import Instance
from cp_tep.model.regions import meant_region, region_holidays
from cp_tep.model.settings import Rules, overridden
from cp_tep.model.targets import Window
from cp_tep.model.units import DAY, SUNDAY, WEEKDAYS, Span, by_hour, clock, overlap

NIGHT_MINUTES = 120
"""Work is a night if more than this much of it lies in the night window."""


class Calendar:
    """The part of `Month` that is the same for every inspector."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.days = instance.days
        gone_by = instance.day_of(instance.past.until) + 1 if instance.past else 0
        self.first_day = min(max(gone_by, 0), self.days)
        """The first day after the past."""
        self.open_days = range(self.first_day, self.days)
        """The days that a plan is for."""
        own_rules = {inspector.rules for inspector in instance.inspectors}
        margin = max(_days_seen(overridden(instance.rules, own)) for own in own_rules) + 2
        self.reach = range(-margin, self.days + margin)
        """The days on which a fixed entry can bear on a rule."""
        self.short_days = {instance.day_of(each.date): each.share for each in instance.short_days}
        self._first_weekday = instance.start_date.weekday()
        # A large plan asks for the same few times again and again.
        self.traffic_hours = cache(self._traffic_hours)
        self.unsocial = cache(self._unsocial)
        self.is_night = cache(self._is_night)
        self.clock_shift = cache(self._clock_shift)

    @cached_property
    def holidays(self) -> frozenset[int]:
        """The public holidays, listed or of the region."""
        instance = self.instance
        dates = set(instance.public_holidays)
        if instance.holiday_region:
            region = meant_region(instance.holiday_region, instance.timezone)
            first, last = instance.date_of(self.reach.start), instance.date_of(self.reach.stop)
            for year in range(first.year, last.year + 1):
                dates |= region_holidays(region, year)
        return frozenset(map(instance.day_of, dates))

    def weekday(self, day: int) -> int:
        """0 for Monday to 6 for Sunday."""
        return (self._first_weekday + day) % 7

    def day_type(self, day: int) -> int:
        """The weekday whose traffic and duty cost apply."""
        return SUNDAY if day in self.holidays else self.weekday(day)

    def week_hour(self, hour: int) -> int:
        """The hour of the traffic week, 0 to 167, of an hour counted from the first midnight."""
        return self.day_type(hour // 24) * 24 + hour % 24

    def days_of(self, date: dt.date, until: dt.date | None) -> range:
        """The days from `date` to `until`, or that one day."""
        return range(self.instance.day_of(date), self.instance.day_of(until or date) + 1)

    def weeks(self) -> list[range]:
        """The Monday-to-Sunday weeks that touch the horizon."""
        return [range(monday, monday + 7) for monday in range(-self.weekday(0), self.days, 7)]

    def window_hours(self, window: Window) -> frozenset[int]:
        """The hours of the traffic week, 0 to 167, that lie in a target's window or a band."""
        return window.week_hours

    def moment(self, minute: int) -> dt.datetime:
        """The wall-clock time, in the instance's time zone if it has one."""
        zone = ZoneInfo(self.instance.timezone) if self.instance.timezone else None
        midnight = dt.datetime.combine(self.instance.start_date, dt.time(), zone)
        return midnight + dt.timedelta(minutes=minute)

    def day_name(self, day: int) -> str:
        """Such as `Mon 2027-03-01`, in the current language."""
        return day_text(self.instance.date_of(day))

    def _traffic_hours(self, span: Span) -> list[tuple[int, int]]:
        """A span as pairs of (hour of the traffic week, minutes in it)."""
        return [(self.week_hour(hour), length) for hour, length in by_hour(span)]

    def _unsocial(self, span: Span) -> int:
        """The unsocial minutes of a span."""
        rules, total = self.instance.rules, 0
        for day in range(span[0] // DAY, -(-span[1] // DAY)):
            part = max(span[0], day * DAY), min(span[1], (day + 1) * DAY)
            if day in self.holidays or WEEKDAYS[self.weekday(day)] in rules.unsocial_weekdays:
                total += part[1] - part[0]
            else:
                total += daily_overlap(part, rules.unsocial_from, rules.unsocial_to)
        return total

    def _is_night(self, span: Span) -> bool:
        """Whether work from the span's start to its end is a night."""
        rules = self.instance.rules
        return daily_overlap(span, rules.night_from, rules.night_to) > NIGHT_MINUTES

    def _clock_shift(self, minute: int) -> int:
        """Minutes by which the wall clock is ahead of UTC then; 0 without a time zone."""
        offset = self.moment(minute).utcoffset() or dt.timedelta()
        return round(offset.total_seconds() / 60)


def _days_seen(rules: Rules) -> int:
    """How many days before or after a tour can matter to it. A week always does."""
    rest_days = math.ceil(rules.rest_after_nights_hours / 24) + 1
    return max(rules.max_work_days, rules.min_days_off, rules.max_nights_in_row or 0, rest_days, 7)


def daily_overlap(span: Span, since: str, until: str) -> int:
    """The minutes of a span between two times of any day. Equal times enclose nothing."""
    length = (clock(until) - clock(since)) % DAY
    starts = range((span[0] // DAY - 1) * DAY + clock(since), span[1], DAY)
    return sum(overlap(span, (start, start + length)) for start in starts)
