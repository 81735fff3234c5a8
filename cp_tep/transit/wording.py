"""Small parts of messages."""

import warnings
from collections.abc import Sequence

from cp_tep.errors import InputWarning, quote


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(ids: Sequence[str], noun: str) -> str:
    """Like `3 trips (first "a")`."""
    return f"{counted(len(ids), noun)} ({'first ' if len(ids) > 1 else ''}{quote(ids[0])})"


def warn(text: str) -> None:
    warnings.warn(text, InputWarning, stacklevel=2)
