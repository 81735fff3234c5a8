"""`export`: a plan as a page, a workbook, a list of tours or a calendar."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.check import Language
from cp_tep.cli.options import InstancePath, PlanPath
from cp_tep.cli.terminal import tell
from cp_tep.language import _, date_text, speaking

if TYPE_CHECKING:
    from cp_tep.model import Instance, Plan

commands = typer.Typer()


@commands.command()
def export(
    instance: InstancePath,
    plan: PlanPath,
    file: Annotated[Path, typer.Argument(metavar="FILE", help=".html, .xlsx, .csv or .ics.")],
    against: Annotated[
        Path | None,
        typer.Option(
            metavar="OTHER",
            help="Another plan: mark what differs. For .ics also a calendar that was sent from "
            "another folder: cancel what is gone.",
        ),
    ] = None,
    inspector: Annotated[
        str | None, typer.Option(metavar="ID", help="In .ics, only this inspector's days.")
    ] = None,
    language: Language = "en",
) -> None:
    """Write a plan as a report, a roster workbook, a list of tours or a calendar."""
    from cp_tep import report
    from cp_tep.files.atomic import ensure_writable
    from cp_tep.files.documents import read_instance, read_plan
    from cp_tep.files.endings import ending
    from cp_tep.report.exporting import SENT_CALENDARS

    other_plan = against if against and ending(against) != ".ics" else None
    ensure_writable(file, filter(None, (instance, plan, other_plan)))
    with speaking(language):
        month = read_instance(instance)
        other = read_plan(other_plan, month) if other_plan else against
        tours = read_plan(plan, month)
        _tell_of_the_past(month, tours)
        # The desk remembers its downloads beside the month.
        desk = instance.parent if (instance.parent / SENT_CALENDARS).is_dir() else None
        verdict = report.export(month, tours, file, against=other, inspector=inspector, memory=desk)
        if not verdict.legal:
            text = _(
                "warning: the plan is not legal ({n} found); cp-tep check lists what it breaks"
            )
            tell(text.format(n=len(verdict.violations)))
        elif verdict.warnings:
            text = _("The plan is legal, with warnings ({n}); cp-tep check lists them.")
            tell(text.format(n=len(verdict.warnings)))
        tell(_("Wrote {file}.", file=file))


def _tell_of_the_past(instance: Instance, plan: Plan) -> None:
    if instance.past and any(tour.date <= instance.past.until for tour in plan.tours):
        text = _("Up to {date}, the month's past takes the place of the plan's tours.")
        tell(text.format(date=date_text(instance.past.until)))
