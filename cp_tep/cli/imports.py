"""`convert`, `init` and `import`, and what all commands that write a month share."""

from __future__ import annotations

import datetime as dt
import re
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.options import INSTANCE_FORMS, output_option
from cp_tep.cli.terminal import say, tell
from cp_tep.errors import InputError, quote
from cp_tep.language import _, date_text, speaking

if TYPE_CHECKING:
    from cp_tep.files.preview import ImportPreview
    from cp_tep.model import Instance

commands = typer.Typer()
sources = typer.Typer(
    no_args_is_help=True, help="Bring traffic counts, staff or absences into a month."
)
commands.add_typer(sources, name="import")

TARGET_HELP = "Ends in .json or .xlsx; without an ending, a folder of CSV files."
_CODE_HELP = (
    "What a code or status means: leave, sick, unpaid, off, ignore, approved, or with times like "
    '"FB=duty 8:00-16:00" or "U/2=leave morning". Repeat it for each.'
)


def _first_day(month: str) -> dt.date:
    if found := re.fullmatch(r"(2[0-8]\d\d)-(0?[1-9]|1[0-2])", month):
        return dt.date(int(found[1]), int(found[2]), 1)
    raise typer.BadParameter("write the year and the month like 2027-03")


Month = Annotated[
    dt.date | None,
    typer.Option(metavar="YYYY-MM", parser=_first_day, help="The month (default: the next)."),
]
Language = Annotated[
    str | None,
    typer.Option(metavar="en|de", help="Of titles and faults (default: as in the input, or en)."),
]
Deterrence = Annotated[
    bool,
    typer.Option("--deterrence", help="Plan for the toll secured, in place of the trucks passing."),
]
Force = Annotated[bool, typer.Option("--force", help="Replace the output if it exists.")]
Into = Annotated[Path, typer.Option(metavar="INSTANCE", help="The month to add them to.")]
ImportOutput = Annotated[Path | None, output_option("FILE", TARGET_HELP)]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        metavar="TITLE=MEANING", help="What a column holds, or ignore. Repeat it for each."
    ),
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what is read, and write nothing.")]


@commands.command()
def convert(
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help=INSTANCE_FORMS)],
    target: Annotated[Path, typer.Argument(metavar="TARGET", help=TARGET_HELP)],
    language: Language = None,
) -> None:
    """Convert an instance between JSON, a workbook and CSV files."""
    from cp_tep.files.documents import ensure_instance_writable, read_instance

    ensure_instance_writable(target, [source])
    with speaking(language):
        month = read_instance(source)
    write_month(month, target, language, source)


@commands.command()
def init(
    target: Annotated[Path, typer.Argument(metavar="FILE", help=TARGET_HELP)] = Path("month.xlsx"),
    month: Month = None,
    deterrence: Deterrence = False,
    language: Language = None,
    force: Force = False,
) -> None:
    """Write a small example month to fill in."""
    from cp_tep.files.documents import ensure_instance_writable
    from cp_tep.files.example import example_month

    ensure_instance_writable(target)
    protect(target, force)
    write_month(example_month(month or next_month(), deterrence), target, language)
    if not deterrence:
        tell("For plans that evaders cannot learn, fill in deterrence or start with --deterrence.")


@sources.command()
def leave(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A calendar, a list or .ics.")],
    into: Into,
    output: ImportOutput = None,
    column: Columns = None,
    code: Annotated[list[str] | None, typer.Option(metavar="CODE=MEANING", help=_CODE_HELP)] = None,
    hours: Annotated[
        float | None,
        typer.Option(
            min=0, max=24, metavar="H", help="Credit a day, for those without a contract."
        ),
    ] = None,
    skip_unknown: Annotated[
        bool, typer.Option("--skip-unknown", help="Leave out people who are not in the month.")
    ] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Drop the month's absences that the file lacks.")
    ] = False,
    dry_run: DryRun = False,
    language: Language = None,
    force: Force = False,
) -> None:
    """Add absences from a grid of people by days, a personnel system's list, or events."""
    from cp_tep.files.leave.reading import import_leave

    read = partial(
        import_leave,
        columns=_pairs("--column", column),
        codes=_pairs("--code", code),
        hours=hours,
        skip_unknown=skip_unknown,
        replace=replace,
    )
    _run_import(read, file, into, output, dry_run, language, force)


