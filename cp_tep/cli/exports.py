"""`export`, `publish` and `compare`: plans for people."""

from __future__ import annotations

import datetime as dt
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cp_tep.cli.check import Language
from cp_tep.cli.options import InstancePath, PlanPath, date_option, output_option
from cp_tep.cli.running import EXIT_BROKEN
from cp_tep.cli.terminal import say, say_paragraph, say_table, tell
from cp_tep.errors import InputError
from cp_tep.language import _, date_text, speaking

if TYPE_CHECKING:
    from cp_tep.checker import Verdict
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

    other_plan = against if against and ending(against) != ".ics" else None
    ensure_writable(file, filter(None, (instance, plan, other_plan)))
    with speaking(language):
        month = read_instance(instance)
        other = read_plan(other_plan, month) if other_plan else against
        tours = read_plan(plan, month)
        _tell_of_the_past(month, tours)
        options: dict[str, Any] = {"inspector": inspector, "memory": _desk_memory(instance)}
        _tell_verdict(report.export(month, tours, file, against=other, **options))
        tell(_("Wrote {file}.", file=file))


@commands.command()
def publish(
    instance: InstancePath,
    plan: PlanPath,
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="One for each month; it remembers.")
    ],
    notice_days: Annotated[
        int | None,
        typer.Option(metavar="N", help="Mark changes with less notice (default: as before, or 4)."),
    ] = None,
    today: Annotated[
        dt.date | None, date_option("--today", "The date of the publication (default: today).")
    ] = None,
    night: Annotated[
        str | None,
        typer.Option(metavar="FROM-TO", help="Payroll's night hours, such as 21:00-06:00."),
    ] = None,
    allow_broken: Annotated[
        bool, typer.Option("--allow-broken", help="Publish even a plan that breaks rules.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only list the changes; write nothing.")
    ] = False,
    language: Language = "en",
) -> None:
    """Write what inspectors, payroll and the works council need, and name who must be told."""
    from cp_tep.files.documents import read_instance, read_plan
    from cp_tep.report import publishing

    with speaking(language):
        month = read_instance(instance)
        tours = read_plan(plan, month)
        _tell_of_the_past(month, tours)
        try:
            done = publishing.publish(
                month,
                tours,
                folder,
                notice_days=notice_days,
                today=today,
                night=night,
                allow_broken=allow_broken,
                dry_run=dry_run,
                memory=_desk_memory(instance),
            )
        except publishing.BrokenPlanError as error:
            tell(str(error))
            raise typer.Exit(EXIT_BROKEN) from None
        _tell_verdict(done.verdict)
        if table := done.table:
            say(table.title)
            if table.rows:
                say_table([table.headings, *table.rows], table.left)
            for line in table.notes:
                say_paragraph(line)
        else:
            say(_("No duty has changed since edition {number}.", number=done.edition))
        wrote = _("Wrote {count} files to {folder}.", count=len(done.files), folder=folder)
        tell(_("Nothing was written.") if dry_run else wrote)


@commands.command()
def compare(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="INSTANCE PLAN...",
            help="Each month with its plan or published folder; or the folder of a batch.",
        ),
    ],
    output: Annotated[
        Path | None, output_option("FILE", "A page with charts (.html), or .xlsx or .csv.")
    ] = None,
    label: Annotated[
        list[str] | None, typer.Option(metavar="TEXT", help="A month's heading; one for each.")
    ] = None,
    language: Language = "en",
) -> None:
    """Put scenarios, regions or months side by side, planned against driven."""
    from cp_tep.files.atomic import ensure_writable
    from cp_tep.files.documents import read_instance, read_plan
    from cp_tep.report import comparing
    from cp_tep.report.publication import is_publication, published_plan

    with speaking(language):
        paths = _paired(files)
        if output:
            ensure_writable(output, (path for pair in paths for path in pair))
        months = []
        for instance, plan in paths:
            month = read_instance(instance)
            tours = published_plan(plan) if is_publication(plan) else read_plan(plan, month)
            months.append((month, tours))
        names = [[month.name for month, _plan in months]]
        names += [
            [path.stem.removesuffix(".plan") for path in each] for each in zip(*paths, strict=True)
        ]
        labels = label or next((each for each in names if len(set(each)) == len(each)), None)
        table = comparing.compare(months, output, labels=labels).table
        say_table([table.headings, *table.rows])
        for note in table.notes:
            say_paragraph(note)
        if output:
            tell(_("Wrote {file}.", file=output))


def _paired(files: list[Path]) -> list[tuple[Path, Path]]:
    from cp_tep.studies.naming import batch_files

    pairs, rest = [], iter(files)
    for first in rest:
        if (batch := batch_files(first)) is not None:
            pairs += batch
        elif plan := next(rest, None):
            pairs.append((first, plan))
        else:
            raise InputError(_("has no plan after it; give each month with its plan"), first)
    return pairs


def _desk_memory(instance: Path) -> Path | None:
    """The desk remembers the calendars that it has sent beside the month."""
    from cp_tep.report.exporting import SENT_CALENDARS

    return instance.parent if (instance.parent / SENT_CALENDARS).is_dir() else None


def _tell_verdict(verdict: Verdict) -> None:
    if not verdict.legal:
        text = _("warning: the plan is not legal ({n} found); cp-tep check lists what it breaks")
        tell(text.format(n=len(verdict.violations)))
    elif verdict.warnings:
        text = _("The plan is legal, with warnings ({n}); cp-tep check lists them.")
        tell(text.format(n=len(verdict.warnings)))


def _tell_of_the_past(instance: Instance, plan: Plan) -> None:
    if instance.past and any(tour.date <= instance.past.until for tour in plan.tours):
        text = _("Up to {date}, the month's past takes the place of the plan's tours.")
        tell(text.format(date=date_text(instance.past.until)))
