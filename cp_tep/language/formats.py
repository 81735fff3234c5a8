"""Dates and numbers as the current language writes them.

English dates are ISO, as in the files. The other languages follow Babel's locale data.
"""

from __future__ import annotations

import datetime as dt
from functools import cache

from cp_tep.language.messages import current_language

_NO_VALUE = "\u2013"
_A_MONDAY = dt.date(2024, 1, 1)


def number(value: float | None, digits: int = 0, zeros: bool = False) -> str:
    """`1,234.5` or `1.234,5`; a dash for None. `zeros` keeps all `digits` decimals."""
    if value is None:
        return _NO_VALUE
    text = f"{value:z,.{digits}f}"
    return _localised(text.rstrip("0").rstrip(".") if digits and not zeros else text)


def percent(share: float | None, digits: int = 1) -> str:
    """`12.5 %` or `12,5 %` for a share of 0.125; a dash for None."""
    return _NO_VALUE if share is None else _localised(f"{100 * share:z.{digits}f}\u00a0%")


def date_text(date: dt.date) -> str:
    """`2027-03-01` or `01.03.2027`."""
    return date.isoformat() if current_language() == "en" else _formatted(date, "medium")


def day_text(date: dt.date) -> str:
    """`Mon 2027-03-01` or `Mo 01.03.2027`."""
    return f"{weekday_text(date.weekday())} {date_text(date)}"


def month_text(date: dt.date) -> str:
    """`March 2027` or `März 2027`."""
    return f"{date:%B %Y}" if current_language() == "en" else _formatted(date, "LLLL y")


def weekday_text(weekday: int) -> str:
    """`Mon` or `Mo` for 0."""
    date = _A_MONDAY + dt.timedelta(weekday)
    return date.ctime()[:3] if current_language() == "en" else _formatted(date, "ccc")


def _formatted(date: dt.date, pattern: str) -> str:
    from babel.dates import format_date

    return format_date(date, pattern, current_language())


def _localised(english: str) -> str:
    language = current_language()
    return english if language == "en" else english.translate(_symbols(language))


@cache
def _symbols(language: str) -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord(","): get_group_symbol(language), ord("."): get_decimal_symbol(language)}
