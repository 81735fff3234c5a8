"""The names of files, and what their endings say."""

from __future__ import annotations

import os
import re
from pathlib import Path

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath
from cp_tep.language import _

CSV_ENDINGS = (".csv", ".tsv")
WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".ods", ".xls", ".xlsb")
"""The last two are known only so that the message can say how to save them."""
_LONGEST_STEM_BYTES = 120


def ending(path: StrPath) -> str:
    return Path(path).suffix.lower()


def name_of(path: StrPath) -> str:
    """The name of what a file or folder holds. Its own name need not be valid text."""
    name = Path(os.path.realpath(path)).name if is_folder(path) else Path(path).stem
    return name.encode(errors="replace").decode()


def file_stem(name: str) -> str:
    """A name fit for a file in one folder, whatever it holds."""
    stem = re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", name).encode(errors="replace")
    return stem[:_LONGEST_STEM_BYTES].decode(errors="ignore").strip(". ") or "instance"


def is_folder(path: StrPath) -> bool:
    # Unlike Path.is_dir, this is False for a name that is too long or may not be looked at.
    return os.path.isdir(path)  # noqa: PTH112


def names_folder(path: StrPath) -> bool:
    """Whether `path` is a folder, or a new name without an ending."""
    return is_folder(path) or not (ending(path) or os.path.lexists(path))


def require_plan_ending(path: StrPath) -> None:
    """Refuse an ending under which a plan would be read as something that we do not write."""
    _refuse_others(path, (".xlsx", ".csv"), _("end the name in .json, .xlsx or .csv"))


def require_instance_ending(path: StrPath) -> None:
    remedy = _("end the name in .json or .xlsx, or name a folder for CSV files")
    _refuse_others(path, (".xlsx",), remedy)


def _refuse_others(path: StrPath, written: tuple[str, ...], remedy: str) -> None:
    if ending(path) in CSV_ENDINGS + WORKBOOK_ENDINGS and ending(path) not in written:
        raise InputError(
            _("cannot be written as {ending}; {remedy}", ending=ending(path), remedy=remedy), path
        )
