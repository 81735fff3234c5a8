"""The problem's shared rows and resource rows, block by block, and their charges.

Rows read the tours through few columns, which keeps them sparse and lets a solver round and branch:

- `tally`: a tally's number, and 1 if its amounts are not whole and it loads rows upwards;
- `count`, of the duties that a block's rows cannot tell apart: the first such duty's key.

A penalised row has a column `slack`, which is its cost in parts of 1/n. With the whole number
b = floor(n * (base + 0.5)), the integer column `charge` keeps

    n * charge >= b + the sum of its slacks - (n - 1)

and so is at best floor(base + the costs + 0.5). This is exact wherever some n makes all numbers
whole, as for costs by the hour. Real costs, as of the toll secured, are never overstated.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cp_tep.linear.program import NO_INDEX, Builder, ranges
from cp_tep.linear.restriction import Restriction
from heuristics.problem import HARD, Flags, Floats, Ints, Problem, Rows
from heuristics.tourlist import tour_tallies

_EXACT_PARTS = 120  # Costs are by the hour, and a limit may lie at half a minute.
_PARTS_A_REAL_ROW = 128  # Rounding all slacks down then loses at most 1/128 together.
_TALLY_STEPS = 2.0**22  # of the most that one tour adds to a tally
_ROW_STEPS = 2.0**24  # of a real row's largest coefficient
_LARGEST = 2.0**51  # Sums of whole numbers up to here are exact.


class Entries(NamedTuple):
    """Coefficients of the program's columns in the problem's rows."""

    row: Ints
    column: Ints
    coefficient: Floats

    def where(self, kept: Flags) -> Entries:
        return Entries(self.row[kept], self.column[kept], self.coefficient[kept])


def add_rows(
    builder: Builder, restriction: Restriction, tours: Ints, duties: list[Ints], whole: bool
) -> Floats:
    """Add the rows that can be exceeded. `tours` are the first columns.

    `duties` has the columns [G, D, K + 1] for each side of the problem. Returns [R] what each row
    was multiplied by.
    """
    rows, room = restriction.problem.rows, restriction.room
    by_side = zip(*map(_term_entries, restriction.problem.sides, duties), strict=True)
    tallies, terms = _Tallies(restriction, tours), Entries(*map(np.concatenate, by_side))
    live = tallies.most_load() + _by_row(terms, np.maximum(terms.coefficient, 0), rows) > room
    live[: rows.first_shared] = False
    terms = terms.where(live[terms.row])
    parts = [tallies.entries(builder, live, whole), terms.where(terms.row >= rows.first_resource)]
    for block in rows.blocks:
        if rows.first_shared <= block.rows.start < rows.first_resource:
            own = terms.where((block.rows.start <= terms.row) & (terms.row < block.rows.stop))
            parts.append(_through_counts(builder, block.name, own))
    entries = Entries(*map(np.concatenate, zip(*parts, strict=True)))

    index, limit, scale = np.full(len(room), NO_INDEX), room.copy(), np.ones(len(room))
    priced = live & (rows.cost != HARD)
    parts = [entries.where(~priced[entries.row])]
    if len(rows.charge_base) and not restriction.alone:
        charged, limit[priced], scale[priced] = _Charges(rows, priced, entries, room).add(
            builder, whole
        )
        parts += charged
    for block in rows.blocks:
        kept = block.rows.start + np.flatnonzero(live[block.rows.start : block.rows.stop])
        index[kept] = builder.add_rows(block.name, kept, limit[kept])
    for row, column, coefficient in parts:
        builder.add_entries(index[row], column, coefficient)
    return scale


class _Tallies:
    """What the listed tours add to the tallies that load some row."""

    def __init__(self, restriction: Restriction, tours: Ints) -> None:
        self._problem = problem = restriction.problem
        count, part = len(problem.tallies.unit), restriction.part
        tally, amount = tour_tallies(problem, tours)
        tour, _ = at = np.nonzero((amount > 0) & (np.diff(problem.tallies.start) > 0)[tally])
        codes, line = np.unique(tally[at] * len(tours) + tour, return_inverse=True)
        self._tally, self._tour = np.divmod(codes, max(len(tours), 1))
        self._amount = np.bincount(line, amount[at], len(codes))
        self._real = np.bincount(self._tally, self._amount % 1, count) > 0
        if self._real.any():  # A row's tallies need steps of like size, or rounding swamps some.
            self._real[problem.entry_tally[problem.tallies.factor % 1 != 0]] = True
        self._largest = np.zeros(count)
        np.maximum.at(self._largest, self._tally, self._amount)
        cells = len(part.groups) * (part.last - part.first)
        self._most_tours = np.minimum(np.bincount(self._tally, minlength=count), cells)

    def most_load(self) -> Floats:
        """[R] the most that the tallies can add to each row."""
        tallies, most = self._problem.tallies, self._largest * self._most_tours
        loads = np.maximum(tallies.factor, 0) * most[self._problem.entry_tally]
        return np.asarray(np.bincount(tallies.row, loads, len(self._problem.rows.limit)), float)

    def entries(self, builder: Builder, live: Flags, whole: bool) -> Entries:
        """Add the columns that the `live` [R] rows read. With `whole`, they err towards ease."""
        tallies, of_entry = self._problem.tallies, self._problem.entry_tally
        used = live[tallies.row] & (self._most_tours[of_entry] > 0)
        row, factor, of_entry = tallies.row[used], tallies.factor[used], of_entry[used]
        codes = 2 * of_entry + (self._real[of_entry] & (factor > 0))
        codes, read = np.unique(codes, return_inverse=True)
        tally, upwards = np.divmod(codes, 2)
        line, term = ranges(self._tally.searchsorted(tally), self._tally.searchsorted(tally + 1))
        real, largest = self._real[tally], self._largest[tally]
        step = np.where(real & whole, largest / _TALLY_STEPS, 1)
        amount = self._amount[term] / step[line]
        if whole:
            amount = np.where(upwards[line], np.floor(amount), np.ceil(amount))
        most = np.ceil(largest / step) * self._most_tours[tally]
        keys, terms = np.column_stack([tally, upwards]), (line, self._tour[term], amount)
        columns = builder.add_sums("tally", keys, terms, most, integer=~real)
        return Entries(row, columns[read], factor * step[read])


def _term_entries(problem: Problem, duty: Ints) -> Entries:
    """How the duties load rows."""
    terms, of_term = problem.terms, problem.term_group
    group, day, kind = np.nonzero(duty[..., :-1] != NO_INDEX)
    term, at = ranges(group.searchsorted(of_term), group.searchsorted(of_term + 1))
    group, day, kind = group[at], day[at], kind[at]
    load = terms.factor[term, day] * terms.tables[terms.table[term], day, kind]
    return Entries(terms.row[term], duty[group, day, kind], load.astype(float)).where(load != 0)


def _through_counts(builder: Builder, name: str, entries: Entries) -> Entries:
    """The same loads, with one count for all duties whose columns are multiples of each other."""
    if not len(entries.row):
        return entries
    load = entries.coefficient.astype(np.int64)
    duties, duty = np.unique(entries.column, return_inverse=True)
    multiple = _by_line(np.gcd, duty, load)
    # A random linear map to 64 bits tells columns apart.
    marks = np.random.default_rng(0).integers(2**63, size=np.ptp(entries.row) + 1)
    digest = _by_line(np.add, duty, load // multiple[duty] * marks[entries.row - entries.row.min()])
    _, first, count = np.unique(digest, return_index=True, return_inverse=True)
    multiple //= _by_line(np.gcd, count, multiple)[count]
    terms, most = (count, duties, multiple), np.bincount(count, multiple)
    counts = builder.add_sums(f"count_{name}", duties[first], terms, most, integer=True)
    stand_ins = Entries(entries.row, counts[count[duty]], load / multiple[duty])
    return stand_ins.where(first[count[duty]] == duty)


class _Charges:
    """The `priced` [R] rows in money. Those that no column loads are part of the base."""

    def __init__(self, rows: Rows, priced: Flags, entries: Entries, room: Floats) -> None:
        self.row, entries = np.flatnonzero(priced), entries.where(priced[entries.row])
        self.line, self.column = self.row.searchsorted(entries.row), entries.column
        self.charge = rows.charge[rows.penalised.searchsorted(self.row)]
        self.coefficient = entries.coefficient * rows.cost[entries.row]
        self.limit = room[self.row] * rows.cost[self.row]
        self.cost, self.base = rows.cost[self.row], rows.charge_base + 0.5 + 1e-9

    def add(self, builder: Builder, whole: bool) -> tuple[list[Entries], Floats, Floats]:
        """Add slacks and charges. Returns the rows' entries and limits, and their multipliers."""
        line, charge, count = self.line, self.charge, len(self.base)
        size = abs(self.limit) + self._by_row(abs(self.coefficient) * builder.most[self.column])
        parts, exact = self._exact_parts()
        if whole:
            wanted = _PARTS_A_REAL_ROW * np.bincount(charge, minlength=count)
            allowed = _LARGEST // (abs(self.base) + np.bincount(charge, size, count) + 1)
            parts = np.where(exact, parts, np.maximum(1, np.minimum(wanted, allowed)))
        own, rounded = parts[charge], whole & ~exact[charge]
        largest = np.zeros(len(own))
        np.maximum.at(largest, line, abs(self.coefficient))
        finest = np.minimum(_ROW_STEPS / np.maximum(largest, 1e-9), _LARGEST / (size + 1))
        finest = np.minimum(finest / own, _ROW_STEPS)
        steps = np.where(rounded & (largest > 0), np.maximum(1, np.floor(finest)), 1)
        coefficient, room = self.coefficient * (own * steps)[line], self.limit * own * steps
        coefficient = np.where(exact[charge[line]], coefficient.round(), coefficient)
        coefficient = np.where(rounded[line], np.floor(coefficient), coefficient)
        room = np.where(exact[charge], room.round(), room)
        room = np.where(rounded, np.ceil(room) + steps - 1, room)

        def slack_at(load: Floats) -> Floats:
            slack = np.maximum(self._by_row(load) - room, 0) / steps
            return np.where(rounded, np.ceil(slack), slack)

        start = slack_at(coefficient * builder.start[self.column])
        most = slack_at(np.maximum(coefficient, 0) * builder.most[self.column])
        slacks = builder.add_columns("slack", self.row, start, most=most)
        base = np.where(exact | whole, np.floor(self.base * parts), self.base)
        now, top = ((base + np.bincount(charge, each, count)) // parts for each in (start, most))
        keys = np.arange(count)
        charges = builder.add_columns("charge", keys, now, -1, base // parts, top, integer=True)
        rows = builder.add_rows("rounding", keys, parts - (exact | whole) - base)
        builder.add_entries(rows[charge], slacks)
        builder.add_entries(rows, charges, -parts)
        loads = Entries(self.row[line], self.column, coefficient)
        return [loads, Entries(self.row, slacks, -steps)], room, self.cost * own * steps

    def _exact_parts(self) -> tuple[Floats, Flags]:
        """[charges] the least n that makes all numbers whole, or 1; and whether there is one."""
        numbers = _EXACT_PARTS * np.append(self.coefficient, self.limit)
        owner, count = np.append(self.charge[self.line], self.charge), len(self.base)
        fractions = abs(numbers - numbers.round()) > 1e-14 * abs(numbers)
        exact = np.bincount(owner, fractions, count) == 0
        common = np.full(count, _EXACT_PARTS)
        np.gcd.at(common, owner, (numbers.round() % _EXACT_PARTS).astype(np.int64))
        return np.where(exact, _EXACT_PARTS / common, 1), exact

    def _by_row(self, amounts: Floats) -> Floats:
        return np.asarray(np.bincount(self.line, amounts, len(self.row)), float)


def _by_row(entries: Entries, amounts: Floats, rows: Rows) -> Floats:
    return np.asarray(np.bincount(entries.row, amounts, len(rows.limit)), float)


def _by_line(operation: np.ufunc, line: Ints, numbers: Ints) -> Ints:
    """The `numbers` of each line, reduced by an `operation` to which 0 is neutral."""
    result = np.zeros(line.max() + 1, np.int64)
    operation.at(result, line, numbers)
    return result
