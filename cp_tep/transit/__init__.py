"""Bus drivers' duties and rosters from a timetable. docs/transit.md is the manual."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cp_tep.transit.checker import Verdict, check
    from cp_tep.transit.exports import export
    from cp_tep.transit.files import read_plan, read_week, write_plan, write_week
    from cp_tep.transit.imports import import_week
    from cp_tep.transit.model import Plan, Week
    from cp_tep.transit.result import Result
    from cp_tep.transit.rules import Terms
    from cp_tep.transit.solver import solve

__all__ = [
    "Plan", "Result", "Terms", "Verdict", "Week", "check", "export", "import_week", "read_plan",
    "read_week", "solve", "write_plan", "write_week",
]  # fmt: skip

# Names load on first use, so that checking a plan loads no solver.
_HOMES = {
    "checker": ("Verdict", "check"),
    "exports": ("export",),
    "files": ("read_plan", "read_week", "write_plan", "write_week"),
    "imports": ("import_week",),
    "model": ("Plan", "Week"),
    "result": ("Result",),
    "rules": ("Terms",),
    "solver": ("solve",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
