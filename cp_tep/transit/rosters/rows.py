"""A roster row in arrays: the one place where roster rules become solver input."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, get_args

import numpy as np

from cp_tep.transit.arrays import DRIVEN, END, PAID, START, Floats, Ints
from cp_tep.transit.clock import DAY, SATURDAY, SUNDAY, WEEK
from cp_tep.transit.model import Week
from cp_tep.transit.rules import RosterMeasure, minutes_of
from heuristics.jit import inner

MEASURE_NAMES: tuple[RosterMeasure, ...] = get_args(RosterMeasure)
ROWS, WEEK_HOURS, UNDER, OVER, ISOLATED, SPLIT_WEEKENDS, REDUCED, JUMPS, FAULTS, MEASURES = range(
    10
)
OFF = -1
WORK_A_DAY = 1.2e-8
"""The units of work that measuring a row takes, for each of its days."""
_MINUTES_A_FAULT = 240
"""A broken rule is one fault, and one more for this many minutes, to show the way to mend it."""
_NO_LIMIT = 10**6
_OWN, _BEFORE, _AFTER, _WHOLE = range(4)
"""A week's longest rest of its own; of the rest that it shares with the next, the parts and all."""
_FAULT_BIT, _OWED_BIT = 32, 8
"""A way through the weekly rests is one number, the least being best: faults, minutes owed to the
next week, and reduced rests."""


class RowRules(NamedTuple):
    """The roster's rules, costs and mix rows. Times are in minutes."""

    weeks: int
    cyclic: bool
    idle_days: int
    days_in_a_row: int
    free_sundays: int
    free_jump: int
    daily_rest: int
    weekly_rest: int
    reduced_rest: int
    target: int
    most_paid: int
    week_driving: int
    fortnight_driving: int
    cost: Floats  # [measure]
    cap: Floats  # [measure]: on the sum over all rows
    scale: float
    """The size of a typical cost."""
    rests: Ints  # [week, _OWN .. _WHOLE]: where `measure` works, so no two threads may share it


class Slots(NamedTuple):
    """What rows are filled with: duties, or the representatives of templates."""

    times: Ints  # [slot, START .. DRIVEN]
    first: Ints  # [day of the horizon]: its first slot
    size: Ints  # [day of the horizon]


def row_rules_of(week: Week) -> RowRules:
    rules, costs = week.roster_rules, week.costs
    cost, cap = np.zeros(MEASURES), np.full(MEASURES, np.inf)
    for name, value in costs.by_measure().items():
        cost[MEASURE_NAMES.index(name)] = value
    for row in week.roster_mix:
        index = MEASURE_NAMES.index(row.measure)
        cap[index] = min(cap[index], row.max)
    hours = (
        rules.daily_rest_hours, rules.weekly_rest_hours, rules.reduced_rest_hours,
        rules.target_week_hours, rules.max_week_hours,
        rules.max_week_driving_hours, rules.max_fortnight_driving_hours,
    )  # fmt: skip
    daily, weekly, reduced, target, paid, driving, fortnight = (
        _NO_LIMIT if limit is None else minutes_of(limit) for limit in hours
    )
    scale = float(cost[UNDER:].max()) or float(costs.row) or 1.0
    return RowRules(
        rules.weeks, rules.cyclic, week.idle_days, rules.max_days_in_a_row or _NO_LIMIT,
        rules.free_sundays, rules.free_jump_minutes,
        daily, weekly, reduced, target, paid, driving, fortnight,
        cost, cap, scale, np.zeros((rules.weeks, 4), np.int64),
    )  # fmt: skip


def slots_of(week: Week, times: Sequence[Ints]) -> Slots:
    """`times` has an array [slot, START .. DRIVEN] for each operating day."""
    starts = np.cumsum([0, *map(len, times)])
    spans = {day.id: (starts[n], len(times[n])) for n, day in enumerate(week.days)}
    days = map(week.day_on, range(7 * week.roster_rules.weeks))
    first, count = np.array([spans[day.id] if day else (0, 0) for day in days]).T
    return Slots(np.ascontiguousarray(np.concatenate(times), np.int64), first.copy(), count.copy())


