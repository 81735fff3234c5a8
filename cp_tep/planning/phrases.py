"""Lists of names and of days, in the reader's language."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence
from itertools import groupby

from cp_tep.language import _, current_language, day_text
from cp_tep.model import Inspector
from cp_tep.planning.entries import InstanceEntry


def listed(words: Sequence[str]) -> str:
    """`a, b and c`."""
    if len(words) < 2:
        return "".join(words)
    return _("{others} and {last}", others=", ".join(words[:-1]), last=words[-1])


def person(inspector: Inspector) -> str:
    """`P1 (Ada)`, or the id alone."""
    return f"{inspector.id} ({inspector.name})" if inspector.name else inspector.id


def key_text(key: str) -> str:
    """A key as it is in English, and else by its title in a workbook."""
    if current_language() == "en":
        return key
    from cp_tep.files.workbook.layout import title_of

    return title_of(key)


def key_of(entry: InstanceEntry) -> str:
    """The entry's key, marked as a fair share if it is one."""
    key = key_text(entry.field)
    return _("the fair share for {key}", key=key) if entry.is_fair_share else key


def owner_text(entry: InstanceEntry) -> str:
    """An id, or a target by its number from 1, as the checker counts them."""
    return _("target {n}", n=int(entry.owner) + 1) if entry.table == "targets" else entry.owner


def days_text(dates: Iterable[dt.date]) -> str:
    """The dates in order; three or more in a row are given by the first and the last."""
    words = []
    for _offset, pairs in groupby(enumerate(sorted(dates)), lambda p: p[1].toordinal() - p[0]):
        run = [day_text(date) for _index, date in pairs]
        words += run if len(run) < 3 else [_("{first} to {last}", first=run[0], last=run[-1])]
    return listed(words)
