"""A long call of the library in a thread, so that the page can watch it and stop it."""

from __future__ import annotations

import logging
import secrets
import threading
import time
from collections.abc import Sequence
from concurrent.futures import wait
from dataclasses import dataclass, field
from typing import Any, ClassVar

from cp_tep.errors import InputError, SolverError
from cp_tep.language import _, current_language, speaking
from cp_tep.runtime.progress import Progress
from cp_tep.runtime.threads import in_thread
from cp_tep.validation import Record
from cp_tep.web.draft import Draft
from cp_tep.web.forms import screen_names
from cp_tep.web.history import History

_SECONDS_TO_STOP = 10


@dataclass(frozen=True)
class JobOutcome:
    """What the page shows at a job's end. `offers` are the drafts that a click there can take."""

    kind: str
    shown: dict[str, Any] = field(default_factory=dict)
    offers: Sequence[tuple[str, Draft]] = ()


class DeskTask(Record):
    """What a job is to do, as the page asks for it."""

    label: ClassVar[str]

    def run(self, job: DeskJob) -> JobOutcome:
        raise NotImplementedError


class DeskJob:
    """Starts at once, on the present draft. It is running until it has an `outcome`."""

    def __init__(self, task: DeskTask, history: History, lock: threading.RLock) -> None:
        self.id = secrets.token_hex(4)
        self.task = task
        self.draft = history.draft
        self.revision = history.revision
        self.stop = threading.Event()
        self.progress: Progress | None = None
        self.outcome: JobOutcome | None = None
        self._history, self._lock = history, lock
        self._started = time.monotonic()
        self._has_step = False
        self._future = in_thread(self._run, current_language())

    @property
    def elapsed(self) -> float:
        """The seconds that count against the time limit."""
        return time.monotonic() - self._started - (self.progress.excused if self.progress else 0)

    def report(self, progress: Progress) -> None:
        self.progress = progress

    def keep(self, draft: Draft) -> None:
        """Put a plan on the desk and on the disk. All those of one job are one step to undo."""
        with self._lock:
            self._has_step |= self._history.add(draft, self.task.label, amend=self._has_step)
            self.revision = self._history.revision

    def finish(self) -> None:
        self.stop.set()
        wait([self._future], _SECONDS_TO_STOP)

    def _run(self, language: str) -> None:
        with speaking(language), screen_names():
            try:
                self.outcome = self.task.run(self)
            except (InputError, SolverError) as error:
                self.outcome = JobOutcome("failed", {"text": str(error)})
            except Exception as error:
                logging.getLogger(__name__).exception("A job of the desk failed.")
                text = _("That failed unexpectedly ({error}). Your edits are kept.", error=error)
                self.outcome = JobOutcome("failed", {"text": text})
