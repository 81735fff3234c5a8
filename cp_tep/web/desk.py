"""One open month: its storage, the job that runs on it, and who may change it when."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from cp_tep.errors import InputError
from cp_tep.language import _, current_language
from cp_tep.report.review import Review
from cp_tep.web.draft import Draft
from cp_tep.web.forms import screen_names
from cp_tep.web.jobs import DeskJob, DeskTask, JobOutcome
from cp_tep.web.month_files import MonthFiles
from cp_tep.web.rows import RowCache
from cp_tep.web.storage import Storage


class StaleError(Exception):
    """A request was made on a draft that is no longer the present one."""


class Desk:
    """Requests and the job's thread hold `lock` while they read or change it."""

    def __init__(self, files: MonthFiles) -> None:
        self.lock = threading.RLock()
        self.storage = Storage(files)
        self.history = self.storage.history
        self.rows = RowCache()
        self.job: DeskJob | None = None
        self._reviewed: tuple[tuple[str, str], Review] | None = None

    @property
    def draft(self) -> Draft:
        return self.history.draft

    @property
    def busy(self) -> bool:
        return self.job is not None and self.job.outcome is None

    @property
    def outcome(self) -> JobOutcome | None:
        """How the last job ended, as long as the month is as it left it."""
        job = self.job
        return job.outcome if job and job.revision == self.history.revision else None

    @property
    def review(self) -> Review:
        """The checker's findings and figures for the present draft, in the current language."""
        key = self.history.revision, current_language()
        if self._reviewed is None or self._reviewed[0] != key:
            with screen_names():
                self._reviewed = key, Review(self.draft.instance, self.draft.plan, self.draft.month)
        return self._reviewed[1]

    def look_outside(self) -> None:
        """A job works on the month as it was at its start, so changed files wait for its end."""
        with self.lock:
            if not self.busy:
                self.storage.look_outside()

    @contextmanager
    def changing(self, revision: str) -> Iterator[None]:
        """Admit a change that was made while the page showed `revision`."""
        with self.lock:
            if self.busy:
                raise InputError(_("The desk is still working. Stop it first, or wait."))
            self.look_outside()
            if revision != self.history.revision:
                raise StaleError
            yield

    def start(self, task: DeskTask) -> None:
        self.job = DeskJob(task, self.history, self.lock)

    def close(self) -> None:
        """A running job gets the time to hand in its best plan."""
        if self.job:
            self.job.finish()
        with self.lock:
            self.storage.close()
