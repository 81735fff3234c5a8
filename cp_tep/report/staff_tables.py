"""The tables for payroll and for the works council, from the past and the plan together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from statistics import fmean

from cp_tep.checker.schedule import Roster
from cp_tep.language import _, number
from cp_tep.model import DAY, minutes
from cp_tep.model.calendar import daily_overlap
from cp_tep.model.month import SATURDAY, SUNDAY, Span
from cp_tep.model.units import overlap
from cp_tep.report.looks import full_name
from cp_tep.report.review import Review
from cp_tep.report.tables import Amount, TextTable

SHORT_REST_MARGIN = 120
"""A rest is short if it exceeds the month's minimum by less than these minutes."""

Figures = dict[str, float | None]
"""One inspector's, by their titles."""


def payroll_table(review: Review, night: tuple[str, str] | None = None) -> TextTable:
    """`night` is the window of the night hours; by default that of the rules."""
    rules = review.instance.rules
    night = night or (rules.night_from, rules.night_to)
    people = [roster.inspector for roster in review.schedule.rosters.values()]
    figures = [_pay(roster, night) for roster in review.schedule.rosters.values()]
    rows = [
        [person.id, person.name or "", *(Amount(value, 2) for value in own.values())]
        for person, own in zip(people, figures, strict=True)
    ]
    if not review.recorded:
        source = _("As planned: no day is recorded yet.")
    elif review.month.open_days:
        source = _("{recorded}; later days are as planned.", recorded=review.recorded)
    else:
        source = _("As driven: every day is recorded.")
    notes = [
        _("In decimal hours. Carried out = carried in + worked + credited - owed."),
        _("Tours less their break, other work and fixed duties are worked. Absences are credited."),
        _(
            "Night is from {begin} to {end}, on any day. A public holiday's hours count as neither "
            "Saturday's nor Sunday's. A duty belongs wholly to the month in which it starts.",
            begin=night[0],
            end=night[1],
        ),
    ]
    title = f"{review.instance.name}, {review.period}"
    headings = [_("Inspector"), _("Name"), *figures[0]]
    return TextTable(title, source, headings, rows, left=2, notes=notes)


def council_table(review: Review, short_notices: Mapping[str, int]) -> TextTable:
    """How the burdens are shared among all who are employed on some day of the month."""
    days = range(review.month.days)
    rosters = [r for r in review.rosters if any(map(r.contract.employed, days))] or review.rosters
    figures = [_burdens(roster, short_notices.get(roster.inspector.id, 0)) for roster in rosters]
    columns = {title: [own[title] for own in figures] for title in figures[0]}
    known = {t: [v for v in values if v is not None] for t, values in columns.items()}
    known = {title: values for title, values in known.items() if values}
    digits = {title: int(any(v % 1 for v in values)) for title, values in known.items()}
    rows = [
        [full_name(roster.inspector), *(Amount(own[title], digits[title]) for title in known)]
        for roster, own in zip(rosters, figures, strict=True)
    ]
    spread = [
        [_("Mean"), *(Amount(fmean(values), 1) for values in known.values())],
        [_("Least"), *(Amount(min(v), digits[title]) for title, v in known.items())],
        [_("Most"), *(Amount(max(v), digits[title]) for title, v in known.items())],
        [_("Spread"), *(Amount(max(v) - min(v), digits[title]) for title, v in known.items())],
    ]
    hint = _(
        "A weekend counts as worked if any work touches it. A short rest lasts under {hours} h. "
        "Changes at short notice leave out those that follow from the person's own absence. "
        "The spread is the most less the least.",
        hours=number(_short_rest(rosters[0]) / 60, 2),
    )
    return TextTable(_("Works council"), hint, [_("Inspector"), *known], spread + rows, sums=4)


def time_worked(roster: Roster) -> int:
    """The paid minutes of the horizon's tours, other work and fixed duties."""
    return roster.worked - time_credited(roster)


