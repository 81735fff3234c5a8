"""Warnings about an instance alone: input that is valid, but probably not what was meant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from cp_tep.checker.doubts import doubts
from cp_tep.checker.findings import Finding, hours_text, names_text
from cp_tep.language import _, current_language, date_text
from cp_tep.model import Inspector, Instance, TourShape
from cp_tep.model.regions import german_states, local_holidays, meant_region
from cp_tep.model.settings import overridden

_HOUR = 60
_DOUBTS_LISTED = 20
_SHORTEST_BREAK = 15
"""The Arbeitszeitgesetz counts no shorter pause as a break."""


def instance_warnings(instance: Instance) -> list[Finding]:
    """Every warning that needs no plan. A verdict's warnings begin with them."""
    kinds = doubtful_value, leave_credit, working_time_act, holiday_region, local_holiday
    return [Finding(kind.__name__, message) for kind in kinds for message in kind(instance)]


def doubtful_value(instance: Instance) -> Iterator[str]:
    """The first few of the `doubts`. A list with the wrong year would give hundreds."""
    found = [doubt.message for doubt in doubts(instance)]
    yield from found[:_DOUBTS_LISTED]
    if len(found) > _DOUBTS_LISTED:
        yield _("{n} more values are doubtful; mend these first", n=len(found) - _DOUBTS_LISTED)


def leave_credit(instance: Instance) -> Iterator[str]:
    """Without a contract, leave without `hours` has to be worked off against a minimum."""
    if names := [each.id for each in instance.inspectors if _works_off_leave(instance, each)]:
        yield _(
            "leave or sickness of {names} credits nothing against the minimum of hours, and must "
            "be worked off; give contract_hours, or hours on each entry",
            names=names_text(names),
        )


def working_time_act(instance: Instance) -> Iterator[str]:
    """Tours that are longer, or have less of a break, than §§ 3 and 4 of the act allow."""
    kinds_by_shape = defaultdict(list)
    for kind in instance.duty_types:
        kinds_by_shape[overridden(instance.tour, kind.tour)].append(kind.id)
    for shape, kinds in kinds_by_shape.items():
        for breach in _act_breaches(shape):
            text = _("tours of {kinds} break Germany's Arbeitszeitgesetz: {breach}")
            yield text.format(kinds=names_text(kinds), breach=breach)


def holiday_region(instance: Instance) -> Iterator[str]:
    """Says how the bare code of a German state was read, since most are a country's code too."""
    code = instance.holiday_region
    if code is None or code not in german_states():
        return
    if meant_region(code, instance.timezone) != code:
        yield _('"{code}" is read as the German state; write "DE-{code}" to say so', code=code)
        return
    from babel.core import Locale, get_global

    if get_global("zone_territories").get(instance.timezone or "") != code:
        yield _(
            '"{code}" gives the public holidays of the country {country}; for the German state '
            'write "DE-{code}"',
            code=code,
            country=Locale(current_language()).territories[code],
        )


def local_holiday(instance: Instance) -> Iterator[str]:
    """Holidays in the horizon that only a part of the state keeps. They are not applied."""
    if instance.holiday_region is None:
        return
    region = meant_region(instance.holiday_region, instance.timezone)
    first, last = instance.start_date, instance.date_of(instance.days - 1)
    for year in range(first.year, last.year + 1):
        for date in sorted(local_holidays(region, year) - set(instance.public_holidays)):
            if first <= date <= last:
                yield _(
                    "{date} is a public holiday in only a part of {region}, and is planned as an "
                    "ordinary day; if it holds for you, add it to public_holidays",
                    date=date_text(date),
                    region=region,
                )


def _works_off_leave(instance: Instance, inspector: Inspector) -> bool:
    has_minimum = inspector.min_hours is not None or inspector.min_week_hours is not None
    if inspector.contract_hours is not None or not has_minimum:
        return False
    return any(
        entry.kind in ("leave", "sick")
        and entry.hours is None
        and not entry.part_day
        and instance.day_of(entry.last) >= 0
        and instance.day_of(entry.date) < instance.days
        for entry in inspector.fixed
    )


def _act_breaches(shape: TourShape) -> Iterator[str]:
    paid, pause = shape.paid_minutes, shape.break_minutes
    if paid > 10 * _HOUR:
        yield _("{time} of work is more than 10 h (§ 3)", time=hours_text(paid))
    halves = shape.minutes_before_break, paid - shape.minutes_before_break
    stretch = max(halves) if pause >= _SHORTEST_BREAK else paid
    if stretch > 6 * _HOUR:
        yield _("{time} without a break is more than 6 h (§ 4)", time=hours_text(stretch))
    due = 45 if paid > 9 * _HOUR else 30 if paid > 6 * _HOUR else 0
    if pause < due:
        text = _("{time} of work needs a break of {due} minutes, not {pause} (§ 4)")
        yield text.format(time=hours_text(paid), due=due, pause=pause)
