"""The rules between groups: on the sections' controls, the mix of duties and the targets."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from cp_tep.checker.findings import (
    Breach,
    Breaches,
    hours_text,
    missed_limits,
    names_text,
    window_text,
)
from cp_tep.checker.schedule import Schedule
from cp_tep.language import _, number
from cp_tep.model import Target, clock_text, minutes
from cp_tep.model.units import overlap

_SHARE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class TargetSum:
    """A target against what was done, in minutes. A target with `each` has one for each section.

    `index` is the target's place in the instance, and `sections` is None for all of them.
    """

    index: int
    target: Target
    sections: tuple[str, ...] | None
    done: int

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
        """Its sections and its window, in words."""
        where = _("all sections") if self.sections is None else names_text(self.sections)
        return f"{where}; {window_text(self.target)}"


def target_sums(schedule: Schedule) -> Iterator[TargetSum]:
    """Every sum of control time that a target limits."""
    for index, each in enumerate(schedule.instance.targets):
        hours = schedule.month.window_hours(each)
        done = {
            name: sum(map(schedule.control_minutes[name].__getitem__, hours))
            for name in each.sections or schedule.month.sections
        }
        if each.each:
            yield from (TargetSum(index, each, (name,), time) for name, time in done.items())
        else:
            yield TargetSum(index, each, each.sections, sum(done.values()))


def section_overlap(schedule: Schedule) -> Breaches:
    """Two controls on one section never overlap, nor one and the control of a fixed duty."""
    for section, controls in schedule.controls.items():
        # Controls differ in length, so each is held against the earlier one that ends last.
        held_until, holder = -math.inf, ""
        for control, shift in controls:
            begin, end = control.span
            if begin < held_until:
                text = _("{tour} controls {section} from {time}, {shared} before {other} leaves it")
                values = {"time": clock_text(begin), "shared": hours_text(int(held_until - begin))}
                yield schedule.breach(text, shift, section, other=holder, **values)
            if end > held_until:
                held_until, holder = end, shift.tour.group
    for section, span in schedule.month.fixed_controls:
        for control, shift in schedule.controls[section]:
            if overlap(control.span, span):
                text = _("{tour} controls {section} while a fixed duty holds it, {begin} to {end}")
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
    """The control time of each target without a `cost` lies within its limits."""
    for row in target_sums(schedule):
        if row.target.cost is None:
            section = row.sections[0] if row.sections and len(row.sections) == 1 else None
            for amount, _too_low in missed_limits(row.done, row.least, row.most):
                text = _("target {n} ({label}) gets {amount}")
                message = text.format(n=row.index + 1, label=row.label, amount=amount)
                yield Breach(message, section=section)


RULES = section_overlap, min_controls, duty_mix, target
