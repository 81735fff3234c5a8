"""What a scan notes about a sheet, and the XML parser that both formats use."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from cp_tep.errors import InputError, quote
from cp_tep.files import limits
from cp_tep.files.csv_text import long_cell
from cp_tep.files.tables.sheet import DAY_ZERO, NoValue, column_letters
from cp_tep.language import N_, _, number

Attributes = dict[str, str]
Spot = tuple[int, int]
"""A row and a column, both from 0."""

ERROR = NoValue(N_("shows an error instead of a value; mend its formula or type the value"))
SHORT_TEXT = 200


@dataclass
class SheetScan:
    """What calamine does not tell about one sheet."""

    name: str
    room: int
    """The cells that the sheets before it have left."""
    day_zero: dt.date = DAY_ZERO
    height: int = 0
    width: int = 0
    no_value: dict[Spot, NoValue] = field(default_factory=dict)
    digits: dict[Spot, int] = field(default_factory=dict)
    """Where a number is shown with leading zeros, and to how many digits."""
    merged: dict[Spot, Spot] = field(default_factory=dict)
    """The first and the last corner of each merged cell."""
    negative: dict[Spot, str] = field(default_factory=dict)
    """Formatted as h:mm, minus 4:30 would come as the time 19:30."""
    characters: int = 0
    is_ods: bool = False

    @property
    def label(self) -> str:
        return _("sheet {name}", name=quote(self.name))

    def hold(self, characters: int) -> None:
        self.characters += characters
        if self.characters > limits.SHEET_LENGTH:
            raise InputError(
                _(
                    "{label} has more than the limit of {limit} characters; remove the text that "
                    "is repeated",
                    label=self.label,
                    limit=number(limits.SHEET_LENGTH),
                )
            )

    def reach(self, row: int, column: int) -> None:
        if row < self.height and column < self.width:
            return
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height * self.width > self.room:
            raise InputError(
                _(
                    "{label} reaches to row {height}, column {width}, past the limit of {limit} "
                    "cells; delete the stray cells far from the table",
                    label=self.label,
                    height=self.height,
                    width=column_letters(min(self.width, 2**20) - 1),
                    limit=number(limits.CELLS),
                )
            )


def refuse_long_text(data: bytes) -> None:
    """Neither a text nor a tag holds a "<", and parsers take quadratic time for a long tag."""
    step = 4 * limits.CELL_LENGTH  # The most bytes that as many characters take.
    if any(data.find(b"<", at, at + step) < 0 for at in range(0, len(data) - step, step)):
        raise InputError(long_cell())


def parse(
    data: bytes,
    start: Callable[[str, Attributes], None],
    text: Callable[[str], None] | None = None,
    end: Callable[[str], None] | None = None,
) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("it declares a document type")

    refuse_long_text(data)
    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.Parse(data, True)
