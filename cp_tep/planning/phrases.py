"""Lists of names and of days, in the reader's language."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Sequence
from itertools import groupby

from cp_tep.language import _, day_text
from cp_tep.model import Inspector


def listed(words: Sequence[str]) -> str:
    """`a, b and c`."""
    if len(words) < 2:
        return "".join(words)
    return _("{others} and {last}", others=", ".join(words[:-1]), last=words[-1])


def person(inspector: Inspector) -> str:
    """`P1 (Ada)`, or the id alone."""
    return f"{inspector.id} ({inspector.name})" if inspector.name else inspector.id


def days_text(dates: Iterable[dt.date]) -> str:
    """The dates in order; three or more in a row are given by the first and the last."""
    words = []
    for _offset, pairs in groupby(enumerate(sorted(dates)), lambda p: p[1].toordinal() - p[0]):
        run = [day_text(date) for _index, date in pairs]
        words += run if len(run) < 3 else [_("{first} to {last}", first=run[0], last=run[-1])]
    return listed(words)
