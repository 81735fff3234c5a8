"""Numbers in a cell, with a decimal point or a decimal comma."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Iterable

from cp_tep.files.tables.sheet import Cell
from cp_tep.language import _

_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"(?P<whole>[-+]?[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:(?P=mark)\d{3})*)"
    r"(?:(?!(?P=mark))[.,](?P<fraction>\d+))?",
    re.ASCII,
)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_DURATION = re.compile(r"(-?)(\d{1,6}):([0-5]\d)(?::00)?")
_ACCOUNTING = re.compile(r"((?:\d.*)?\d) ?-|\((\d[\d.,:]*)\)")
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")
_LONGEST = 40


def read_number(cell: Cell, marks: str) -> float:
    """A number. `marks` holds the decimal marks that the sheet is seen to use."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return _tidy(cell)
    text = _bare(cell) if isinstance(cell, str) else ""
    either = _EITHER.fullmatch(text)
    if either and len(marks) != 1:
        small, large = text.replace(",", ".") + "0", text.replace(either[1], "")
        fault = _("could be a fraction or thousands; write {small} or {large}")
        raise ValueError(fault.format(small=small, large=large))
    if _PLAIN.fullmatch(text) and (not either or either[1] == marks):
        return _finite(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return _finite(
            f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['fraction'] or 0}"
        )
    raise ValueError(_("is not a number; write it like 7.5 or 7,5"))


def read_small(cell: Cell) -> float:
    """A number that is never in the thousands, such as a latitude."""
    return read_number(cell, "," if "," in str(cell) else ".")


def read_whole(cell: Cell, marks: str) -> int:
    either = isinstance(cell, str) and _EITHER.fullmatch(_bare(cell))
    if either and not marks:
        marks = "," if either[1] == "." else "."
    if (number := read_number(cell, marks)) % 1:
        raise ValueError(_("must be a whole number; round it"))
    return int(number)


def read_share(cell: Cell) -> float:
    if isinstance(cell, str) and cell.endswith("%"):
        return round(read_small(cell[:-1].strip()) / 100, 15)
    return read_small(cell)


def read_hours(cell: Cell, marks: str) -> float:
    """Hours as a number, or as a length of time such as 7:30."""
    if isinstance(cell, dt.time):
        cell = dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, dt.timedelta):
        return round(cell.total_seconds()) / 3600
    if isinstance(cell, str):
        cell = _bare(re.sub(r"(?i)(?<=[\d-])\s?(h|std\.?|hours|stunden)$", "", cell))
        if found := _DURATION.fullmatch(cell):
            return (int(found[2]) * 60 + int(found[3])) / (-60 if found[1] else 60)
    return read_number(cell, marks)


def decimal_marks(cells: Iterable[Cell]) -> str:
    """The decimal marks in numbers that can be read only one way.

    A file's delimiter is no evidence: a German spreadsheet writes 1.012 between commas too.
    """
    seen: set[str] = set()
    for text in _figures(cells):
        if _EITHER.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            seen.update({".": ",", ",": "."}.get(grouped["mark"], ""))
        elif _PLAIN.fullmatch(text):
            seen.update(mark for mark in ".," if mark in text)
    return "".join(sorted(seen))


def doubtful_fraction(cells: Iterable[Cell], mark: str) -> str | None:
    """A number such as 1.234, which is a fraction only because `mark` is the decimal mark."""
    doubtful = (text for text in _figures(cells) if mark in text and _EITHER.fullmatch(text))
    return min(doubtful, default=None)


def _figures(cells: Iterable[Cell]) -> set[str]:
    """The texts that are more than digits, without a unit behind them."""
    texts = {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}
    return {_bare(str(without_unit(text, "[%€$£]|km|h"))) for text in texts}


def number_text(number: float) -> str:
    """Text that reads back as the same number anywhere: 1.234 gets a fourth decimal."""
    text = repr(number)
    return text + "0" if _EITHER.fullmatch(text) else text


def _bare(text: str) -> str:
    """With plain signs and spaces, and with accounting's 4,5- and (4.5) as -4,5 and -4.5."""
    text = text.translate(_TYPOGRAPHY) if len(text) < _LONGEST else ""
    negative = _ACCOUNTING.fullmatch(text)
    return f"-{negative[1] or negative[2]}" if negative else text


def without_unit(cell: Cell, units: str) -> Cell:
    """A cell without one of the `units`, a regular expression, before or after its number."""
    if not isinstance(cell, str) or len(cell) >= _LONGEST:
        return cell
    return re.sub(rf"(?i)^(?:{units})\s?|(?:,-)?\s?(?:{units})$", "", cell)


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(_("is too large; write a smaller number"))
    return _tidy(number)


def _tidy(number: float) -> float:
    """So that a message quotes 7, not 7.0."""
    return int(number) if number % 1 == 0 and abs(number) < 2**53 else number
