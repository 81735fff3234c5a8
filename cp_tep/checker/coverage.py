"""The rules between groups: on the sections' controls, the mix of duties and the targets."""

from __future__ import annotations

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from cp_tep.checker.findings import (
    Breach,
    Breaches,
    hours_text,
    missed_limits,
    names_text,
    times_text,
    window_text,
)
from cp_tep.checker.schedule import Schedule
from cp_tep.language import _, date_text, day_text, number
from cp_tep.model import Target, clock_text, minutes
from cp_tep.model.units import overlap

_SHARE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class TargetSum:
    """A target against what was done, in minutes. A target with `each` has one for each section.

    `index` is the target's place in the instance, and `sections` is None for all of them. A daily
    target has a sum for each `day`. `past` is the part of `done` that past tours did.
    """

    index: int
    target: Target
    sections: tuple[str, ...] | None
    done: int
    day: int | None = None
    date: dt.date | None = None
    past: int = 0

    @property
    def least(self) -> int | None:
        return None if self.target.min_hours is None else minutes(self.target.min_hours)

    @property
    def most(self) -> int | None:
        return None if self.target.max_hours is None else minutes(self.target.max_hours)

    @property
    def missed(self) -> int:
        """By how much it lies outside its limits."""
        over = 0 if self.most is None else self.done - self.most
        return max(0, (self.least or 0) - self.done, over)

    @property
    def cost(self) -> int:
        """What the miss costs, rounded half up; 0 for a hard target."""
        return ((self.target.cost or 0) * self.missed + 30) // 60

    @property
    def label(self) -> str:
        """Its sections, its days and its window, in words."""
        where = _("all sections") if self.sections is None else names_text(self.sections)
        target = self.target
        if self.date:
            return f"{where}; {day_text(self.date)} {times_text(target)}".rstrip()
        dates = "\u2013".join(date_text(date) for date in (target.date, target.until) if date)
        return "; ".join(filter(None, [where, dates, window_text(target)]))


def target_sums(schedule: Schedule) -> Iterator[TargetSum]:
    """Every sum of control time that a target limits."""
    month = schedule.month
    for index, each in enumerate(schedule.instance.targets):
        names = each.sections or tuple(month.sections)
        for sections in [(name,) for name in names] if each.each else [each.sections]:
            done, past = _minutes_done(schedule, each, sections or names)
            for day in month.target_days(each):
                date = None if day is None else schedule.instance.date_of(day)
                yield TargetSum(index, each, sections, done[day], day, date, past[day])


def _minutes_done(
    schedule: Schedule, target: Target, sections: tuple[str, ...]
) -> tuple[Counter[int | None], Counter[int | None]]:
    """The minutes that count for the target by `Month.target_days`: all, and those of the past."""
    month, done, past = schedule.month, Counter[int | None](), Counter[int | None]()
    if not (target.daily or target.date or month.past_tours):  # The same, but faster.
        hours = target.week_hours
        done[None] = sum(schedule.control_minutes[name][h] for name in sections for h in hours)
        return done, past
    for name in sections:
        for control, shift in schedule.controls[name]:
            day = shift.day if target.daily else None
            done[day] += (counted := month.target_minutes(target, control.checking))
            past[day] += counted * shift.past
    return done, past


def section_overlap(schedule: Schedule) -> Breaches:
    """No planned control overlaps another on its section, be that planned, past or fixed."""
    for section, controls in schedule.controls.items():
        # Controls differ in length, so each is held against the earlier one that ends last.
        held_until, holder = -math.inf, ""
        for control, shift in controls:
            if shift.past:
                continue  # Those are among the `fixed_controls`.
            begin, end = control.span
            if begin < held_until:
                text = _("{tour} controls {section} from {time}, {shared} before {other} leaves it")
                values = {"time": clock_text(begin), "shared": hours_text(int(held_until - begin))}
                yield schedule.breach(text, shift, section, other=holder, **values)
            if end > held_until:
                held_until, holder = end, shift.tour.group
    for section, span in schedule.month.fixed_controls:
        for control, shift in schedule.controls[section]:
            if not shift.past and overlap(control.span, span):
                text = _(
                    "{tour} controls {section} while a fixed duty or a past tour holds it, "
                    "{begin} to {end}"
                )
                since, until = map(clock_text, span)
                yield schedule.breach(text, shift, section, begin=since, end=until)


def min_controls(schedule: Schedule) -> Breaches:
    """Each section gets its `min_controls`."""
    for section in schedule.instance.sections:
        count, least = len(schedule.controls[section.id]), section.min_controls
        if count < least:
            text = _("{section} gets {n} of its {least} controls, {miss} too few")
            message = text.format(section=section.id, n=count, least=least, miss=least - count)
            yield Breach(message, section=section.id)


def duty_mix(schedule: Schedule) -> Breaches:
    """Each type's share of all duties lies within `min_share` and `max_share`."""
    total = schedule.duties.total()
    for kind in schedule.instance.duty_types:
        count = schedule.duties[kind.id]
        if count < kind.min_share * total - _SHARE_TOLERANCE:
            limit = _("under its minimum of {share} %", share=number(100 * kind.min_share, 4))
        elif count > kind.max_share * total + _SHARE_TOLERANCE:
            limit = _("over its maximum of {share} %", share=number(100 * kind.max_share, 4))
        else:
            continue
        text = _("{kind} has {n} of {total} duties ({share} %), {limit}")
        values = {"n": count, "total": total, "share": number(100 * count / total, 2)}
        yield Breach(text.format(kind=kind.id, limit=limit, **values), duty_type=kind.id)


def target(schedule: Schedule) -> Breaches:
    """The control time of each target without a `cost` lies within its limits.

    A maximum that the past alone exceeds only forbids adding to it.
    """
    for row in target_sums(schedule):
        if row.target.cost is None:
            section = row.sections[0] if row.sections and len(row.sections) == 1 else None
            for amount, too_low in missed_limits(row.done, row.least, row.most):
                text = _("target {n} ({label}) gets {amount}")
                message = text.format(n=row.index + 1, label=row.label, amount=amount)
                if too_low or row.done > row.past:
                    yield Breach(message, row.date, section=section)
                else:
                    message = _("{message} (from past tours alone)", message=message)
                    yield Breach(message, section=section, binding=False)


RULES = section_overlap, min_controls, duty_mix, target
