"""What ties groups together: the controls on a section, its quota, and the duty mix."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cp_tep.compiler.timetable import Timetable
from heuristics.problem import NEVER, Floats, Ints

_SHARE_TOLERANCE = 1e-9


def control_profits(timetable: Timetable) -> Floats:
    """[S, C, D * K], with NEVER where a fixed duty holds the section."""
    month = timetable.month
    sections = month.instance.sections
    traffic = np.array([np.resize(section.traffic, 168) for section in sections]).T.copy()
    weight = np.array([section.weight for section in sections])
    begin, end = timetable.control_begin, timetable.control_end
    profit = np.empty((len(sections), *begin.shape))
    known: dict[tuple[tuple[int, int], ...], Floats] = {}
    for control, slot in np.ndindex(begin.shape):
        hours = tuple(month.traffic_hours((int(begin[control, slot]), int(end[control, slot]))))
        if hours not in known:
            trucks = sum(length * traffic[hour] for hour, length in hours)
            known[hours] = np.floor(trucks * weight / 60 + 0.5 + 1e-9)
        profit[:, control, slot] = known[hours]
    for section, (since, until) in month.fixed_controls:
        profit[timetable.section_index[section], (begin < until) & (since < end)] = NEVER
    return profit


def overlap_points(timetable: Timetable) -> Ints:
    """[P] moments such that two controls overlap exactly if both cover one of them."""
    begins, ends = np.unique(timetable.control_begin), np.unique(timetable.control_end)
    # A start is needed only if some control ends before the next start.
    ended = np.searchsorted(ends, begins, side="right")
    return np.asarray(begins[np.append(ended[1:] > ended[:-1], True)])


def mix_rows(timetable: Timetable, most_duties: int) -> Iterator[tuple[Ints, int, int]]:
    """Each share limit as (load of a duty by type, limit, unit), in whole numbers."""
    totals = np.arange(most_duties + 1)
    for index, kind in enumerate(timetable.duty_types):
        own = (np.arange(len(timetable.duty_types)) == index).astype(np.int64)
        at_least = np.ceil(kind.min_share * totals - _SHARE_TOLERANCE).astype(np.int64)
        at_most = np.floor(kind.max_share * totals + _SHARE_TOLERANCE).astype(np.int64)
        # A maximum for one type is a minimum for all the others together.
        for counted, needed in ((own, at_least), (1 - own, totals - at_most)):
            for rise, run, limit in _lines_under(needed):
                yield rise - run * counted, limit, run


def _lines_under(needed: Ints) -> Iterator[tuple[int, int, int]]:
    """Lines `rise * total - run * count <= limit` that hold exactly if `count >= needed[total]`.

    They are the first edges of the convex hull; one is enough unless a share lies within the
    tolerance of a fraction without being it.
    """
    totals, implied, corner = np.arange(len(needed)), np.zeros_like(needed), 0
    while (implied < needed).any():
        slopes = (needed[corner + 1 :] - needed[corner]) / (totals[corner + 1 :] - corner)
        flattest = np.flatnonzero(slopes == slopes.min()) + corner + 1
        rise, run = int(needed[flattest[0]] - needed[corner]), int(flattest[0] - corner)
        limit = rise * corner - run * int(needed[corner])
        yield rise, run, limit
        implied = np.maximum(implied, -((limit - rise * totals) // run))
        corner = int(flattest[-1])
