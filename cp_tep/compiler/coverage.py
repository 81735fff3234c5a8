"""Rules that tie groups together, as rows: overlap, quotas, the duty mix and targets."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from cp_tep.compiler.controls import ControlTable
from cp_tep.compiler.options import Entry
from cp_tep.compiler.rows import Charge, Measures, Row, Term
from cp_tep.compiler.timetable import Timetable
from cp_tep.model import DAY, Target, minutes
from cp_tep.model.month import Month, Span
from cp_tep.model.targets import week_hours
from cp_tep.model.units import WEEKDAYS
from heuristics.problem import CONTROLS, MINUS_INF, VISITS, Floats, Ints

_SHARE_TOLERANCE = 1e-9


def control_profits(controls: ControlTable, counted: bool) -> tuple[Floats, float]:
    """[sites, C, D * K] the trucks that pass, if they are `counted`, and those of the past.

    It is minus infinity where the section is closed, or where a fixed duty holds it.
    """
    month, index = controls.month, controls.timetable.section_index
    weight = counted * np.array([section.weight for section in month.instance.sections])
    trucks = controls.total(
        lambda hours: controls.traffic(hours) * controls.evasion[:, controls.week_hour(hours)]
    )
    trucks = trucks * weight[controls.section_of, None] * controls.patterns["share"] / 60
    by_pattern = np.floor(trucks + 0.5 + 1e-9)
    barred = np.zeros((controls.sections, *controls.begin.shape), bool)
    for section, (since, until) in (*month.fixed_controls, *_closed(month)):
        barred[index[section]] |= (controls.begin < until) & (since < controls.end)
    profit = by_pattern.take(controls.pattern, axis=1)
    profit[barred[controls.section_of]] = MINUS_INF
    return profit, float(controls.in_the_past(by_pattern).sum())


def _closed(month: Month) -> Iterator[tuple[str, Span]]:
    for closure in month.instance.closures:
        days = month.days_of(closure.date, closure.until)
        yield from ((name, (days.start * DAY, days.stop * DAY)) for name in closure.sections)


def section_overlap(controls: ControlTable) -> tuple[int, Ints, Ints, Ints]:
    """Moments such that two controls overlap exactly if both cover one of them.

    Returns their number, and the network's `first_point`, `end_point` and `stay_point`. A tour that
    stays on a section over its break covers the break too if no other control fits in there. That
    bars no legal plan, but many fractional ones.
    """
    begins, ends = np.unique(controls.begin), np.unique(controls.end)
    # A start is needed only if some control ends before the next start.
    ended = np.searchsorted(ends, begins, side="right")
    points = begins[np.append(ended[1:] > ended[:-1], True)]
    first, end = (
        np.ascontiguousarray(np.searchsorted(points, times))
        for times in (controls.begin, controls.end)
    )
    pause = controls.begin[1:] - controls.end[:-1]
    shortest, stay = (controls.end - controls.begin).min(), first.copy()
    np.copyto(stay[1:], end[:-1], where=pause < shortest)
    return len(points), first, end, stay


def open_quotas(controls: ControlTable) -> Ints:
    """[S] the controls that each section needs beyond those of the past."""
    quotas = np.array([section.min_controls for section in controls.month.instance.sections])
    return np.asarray(np.maximum(0, quotas - controls.in_the_past()), np.int64)


def min_controls(measures: Measures, zone: Ints) -> Iterator[Row]:
    """Each quota, and as a cut, the visits that the quotas of each `zone` [S] take at least."""
    sections, most = measures.timetable.month.instance.sections, measures.controls.controls.max()
    quotas = open_quotas(measures.controls)
    for index, (section, quota) in enumerate(zip(sections, quotas.tolist(), strict=True)):
        entry, inside = Entry("min_controls", section.id), np.flatnonzero(zone == index)
        if quota:
            tally = measures.tally(CONTROLS, np.array([index]))
            yield Row("min_controls", entry, -quota, tallies=tally, factors=[-1])
        if (together := quotas[inside].sum()) % most:
            tallies, visits = measures.tally(VISITS, inside), math.ceil(together / most)
            factors = [-1] * len(inside)
            yield Row(
                "min_visits", entry, -visits, 1, 1 / most, 1, tallies, factors, redundant=True
            )


def duty_mix(
    timetable: Timetable, crew: Ints, most_duties: Callable[[], int], sizes: Ints | int = 1
) -> Iterator[Row]:
    """Each share limit in whole numbers. A tour is `crew` [G, D] times `sizes` [K] duties.

    Good plans have about the `most_duties` that the rosters allow. There a share is rounded up or
    down to whole duties, which cuts add to the bound.
    """
    month = timetable.month
    limited = [k for k in month.instance.duty_types if k.min_share > 0 or k.max_share < 1]
    past = Counter(tour.kind for tour in month.past_tours for _ in tour.crew)
    planned = np.arange(max(1, most_duties()) + 1 if limited else 0)
    totals = planned + past.total()
    for kind in sorted(limited, key=lambda each: each.start):
        own, done = timetable.is_type(kind.id), past[kind.id]
        at_least = np.ceil(kind.min_share * totals - _SHARE_TOLERANCE).astype(np.int64) - done
        at_most = np.floor(kind.max_share * totals + _SHARE_TOLERANCE).astype(np.int64) - done
        # A maximum for one type is a minimum for all the others together.
        sides = ("min_share", own, at_least), ("max_share", 1 - own, planned - at_most)
        for key, counted, needed in sides:
            for rise, run, limit, redundant in _lines_under(np.maximum(needed, 0)):
                table, entry = (rise - run * counted) * sizes, Entry(key, kind.id)
                terms = [Term(group, table, size) for group, size in enumerate(crew)]
                yield Row("duty_mix", entry, limit, run, run, terms=terms, redundant=redundant)


def _lines_under(needed: Ints) -> Iterator[tuple[int, int, int, bool]]:
    """Lines `rise * total - run * count <= limit` that hold exactly if `count >= needed[total]`.

    They are the edges of the convex hull, each with whether those before it are enough. The first
    is enough unless a share lies within the tolerance of a fraction without being it.
    """
    totals, implied, corner = np.arange(len(needed)), np.zeros_like(needed), 0
    while corner < totals[-1]:
        slopes = (needed[corner + 1 :] - needed[corner]) / (totals[corner + 1 :] - corner)
        flattest = np.flatnonzero(slopes == slopes.min()) + corner + 1
        rise, run = int(needed[flattest[0]] - needed[corner]), int(flattest[0] - corner)
        limit = rise * corner - run * int(needed[corner])
        if rise or limit < 0:
            yield rise, run, limit, bool((implied >= needed).all())
        implied = np.maximum(implied, -((limit - rise * totals) // run))
        corner = int(flattest[-1])


def targets(measures: Measures) -> Iterator[Row]:
    """The minutes of checking in each target's window: summed, by section, or day by day."""
    controls, month = measures.controls, measures.controls.month
    index = measures.timetable.section_index

    @lru_cache(1)
    def minutes_in(window: frozenset[int], days: range | None) -> Floats:
        inside = np.isin(np.arange(168), list(window)).astype(float)
        first, end = (days.start * 24, days.stop * 24) if days else (0, math.inf)
        return controls.total(lambda h: inside[controls.week_hour(h)] * (first <= h) * (h < end))

    @cache
    def measure_of(window: frozenset[int], days: range | None, day: int | None) -> _Minutes:
        amount = minutes_in(window, days)
        counted = (controls.patterns["day"] == day) | (day is None)
        whole = amount[:, counted].astype(np.int64)
        sizes = max(1, int(np.gcd.reduce(whole, axis=None))), max(1, int(whole.max(initial=0)))
        past = controls.in_the_past(amount) if day is None else np.zeros(controls.sections)
        return _Minutes(measures.add(amount, counted), past, *sizes)

    for number, each in enumerate(month.instance.targets):
        window = week_hours(WEEKDAYS if each.daily else each.weekdays, each.from_, each.to)
        days = month.days_of(each.date, each.until) if each.date and not each.daily else None
        sections = np.array([index[name] for name in each.sections or index])
        for day in month.target_days(each):
            counted = measure_of(window, days, day)
            for some in sections[:, None] if each.each else [sections]:
                tallies, past = measures.tally(counted.measure, some), counted.past[some].sum()
                yield from _target(each, str(number), tallies, int(past), counted)


