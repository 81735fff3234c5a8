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
from cp_tep.files.text import long_line, read_text
from cp_tep.language import _, number

if TYPE_CHECKING:
    from _csv import Reader

Line = tuple[int, list[str]]
"""The number of the line on which a row begins, and its cells."""

_DELIMITERS = ",;\t|"
_SAMPLE_LENGTH = 2**16
_BLOCK_LENGTH = 2**20
_SAMPLE_ROWS = 40
_LINE_END = re.compile(r"\r\n?|\n")
_DECLARED = re.compile(r'"?sep=(.)"?[,;]*(?=[\r\n])', re.IGNORECASE)
_CUT_FIGURES = re.compile(r"\d+[;\t|][-\d;\t|]*")
# A spreadsheet would run such text, also after trimming it; an apostrophe in front stops it.
_FORMULA = re.compile(r"['\s\u200b-\u200f\u2060\ufeff]*+[=+\-@\uff1d\uff0b\uff0d\uff20]|'*+[\t\r]")
_UNREADABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def read_csv(path: StrPath, is_heading: Callable[[str], object] | None = None) -> Iterator[Line]:
    """The rows of a file in any common encoding and with any common delimiter."""
    text = read_text(path)
    return parse_csv(text, path, find_delimiter(text, is_heading))


def parse_csv(
    text: str, source: object, delimiter: str, most_columns: int = limits.COLUMNS
) -> Iterator[Line]:
    """The rows that are not empty, with their cells trimmed.

    A row that is too long is refused before it is split, and so costs no memory.
    """
    if "\0" in text:
        raise InputError(_("is not a text file; save it as CSV"), source)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    line, length = 1, 0

    def measured(lines: Iterable[str]) -> Iterator[str]:
        nonlocal length
        for each in lines:
            if (length := length + len(each)) > limits.LINE_LENGTH:
                raise long_line(line, source)
            yield each

    reader = _reader(measured(_lines(text.rstrip("\x1a"), delimiter)), delimiter)
    try:
        for row in reader:
            if len(row) > most_columns:
                fault = _(
                    "line {line}: has more than the limit of {limit} columns; remove unused ones",
                    line=line,
                    limit=number(most_columns),
                )
                raise InputError(fault, source)
            if length > limits.CELL_LENGTH and max(map(len, row)) > limits.CELL_LENGTH:
                raise InputError(f"{_('row {row}', row=line)}: {long_cell()}", source)
            if any(cells := list(map(str.strip, row))):
                marked = "'" in (joined := "".join(cells)) or "=" in joined
                yield line, list(map(_unguarded, cells)) if marked else cells
            line, length = reader.line_num + 1, 0
    except csv.Error as error:
        fault = _(
            "line {line}: not valid CSV ({error}); close the quote, and write a quote inside a "
            'cell as ""',
            line=line,
            error=error,
        )
        raise InputError(fault, source) from None


def long_cell() -> str:
    fault = _("a cell has more than the limit of {limit} characters; shorten it")
    return fault.format(limit=number(limits.CELL_LENGTH))


def find_delimiter(text: str, is_heading: Callable[[str], object] | None = None) -> str:
    """The delimiter that shows the most known headings, or else the most even rows."""
    if declared := _DECLARED.match(text):
        return declared[1] if declared[1] in _DELIMITERS else ","

    def fit(delimiter: str) -> tuple[int, int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            sample = _lines(text[:_SAMPLE_LENGTH], delimiter)
            rows.extend(islice(_reader(sample, delimiter), _SAMPLE_ROWS))
        # Cut at its decimal commas, the row 0,2;0,6 would look like the hours 0, 20 and 6.
        whole = [row for row in rows if not any(map(_CUT_FIGURES.fullmatch, row))]
        known = [sum(bool(is_heading(c)) for c in row) for row in whole] if is_heading else []
        widths = Counter(len(row) for row in rows if len(row) > 1)
        count, width = max(((n, w) for w, n in widths.items()), default=(0, 0))
        return max(known, default=0), count, width

    return max(_DELIMITERS, key=fit)


def format_csv(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    """Rows as text. `parse_csv` reads `=1+1` back as it was given.

    A control character, which would make the file unreadable, becomes the replacement character.
    """
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(map(_guarded, row) for row in rows)
    return text.getvalue()


def _reader(lines: Iterable[str], delimiter: str) -> Reader:
    # The module's own limit is below a long list of sections, and can only be set for all.
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)


def _lines(text: str, delimiter: str) -> Iterator[str]:
    """A block at a time, since a `StringIO` takes four bytes for each character.

    A line that is far past the limit is cut, and so is still past it.
    """
    if '" ' in text:
        text = _unpadded(text, delimiter)
    begin = 0
    while begin < len(text):
        latest = begin + _BLOCK_LENGTH + limits.LINE_LENGTH + 2
        found = _LINE_END.search(text, begin + _BLOCK_LENGTH, latest)
        end = found.end() if found else latest
        yield from io.StringIO(text[begin:end], newline="")
        begin = end


def _unpadded(text: str, delimiter: str) -> str:
    """Without the spaces that follow quoted cells in a file aligned by hand."""
    edge = f"[^{re.escape(delimiter)}\r\n]"
    return re.sub(f'(?<!{edge})( *+"(?:[^"]++|"")*+") *+', r"\1", text)


def _guarded(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = _UNREADABLE.sub("\ufffd", cell)
    return f"'{text}" if _FORMULA.match(text) else text


def _unguarded(cell: str) -> str:
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    return found[1] if (found := _TEXT_FORMULA.fullmatch(cell)) else cell
