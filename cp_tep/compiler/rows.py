"""Rows as the families of rules state them, and their assembly into arrays and named blocks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cp_tep.compiler.controls import ControlTable
from cp_tep.compiler.options import Entry, Goal
from heuristics.problem import HARD, Block, Flags, Floats, Ints, Rows, Tallies, Terms


class Term(NamedTuple):
    """Each tour of `group` loads the row with `factor[day] * table[day, duty_type]`.

    With chosen crews, the inspectors are groups too, numbered after the vehicles.
    """

    group: int
    table: Ints
    factor: Ints


@dataclass(frozen=True, eq=False)
class Charge:
    """A part of the objective that is rounded once: `base` plus the costs of its rows."""

    base: float = 0.0
    whole: bool = False
    """Whether it is a whole number before it is rounded."""


@dataclass(slots=True)
class Row:
    """The `factors` times their `tallies`, plus the `terms`, add up to at most `limit`."""

    rule: str
    entry: Entry | None
    limit: float
    unit: float = 1
    """The load of about one control, duty or tour."""
    scale: float = 1
    """The load that counts as 1 in the instance."""
    step: int = 1
    """Every load is a multiple of it, so a hard limit is rounded down to one."""
    tallies: Sequence[int] | Ints = ()
    factors: Sequence[float] | Floats = ()
    terms: Sequence[Term] = ()
    cost: float = HARD
    charge: Charge | None = None
    redundant: bool = False
    """Whether it is a cut: another row of the same entry implies it for whole plans."""
    resource: bool = False
    """Whether the roster DP of its one group keeps it."""


class Measures:
    """The measures that depend on a control's time, as rules ask for them."""

    def __init__(self, controls: ControlTable) -> None:
        self.controls, self.timetable = controls, controls.timetable
        self._sections = controls.sections
        self._amounts: list[tuple[Ints, Floats]] = []
        """Of each measure: the patterns that count for it, and their amounts [sites, patterns]."""

    def add(self, amount: Floats, counted: Flags | bool = True) -> int:
        """Take the amount [sites, Q] of the patterns that are `counted`. Returns the measure."""
        patterns = np.flatnonzero(np.broadcast_to(counted, amount.shape[1]))
        patterns = patterns[amount[:, patterns].any(axis=0)]
        self._amounts.append((patterns, amount[:, patterns]))
        return len(self._amounts) + 1

    def tally(self, measure: Ints | int, section: Ints) -> Ints:
        """The tallies of that measure on those sections."""
        return measure * self._sections + section

    def arrays(self, rows: list[Row], first_row: int) -> Tallies:
        """The tallies, for `rows` that are numbered from `first_row`."""
        counts = np.zeros((len(self._amounts), len(self.controls.patterns)), bool)
        for index, (patterns, _) in enumerate(self._amounts):
            counts[index, patterns] = True
        measure = np.argsort(~counts, axis=0, kind="stable")[: counts.sum(axis=0).max()].T
        amount = np.zeros((len(self.controls.section_of), *measure.shape))
        unit, position = [np.ones(2 * self._sections)], counts.cumsum(axis=0) - 1
        for index, (patterns, own) in enumerate(self._amounts):
            amount[:, patterns, position[index, patterns]] = own
            own = own[: self._sections]
            unit.append(np.maximum(own.sum(axis=1) / np.maximum((own > 0).sum(axis=1), 1), 1e-9))
        units = np.concatenate(unit)
        loaded = [each for each in rows if len(each.tallies)]
        tally = np.concatenate([np.zeros(0, np.int64), *(each.tallies for each in loaded)])
        factor = np.concatenate([np.zeros(0), *(each.factors for each in loaded)])
        row = first_row + np.repeat(np.arange(len(rows)), [len(each.tallies) for each in rows])
        order = np.argsort(tally, kind="stable")
        start: Ints = np.searchsorted(tally[order], np.arange(len(units) + 1))
        patterned = self.controls.pattern, np.ascontiguousarray(measure + 2)
        return Tallies(self._sections, *patterned, amount, units, start, row[order], factor[order])


def in_blocks(rows: Iterable[Row], goal: Goal) -> list[Row]:
    """The rows as `goal` wants them: shared ones first, and those of one rule together."""
    kept = []
    for row in rows:
        if row.charge:
            kept += [row] * goal.scored
        elif (cost := goal.cost(row.entry) if row.entry else HARD) == HARD:
            kept.append(replace(row, limit=row.limit // row.step * row.step))
        elif not row.redundant:
            charge = Charge(whole=cost % row.unit == 0)
            kept.append(replace(row, cost=cost / row.unit, charge=charge))
    return sorted(kept, key=lambda row: (row.resource, row.rule))


def row_arrays(rows: list[Row], point_block: Block, constant: float) -> Rows:
    """The point rows, each a hard limit of 1, and after them `rows`.

    The `constant` of the objective, a whole number, becomes a charge without rows.
    """
    first, blocks = len(point_block.rows), [point_block]
    for (_, rule), own in groupby(rows, key=lambda row: (row.resource, row.rule)):
        start = blocks[-1].rows.stop
        blocks.append(Block(rule, range(start, start + len(list(own)))))
    charges = {charge: n for n, charge in enumerate({r.charge: 0 for r in rows if r.charge})}
    if constant:
        charges[Charge(-constant, whole=True)] = len(charges)

    def after_points(of_a_point: Any, others: list[Any]) -> NDArray[Any]:
        values = np.full(first + len(others), of_a_point)
        values[first:] = others
        return values

    return Rows(
        first_shared=first,
        first_resource=first + sum(not row.resource for row in rows),
        limit=after_points(1.0, [row.limit for row in rows]),
        cost=after_points(HARD, [row.cost for row in rows]),
        unit=after_points(1.0, [row.unit for row in rows]),
        redundant=after_points(False, [row.redundant for row in rows]),
        blocks=tuple(blocks),
        penalised=first + np.flatnonzero([row.charge is not None for row in rows]),
        charge=np.array([charges[row.charge] for row in rows if row.charge], np.int64),
        charge_base=np.array([charge.base for charge in charges], float),
        rounding_gain=0.5 * sum(not charge.whole for charge in charges),
    )


def term_arrays(rows: list[Row], first_row: int, owners: range, days: int, types: int) -> Terms:
    """The terms that the groups `owners` have in `rows`, which are numbered from `first_row`."""
    groups = len(owners)
    terms = [
        (2 * (term.group - owners.start) + row.resource, number, term)
        for number, row in enumerate(rows, first_row)
        for term in row.terms
        if term.group in owners
    ]
    terms.sort(key=lambda each: each[:2])
    tables = {id(term.table): term.table for *_, term in terms}
    table_index = {key: index for index, key in enumerate(tables)}
    starts = np.searchsorted([key for key, *_ in terms], np.arange(2 * groups + 1))
    return Terms(
        start=starts[::2].copy(),
        first_resource=starts[1::2].copy(),
        row=np.array([number for _, number, _ in terms], np.int64),
        factor=np.array([term.factor for *_, term in terms], np.int64).reshape(-1, days),
        table=np.array([table_index[id(term.table)] for *_, term in terms], np.int64),
        tables=np.array(list(tables.values()), np.int64).reshape(-1, days, types),
    )
