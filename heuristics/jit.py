"""How kernels are compiled: cached on disk, and without the GIL so that threads share the cores."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
