"""The exports of a draft, as the bytes of a download."""

from __future__ import annotations

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import cp_tep
from cp_tep.files.endings import file_stem
from cp_tep.language import N_
from cp_tep.web.draft import Draft
from cp_tep.web.month_files import checked_plan

DOWNLOADS = {
    "report.html": N_("Report, to read and print"),
    "roster.xlsx": N_("Roster workbook"),
    "tours.csv": N_("List of tours"),
    "calendar.ics": N_("Calendar"),
    "plan.json": N_("Plan"),
    "month.xlsx": N_("Month as a workbook"),
    "month.json": N_("Month as JSON"),
}
"""By the end of the file's name."""


def download(draft: Draft, ending: str, inspector: str | None, folder: Path) -> tuple[str, bytes]:
    """The name and content of one of `DOWNLOADS`.

    `inspector` narrows a calendar, and `folder` remembers which calendars were sent.
    """
    instance = draft.instance
    with TemporaryDirectory() as scratch:
        path = Path(scratch, ending)
        if path.stem == "month":
            cp_tep.write_instance(instance, path)
        elif path.stem == "plan":
            cp_tep.write_plan(checked_plan(draft), path)
        else:
            options: dict[str, Any] = {"inspector": inspector}
            if path.stem == "calendar":
                options["memory"] = folder
            elif path.stem != "tours":
                options["against"] = draft.comparable_published()
            cp_tep.export(instance, checked_plan(draft), path, **options)
        stem = file_stem(f"{instance.name}-{inspector}" if inspector else instance.name)
        return f"{stem}.{ending}", path.read_bytes()
