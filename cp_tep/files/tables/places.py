"""Validating what was read from tables, with faults named by sheet, row and column."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from cp_tep.errors import InputError
from cp_tep.faults import Fault, Location, describe
from cp_tep.files.tables.columns import Table
from cp_tep.files.tables.sheet import Sheet
from cp_tep.files.tables.table import Faults, TableRow
from cp_tep.validation import R, validate


class Places:
    """The row from which each part of a document came."""

    def __init__(self, faults: Faults) -> None:
        self.faults = faults
        self._entries: dict[Location, tuple[TableRow, str | None]] = {}
        self._sheets: dict[Location, Sheet] = {}
        self._messages: dict[Location, str] = {}

    def note(self, location: Location, entry: TableRow, key: str | None = None) -> None:
        """An entry's keys lie under `location`; or, given a `key`, that one cell lies there."""
        self._entries[location] = entry, key

    def note_sheet(self, location: Location, sheet: Sheet) -> None:
        """The list at `location` holds the rows of a sheet."""
        self._sheets[location] = sheet

    def note_message(self, location: Location, message: str) -> None:
        """What to say of a fault there; "" if it has been reported."""
        self._messages[location] = message

    def validate(self, kind: type[R], data: dict[str, Any]) -> R:
        """`data` as a record, or an `InputError` with its faults and those of the cells."""
        try:
            record = validate(kind, data, word=lambda fault, _: self.word(fault))
        except InputError as error:
            faults = dict.fromkeys(filter(None, [*self.faults, *error.faults]))
            raise InputError(faults, self.faults.source) from None
        self.faults.raise_any()
        return record

    def word(self, fault: Fault) -> str:
        """The fault with its place, or "" if it only follows from one that is reported."""
        location = fault.location
        if location in self._sheets:
            return f"{self._sheets[location].place()}: {fault.message}"
        for length in range(len(location), -1, -1):
            if location[:length] in self._messages:
                return self._messages[location[:length]]
            if location[:length] in self._entries:
                entry, key = self._entries[location[:length]]
                steps = [step for step in location[length:] if isinstance(step, str)]
                key = key or ".".join(steps) or None
                return "" if key in entry.faulty else f"{entry.place(key)}: {fault.message}"
        return describe(fault, None)


def restore_ids(
    entries: list[TableRow], table: Table, known: Mapping[str, Collection[str]]
) -> None:
    """Spell references as the only id that fits is spelled: EARLY as Early, and 7 as 007.

    `known` holds the ids of each table that is referred to.
    """
    for column in table.columns:
        ids = known.get(column.kind.refers_to, ())
        counts = Counter(map(loose_id, ids))
        full = {loose_id(name): name for name in ids if counts[loose_id(name)] == 1}
        for values in (entry.values for entry in entries if ids and column.key in entry.values):
            given = values[column.key]
            names = [full.get(loose_id(n), n) for n in (given if column.kind.is_list else [given])]
            values[column.key] = names if column.kind.is_list else names[0]


def loose_id(name: str) -> str:
    return (name.lstrip("0") or "0") if name.isdecimal() else name.casefold()
