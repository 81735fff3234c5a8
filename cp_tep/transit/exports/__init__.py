"""A plan for people: Gantt charts and a workbook."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath
from cp_tep.transit.exports.gantt import write_charts
from cp_tep.transit.exports.workbook import write_workbook
from cp_tep.transit.model import Plan, Week

Writer = Callable[[Week, Plan, StrPath], None]

_WRITERS: dict[str, Writer] = {".html": write_charts, ".xlsx": write_workbook}


def export(week: Week, plan: Plan, path: StrPath) -> None:
    """Write Gantt charts (.html) or a workbook (.xlsx)."""
    writer_for(path)(week, plan, path)


def writer_for(path: StrPath) -> Writer:
    if writer := _WRITERS.get(Path(path).suffix.lower()):
        return writer
    raise InputError(f"has no known ending; use {' or '.join(_WRITERS)}", path)
