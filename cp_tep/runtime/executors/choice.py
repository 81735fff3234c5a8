"""Which executor a batch gets, and how its cores are shared out."""

from __future__ import annotations

import logging
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.util import find_spec
from numbers import Integral

from cp_tep.errors import InputError, quote, require_at_least
from cp_tep.runtime.budget import available_cores
from cp_tep.runtime.executors.local import Executor

_LOGGERS_THAT_DASK_SETS_UP = (
    *("distributed", "distributed.client", "distributed.gc"),
    *("bokeh", "tornado", "tornado.application"),
)


def open_executor(
    scheduler: str | None,
    *,
    jobs: int | None,
    workers: int | None,
    useful: int,
    stop: threading.Event | None,
) -> closing[Executor]:
    """`jobs` run at once, on `workers` cores each. What is None is chosen to fill the machine.

    On this machine no more than `useful` jobs run at once, unless `jobs` says so. On a cluster
    a job has one core unless `workers` says so, and as many run as fit its threads.
    """
    for name, value in (("jobs", jobs), ("workers", workers)):
        require_at_least(name, 1 if value is None else value, Integral, 1)
    stop = stop or threading.Event()
    if scheduler is None:
        cores = available_cores()
        jobs = jobs or max(1, min(useful, cores // (workers or 1)))
        return closing(Executor(jobs, workers or max(1, cores // jobs), stop))
    if not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"scheduler {quote(scheduler)} is no address; write tcp://HOST:PORT")
    if find_spec("distributed") is None:
        raise InputError("a scheduler needs Dask; install it with: pip install 'cp-tep[dask]'")
    with _logging_kept():
        from cp_tep.runtime.executors.cluster import ClusterExecutor

    return closing(ClusterExecutor(scheduler, jobs, workers or 1, stop))


@contextmanager
def _logging_kept() -> Iterator[None]:
    """Importing Dask sets levels and handlers, which are the application's to choose."""
    loggers = map(logging.getLogger, _LOGGERS_THAT_DASK_SETS_UP)
    before = [(each, each.level, each.propagate, each.handlers[:]) for each in loggers]
    try:
        yield
    finally:
        for logger, level, propagate, handlers in before:
            logger.setLevel(level)
            logger.propagate, logger.handlers = propagate, handlers
