"""The rules on the order of one inspector's working days, across the month's borders too."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise

from cp_tep.checker.findings import Breaches, hours_text
from cp_tep.checker.schedule import Roster
from cp_tep.language import _
from cp_tep.model import DAY, clock_text, minutes
from cp_tep.model.units import overlap

_LARGEST_CLOCK_CHANGE = 120


def rest(roster: Roster) -> Breaches:
    """`min_rest_hours` lie between the end of one working day and the start of the next."""
    text = _("{who} rests {rested} before {day} {time}, {miss} short of {least}")
    return _short_rests(roster, text, pairwise(roster.work), roster.rules.min_rest_hours)


def days_off(roster: Roster) -> Breaches:
    """Free days come `min_days_off` in a row, unless one is an absence or not available."""
    least = roster.rules.min_days_off
    for before, after in pairwise(roster.work):
        if not 0 < after - before - 1 < least:
            continue
        free = range(before + 1, after)
        absent = any(roster.fixed[day].absent for day in free if day in roster.fixed)
        if not absent and all(map(roster.contract.available, free)):
            text = _("{who} has only {n} of {least} days off in a row from {day}")
            values = {"n": len(free), "least": least, "day": roster.month.day_name(free[0])}
            yield roster.breach(text, free[0], roster.planned(before, after), **values)


def work_days(roster: Roster) -> Breaches:
    """At most `max_work_days` working days follow each other."""
    text = _("{who} works {n} days in a row from {day}, {miss} more than {most}")
    return _long_runs(roster, text, roster.work, roster.rules.max_work_days)


def nights_in_row(roster: Roster) -> Breaches:
    """At most `max_nights_in_row` nights follow each other."""
    if (most := roster.rules.max_nights_in_row) is not None:
        text = _("{who} works {n} nights in a row from {day}, {miss} more than {most}")
        yield from _long_runs(roster, text, roster.night_days, most)


def rest_after_nights(roster: Roster) -> Breaches:
    """`rest_after_nights_hours` lie between the last of a run of nights and the next work."""
    if least := roster.rules.rest_after_nights_hours:
        last_nights = {run[-1] for run in _runs(roster.night_days)}
        pairs = (pair for pair in pairwise(roster.work) if pair[0] in last_nights)
        text = _("{who} rests {rested} from a night to {day} {time}, {miss} short of {least}")
        yield from _short_rests(roster, text, pairs, least)


def into_absence(roster: Roster) -> Breaches:
    """No work overlaps a part day, or runs past midnight into a day on which one is away."""
    day_name = roster.month.day_name
    for day, (_begin, end) in roster.work.items():
        if (late := end - (day + 1) * DAY) > 0 and (text := _away(roster, day + 1)):
            values = {"time": hours_text(late), "day": day_name(day + 1)}
            yield roster.breach(text, day, roster.planned(day), **values)
    parts = {day: fixed.part for day, fixed in roster.fixed.items() if fixed.part}
    for part_day, part in parts.items():
        for day in (part_day - 1, part_day, part_day + 1):
            if day in roster.work and (shared := overlap(part, roster.work[day])):
                text = _("{who} works {time} during a part day's absence on {day}")
                values = {"time": hours_text(shared), "day": day_name(part_day)}
                yield roster.breach(text, day, roster.planned(day), **values)


def _away(roster: Roster, day: int) -> str | None:
    """The message for work that runs into that day, if none may."""
    fixed = roster.fixed.get(day)
    if fixed and fixed.span:
        return None
    if fixed and fixed.absent:
        return _("{who} works {time} into leave on {day}")
    if (fixed and not fixed.part) or not roster.contract.available(day):
        return _("{who} works {time} into a day off on {day}")
    return None


def _short_rests(
    roster: Roster, text: str, pairs: Iterable[tuple[int, int]], least_hours: float
) -> Breaches:
    """A rest must be long enough both on the clock and in elapsed time."""
    month, work, least = roster.month, roster.work, minutes(least_hours)
    for before, after in pairs:
        end, begin = work[before][1], work[after][0]
        if begin - end >= least + _LARGEST_CLOCK_CHANGE:
            continue
        lost_to_clock_change = max(0, month.clock_shift(begin) - month.clock_shift(end))
        if (rested := begin - end - lost_to_clock_change) < least:
            amounts = {"rested": rested, "miss": least - rested, "least": least}
            values = {name: hours_text(amount) for name, amount in amounts.items()}
            values |= {"day": month.day_name(after), "time": clock_text(begin)}
            yield roster.breach(text, after, roster.planned(before, after), **values)


def _long_runs(roster: Roster, text: str, days: Iterable[int], most: int) -> Breaches:
    for run in _runs(days):
        if len(run) > most:
            # The first day too many; if that was last month, the first that the roster shows.
            marked = max(run[most], min(0, run[-1]))
            values = {"n": len(run), "day": roster.month.day_name(run[0]), "miss": len(run) - most}
            yield roster.breach(text, marked, roster.planned(*run), most=most, **values)


def _runs(days: Iterable[int]) -> Iterator[list[int]]:
    """Sorted days, cut wherever one is skipped."""
    run: list[int] = []
    for day in days:
        if run and day != run[-1] + 1:
            yield run
            run = []
        run.append(day)
    if run:
        yield run


RULES = rest, days_off, work_days, nights_in_row, rest_after_nights, into_absence
