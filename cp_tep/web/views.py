"""What the page is told about a month, as JSON data in the current language."""

from __future__ import annotations

from typing import Any

from cp_tep.checker import Finding
from cp_tep.language import _, month_text
from cp_tep.report.grid import Grid
from cp_tep.report.review import Review
from cp_tep.web import draft as drafts
from cp_tep.web.desk import Desk
from cp_tep.web.forms import collision_texts
from cp_tep.web.history import History
from cp_tep.web.journal import ROLES, Role
from cp_tep.web.month_files import MonthFiles
from cp_tep.web.storage import Clash, Storage

Data = dict[str, Any]

FINDINGS_SHOWN = 300


def status(desk: Desk) -> Data:
    """What may change while the draft does not. The page asks for it all the time."""
    storage, history, job, outcome = desk.storage, desk.history, desk.job, desk.outcome
    files = storage.files
    shown: Data = {
        "revision": history.revision,
        "undo": history.undo_label and _(history.undo_label),
        "redo": history.redo_label and _(history.redo_label),
        "file": files.instance.name,
        "folder": str(files.folder),
        "path": str(files.instance),
        "replaceable": all(map(files.is_replaceable, storage.unsaved)),
        "notes": storage.notes,
        "notices": _notices(storage),
        "continued_in": storage.continued_in and str(storage.continued_in),
        "unsaved": bool(storage.unsaved),
        "clashes": [_clash(files, role, clash) for role, clash in storage.clashes.items()],
    }
    if job and desk.busy:
        progress = job.progress
        shown["job"] = {
            "task": job.task.model_dump(mode="json"),
            "elapsed": job.elapsed,
            "objective": progress and progress.objective,
            "bound": progress and progress.bound,
            "gap": progress and progress.gap,
            "phase": progress and progress.phase,
        }
    elif job and outcome:
        task = job.task.model_dump(mode="json")
        shown["outcome"] = {"id": job.id, "kind": outcome.kind, "task": task} | outcome.shown
    return shown


def _notices(storage: Storage) -> list[str]:
    notices = []
    for role in ROLES:
        file = storage.files.path(role).name
        if storage.history.is_behind(role):
            text = _("You have undone a change that was made to {file} outside the desk.")
            notices.append(text.format(file=file))
        elif role in storage.read_at_opening:
            text = _("{file} was changed while the desk was closed. That change has been read.")
            notices.append(text.format(file=file))
    return notices


def _clash(files: MonthFiles, role: Role, clash: Clash) -> Data:
    return {
        "role": role,
        "file": files.path(role).name,
        "faults": clash.faults,
        "joint_faults": clash.joint_faults,
        "collisions": [collision_texts(each) for each in clash.collisions],
    }


def versions(history: History) -> list[Data]:
    """The steps to which the planner can go back, the newest first."""
    listed = [
        {
            "version": index,
            "label": _(step.label),
            "time": step.time,
            "undone": index < len(history.head.abandoned),
            "present": step is history.head.step,
        }
        for index, step in enumerate(history.versions)
    ]
    return sorted(listed, key=lambda each: str(each["time"] or ""))[::-1]


def month_view(desk: Desk) -> Data:
    """The roster with its score and findings, and the choices for editing it."""
    draft, review = desk.draft, desk.review
    instance, verdict, month = draft.instance, review.verdict, review.month
    grid = Grid(review, None, private=True)
    titled = [(kind, sign) for sign in grid.titled.values() for kind in ("work", "duty")]
    tours = [*(instance.past.tours if instance.past else ()), *draft.plan.tours]
    return {
        "revision": desk.history.revision,
        "name": instance.name,
        "period": review.period,
        "first_open": instance.day_of(draft.first_open_date),
        "left_out": draft.left_out,
        "marking": draft.published is not None,
        "objective": verdict.objective,
        "caveat": review.caveat,
        "bound": review.bound,
        "gap": review.gap,
        "tour_count": len(tours),
        "mean_profit": round(verdict.profit / max(1, len(tours))),
        "broken": len(verdict.violations),
        "violations": [_finding(review, each) for each in verdict.violations[:FINDINGS_SHOWN]],
        "warnings": [_finding(review, each) for each in verdict.warnings[:FINDINGS_SHOWN]],
        "days": [
            {
                "date": day.date,
                "weekday": day.weekday,
                "text": day.name,
                "month": month_text(day.date),
            }
            | {"free": day.weekend or day.holiday, "holiday": day.holiday}
            for day in grid.days
        ],
        "duty_types": [
            {"id": name, "label": look.label, "fill": look.fill, "ink": look.ink}
            | {"hours": grid.hours_of(look)}
            for name, look in grid.looks.items()
        ],
        "signs": [(kind, sign.label, sign.name) for kind, sign in (*grid.signs.items(), *titled)],
        "areas": [(group.id, group.sections) for group in instance.groups],
        "section_names": [(each.id, each.name) for each in instance.sections],
        "neighbours": [(name, sorted(near)) for name, near in month.neighbours.items()],
        "tours": [(t.group, instance.day_of(t.date), t.duty_type, t.sections) for t in tours],
        "crews": [tour.inspectors for tour in tours],
        "max_crew": instance.crews and instance.crews.max_size,
        "depots": [(depot.id, depot.name) for depot in instance.depots],
        "depot_of": [(group.id, group.depot) for group in instance.groups],
        "other_work": [(work.id, work.name) for work in instance.other_work],
        "recorded": month.first_day,
        "today": instance.day_of(drafts.today()),
        "pins": [(pin.group, instance.day_of(pin.date)) for pin in month.pins],
        "rows": desk.rows.of(review, grid, draft.published),
    }


def _finding(review: Review, finding: Finding) -> Data:
    day = finding.date and review.instance.day_of(finding.date)
    place = {"inspector": finding.inspector, "group": finding.group, "day": day}
    return {"rule": finding.rule, "message": finding.message} | place
