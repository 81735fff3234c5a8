"""An executor that answers at once, for tests of what is done with the answers."""

import threading
from contextlib import closing

from cp_tep.runtime.executors.local import Executor
from cp_tep.runtime.processes.job import ENDED, Outcome
from cp_tep.studies import solving
from cp_tep.studies.solve_job import PLAN, PROGRESS


class Scripted(Executor):
    """`script` takes a job's payload, and returns its messages."""

    def __init__(self, script, workers=1):
        super().__init__(1, workers, threading.Event())
        self.script, self.payloads = script, []

    def install(self, monkeypatch):
        monkeypatch.setattr(solving, "open_executor", lambda *_, **__: closing(self))
        return self

    def _start(self, ticket, job):
        self.payloads.append(job.payload)
        for kind, data in self.script(job.payload):
            self._inbox.put((ticket, kind, data))


def progress(elapsed, objective, bound=None):
    return PROGRESS, {"phase": "search", "elapsed": elapsed, "objective": objective, "bound": bound}


def saved(plan):
    return PLAN, plan.to_dict()


def ended(plan=None, bound=None, state="finished", status="unknown", reason=None):
    value = {"status": status, "plan": plan and plan.to_dict(), "bound": bound, "reason": reason}
    return ENDED, vars(Outcome(state, value, seconds=9.0, peak_bytes=5 * 10**6))
