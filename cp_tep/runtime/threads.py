"""Work in parallel, for kernels and solvers that release the GIL.

All threads are daemons. Those of `ThreadPoolExecutor` are not, so an engine that hangs in one would
keep Python from ending.
"""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from contextvars import copy_context
from typing import ParamSpec, TypeVar

_P = ParamSpec("_P")
_Item = TypeVar("_Item")
_Tool = TypeVar("_Tool")
_Result = TypeVar("_Result")


def in_thread(
    function: Callable[_P, _Result], *args: _P.args, **kwargs: _P.kwargs
) -> Future[_Result]:
    """Start a call in a thread of its own. The future gets its result or its error.

    The call sees the caller's context variables, such as the language of messages.
    """
    future: Future[_Result] = Future()

    def call() -> None:
        try:
            future.set_result(function(*args, **kwargs))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=copy_context().run, args=[call], name="cp-tep", daemon=True).start()
    return future


def parallel_map(
    function: Callable[[_Item], _Result], items: Iterable[_Item], workers: int
) -> list[_Result]:
    """`function` of each item, in the items' order, on at most `workers` threads."""
    return parallel_map_with(range(workers), lambda _, item: function(item), items)


def parallel_map_with(
    tools: Sequence[_Tool], function: Callable[[_Tool, _Item], _Result], items: Iterable[_Item]
) -> list[_Result]:
    """`function(tool, item)` for each item, on one thread for each tool, such as a workspace.

    The calling thread works with the first tool. After an error no further item is begun, and the
    error is raised once those in progress have ended.
    """
    waiting = deque(enumerate(items))
    results: dict[int, _Result] = {}

    def take() -> tuple[int, _Item] | None:
        with suppress(IndexError):
            return waiting.popleft()
        return None

    def work(tool: _Tool) -> None:
        try:
            for index, item in iter(take, None):
                results[index] = function(tool, item)
        finally:
            waiting.clear()

    others = [in_thread(work, tool) for tool in tools[1 : len(waiting)]]
    try:
        work(tools[0])
    finally:
        wait(others)
    for other in others:
        other.result()
    return [results[index] for index in range(len(results))]
