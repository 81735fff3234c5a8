"""CSV as people save it, and CSV in which a spreadsheet finds no formula."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from cp_tep.errors import InputError
from cp_tep.files import limits
from cp_tep.files.atomic import StrPath
from cp_tep.files.text import read_text

if TYPE_CHECKING:
    from _csv import Reader

Line = tuple[int, list[str]]
"""The number of the line on which a row begins, and its cells."""

_DELIMITERS = ",;\t|"
_SAMPLE_LENGTH = 2**16
_BLOCK_LENGTH = 2**20
_SAMPLE_ROWS = 40
_DECLARED = re.compile(r'"?sep=(.)"?[,;]*(?=[\r\n])', re.IGNORECASE)
_CUT_FIGURES = re.compile(r"\d+[;\t|][-\d;\t|]*")
# A spreadsheet would run such text; an apostrophe in front stops it.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def read_csv(path: StrPath, is_heading: Callable[[str], object] | None = None) -> Iterator[Line]:
    """The rows of a file in any common encoding and with any common delimiter."""
    text = read_text(path)
    return parse_csv(text, path, find_delimiter(text, is_heading))


def parse_csv(text: str, source: object, delimiter: str) -> Iterator[Line]:
    """The rows that are not empty, with their cells trimmed."""
    if "\0" in text:
        raise InputError("is not a text file; save it as CSV", source)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    reader = _reader(text.rstrip("\x1a"), delimiter)
    line = 1
    try:
        for row in reader:
            if any(cells := list(map(str.strip, row))):
                marked = "'" in (joined := "".join(cells)) or "=" in joined
                yield line, list(map(_unguarded, cells)) if marked else cells
            line = reader.line_num + 1
    except csv.Error as error:
        remedy = 'close the quote, and write a quote inside a cell as ""'
        raise InputError(f"line {line}: not valid CSV ({error}); {remedy}", source) from None


def find_delimiter(text: str, is_heading: Callable[[str], object] | None = None) -> str:
    """The delimiter that shows the most known headings, or else the most even rows."""
    if declared := _DECLARED.match(text):
        return declared[1] if declared[1] in _DELIMITERS else ","

    def fit(delimiter: str) -> tuple[int, int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(islice(_reader(text[:_SAMPLE_LENGTH], delimiter), _SAMPLE_ROWS))
        # Cut at its decimal commas, the row 0,2;0,6 would look like the hours 0, 20 and 6.
        whole = [row for row in rows if not any(map(_CUT_FIGURES.fullmatch, row))]
        known = [sum(bool(is_heading(c)) for c in row) for row in whole] if is_heading else []
        widths = Counter(len(row) for row in rows if len(row) > 1)
        count, width = max(((n, w) for w, n in widths.items()), default=(0, 0))
        return max(known, default=0), count, width

    return max(_DELIMITERS, key=fit)


def format_csv(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    """Rows as text. `parse_csv` reads `=1+1` back as it was given."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(map(_guarded, row) for row in rows)
    return text.getvalue()


def _reader(text: str, delimiter: str) -> Reader:
    # The module's own limit is below a long list of sections, and can only be set for all.
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))
    if '" ' in text:
        text = _unpadded(text, delimiter)
    return csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True)


def _lines(text: str) -> Iterator[str]:
    """A block at a time, since a `StringIO` takes four bytes for each character."""
    begin = 0
    while begin < len(text):
        end = text.find("\n", begin + _BLOCK_LENGTH) + 1 or len(text)
        yield from io.StringIO(text[begin:end], newline="")
        begin = end


def _unpadded(text: str, delimiter: str) -> str:
    """Without the spaces that follow quoted cells in a file aligned by hand."""
    edge = f"[^{re.escape(delimiter)}\r\n]"
    return re.sub(f'(?<!{edge})( *+"(?:[^"]++|"")*+") *+', r"\1", text)


def _guarded(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def _unguarded(cell: str) -> str:
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    return found[1] if (found := _TEXT_FORMULA.fullmatch(cell)) else cell
