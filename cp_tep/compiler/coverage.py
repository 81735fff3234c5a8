"""Rules that tie groups together, as rows: overlap, quotas, the duty mix and targets."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from cp_tep.compiler.options import Entry
from cp_tep.compiler.rows import Charge, Measures, Row, Term
from cp_tep.compiler.timetable import Timetable
from cp_tep.model import Target, minutes
from heuristics.problem import CONTROLS, NEVER, VISITS, Floats, Ints

_SHARE_TOLERANCE = 1e-9


def control_profits(timetable: Timetable, counted: bool) -> Floats:
    """[S, C, D * K] the trucks that pass, if they are `counted`.

    It is NEVER where a fixed duty holds the section.
    """
    month, traffic = timetable.month, timetable.traffic.T.copy()
    weight = counted * np.array([section.weight for section in month.instance.sections])
    trucks = np.array([sum(n * traffic[h] for h, n in hours) for hours in timetable.pattern_hours])
    profit = np.floor(trucks * weight / 60 + 0.5 + 1e-9).T.copy().take(timetable.pattern, axis=1)
    begin, end = timetable.control_begin, timetable.control_end
    for section, (since, until) in month.fixed_controls:
        profit[timetable.section_index[section], (begin < until) & (since < end)] = NEVER
    return np.asarray(profit)


def section_overlap(timetable: Timetable) -> tuple[int, Ints, Ints, Ints]:
    """Moments such that two controls overlap exactly if both cover one of them.

    Returns their number, and the network's `first_point`, `end_point` and `stay_point`. A tour that
    stays on a section over its break covers the break too if no other control fits in there. That
    bars no legal plan, but many fractional ones.
    """
    begins, ends = np.unique(timetable.control_begin), np.unique(timetable.control_end)
    # A start is needed only if some control ends before the next start.
    ended = np.searchsorted(ends, begins, side="right")
    points = begins[np.append(ended[1:] > ended[:-1], True)]
    first, end = (
        np.ascontiguousarray(np.searchsorted(points, times))
        for times in (timetable.control_begin, timetable.control_end)
    )
    pause = timetable.control_begin[1:] - timetable.control_end[:-1]
    shortest, stay = (timetable.control_end - timetable.control_begin).min(), first.copy()
    np.copyto(stay[1:], end[:-1], where=pause < shortest)
    return len(points), first, end, stay


def min_controls(measures: Measures, zone: Ints) -> Iterator[Row]:
    """Each quota, and as a cut, the visits that the quotas of each `zone` [S] take at least."""
    sections, most = measures.timetable.month.instance.sections, measures.timetable.controls.max()
    quotas = np.array([section.min_controls for section in sections])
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


def duty_mix(timetable: Timetable, crew: Ints, most_duties: Callable[[], int]) -> Iterator[Row]:
    """Each share limit in whole numbers. A tour is `crew` [G, D] duties.

    Good plans have about the `most_duties` that the rosters allow. There a share is rounded up or
    down to whole duties, which cuts add to the bound.
    """
    kinds = zip(timetable.duty_types, timetable.is_type, strict=True)
    limited = [(kind, own) for kind, own in kinds if kind.min_share > 0 or kind.max_share < 1]
    totals = np.arange(most_duties() + 1 if limited else 0)
    for kind, own in limited:
        at_least = np.ceil(kind.min_share * totals - _SHARE_TOLERANCE).astype(np.int64)
        at_most = np.floor(kind.max_share * totals + _SHARE_TOLERANCE).astype(np.int64)
        # A maximum for one type is a minimum for all the others together.
        sides = ("min_share", own, at_least), ("max_share", 1 - own, totals - at_most)
        for key, counted, needed in sides:
            for rise, run, limit, redundant in _lines_under(needed):
                table, entry = rise - run * counted, Entry(key, kind.id)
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
        if rise:
            yield rise, run, limit, bool((implied >= needed).all())
        implied = np.maximum(implied, -((limit - rise * totals) // run))
        corner = int(flattest[-1])


def targets(measures: Measures) -> Iterator[Row]:
    """The control minutes in each target's window, summed or section by section."""
    timetable = measures.timetable

    @cache
    def minutes_in(window: frozenset[int]) -> tuple[int, Ints]:
        patterns = timetable.pattern_hours
        amount = np.array([sum(n for hour, n in hours if hour in window) for hours in patterns])
        return measures.add(amount), amount

    for index, each in enumerate(timetable.month.instance.targets):
        measure, amount = minutes_in(timetable.month.window_hours(each))
        names = each.sections or timetable.section_index
        tallies = measures.tally(measure, np.array([timetable.section_index[s] for s in names]))
        for some in tallies[:, None] if each.each else [tallies]:
            yield from _target(each, str(index), some, amount)


def _target(target: Target, name: str, tallies: Ints, amount: Ints) -> Iterator[Row]:
    least = minutes(target.min_hours or 0)
    most = math.inf if target.max_hours is None else minutes(target.max_hours)
    step, unit = max(1, int(np.gcd.reduce(amount))), max(1, int(amount.max()))
    limits: list[tuple[str, int, float]] = [("min", -1, least), ("max", 1, most)]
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