@inner
def measure(rules: RowRules, times: Ints, row: Ints, out: Floats) -> None:
    """Write the measures of a row [day of the horizon] of slots or OFF."""
    days, cyclic, rests = 7 * rules.weeks, rules.cyclic, rules.rests
    last = days - 1
    while last >= 0 and row[last] == OFF:
        last -= 1
    if last < 0:
        for index in range(MEASURES):
            out[index] = 0
        return
    for week in range(rules.weeks):
        rests[week, _OWN] = rests[week, _BEFORE] = rests[week, _AFTER] = rests[week, _WHOLE] = 0

    # What comes before the first Monday: nothing, or the row's own end.
    follows, last_day, last_start, last_end, run, driven_before = cyclic, -1, 0, 0, 0, 0
    if cyclic:
        last_day, last_start = last - days, times[row[last], START]
        last_end = DAY * last_day + times[row[last], END]
        while run < days and row[days - 1 - run] != OFF:
            run += 1
        for day in range(days - 7, days):
            driven_before += times[row[day], DRIVEN] if row[day] != OFF else 0

    total = under = over = isolated = split = jumps = faults = 0
    for week in range(rules.weeks):
        monday, paid, driven = 7 * week, 0, 0
        for day in range(monday, monday + 7):
            slot = row[day]
            if slot == OFF:
                continue
            start = DAY * day + times[slot, START]
            if follows:
                faults += _fault(rules.daily_rest - (start - last_end))
            if day > last_day + 1:
                _enter_rest(rests, last_day + 1, day - 1, last_end, start)
                isolated += row[day + 1] == OFF if day < days - 1 else cyclic and row[0] == OFF
                run = 0
            elif follows:
                jumps += max(0, abs(times[slot, START] - last_start) - rules.free_jump)
            run += 1
            faults += _MINUTES_A_FAULT * (run > rules.days_in_a_row)
            paid, driven = paid + times[slot, PAID], driven + times[slot, DRIVEN]
            follows, last_day, last_start = True, day, times[slot, START]
            last_end = DAY * day + times[slot, END]
        faults += _fault(paid - rules.most_paid) + _fault(driven - rules.week_driving)
        if week or cyclic:
            faults += _fault(driven_before + driven - rules.fortnight_driving)
        total, driven_before = total + paid, driven
        under, over = under + max(0, rules.target - paid), over + max(0, paid - rules.target)
        split += (row[monday + SATURDAY] == OFF) != (row[monday + SUNDAY] == OFF)
    if not cyclic and last < days - 1:
        _enter_rest(rests, last + 1, days - 1, last_end, DAY * (days + rules.idle_days))
    if rules.free_sundays:
        faults += _MINUTES_A_FAULT * max(0, rules.free_sundays - _free_sundays(rules, times, row))
    way = _best_way(rules)
    out[ROWS], out[WEEK_HOURS] = 1, total / (60 * rules.weeks)
    out[UNDER], out[OVER], out[JUMPS] = under / 60, over / 60, jumps / 60
    out[ISOLATED], out[SPLIT_WEEKENDS], out[REDUCED] = isolated, split, way % 2**_OWED_BIT
    out[FAULTS] = (faults + (way >> _FAULT_BIT)) / _MINUTES_A_FAULT


@inner
def _free_sundays(rules: RowRules, times: Ints, row: Ints) -> int:
    """Those that no duty from Friday's to Monday's reaches into."""
    free, days = 0, 7 * rules.weeks
    for sunday in range(SUNDAY, days, 7):
        touched = False
        for day in range(sunday - 2, sunday + 2):
            slot = row[day] if day < days else row[0] if rules.cyclic else OFF
            if slot != OFF:
                midnight = DAY * (sunday - day)
                touched |= times[slot, START] < midnight + DAY and times[slot, END] > midnight
        free += not touched
    return free


