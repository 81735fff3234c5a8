"""What a column can hold: how its cells become the values of a JSON file, and back."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from cp_tep.files.tables import calendar, numbers, words
from cp_tep.files.tables.sheet import DAY_ZERO, Cell, fold, in_german
from cp_tep.language import _

# Spreadsheets disagree about the days before it.
_FIRST_SAFE_DATE = "1900-03-01"
_CURRENCIES = "[€$£]|euro?"


@dataclass(frozen=True)
class Conventions:
    """How one sheet writes what could be read in two ways."""

    decimal_marks: str = ""
    day_first: bool | None = None
    day_zero: dt.date = DAY_ZERO


@dataclass(frozen=True, eq=False)
class Kind:
    read: Callable[[Cell, Conventions], Any]
    """Raises a `ValueError` whose message reads on from the cell's value."""
    write: Callable[[Any], Cell] = lambda value: value
    numeric: bool = False
    is_small: bool = False
    """Whether its numbers are never in the thousands."""
    is_date: bool = False
    textual: bool = False
    """Whether a lone dash is a value. Elsewhere people type it for an empty cell."""
    is_list: bool = False
    cell_format: str = "General"
    refers_to: str = ""
    """The key of the table whose ids it holds."""
    choices: tuple[object, ...] = ()
    """The values for a drop-down."""

    def of(self, table: str) -> Kind:
        """The same kind, holding ids of that table."""
        return replace(self, refers_to=table)

    def with_unit(self, units: str) -> Kind:
        """The same kind, whose cells may hold one of the `units`, a regular expression."""
        return replace(self, read=lambda c, given: self.read(numbers.without_unit(c, units), given))


def choice(**aliases: str) -> Kind:
    """One of some values. Each has its German word, then any others, with commas between them."""
    by_name = {fold(n): key for key, names in aliases.items() for n in (key, *names.split(","))}
    german = {key: names.partition(",")[0] for key, names in aliases.items()}
    return Kind(
        lambda cell, given: words.read_choice(cell, by_name, german),
        lambda key: german[key] if in_german() else key,
        choices=tuple(aliases),
    )


def _read_costs(cell: Cell, conventions: Conventions) -> int | list[int]:
    if isinstance(cell, str):
        for separator in (r"[;|/\n]|,\s", r"[,\s]+"):
            if len(parts := re.split(separator, cell)) == 7:
                return [
                    numbers.read_whole(part.strip(), conventions.decimal_marks) for part in parts
                ]
    try:
        return numbers.read_whole(cell, conventions.decimal_marks)
    except ValueError:
        raise ValueError(
            _("must be one whole number, or seven from Monday with ; between")
        ) from None


def _write_costs(cost: int | list[int]) -> Cell:
    return "; ".join(map(str, cost)) if isinstance(cost, list) else cost


def _read_date(cell: Cell, conventions: Conventions) -> str:
    return calendar.read_date(cell, conventions.day_first, conventions.day_zero)


def _write_date(date: str) -> Cell:
    return date if date < _FIRST_SAFE_DATE else dt.date.fromisoformat(date)


# The text format keeps the zeros of 007, and keeps 3-1 from becoming a date.
WORD = Kind(
    lambda cell, given: words.read_word(cell), words.write_word, textual=True, cell_format="@"
)
WORDS = replace(
    WORD, read=lambda cell, given: words.read_words(cell), write=words.write_words, is_list=True
)
WEEKDAYS = Kind(
    lambda cell, given: words.read_weekdays(cell), words.write_weekdays, cell_format="@"
)
NUMBER = Kind(lambda cell, given: numbers.read_number(cell, given.decimal_marks), numeric=True)
WHOLE = Kind(lambda cell, given: numbers.read_whole(cell, given.decimal_marks), numeric=True)
HOURS = Kind(lambda cell, given: numbers.read_hours(cell, given.decimal_marks), numeric=True)
MONEY = NUMBER.with_unit(_CURRENCIES)
COST = WHOLE.with_unit(_CURRENCIES)
KM = NUMBER.with_unit("km")
DEGREES = Kind(lambda cell, given: numbers.read_small(cell), numeric=True, is_small=True)
SHARE = Kind(lambda cell, given: numbers.read_share(cell), numeric=True, is_small=True)
COSTS = Kind(_read_costs, _write_costs)
DATE = Kind(_read_date, _write_date, is_date=True, cell_format="yyyy-mm-dd")
TIME = Kind(
    lambda cell, given: calendar.read_time(cell), dt.time.fromisoformat, cell_format="hh:mm"
)
END_TIME = replace(TIME, read=lambda cell, given: calendar.read_time(cell).replace("24:", "00:"))
_YES_OR_NO = choice(yes="ja,true,wahr,y,j,x,1", no="nein,false,falsch,n,0")
FLAG = Kind(
    lambda cell, given: _YES_OR_NO.read(cell, given) == "yes",
    lambda flag: _YES_OR_NO.write("yes" if flag else "no"),
    choices=(True, False),
)
