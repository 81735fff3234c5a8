"""The main program of a job's process.

The first message on standard input is the job, and a second is the request to stop. The end of the
input means that the parent is dead, so the process then ends itself and all that it has started.
"""

from __future__ import annotations

import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, BinaryIO

from cp_tep.errors import InputError
from cp_tep.runtime.processes.job import ENDED, Context
from cp_tep.runtime.processes.pipes import decode_all, encode
from cp_tep.runtime.processes.tree import ProcessTree
from cp_tep.runtime.threads import in_thread


def main() -> None:
    stop, lock = threading.Event(), threading.Lock()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    from_parent, to_parent = _take_standard_streams()
    orders = decode_all(from_parent)
    function, payload, pickled, started, folder = next(orders)
    tempfile.tempdir = folder
    obeying = in_thread(_obey, orders, stop, folder)

    def emit(kind: str, data: Any) -> None:
        message = encode([kind, data], pickled)
        with lock, suppress(OSError):
            to_parent.write(message)
            to_parent.flush()

    emit(ENDED, _call(function, payload, Context(emit, stop, started, Path(folder))))
    obeying.result()  # The parent reads the peak memory, and then ends this process.


def _take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes out of the way of solvers that print, and of further children.

    On Windows, a library that looks at standard input while it loads would also wait for ever
    behind the thread that reads from it.
    """
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return streams


def _obey(orders: Iterator[Any], stop: threading.Event, folder: str) -> None:
    for _ in orders:
        stop.set()
    shutil.rmtree(folder, ignore_errors=True)
    ProcessTree(os.getpid()).kill()


def _call(function: str, payload: Any, context: Context) -> dict[str, Any]:
    try:
        value = resolve_name(function)(payload, context)
    except InputError as error:
        return {"state": "refused", "reason": str(error)}
    except BaseException as error:
        return {"state": "crashed", "reason": f"{type(error).__name__}: {error}"}
    return {"state": "interrupted" if context.stop.is_set() else "finished", "value": value}
