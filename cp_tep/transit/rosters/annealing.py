"""Kernels that fill the rows of a roster and trade duties between them."""

from __future__ import annotations

from cp_tep.transit.arrays import Floats, Ints
from cp_tep.transit.rosters.rows import (
    FAULTS,
    MEASURES,
    OFF,
    ROWS,
    RowRules,
    Slots,
    draw,
    measure,
    tolerance,
)
from heuristics.jit import inner, lean_kernel

_FAULT_WHILE_FILLING = 1e9
_LOOKS_FOR_A_FAULT = 8
"""While some row breaks a rule, a move draws up to this many more rows to find one."""


@lean_kernel
def fill(rules: RowRules, slots: Slots, rows: Ints, measures: Floats) -> None:
    """Give each duty that has no row yet to the one where it costs least, a legal one if it can.

    `measures` [row, measure] has two more rows to work in. No day has more duties than rows.
    """
    trial = measures[len(rows)]
    for row in range(len(rows)):
        measure(rules, slots.times, rows[row], measures[row])
    for day in range(rows.shape[1]):
        for slot in range(slots.first[day], slots.first[day] + slots.size[day]):
            if _has_row(rows, day, slot):
                continue
            best, least, tried_empty = -1, 0.0, False
            for row in range(len(rows)):
                empty = measures[row, ROWS] == 0
                if rows[row, day] == OFF and not (empty and tried_empty):
                    tried_empty |= empty
                    rows[row, day] = slot
                    measure(rules, slots.times, rows[row], trial)
                    rows[row, day] = OFF
                    rise = _FAULT_WHILE_FILLING * (trial[FAULTS] - measures[row, FAULTS])
                    for index in range(FAULTS):
                        rise += rules.cost[index] * (trial[index] - measures[row, index])
                    if best < 0 or rise < least:
                        best, least = row, rise
            rows[best, day] = slot
            measure(rules, slots.times, rows[best], measures[best])


@lean_kernel
def anneal(
    rules: RowRules,
    times: Ints,
    rows: Ints,
    measures: Floats,
    totals: Floats,
    state: Ints,
    moves: int,
    temperature: float,
    penalty: float,
) -> None:
    """Swap days between two rows, `moves` times. A fault, or a unit over a cap, costs `penalty`."""
    count, days = rows.shape
    new_one, new_other = measures[count], measures[count + 1]
    for _ in range(moves):
        one = draw(state, count)
        if totals[FAULTS] > 0.5:
            for _ in range(_LOOKS_FOR_A_FAULT):
                one = one if measures[one, FAULTS] else draw(state, count)
        other = (one + 1 + draw(state, count - 1)) % count
        first, style, extra = draw(state, days), draw(state, 10), -1
        end = first + 1
        if style < 3:
            # A second day of the same week can even out the hours of the first.
            extra = first // 7 * 7 + (first + 1 + draw(state, 6)) % 7
        elif style < 6:
            end = min(days, first + 2 + draw(state, 6 if style == 3 else 2))
        elif style == 6:
            end = days
        if _swap(rows, one, other, first, end, extra) == 0:
            continue
        measure(rules, times, rows[one], new_one)
        measure(rules, times, rows[other], new_other)
        rise = 0.0
        for index in range(MEASURES):
            change = new_one[index] + new_other[index] - measures[one, index]
            change -= measures[other, index]
            excess = totals[index] - (0.0 if index == FAULTS else rules.cap[index])
            rise += rules.cost[index] * change
            rise += penalty * (max(0.0, excess + change) - max(0.0, excess))
        if rise > 0 and (rise > 12 * temperature or rise > tolerance(state, temperature)):
            _swap(rows, one, other, first, end, extra)
            continue
        for index in range(MEASURES):
            totals[index] += new_one[index] - measures[one, index]
            totals[index] += new_other[index] - measures[other, index]
            measures[one, index], measures[other, index] = new_one[index], new_other[index]


@inner
def _has_row(rows: Ints, day: int, slot: int) -> bool:
    found = False
    for row in range(len(rows)):
        found |= rows[row, day] == slot
    return found


@inner
def _swap(rows: Ints, one: int, other: int, first: int, end: int, extra: int) -> int:
    """Returns on how many of the days the two rows differ."""
    changed = 0
    for step in range(first, end + (extra >= 0)):
        day = step if step < end else extra
        changed += rows[one, day] != rows[other, day]
        rows[one, day], rows[other, day] = rows[other, day], rows[one, day]
    return changed
