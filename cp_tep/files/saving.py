"""The file of a long run's result. A save that fails must neither end the run nor lose its work."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from cp_tep.errors import InputError, InputWarning
from cp_tep.files.atomic import is_stream, write_or_divert
from cp_tep.language import _

SAVED_LATER = "The run goes on, and saves again later"

_Result = TypeVar("_Result")


class ResultFile(Generic[_Result]):
    """`write(result, path)` writes it. `path` changes if the final save takes another name."""

    def __init__(self, path: Path, write: Callable[[_Result, Path], object]) -> None:
        self.path, self._write = path, write
        self._saved: _Result | None = None

    def save_interim(self, result: _Result) -> None:
        """A failure is only a warning. A pipe gets nothing but the final result."""
        if is_stream(self.path):
            return
        try:
            self._write(result, self.path)
            self._saved = result
        except InputError as error:
            warnings.warn(f"{error}. {SAVED_LATER}", InputWarning, stacklevel=2)

    def save_final(self, result: _Result) -> None:
        """Under another name, with a warning, if the file stays open in another program."""
        if result is self._saved:
            return
        wanted, self.path = self.path, write_or_divert(partial(self._write, result), self.path)
        if self.path != wanted:
            text = _(
                "{wanted} is open in another program, so the result is in {file}; close the "
                "file before the next run",
                wanted=wanted,
                file=self.path,
            )
            warnings.warn(text, InputWarning, stacklevel=2)
