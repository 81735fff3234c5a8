"""Jobs on a Dask cluster, each as a child process of a worker.

Messages come back as Dask's events, so that no file is shared. A job is stopped by releasing its
future, which is also what the scheduler does when the client dies. Dask cannot end a task that
runs, so each asks the scheduler whether it is still wanted. If a worker dies, the scheduler starts
its job again on another.
"""

from __future__ import annotations

import secrets
import threading
import time
import zlib
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from importlib.metadata import version
from typing import Any

import orjson
from distributed import Client, Future, Reschedule, get_client, get_worker

from cp_tep.errors import InputError, quote
from cp_tep.runtime import limits
from cp_tep.runtime.executors.local import Executor, supervise
from cp_tep.runtime.processes.job import ENDED, NOTE, Job, Outcome
from cp_tep.runtime.processes.pipes import to_json
from cp_tep.runtime.threads import in_thread

# The scheduler keeps the latest events of each topic for good, so all clients share one.
_TOPIC = "cp-tep"


class _Client(Client):  # type: ignore[misc]
    def __del__(self) -> None:
        """Dask's own would hang at exit, and print a traceback, after a malformed address."""


class ClusterExecutor(Executor):
    """Only a thread of its own waits for the scheduler, so that Ctrl-C works when that hangs."""

    def __init__(self, address: str, jobs: int | None, workers: int, stop: threading.Event) -> None:
        super().__init__(jobs, workers, stop)
        self._address = address
        self._name = f"cp-tep-{secrets.token_hex(8)}"
        self._futures: dict[int, Future] = {}
        self._client: Any = None
        self._fault = "timed out"
        self._threads = 0
        self._last_seen = time.monotonic()
        self._tried, self._closed = threading.Event(), threading.Event()
        self._connection = in_thread(self._keep_connected)
        self._await_connection()

    def close(self) -> None:
        self._cancel()
        self._closed.set()
        if not self._silent_for(2 * limits.CENSUS_SECONDS):
            wait([self._connection], limits.CLOSE_SECONDS)

    def _await_connection(self) -> None:
        deadline = time.monotonic() + limits.CONNECT_SECONDS + 1
        while not self._tried.wait(limits.POLL_SECONDS):
            if self.stop.is_set() or time.monotonic() > deadline:
                break
        if self._client is None and not self.stop.is_set():
            self.close()
            raise InputError(
                f"the scheduler {quote(self._address)} does not answer ({self._fault}); "
                "check that it runs, and give its address as tcp://HOST:PORT"
            )

    def _keep_connected(self) -> None:
        """Connect, count the workers' threads until the end, and disconnect."""
        try:
            client = _Client(self._address, timeout=limits.CONNECT_SECONDS, set_as_default=False)
            client.subscribe_topic(_TOPIC, self._receive)
            self._threads = sum(client.nthreads().values())
            self._client = client
        except Exception as error:
            self._fault = str(error) or type(error).__name__
            return
        finally:
            self._tried.set()
        with suppress(Exception), client:
            while not self._closed.wait(limits.CENSUS_SECONDS):
                with suppress(OSError):
                    self._threads = sum(client.nthreads().values())
                    if self._threads:
                        self._last_seen = time.monotonic()

    def capacity(self) -> int:
        if self._without_workers():
            for ticket in list(self._futures):
                self._lose(ticket, f"no worker answered for {limits.NO_WORKER_SECONDS:.0f} s")
        return self._jobs or max(1, self._threads // self.workers)

    def _without_workers(self) -> bool:
        return self._silent_for(limits.NO_WORKER_SECONDS)

    def _silent_for(self, seconds: float) -> bool:
        return time.monotonic() - self._last_seen > seconds

    def _start(self, ticket: int, job: Job) -> None:
        if not self._threads and not self._without_workers():
            self._inbox.put((ticket, NOTE, "Waiting for a worker to join the cluster."))
        key = f"{self._name}-{ticket}"
        order = _pack([self._name, ticket, key, version("cp-tep"), asdict(job)])
        try:
            future = self._client.submit(_work, order, key=key, pure=False)
        except Exception:  # Dask has no one class for a client that has lost its scheduler.
            self._lose(ticket, "the scheduler is gone")
        else:
            self._futures[ticket] = future
            future.add_done_callback(partial(self._review, ticket))

    def _cancel(self) -> None:
        for ticket in list(self._futures):
            self._release(ticket)

    def _receive(self, event: tuple[float, tuple[str, bytes]]) -> None:
        name, packed = event[1]
        if name == self._name:
            ticket, kind, data = _unpack(packed)
            self._inbox.put((ticket, kind, data))
            if kind == ENDED:
                self._release(ticket)

    def _review(self, ticket: int, future: Future) -> None:
        if ticket in self._futures and future.status == "error":
            error = future.exception()
            self._lose(ticket, f"{type(error).__name__}: {error}")
        elif ticket in self._futures and future.status == "cancelled":
            self._lose(ticket, "the scheduler is gone, or has cancelled it")

    def _lose(self, ticket: int, why: str) -> None:
        self._release(ticket)
        outcome = Outcome("lost", reason=f"the cluster could not run it ({why})")
        self._inbox.put((ticket, ENDED, vars(outcome)))

    def _release(self, ticket: int) -> None:
        if (future := self._futures.pop(ticket, None)) is not None:
            future.release()


def _work(order: bytes) -> None:
    """What a worker runs."""
    name, ticket, key, wanted, job = _unpack(order)
    if (installed := version("cp-tep")) != wanted:
        raise RuntimeError(f"a worker has cp-tep {installed}; install {wanted} there")
    _supervise_here(Job.from_dict(job), key, lambda *message: (name, _pack([ticket, *message])))


def _supervise_here(job: Job, key: str, event_of: Callable[[str, Any], object]) -> None:
    worker, client = get_worker(), get_client()
    over, cut_off = threading.Event(), threading.Event()

    def wanted() -> bool:
        return any(key in keys for keys in client.processing([worker.address]).values())

    def keep_asking() -> None:
        try:
            while not over.wait(limits.WANTED_SECONDS) and wanted():
                pass
        except Exception:  # The worker is being shut down, or has lost the scheduler.
            cut_off.set()
        over.set()

    def emit(kind: str, data: Any) -> None:
        if not cut_off.is_set():
            worker.log_event(_TOPIC, event_of(kind, data))

    if wanted():
        in_thread(keep_asking)
        try:
            supervise(job, emit, over.is_set)
        finally:
            over.set()
        if not cut_off.is_set():
            return
    raise Reschedule


def _pack(data: Any) -> bytes:
    return zlib.compress(to_json(data), 1)


def _unpack(packed: bytes) -> Any:
    return orjson.loads(zlib.decompress(packed))
