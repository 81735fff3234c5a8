"""Kinds of cell that only a month's tables have."""

from __future__ import annotations

import re
from typing import Any

from cp_tep.files.tables import kinds
from cp_tep.files.tables.kinds import Conventions, Kind
from cp_tep.files.tables.sheet import Cell
from cp_tep.files.tables.words import read_words, write_words
from cp_tep.language import _

_WISH_WORDS = kinds.choice(low="niedrig,gering", normal="normal,mittel", high="hoch")


def _read_wish_cost(cell: Cell, conventions: Conventions) -> Any:
    if not isinstance(cell, str) or re.search(r"\d", cell):
        return kinds.COST.read(cell, conventions)
    try:
        return _WISH_WORDS.read(cell, conventions)
    except ValueError:
        raise ValueError(_("must be low, normal, high or a whole number")) from None


def _read_counts(cell: Cell, conventions: Conventions) -> list[int]:
    parts: list[Any] = read_words(cell) if isinstance(cell, str) else [cell]
    try:
        return [kinds.WHOLE.read(part, conventions) for part in parts]
    except ValueError:
        raise ValueError(_("must be whole numbers with ; between them, like 70; 64")) from None


ANY = Kind(lambda cell, _conventions: cell, textual=True)
FIXED_KIND = kinds.choice(
    leave="Urlaub,holiday,vacation",
    sick="krank",
    unpaid="unbezahlt",
    off="frei,day off",
    duty="Dienst",
)
WISH_COST = Kind(
    _read_wish_cost,
    lambda cost: _WISH_WORDS.write(cost) if isinstance(cost, str) else cost,
    choices=_WISH_WORDS.choices,
)
COUNTS = Kind(
    _read_counts, lambda counts: "; ".join(map(str, counts)) or write_words(()), cell_format="@"
)