@inner
def _fault(excess: int) -> int:
    return _MINUTES_A_FAULT + excess if excess > 0 else 0


@inner
def _enter_rest(rests: Ints, first_day: int, last_day: int, start: int, end: int) -> None:
    """Days before the horizon are those of its last weeks, which a negative index finds."""
    first, last = first_day // 7, last_day // 7
    for week in range(first, last + 1):
        until = min(end, WEEK * (week + 1)) if week < last else end
        piece = until - (max(start, WEEK * week) if week > first else start)
        if last == first + 1:
            rests[first, _BEFORE + week - first], rests[first, _WHOLE] = piece, end - start
        else:
            rests[week, _OWN] = max(rests[week, _OWN], piece)


@inner
def _best_way(rules: RowRules) -> int:
    """Share out the rests that two weeks could count. A cycle is opened at its first Monday."""
    rests, best = rules.rests, 2**62
    before, after, whole = rests[-1, _BEFORE], rests[-1, _AFTER], rests[-1, _WHOLE]
    for choice in range(3 if whole else 1):
        to_last, to_first = (before, after) if choice == 0 else (whole, 0)
        if choice == 2:
            to_last, to_first = 0, whole
        way = _way(rules, 0, to_first, to_last)
        owed = 0
        while rules.cyclic and _owed(way) > owed:
            owed = _owed(way)
            way = _way(rules, owed, to_first, to_last)
        best = min(best, way - (_owed(way) << _OWED_BIT))
        if best == 0:
            break
    return best


@inner
def _way(rules: RowRules, owed: int, to_first: int, to_last: int) -> int:
    """Week by week, the best way if the rest at its end is cut, kept, or passed on."""
    rests, cut = rules.rests, owed << _OWED_BIT
    kept, passed, after, whole = cut, cut, 0, 0
    for week in range(rules.weeks):
        last = week == rules.weeks - 1
        own = max(rests[week, _OWN], to_first if week == 0 else 0, to_last if last else 0)
        strict, ways = last and not rules.cyclic, (cut, kept, passed)
        cut = kept = passed = _step(rules, ways, own, after, whole, strict)
        if rests[week, _WHOLE] and not last:
            cut = _step(rules, ways, max(own, rests[week, _BEFORE]), after, whole, strict)
            kept = _step(rules, ways, max(own, rests[week, _WHOLE]), after, whole, strict)
        after, whole = rests[week, _AFTER], rests[week, _WHOLE]
    return int(passed)


@inner
def _step(
    rules: RowRules, ways: tuple[int, int, int], own: int, after: int, whole: int, strict: bool
) -> int:
    """The best of the ways that cut, kept and passed on the rest before a week, after that week."""
    best = _with_rest(rules, ways[1], own, strict)
    if whole:
        best = min(best, _with_rest(rules, ways[0], max(own, after), strict))
        best = min(best, _with_rest(rules, ways[2], max(own, whole), strict))
    return best


@inner
def _with_rest(rules: RowRules, way: int, rest: int, strict: bool) -> int:
    owed, owes = _owed(way), max(0, rules.weekly_rest - rest)
    needed = rules.weekly_rest + owed if owed or strict else rules.reduced_rest
    fault = _fault((needed - rest + 3) >> 2)
    return way + (fault << _FAULT_BIT) + ((owes - owed) << _OWED_BIT) + (owes > 0)


@inner
def _owed(way: int) -> int:
    return (way & ((1 << _FAULT_BIT) - 1)) >> _OWED_BIT


@inner
def draw(state: Ints, below: int) -> int:
    """A random whole number, from a generator whose state is the caller's."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return int((((state[0] >> 33) & 0x7FFFFFFF) * below) >> 31)


@inner
def tolerance(state: Ints, temperature: float) -> float:
    """By how much a move may be worse, as in simulated annealing."""
    return float(-temperature * np.log((draw(state, 2**30) + 1) / 2**30))