def time_credited(roster: Roster) -> int:
    """The minutes that the horizon's absences credit."""
    return sum(
        fixed.credit - (fixed.tour.paid if fixed.tour else 0)
        for day, fixed in roster.fixed.items()
        if 0 <= day < roster.month.days and (fixed.tour or not fixed.span)
    )


def weekends_worked(roster: Roster) -> int:
    """Those with a day in the horizon that work touches."""
    touched = _days_touched(roster)
    return sum(not touched.isdisjoint(week[SATURDAY:]) for week in roster.month.weeks())


def wishes_granted(roster: Roster) -> tuple[int, int]:
    """Of the wishes for the horizon's days, those granted and all."""
    day_of, days = roster.month.instance.day_of, range(roster.month.days)
    wishes = [wish for wish in roster.inspector.wishes if day_of(wish.date) in days]
    return sum(not roster.misses(wish) for wish in wishes), len(wishes)


def hours_account(roster: Roster) -> Figures:
    """From the balance carried in to that carried out, in hours."""
    balance = roster.balance
    return {
        _("Carried in"): minutes(roster.inspector.account_hours) / 60,
        _("Worked"): time_worked(roster) / 60,
        _("Credited"): time_credited(roster) / 60,
        _("Hours owed"): None if balance is None else roster.owed / 60,
        _("Carried out"): None if balance is None else balance / 60,
    }


def _pay(roster: Roster, night: tuple[str, str]) -> Figures:
    month, spans, by_day = roster.month, list(_paid_spans(roster)), Counter[int | None]()
    for span in spans:
        for day in range(span[0] // DAY, span[1] // DAY + 1):
            kind = None if day in month.holidays else month.weekday(day)
            by_day[kind] += overlap(span, (day * DAY, (day + 1) * DAY))
    return hours_account(roster) | {
        _("Night hours"): sum(daily_overlap(span, *night) for span in spans) / 60,
        _("Saturday hours"): by_day[SATURDAY] / 60,
        _("Sunday hours"): by_day[SUNDAY] / 60,
        _("Holiday hours"): by_day[None] / 60,
    }


def _paid_spans(roster: Roster) -> Iterator[Span]:
    for day, span in roster.work.items():
        if 0 <= day < roster.month.days:
            shift = roster.tours.get(day)
            yield from ((span[0], shift.pause[0]), (shift.pause[1], span[1])) if shift else [span]


def _burdens(roster: Roster, short_notices: int) -> Figures:
    month, days = roster.month, range(roster.month.days)
    work = pairwise(roster.work.items())
    rests = [after[0] - before[1] for (_day, before), (day, after) in work if day in days]
    runs = (list(run) for _key, run in groupby(enumerate(roster.work), lambda p: p[1] - p[0]))
    granted, wished = wishes_granted(roster)
    return {
        _("Contract hours"): roster.contract.terms(0).contract_hours,
        _("Working days"): sum(day in days for day in roster.work),
        _("Nights"): roster.nights,
        _("Weekends worked"): weekends_worked(roster),
        _("Sundays and holidays"): sum(month.day_type(d) == SUNDAY for d in _days_touched(roster)),
        _("Unsocial hours"): roster.unsocial / 60,
        _("Most days in a row"): max(
            (len(r) for r in runs if any(d in days for _n, d in r)), default=0
        ),
        _("Short rests"): sum(rest < _short_rest(roster) for rest in rests),
        _("Shortest rest, hours"): min(rests) / 60 if rests else None,
        _("Wishes"): wished,
        _("Wishes granted"): granted,
        _("Changes at short notice"): short_notices,
    }


def _short_rest(roster: Roster) -> int:
    return minutes(roster.month.instance.rules.min_rest_hours) + SHORT_REST_MARGIN


def _days_touched(roster: Roster) -> set[int]:
    days = {day for begin, end in roster.work.values() for day in (begin // DAY, (end - 1) // DAY)}
    return days.intersection(range(roster.month.days))
