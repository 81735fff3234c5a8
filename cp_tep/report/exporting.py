"""The choice of an export by the ending of its file."""

from __future__ import annotations

from cp_tep.checker import Verdict
from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath, ensure_writable, write_atomically
from cp_tep.files.endings import ending
from cp_tep.language import speaking
from cp_tep.model import Instance, Plan
from cp_tep.report.review import review_so_far

SENT_CALENDARS = ".cp-tep-sent"
"""The hidden folder with the latest file of each calendar."""

_ENDINGS = ".html", ".htm", ".xlsx", ".csv", ".ics"


def export(
    instance: Instance,
    plan: Plan,
    path: StrPath,
    *,
    against: Plan | StrPath | None = None,
    inspector: str | None = None,
    language: str | None = None,
    memory: StrPath | None = None,
) -> Verdict:
    """Write a plan for people, be it legal or not.

    Parameters
    ----------
    instance
        The month.
    plan
        A plan of that month. On days that the month has recorded, the past takes its place.
    path
        The file to write. Its ending chooses a report (.html), a workbook (.xlsx), a list of tours
        (.csv) or a calendar (.ics).
    against
        Another plan of the month, to mark what differs. For a calendar it is a plan, or the path
        of a calendar, that was sent from another folder; what is gone since is cancelled.
    inspector
        For a calendar, the id of the one inspector whose days it holds.
    language
        "en" or "de". The default is English.
    memory
        A calendar's folder remembers what was sent, so that the next one cancels what is gone. This
        is a second folder that does the same, for calendars that are written to changing places.

    Returns
    -------
    Verdict
        The checker's verdict on `plan`, worded in that language.

    Raises
    ------
    InputError
        If an option does not fit the ending, an id is unknown, or the file cannot be written.
    """
    _require_fitting_options(path, against, inspector)
    ensure_writable(path)
    with speaking(language):
        review = review_so_far(instance, plan)
        other = review_so_far(instance, against) if isinstance(against, Plan) else None
        # Each format's library is imported only when it is needed.
        match ending(path):
            case ".ics":
                from cp_tep.report.calendars import write_calendar

                sent = other if isinstance(against, Plan) else against
                write_calendar(review, path, sent, inspector, memory)
            case ".csv":
                from cp_tep.report.tours import tours_csv

                write_atomically(path, tours_csv(review))
            case ".xlsx":
                from cp_tep.report.workbook import write_workbook

                write_workbook(review, other, path)
            case _:
                from cp_tep.report.parts import plan_page

                write_atomically(path, plan_page(review, other))
    return review.verdict


def _require_fitting_options(
    path: StrPath, against: Plan | StrPath | None, inspector: str | None
) -> None:
    if ending(path) not in _ENDINGS:
        raise InputError("is not an export; end the name in .html, .xlsx, .csv or .ics", path)
    if not isinstance(against, Plan | None) and ending(path) != ".ics":
        raise InputError("can be compared only with a plan; give one, or end it in .ics", path)
    if against is not None and ending(path) == ".csv":
        raise InputError("cannot compare two plans; end the name in .html, .xlsx or .ics", path)
    if inspector is not None and ending(path) != ".ics":
        raise InputError("always holds everyone; for one inspector, end the name in .ics", path)
