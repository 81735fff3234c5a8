"""How kernels are compiled: cached on disk, and without the GIL so that threads share the cores."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# Without the reference counts of numba's runtime, kernels compile faster, and threads that read the
# same arrays do not contend for their counters. In return such a kernel cannot allocate.
_LEAN = {"_nrt": False, "error_model": "numpy"}


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    return cast(F, _cached(function, numba.njit, nogil=True, error_model="numpy"))


def lean_kernel(function: F) -> F:
    """Compile a function that Python calls, and that works in the arrays it is given."""
    return cast(F, _cached(function, numba.njit, nogil=True, no_cfunc_wrapper=True, **_LEAN))


def c_callable(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a lean function now, for kernels to call through its `address`."""
    return _cached(function, partial(numba.cfunc, signature), **_LEAN)


def inner(function: F) -> F:
    """Compile a function that only lean kernels call."""
    dispatcher = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_LEAN)(function)
    resolve = dispatcher.get_call_template
    # numba would compile one more copy for each constant that an argument starts out as.
    dispatcher.get_call_template = lambda arguments, keywords: resolve(
        tuple(map(numba.types.unliteral, arguments)), keywords
    )
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    """Paste a function into its one caller. Each level of calls optimises all below it again."""
    return cast(F, numba.njit(inline="always", **_LEAN)(function))


def _cached(function: Any, decorator: Any, **options: Any) -> Any:
    try:
        return decorator(cache=True, **options)(function)
    except RuntimeError:  # Neither the package nor the user's cache folder is writable.
        return decorator(**options)(function)


@contextmanager
def while_compiling(manager: Callable[[], AbstractContextManager[object]]) -> Iterator[None]:
    """Enter `manager()` when this block first has to compile a kernel, and leave it at the end."""
    thread = threading.get_ident()
    entered: list[object] = []

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if threading.get_ident() == thread and not entered:
                entered.append(stack.enter_context(manager()))

        def on_end(self, _: object) -> None:
            return

    with ExitStack() as stack, event.install_listener("numba:compile", Listener()):
        yield
