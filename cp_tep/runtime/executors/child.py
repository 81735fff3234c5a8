"""The main program of a job's process.

It reads its job from the first line of standard input, and takes a second line as the request to
stop. Messages go to standard output, one a line. The end of the input means that the supervisor is
dead, so the process then ends itself and all that it has started.
"""

from __future__ import annotations

import json
import os
import signal
import threading
from contextlib import suppress
from importlib import import_module
from typing import Any, BinaryIO

from cp_tep.errors import InputError
from cp_tep.runtime.executors.family import Family
from cp_tep.runtime.executors.job import ENDED, Context
from cp_tep.runtime.processes import take_standard_streams


def main() -> None:
    orders, messages = take_standard_streams()
    stop, lock = threading.Event(), threading.Lock()
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    order = json.loads(orders.readline())
    watcher = threading.Thread(target=_obey, args=[orders, stop])
    watcher.start()

    def emit(kind: str, data: Any) -> None:
        # numpy's numbers turn up among a method's statistics.
        line = json.dumps([kind, data], default=float).encode() + b"\n"
        with lock, suppress(OSError):
            messages.write(line)
            messages.flush()

    emit(ENDED, _call(order["function"], order["payload"], Context(emit, stop, order["started"])))
    watcher.join()  # The supervisor reads the peak memory, and then ends this process.


def _obey(orders: BinaryIO, stop: threading.Event) -> None:
    for _ in orders:
        stop.set()
    Family(os.getpid()).kill()


def _call(function: str, payload: Any, context: Context) -> dict[str, Any]:
    module, _, name = function.partition(":")
    try:
        value = getattr(import_module(module), name)(payload, context)
    except InputError as error:
        return {"state": "refused", "reason": str(error)}
    except BaseException as error:
        return {"state": "crashed", "reason": f"{type(error).__name__}: {error}"}
    return {"state": "interrupted" if context.stop.is_set() else "finished", "value": value}
