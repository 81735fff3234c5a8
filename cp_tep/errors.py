"""The errors that a user can mend, and the wording they share."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral
from typing import Any

from cp_tep.language import _

_LONGEST_QUOTE = 60
_ENCODER = json.JSONEncoder(ensure_ascii=False, default=str, skipkeys=True)
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")


class InputError(ValueError):
    """Bad input or usage.

    Parameters
    ----------
    faults
        One text or several. Each names a place, what is wrong there, and the remedy. The attribute
        of this name is always a tuple.
    source
        The file that they were found in, or None.
    """

    def __init__(self, faults: str | Iterable[str], source: object = None) -> None:
        self.faults = (faults,) if isinstance(faults, str) else tuple(faults)
        self.source = None if source is None else str(source)
        self._heading = _("{n} faults", n=len(self.faults))  # In the language of the faults.
        super().__init__(self.faults, self.source)

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> list[str]:
        """The message: one line for a single fault, else a heading and a line for each."""
        prefix = f"{self.source}: " if self.source else ""
        if len(self.faults) == 1:
            return [prefix + self.faults[0]]
        return [prefix + self._heading, *(f"  {f}" for f in self.faults)]


class InputWarning(UserWarning):
    """Input that was read, but perhaps not as its author meant."""


class SolverError(RuntimeError):
    """An engine failed through no fault of the input."""


def quote(value: object) -> str:
    """A user's value as it would stand in JSON, cut short if it is long."""
    text = ""
    for piece in _ENCODER.iterencode(value):
        if len(text := text + piece) > _LONGEST_QUOTE:
            return text[: _LONGEST_QUOTE - 3] + "..."
    return text


def require_at_least(name: str, value: Any, kind: type, least: int) -> None:
    """For a caller's argument; `kind` is `Real` or `Integral`."""
    if not (isinstance(value, kind) and value >= least):  # type: ignore[operator]
        whole = _("{name} {value} must be a whole number of at least {least}")
        fault = (
            whole if kind is Integral else _("{name} {value} must be a number of at least {least}")
        )
        raise InputError(fault.format(name=name, value=quote(value), least=least))


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else the first few."""
    by_fold = {name.casefold(): name for name in known}
    word = word[:_LONGEST_QUOTE].casefold()
    unpadded = _LEADING_ZEROS.sub("", word)
    padded = [name for name in by_fold if _LEADING_ZEROS.sub("", name) == unpadded]
    longer = sorted((name for name in by_fold if name.startswith(f"{word}_")), key=len)
    if near := padded or longer or get_close_matches(word, by_fold, n=1, cutoff=0.55):
        return _("did you mean {name}?", name=quote(by_fold[near[0]]))
    if not by_fold:
        return _("none is defined; add it")
    names = [quote(name) for name in list(by_fold.values())[:16]]
    return _("use one of {names}", names=", ".join(names + ["..."] * (len(by_fold) > len(names))))
