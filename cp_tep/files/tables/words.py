"""Ids, names and lists of them in a cell.

A cell's text is trimmed, and a list is split at commas. Text that this would change is written in
double quotes, as in JSON, so that every id reads back as it was.
"""

from __future__ import annotations

import datetime as dt
import json
import re
import unicodedata
from collections.abc import Iterable, Mapping

from cp_tep.errors import suggest
from cp_tep.files.tables.sheet import (
    Cell,
    fold,
    in_both_languages,
    in_german,
    is_comment,
    is_totals_label,
)
from cp_tep.language import _, weekday_text
from cp_tep.model.units import WEEKDAYS

_EMPTY_LISTS = ("(none)", "(keine)")
_SEPARATORS = ",;|\n\r"
_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_ITEM = re.compile(rf"\s*+({_QUOTED}(?=\s*+(?:[{_SEPARATORS}]|\Z))|[^{_SEPARATORS}]+)")
_LARGEST_EXACT_ID = 10**15

_DAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
)
_EVERY_DAY = ("all", "daily", "everyday", "alle", "taeglich")


def numbered_names(languages: Iterable[str], lengths: list[int], first: int) -> dict[str, int]:
    """The number of each name, and of its abbreviations to these `lengths`."""
    names = (pair for names in languages for pair in enumerate(names.split(), first))
    return {name[:length]: number for number, name in names for length in (*lengths, None)}


DAY_NUMBERS = {"tues": 1, "thur": 3, "thurs": 3, "sonnabend": 5} | numbered_names(
    _DAY_NAMES, [2, 3], 0
)


def read_word(cell: Cell) -> str:
    if isinstance(cell, str):
        return _unquoted(unicodedata.normalize("NFC", cell))
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        if abs(cell) < _LARGEST_EXACT_ID:
            return f"{cell:.15g}"
    elif isinstance(cell, dt.time) and not cell.second:
        return f"{cell:%H:%M}"  # Duty types are often named after their start.
    raise ValueError(_("is not text; format the cell as text and type it again"))


def write_word(text: str) -> str:
    return text if _is_plain(text) else _quoted(text)


def read_words(cell: Cell) -> list[str]:
    if not isinstance(cell, str):
        return [read_word(cell)]
    if cell.casefold() in _EMPTY_LISTS:
        return []
    items = (item.strip() for item in _ITEM.findall(unicodedata.normalize("NFC", cell).strip()))
    return [item if (text := _decoded(item)) is None else text for item in items if item]


def write_words(texts: Iterable[str]) -> str:
    return ", ".join(_item(text) for text in texts) or _EMPTY_LISTS[in_german()]


def read_choice(cell: Cell, choices: Mapping[str, str], german: Mapping[str, str]) -> str:
    """The choice that a cell names; `choices` are keyed by their folded names."""
    if (name := fold(str(cell).removesuffix(".0"))) not in choices:
        remedy = suggest(str(cell), in_both_languages(german.keys(), german.values()))
        raise ValueError(_("is not known; {remedy}", remedy=remedy))
    return choices[name]


def read_weekdays(cell: Cell) -> list[str]:
    """Days and ranges of days, in English or German: "Mo-Fr, So"."""
    text = str(cell).casefold()
    if text in _EMPTY_LISTS:
        return []
    if fold(text) in _EVERY_DAY:
        return list(WEEKDAYS)
    days: list[str] = []
    ranges = re.sub(r" ?(?:[-\u2013\u2014]|\bbis\b|\bto\b) ?", "-", " ".join(text.split()))
    for part in filter(None, re.split(r"[ ,;|/+&]|\b(?:and|und)\b", ranges)):
        ends = [DAY_NUMBERS.get(fold(name), -1) for name in part.split("-")]
        if -1 in ends or len(ends) > 2:
            days.clear()
            break
        days += [WEEKDAYS[(ends[0] + step) % 7] for step in range((ends[-1] - ends[0]) % 7 + 1)]
    if not days:
        raise ValueError(_('is not a list of weekdays; write it like "mon-fri, sun"'))
    return days


def write_weekdays(days: list[str]) -> str:
    names = [weekday_text(DAY_NUMBERS[day]) for day in days] if in_german() else days
    if len(days) > 2 and ",".join(days) in ",".join(WEEKDAYS):
        return f"{names[0]}-{names[-1]}"
    return write_words(names)


def _item(text: str) -> str:
    clashes = text.casefold() in _EMPTY_LISTS or re.search(f'^"|[{_SEPARATORS}]', text)
    return _quoted(text) if clashes else write_word(text)


def _is_plain(text: str) -> bool:
    if not text or text != text.strip() or not text.isprintable() or is_comment(text):
        return False
    if is_totals_label(text):
        return False
    return unicodedata.is_normalized("NFC", text) and _unquoted(text) == text


def _quoted(text: str) -> str:
    readable = text.isprintable() and unicodedata.is_normalized("NFC", f'"{text}')
    return json.dumps(text, ensure_ascii=not readable)


def _unquoted(text: str) -> str:
    """Quotes around text that needs none, such as a nickname, belong to it."""
    inner = _decoded(text)
    return text if inner is None or _is_plain(inner) else inner


def _decoded(text: str) -> str | None:
    if not text.startswith('"') or not re.fullmatch(_QUOTED, text):
        return None
    try:
        return str(json.loads(text).encode().decode())  # Half a surrogate pair fails here.
    except ValueError:
        return None