class _Minutes(NamedTuple):
    """A measure of minutes, with those of the `past` [S], their divisor, and the most at once."""

    measure: int
    past: Floats
    step: int
    unit: int


def _target(target: Target, name: str, tallies: Ints, past: int, sizes: _Minutes) -> Iterator[Row]:
    least = minutes(target.min_hours or 0) - past
    most = math.inf if target.max_hours is None else minutes(target.max_hours) - past
    step, unit = sizes.step, sizes.unit
    limits: list[tuple[str, int, float]] = [("min", -1, least), ("max", 1, max(0, most))]
    charge = None
    if target.cost is not None:
        # Limits that cross are missed by at least half their distance, and least in the middle.
        missed = max(0, least - most) / 2
        limits = [("min", -1, least - missed), ("max", 1, most + missed)]
        amounts = [step, missed, *(limit for *_, limit in limits if limit < math.inf)]
        whole = all(target.cost * each % 60 == 0 for each in amounts)
        charge = Charge(target.cost * missed / 60, whole)
    for side, sign, limit in limits:
        if (limit > 0 if sign < 0 else limit < math.inf) and target.cost != 0:
            entry, factors = Entry(f"target_{side}_hours", name), np.full(len(tallies), sign, float)
            row = Row("target", entry, sign * limit, unit, 60, step, tallies, factors)
            if target.cost:
                row.cost, row.charge = target.cost / 60, charge
            yield row
