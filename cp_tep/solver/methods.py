"""The methods by name. Each is a function of a `Run`, imported when it is needed."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from cp_tep.errors import InputError, quote, suggest

if TYPE_CHECKING:
    from cp_tep.solver.run import Run

METHODS = {
    "auto": "cp_tep.solver.pipeline:auto",
    "greedy": "cp_tep.solver.pipeline:greedy",
    "lns": "cp_tep.solver.pipeline:lns",
    "cpsat": "cp_tep.solver.warm_cpsat:cpsat",
    "mip": "cp_tep.mip.integrated:mip",
    "price-and-branch": "cp_tep.mip.integrated:price_and_branch",
    "coarse-to-fine": "cp_tep.mip.integrated:coarse_to_fine",
    "sequential": "cp_tep.mip.sequential:sequential",
}


def require_method(name: str) -> None:
    if name not in METHODS:
        raise InputError(f"method {quote(name)} does not exist; {suggest(name, METHODS)}")


def load_method(name: str) -> Callable[[Run], None]:
    module, _, function = METHODS[name].partition(":")
    method: Callable[[Run], None] = getattr(import_module(module), function)
    return method