@sources.command()
def staff(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A row for each person.")],
    into: Into,
    output: ImportOutput = None,
    column: Columns = None,
    replace: Annotated[
        bool,
        typer.Option("--replace", help="Remove those whom the list lacks, such as example staff."),
    ] = False,
    dry_run: DryRun = False,
    language: Language = None,
    force: Force = False,
) -> None:
    """Add people with their depots, contract hours and weekdays, and seat them in vehicles."""
    from cp_tep.files.staff_list import import_staff

    read = partial(import_staff, columns=_pairs("--column", column), replace=replace)
    _run_import(read, file, into, output, dry_run, language, force)


def _run_import(
    read: Callable[[Path, Instance], ImportPreview],
    file: Path,
    into: Path,
    output: Path | None,
    dry_run: bool,
    language: str | None,
    force: bool,
) -> None:
    from cp_tep.files.documents import ensure_instance_writable, read_instance

    with speaking(language):
        if output is None and not dry_run:
            raise InputError(_("name the new month with -o, or only look with --dry-run"))
        if output and not dry_run:
            ensure_instance_writable(output, [file, into])
            protect(output, force)
        with warnings.catch_warnings():
            if file.resolve() == into.resolve():
                warnings.filterwarnings("ignore", ".*cp-tep import leave")
            month = read_instance(into)
        preview = read(file, month)
        _report(preview)
        if preview.instance is None:
            raise InputError(preview.faults, file)
        if output and not dry_run:
            write_month(preview.instance, output, language, into)
        else:
            tell(_("This was a dry run, so nothing is written."))


def _pairs(option: str, mappings: list[str] | None) -> dict[str, str]:
    pairs = [mapping.rpartition("=") for mapping in mappings or ()]
    if bare := next((meaning for word, _sign, meaning in pairs if not word.strip()), None):
        fault = _("{option} {text} is not understood; write it like WORD=MEANING")
        raise InputError(fault.format(option=option, text=quote(bare)))
    return {word.strip(): meaning.strip() for word, _sign, meaning in pairs}


def _report(preview: ImportPreview) -> None:
    understood = (f"{c.title} = {c.meaning}" for c in preview.columns if c.meaning)
    if columns := ", ".join(dict.fromkeys(understood)):
        say(_("Columns: {columns}", columns=columns))
    if others := ", ".join(dict.fromkeys(c.title for c in preview.columns if not c.meaning)):
        say(_("Columns passed over: {columns}", columns=others))
    for text in preview.passed_over:
        say(_("Passed over: {text}", text=text))
    actions = {"added": _("Added"), "changed": _("Changed"), "removed": _("Removed")}
    for entry in preview.entries:
        say(f"{actions[entry.action]}: {entry.inspector} {entry.text}")
    for text in preview.warnings:
        tell(_("warning: {text}", text=text))


def warn_of(what: str, names: list[str] | list[int]) -> None:
    if names:
        more = f" and {len(names) - 12} more" if len(names) > 12 else ""
        tell(f"warning: {what}: {', '.join(map(str, names[:12]))}{more}")


def protect(target: Path, force: bool) -> None:
    """A month that someone has filled in must not give way to an example."""
    if not force and (target.is_file() or (target.is_dir() and any(target.iterdir()))):
        fault = _("exists already; choose another name, or replace it with --force")
        raise InputError(fault, target)


def write_month(
    instance: Instance, target: Path, language: str | None, like: Path | None = None
) -> None:
    from cp_tep.checker.advice import doubtful_value
    from cp_tep.files.documents import language_of, write_instance

    for doubt in doubtful_value(instance):
        tell(_("warning: {text}", text=doubt))
    write_instance(
        instance, target, language=language_of(like) if like and not language else language
    )
    tell(
        _(
            "Wrote {file}: {days} days from {start}, {sections} sections, {staff} inspectors.",
            file=target,
            days=instance.days,
            start=date_text(instance.start_date),
            sections=len(instance.sections),
            staff=len(instance.inspectors),
        )
    )


def next_month() -> dt.date:
    return (dt.date.today().replace(day=1) + dt.timedelta(days=31)).replace(day=1)
