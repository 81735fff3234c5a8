"""An integer program as arrays: maximise `value @ x` for `lower <= A @ x <= upper`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heuristics.problem import Flags, Floats, Ints

NO_INDEX = -1

_KEYS_AT_ONCE = 50_000  # No other thread runs during `tolist`, not even for Ctrl-C.
_ROUNDING = 1e-12  # of the size of a row's terms


class Family(NamedTuple):
    """The columns or rows of one kind, from `first` on. Each has a line of `keys` as its name."""

    kind: str
    first: int
    keys: Ints

    @property
    def span(self) -> slice:
        return slice(self.first, self.first + len(self.keys))


@dataclass(frozen=True)
class Program:
    """The entries of A are sorted by row, and then by column."""

    value: Floats  # [columns]
    least: Floats  # [columns]
    most: Floats  # [columns]
    integer: Flags  # [columns] whether a solver must see to it that the column is whole
    start: Floats  # [columns] the point that stands for the plan that the program was built around
    lower: Floats  # [rows] -inf, or equal to `upper`
    upper: Floats  # [rows]
    row: Ints  # [entries]
    column: Ints  # [entries]
    coefficient: Floats  # [entries]
    columns: tuple[Family, ...]
    rows: tuple[Family, ...]

    def broken_rows(self, point: Floats) -> Ints:
        """The rows that `point` [columns] does not keep."""
        terms = self.coefficient * point[self.column]
        load, size = (np.bincount(self.row, each, len(self.upper)) for each in (terms, abs(terms)))
        slack = np.minimum(_ROUNDING * size, 0.5)
        return np.flatnonzero((load < self.lower - slack) | (load > self.upper + slack))

    def with_artificials(self, rows: Ints, keys: Ints, penalty: Floats) -> Program:
        """With last columns that lower the loads of these rising `rows`, at a `penalty` a unit."""
        count, after_row = len(rows), np.searchsorted(self.row, rows, side="right")
        return replace(
            self,
            value=np.append(self.value, -penalty),
            least=np.pad(self.least, (0, count)),
            most=np.pad(self.most, (0, count), constant_values=np.inf),
            integer=np.pad(self.integer, (0, count)),
            start=np.pad(self.start, (0, count)),
            row=np.insert(self.row, after_row, rows),
            column=np.insert(self.column, after_row, len(self.value) + np.arange(count)),
            coefficient=np.insert(self.coefficient, after_row, -1),
            columns=(*self.columns, Family("artificial", len(self.value), _lines(keys))),
        )


def names(families: tuple[Family, ...]) -> list[str]:
    """Such as `tour_3_0_1_7_7`, in the order of the program. Negative keys are left out."""
    return [
        "_".join([family.kind, *(str(number) for number in key if number >= 0)])
        for family in families
        for first in range(0, len(family.keys), _KEYS_AT_ONCE)
        for key in family.keys[first : first + _KEYS_AT_ONCE].tolist()
    ]


def ranges(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """All pairs (i, n) with `first[i] <= n < end[i]`, as two arrays."""
    sizes = end - first
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) + (end - sizes.cumsum())[owner]


class Builder:
    """Collects a program family by family. Each `add_...` returns the new indices."""

    def __init__(self) -> None:
        self.value, self.least, self.most, self.start = np.zeros((4, 0))
        self._lower, self._upper = np.zeros((2, 0))
        self._integer = np.zeros(0, bool)
        self._prefix = ""
        self._columns: list[Family] = []
        self._rows: list[Family] = []
        self._entries = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]

    @contextmanager
    def prefixed(self, prefix: str) -> Iterator[None]:
        """The kinds that are added in this block begin with that."""
        self._prefix = prefix
        yield
        self._prefix = ""

    def add_columns(
        self,
        kind: str,
        keys: Ints,
        start: ArrayLike,
        value: ArrayLike = 0,
        least: ArrayLike = 0,
        most: ArrayLike = 1,
        integer: ArrayLike = False,
    ) -> Ints:
        """One column for each line of `keys`. The other arguments are broadcast."""
        first, count = len(self.value), len(keys)
        self._columns.append(Family(self._prefix + kind, first, _lines(keys)))
        self.start = np.append(self.start, np.full(count, start, float))
        self.value = np.append(self.value, np.full(count, value, float))
        self.least = np.append(self.least, np.full(count, least, float))
        self.most = np.append(self.most, np.full(count, most, float))
        self._integer = np.append(self._integer, np.full(count, integer, bool))
        return first + np.arange(count)

    def add_rows(self, kind: str, keys: Ints, limit: ArrayLike, equal: bool = False) -> Ints:
        """One row for each line of `keys`, whose load is at most `limit`, or `equal` to it."""
        first, count = len(self._upper), len(keys)
        self._rows.append(Family(self._prefix + kind, first, _lines(keys)))
        self._upper = np.append(self._upper, np.full(count, limit, float))
        self._lower = np.append(self._lower, np.full(count, limit if equal else -np.inf, float))
        return first + np.arange(count)

    def add_entries(self, row: ArrayLike, column: ArrayLike, coefficient: ArrayLike = 1) -> None:
        """The arguments are broadcast. Entries in one place add up; NO_INDEX is left out."""
        row, column, coefficient = np.broadcast_arrays(row, column, coefficient)
        kept = (row != NO_INDEX) & (column != NO_INDEX) & (coefficient != 0)
        self._entries.append((row[kept], column[kept], coefficient[kept]))

    def add_sums(
        self,
        kind: str,
        keys: Ints,
        terms: tuple[Ints, Ints, ArrayLike],
        most: ArrayLike = 1,
        integer: ArrayLike = False,
    ) -> Ints:
        """Columns that equal sums of others. A term is its sum's line, a column and a factor."""
        line, column, factor = terms
        start = np.bincount(line, self.start[column] * np.asarray(factor), len(keys))
        sums = self.add_columns(kind, keys, start, most=most, integer=integer)
        rows = self.add_rows(f"sum_{kind}", keys, 0, equal=True)
        self.add_entries(rows[line], column, factor)
        self.add_entries(rows, sums, -1)
        return sums

    def finish(self) -> Program:
        """The program."""
        row, column, coefficient = map(np.concatenate, zip(*self._entries, strict=True))
        width = max(len(self.value), 1)
        places, place = np.unique(row * width + column, return_inverse=True)
        return Program(
            *(self.value, self.least, self.most, self._integer, self.start),
            *(self._lower, self._upper, places // width, places % width),
            np.bincount(place, coefficient, len(places)).astype(float),
            tuple(self._columns),
            tuple(self._rows),
        )


def _lines(keys: Ints) -> Ints:
    return keys[:, None] if keys.ndim == 1 else keys
