"""The rules on one inspector's totals: hours, tours of a type, nights and free days.

A minimum of hours always binds. A maximum binds only if a duty of the plan adds to the total.
"""

from __future__ import annotations

from collections import Counter

from cp_tep.checker.findings import Breaches, missed_limits
from cp_tep.checker.schedule import Roster
from cp_tep.language import _
from cp_tep.model import minutes
from cp_tep.model.month import SATURDAY, SUNDAY


def hours(roster: Roster) -> Breaches:
    """The account ends within `min_hours` and `max_hours`."""
    least, most = _limit(roster.inspector.min_hours), _limit(roster.inspector.max_hours)
    for amount, too_low in missed_limits(roster.account, least, most):
        text = _("{who} ends the horizon with {amount}")
        yield roster.breach(text, None, too_low or roster.planned_time > 0, amount=amount)


def balance(roster: Roster) -> Breaches:
    """With a contract, the account less the hours owed ends within the balance limits."""
    if (closing := roster.balance) is not None:
        least, most = map(minutes, (roster.rules.min_balance_hours, roster.rules.max_balance_hours))
        for amount, too_low in missed_limits(closing, least, most):
            text = _("{who} ends the horizon with a balance of {amount}")
            text = _fair(text, roster, "min_balance_hours") if too_low else text
            yield roster.breach(text, None, too_low or roster.planned_time > 0, amount=amount)


def week_hours(roster: Roster) -> Breaches:
    """Each week's credited and paid time lies within the weekly limits."""
    month, most = roster.month, _limit(roster.inspector.max_week_hours)
    if most is None and roster.inspector.min_week_hours is None:
        return
    for week in month.weeks():
        least, driven = roster.contract.week_minimum(week), roster.driven(week)
        for amount, too_low in missed_limits(roster.credited(week) + driven, least, most):
            text = _("{who} ends the week of {day} with {amount}")
            values = {"day": month.day_name(week.start), "amount": amount}
            yield roster.breach(text, max(week.start, 0), too_low or driven > 0, **values)


def max_per_week(roster: Roster) -> Breaches:
    """No duty type comes more often in a week than it allows."""
    month = roster.month
    if all(kind.max_per_week is None for kind in month.instance.duty_types):
        return
    for week in month.weeks():
        for name, count in Counter(filter(None, map(roster.duty_type, week))).items():
            most = month.duty_types[name].max_per_week
            if most is not None and count > most:
                days = [day for day in week if roster.duty_type(day) == name]
                text = _("{who} has {kind} {n} times in the week of {day}, {miss} more than {most}")
                values = {"kind": name, "n": count, "miss": count - most, "most": most}
                values["day"] = month.day_name(week.start)
                yield roster.breach(text, days[-1], roster.planned(*days), **values)


def unsocial_hours(roster: Roster) -> Breaches:
    """Unsocial time is at most `max_unsocial_hours`."""
    if (most := _limit(roster.contract.max_unsocial_hours)) is None:
        return
    for amount, _too_low in missed_limits(roster.unsocial, None, most):
        added = any(duty.unsocial for duty in roster.duties.values())
        text = _fair(_("{who} has unsocial time of {amount}"), roster, "max_unsocial_hours")
        yield roster.breach(text, None, added, amount=amount)


def nights(roster: Roster) -> Breaches:
    """At most `max_nights` nights start in the horizon."""
    most = roster.rules.max_nights
    if most is not None and roster.nights > most:
        text = _("{who} has too many nights: {n}, where {most} is the maximum")
        added = roster.planned(*roster.night_days)
        text = _fair(text, roster, "max_nights")
        yield roster.breach(text, None, added, n=roster.nights, most=most)


def free_sundays(roster: Roster) -> Breaches:
    """`min_free_sundays` Sundays are free of work, or as many as fixed duties leave."""
    text = _("{who} has too few free Sundays: {n}, where {least} is the minimum")
    return _free_ends(roster, text, SUNDAY, roster.rules.min_free_sundays)


def free_weekends(roster: Roster) -> Breaches:
    """`min_free_weekends` weekends are free of work, or as many as fixed duties leave."""
    text = _("{who} has too few free weekends: {n}, where {least} is the minimum")
    text = _fair(text, roster, "min_free_weekends")
    return _free_ends(roster, text, SATURDAY, roster.rules.min_free_weekends)


def _free_ends(roster: Roster, text: str, first_weekday: int, wanted: int) -> Breaches:
    if not wanted:
        return
    least = min(wanted, roster.free_ends(first_weekday, ()))
    if (free := roster.free_ends(first_weekday, roster.work.values())) < least:
        possible = roster.free_ends(first_weekday, roster.fixed_work.values())
        yield roster.breach(text, None, free < possible, n=free, least=least)


def _fair(text: str, roster: Roster, key: str) -> str:
    """A limit that the user did not set says where it comes from."""
    note = _("this limit is the fair share carried over from earlier months")
    return f"{text}; {note}" if key in roster.contract.fair_shares else text


def _limit(hours: float | None) -> int | None:
    return None if hours is None else minutes(hours)


RULES = (
    hours,
    balance,
    week_hours,
    max_per_week,
    unsocial_hours,
    nights,
    free_sundays,
    free_weekends,
)
