"""The legend of a leave calendar, which says what its codes stand for."""

from __future__ import annotations

import re
from collections.abc import Collection

from cp_tep.files.column_mapping import cell_text
from cp_tep.files.leave.codes import Codes
from cp_tep.files.people import StaffIndex, Who
from cp_tep.files.tables.sheet import Cell, fold
from cp_tep.files.tables.table import is_figure

_EXPLAINED = re.compile(
    r"(?:^|(?<=[\s,;(]))([^\s,;=:(]{1,5}) ?[=:] ?(.+?)(?=[,;]|\s+[^\s,;=:]{1,5} ?[=:]|$)"
)
_LONGEST_LEGEND = 500
_LONGEST_CODE = 5
_LEGENDS = ("legende", "legend", "key", "zeichenerklaerung", "abkuerzungen")
_MOST_CELLS = 30


def legend_in(
    cells: list[Cell], marks: Collection[str], staff: StaffIndex, codes: Codes
) -> dict[str, str] | None:
    """What a row such as "U | Urlaub" or "U = Urlaub, K = krank" explains; None if it is no legend.

    One of its codes must be known, or be among the `marks` under the sheet's days.
    """
    texts = [cell_text(cell)[:_LONGEST_LEGEND] for cell in cells if cell not in ("", "=")]
    if not 0 < len(texts) <= _MOST_CELLS or any(staff.knows(Who("", t)) for t in texts[:3]):
        return None
    is_titled = fold(texts[0]) in _LEGENDS
    texts = texts[is_titled:]
    pairs = [pair for text in texts for pair in _EXPLAINED.findall(text)]
    pairs = pairs or _side_by_side(texts, codes)
    if any(code in marks or codes.meaning(code) for code, _text in pairs):
        return {code: text.strip() for code, text in pairs}
    return {} if is_titled else None


def _side_by_side(texts: list[str], codes: Codes) -> list[tuple[str, str]]:
    """Each code with the cell beside it, if the row holds nothing else."""
    if not texts or len(texts) % 2:
        return []
    # "Urlaub | U" explains a code, but "Eva Roth | U" is someone's leave.
    if len(texts[0]) > len(texts[1]) and not codes.meaning(texts[0]):
        return []
    beside = zip(texts[::2], texts[1::2], strict=True)
    pairs = [(min(pair, key=len), max(pair, key=len)) for pair in beside]
    fit = (
        len(c) <= _LONGEST_CODE and len(t) > max(len(c), 3) and not is_figure(t) for c, t in pairs
    )
    return pairs if all(fit) else []
