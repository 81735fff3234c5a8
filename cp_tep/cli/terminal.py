"""Printing. Users' text stays text: no markup is read, and no control character is passed on.

Each argument of `say` and `tell` is one line. A line break inside it is shown as an escape, so that
a name cannot pose as a line of ours. Line breaks before and after it make empty lines.
"""

from __future__ import annotations

import errno
import json
import os
import re
import sys
import textwrap
from collections.abc import Iterable, Sequence

from cp_tep.errors import InputError

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_LINE_LENGTH = 100


def printable(text: object) -> str:
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], str(text))


def say(*lines: object) -> None:
    """A result, on standard output. A reader who has left does not change the exit code."""
    try:
        print(_joined(lines), flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second.
            fault = f"cannot be written ({error.strerror}); send it elsewhere"
            raise InputError(fault, "standard output") from error


def tell(*lines: object) -> None:
    """Progress, a warning or an error, on standard error. Losing it must not end a run."""
    try:
        print(_joined(lines), file=sys.stderr, flush=True)
    except OSError:
        return


def say_json(data: object) -> None:
    say(*json.dumps(data, indent=2).splitlines())


def say_paragraph(text: str) -> None:
    say(*textwrap.wrap(text, _LINE_LENGTH))


def say_table(rows: Iterable[Sequence[object]], left: int = 1) -> None:
    """Rows in columns; the first `left` of them are aligned left, the others right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (
            cell.ljust(width) if index < left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        say("  ".join(padded).rstrip())


def figure(value: float | None) -> str:
    return "-" if value is None else f"{value:,.0f}"


def percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.2f} %"


def _joined(lines: Iterable[object]) -> str:
    texts = (str(line) for line in lines)
    return "\n".join(t.replace(core := t.strip("\n"), printable(core), 1) for t in texts)
