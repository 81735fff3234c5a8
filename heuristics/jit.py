"""How kernels are compiled: cached on disk, and without the GIL so that threads share the cores."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from heuristics.kernel_cache import cache_for

if numba.config.DISABLE_JIT:
    raise ImportError("the kernels run only compiled; unset NUMBA_DISABLE_JIT")

F = TypeVar("F", bound=Callable[..., Any])

# Without the reference counts of numba's runtime, kernels compile faster, and threads that read the
# same arrays do not contend for their counters. In return such a kernel cannot allocate.
_LEAN = {"_nrt": False, "error_model": "numpy"}


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    return cast(F, _cached(numba.njit(nogil=True, error_model="numpy")(function)))


def lean_kernel(function: F) -> F:
    """Compile a function that Python calls, and that works in the arrays it is given."""
    return cast(F, _cached(numba.njit(nogil=True, no_cfunc_wrapper=True, **_LEAN)(function)))


def inner(function: F) -> F:
    """Compile a function that only lean kernels call."""
    return cast(F, _without_wrappers(function))


def inlined(function: F) -> F:
    """The same for a small one in a hot loop, whose machine code goes into each caller."""
    return cast(F, _without_wrappers(function, forceinline=True))


def pasted(function: F) -> F:
    """Paste a function into its one caller. Each level of calls would optimise all below again."""
    return cast(F, numba.njit(inline="always", **_LEAN)(function))


def _without_wrappers(function: Callable[..., Any], **options: bool) -> Any:
    flags = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **options, **_LEAN}
    dispatcher = numba.njit(**flags)(function)
    resolve = dispatcher.get_call_template
    # numba would compile one more copy for each constant that an argument starts out as.
    dispatcher.get_call_template = lambda arguments, keywords: resolve(
        tuple(map(numba.types.unliteral, arguments)), keywords
    )
    return dispatcher


def _cached(compiler: Any) -> Any:
    compiler._cache = cache_for(compiler.__wrapped__)
    return compiler


@contextmanager
def while_compiling(manager: Callable[[], AbstractContextManager[object]]) -> Iterator[None]:
    """Enter `manager()` when a kernel is first compiled during this block, and leave it at the end.

    That may be in another thread, since numba compiles or loads only one kernel at a time.
    """
    pending, lock = [manager], threading.Lock()

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            with lock:
                if pending:
                    stack.enter_context(pending.pop()())

        def on_end(self, _: object) -> None:
            return

    with ExitStack() as stack, event.install_listener("numba:compile", Listener()):
        try:
            yield
        finally:
            with lock:
                pending.clear()
