"""The months of a folder, and how far each has come, for the start page."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import cp_tep
from cp_tep.errors import InputError
from cp_tep.files.endings import WORKBOOK_ENDINGS, ending, is_folder
from cp_tep.language import _, current_language, date_text, spellings
from cp_tep.model.month import Month
from cp_tep.report.review import Review
from cp_tep.web.desk import Desk
from cp_tep.web.draft import Draft
from cp_tep.web.journal import Journal
from cp_tep.web.month_files import PLAN_ENDING, MonthFiles, noting, written

Data = dict[str, Any]

_FILES_LOOKED_AT = 5000
_BYTES_LOOKED_AT = 4096
_NO_MONTH = re.compile(rf"^[.~]|\.old-\d+(\.|$)|{re.escape(PLAN_ENDING)}$|\.(roster|tours)\.xlsx$")


def months_in(folder: Path) -> Iterator[Path]:
    """The files and folders that look like months, without reading more than their beginning."""
    for path in islice(folder.glob("*"), _FILES_LOOKED_AT):
        with suppress(OSError):
            if not _NO_MONTH.search(path.name) and _looks_like_a_month(path):
                yield path


def month_state(files: MonthFiles, desk: Desk | None) -> Data:
    """A line of the list. The month on the desk is described as it stands there."""
    if desk and desk.storage.files.instance == files.instance:
        with desk.lock:
            state = _progress(desk.review) | {"open": True, "unsaved": bool(desk.storage.unsaved)}
    else:
        plan_time = written(files.plan) if files.plan.exists() else None
        state = _saved_state(files, written(files.instance), plan_time, current_language())
        state = state | {"unsaved": _has_unsaved_edits(files)}
    return {"path": str(files.instance), "file": files.instance.name} | state


def saved_draft(files: MonthFiles) -> Draft:
    """A month as its files hold it, without its plan if that cannot be read."""
    month = Month(cp_tep.read_instance(files.instance))
    plan = cp_tep.Plan(tours=())
    with suppress(InputError):
        plan = files.read_plan(month)
    return Draft(month, plan).with_instance(month.instance)


def _looks_like_a_month(path: Path) -> bool:
    if is_folder(path):
        return any((path / f"{name.lower()}.csv").exists() for name in spellings("Settings"))
    if ending(path) != ".json" or not path.is_file():
        return ending(path) in WORKBOOK_ENDINGS and path.is_file()
    with path.open("rb") as file:
        start = file.read(_BYTES_LOOKED_AT)
        file.seek(max(0, path.stat().st_size - _BYTES_LOOKED_AT))
        return b"cp-tep/instance" in start + file.read()


@lru_cache(maxsize=256)
def _saved_state(files: MonthFiles, *_version: object) -> Data:
    try:
        with noting([]):
            draft = saved_draft(files)
    except InputError:
        return {"state": _("Cannot be read as a month")}
    return _progress(Review(draft.instance, draft.plan, draft.month))


def _progress(review: Review) -> Data:
    instance = review.instance
    if instance.past and review.month.first_day >= instance.days:
        state = _("Recorded")
    elif not review.plan.tours:
        state = _("No plan yet")
    else:
        state = _("Planned") if review.verdict.legal else _("The plan breaks rules.").rstrip(".")
        if instance.past:
            state += ", " + _("recorded until {date}", date=date_text(instance.past.until))
    return {
        "name": instance.name,
        "start": instance.start_date,
        "period": review.period,
        "state": state,
    }


def _has_unsaved_edits(files: MonthFiles) -> bool:
    """A journal that cannot be looked into counts as such, since another desk may hold it."""
    if not files.journal.exists():
        return False
    try:
        journal = Journal(files.journal)
        try:
            head = journal.head()
        finally:
            journal.close(keep=True)
    except InputError:
        return True
    return head is not None and not head.is_saved
