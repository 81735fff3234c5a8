"""Lower bounds on the duties of a day and on the drivers of a week, by counting.

Input: when work is under way on each weekday. Output: numbers that no legal plan undercuts.

Duties. Tasks that are under way at one instant need a duty each, and so do those at instants that
lie more than a duty's span apart.

Drivers. Take one time of day and a set S of weekdays, and let c(d) be the work under way then on
weekday d. A rest of k whole days covers that instant on k days running, so each driver misses at
least m of the instants on S, where m follows from the weekly rests. Over w weeks,

    drivers >= w * sum(c(d) for d in S) / (w * |S| - m).

Likewise, if f of the w Sundays must be free and a Sunday has n duties, drivers >= w * n / (w - f).
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np

from cp_tep.transit import limits
from cp_tep.transit.arrays import Ints
from cp_tep.transit.clock import DAY, SUNDAY
from cp_tep.transit.model import Task, Week
from cp_tep.transit.rules import DutyRules, RosterRules, minutes_of

_SETS = np.array(list(product((0, 1), repeat=7)))  # [set, weekday]


def under_way(starts: Sequence[int] | Ints, ends: Sequence[int] | Ints) -> Ints:
    """[minute]: how many of these intervals hold it."""
    steps = np.zeros(limits.CLOCK_MINUTES + DAY + 1, np.int64)
    np.add.at(steps, np.clip(starts, 0, len(steps) - 1), 1)
    np.add.at(steps, np.clip(ends, 0, len(steps) - 1), -1)
    return np.cumsum(steps)


def fewest_duties(tasks: Sequence[Task], rules: DutyRules) -> int:
    """A task keeps its driver busy until the least gap has passed, unless its trip goes on."""
    if not tasks:
        return 0
    gap = 0 if any(task.part for task in tasks) else rules.min_gap_minutes
    busy = under_way([task.start for task in tasks], [task.end + gap for task in tasks])
    reach = rules.max_span_minutes - rules.sign_on_minutes - rules.sign_off_minutes + gap
    reach = max(reach, gap + max(task.minutes for task in tasks))
    most = [0]  # by minute: the best sum over instants before it
    for minute, count in enumerate(busy.tolist()):
        most.append(max(most[-1], count + most[max(0, minute + 1 - reach)]))
    return max(most[-1], _at_least(_driving(tasks), rules.max_driving_minutes))


def fewest_drivers(week: Week) -> int:
    """The bound for all plans of a week, whatever their duties."""
    days = [week.day_on(weekday) for weekday in range(7)]
    tasks = [day.tasks if day else () for day in days]
    busy = [
        under_way(*np.array([(t.start, t.end) for t in ts], int).reshape(-1, 2).T) for ts in tasks
    ]
    duties = [fewest_duties(of_day, week.duty_rules) for of_day in tasks]
    driving = sum(map(_driving, tasks))
    signing = week.duty_rules.sign_on_minutes + week.duty_rules.sign_off_minutes
    paid = max(driving + signing * sum(duties), week.duty_rules.min_paid_minutes * sum(duties))
    on_sunday = fewest_duties([t for t in tasks[SUNDAY] if t.start < DAY], week.duty_rules)
    return fewest_rows(week.roster_rules, np.array(busy), duties, on_sunday, paid, driving)


def fewest_rows(
    rules: RosterRules, busy: Ints, duties: Sequence[int], on_sunday: int, paid: int, driving: int
) -> int:
    """From `busy` [weekday, minute], `duties` [weekday], and a week's paid and driven minutes.

    `on_sunday` counts those of Sunday's duties that begin before it ends.
    """
    weeks = rules.weeks
    bounds = [max(duties), _at_least(paid, minutes_of(rules.max_week_hours))]
    bounds.append(_at_least(weeks * on_sunday, weeks - rules.free_sundays))
    if minutes_of(rules.reduced_rest_hours):
        bounds.append(_at_least(sum(duties), 6))
    if rules.max_week_driving_hours is not None:
        bounds.append(_at_least(driving, minutes_of(rules.max_week_driving_hours)))
    if rules.max_fortnight_driving_hours is not None and (weeks > 1 or rules.cyclic):
        bounds.append(_at_least(2 * driving, minutes_of(rules.max_fortnight_driving_hours)))
    # The last rest of an open roster may end after the horizon, on days without service.
    sets = _SETS[_SETS @ np.equal(duties, 0) == 0]
    instants = weeks * sets.sum(axis=1) - _missed(sets, rules)
    needed = weeks * (sets @ busy[:, :DAY]).max(axis=1)
    return max(*bounds, *map(_at_least, needed.tolist(), instants.tolist()))


def _missed(sets: Ints, rules: RosterRules) -> Ints:
    """[set]: the fewest of its instants that the weekly rests of one row cover."""
    full, reduced = minutes_of(rules.weekly_rest_hours), minutes_of(rules.reduced_rest_hours)

    def covered(minutes: int) -> Ints:
        days = sum((np.roll(sets, day, axis=1) for day in range(minutes // DAY)), 0 * sets)
        return np.asarray(days.min(axis=1))

    # A reduced rest and the one that makes it up are a pair; every other rest is full.
    lengths = {(rest // DAY, (2 * full - rest) // DAY) for rest in range(reduced, full + 1)}
    pair = np.min([covered(DAY * one) + covered(DAY * other) for one, other in lengths], axis=0)
    return np.asarray(rules.weeks // 2 * pair + rules.weeks % 2 * covered(full))


def _driving(tasks: Sequence[Task]) -> int:
    return sum(task.minutes for task in tasks)


def _at_least(amount: int, each: int) -> int:
    return -(-amount // max(1, each))
