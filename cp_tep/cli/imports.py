"""`convert`, `init` and `import`, and what all commands that write a month share."""

from __future__ import annotations

import datetime as dt
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.options import INSTANCE_FORMS, output_option
from cp_tep.cli.terminal import say, tell
from cp_tep.errors import InputError

if TYPE_CHECKING:
    from cp_tep.files.leave.merging import Merged
    from cp_tep.files.leave.reading import Absences
    from cp_tep.model import Instance

commands = typer.Typer()
sources = typer.Typer(no_args_is_help=True, help="Bring traffic counts or absences into a month.")
commands.add_typer(sources, name="import")

TARGET_HELP = "Ends in .json or .xlsx; without an ending, a folder of CSV files."
_CODE_HELP = (
    "What a code or status means: leave, sick, unpaid, off, ignore, approved, or with times like "
    '"FB=duty 8:00-16:00". Repeat it for each.'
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
    typer.Option(metavar="en|de", help="Of a workbook's titles (default: as in the input, or en)."),
]
Deterrence = Annotated[
    bool,
    typer.Option("--deterrence", help="Plan for the toll secured, in place of the trucks passing."),
]
Force = Annotated[bool, typer.Option("--force", help="Replace the output if it exists.")]


@commands.command()
def convert(
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help=INSTANCE_FORMS)],
    target: Annotated[Path, typer.Argument(metavar="TARGET", help=TARGET_HELP)],
    language: Language = None,
) -> None:
    """Convert an instance between JSON, a workbook and CSV files."""
    from cp_tep.files.documents import ensure_instance_writable, read_instance

    ensure_instance_writable(target, [source])
    write_month(read_instance(source), target, language, source)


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
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A leave calendar or a list.")],
    into: Annotated[Path, typer.Option(metavar="INSTANCE", help="The month to add them to.")],
    output: Annotated[Path, output_option("FILE", TARGET_HELP)],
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
    language: Language = None,
    force: Force = False,
) -> None:
    """Add absences from a grid of people by days, or from a personnel system's list."""
    from cp_tep.files.documents import ensure_instance_writable, read_instance
    from cp_tep.files.leave.codes import Codes
    from cp_tep.files.leave.merging import merge
    from cp_tep.files.leave.reading import read_absences

    codes = Codes(code or ())
    ensure_instance_writable(output, [file, into])
    protect(output, force)
    with warnings.catch_warnings():
        if file.resolve() == into.resolve():
            warnings.filterwarnings("ignore", ".* looks like a leave calendar")
        month = read_instance(into)
    absences = read_absences(file, month, codes, skip_unknown)
    merged = merge(month, absences, hours)
    _report_absences(absences, merged)
    write_month(merged.instance, output, language, into)


def _report_absences(absences: Absences, merged: Merged) -> None:
    for absence in absences.left_out:
        record = absence.record
        say(f"Left out as {record.status}: {record.place}, {record.who}, {record.code}")
    for inspector, entries in merged.added.items():
        for entry in entries:
            dates = dict.fromkeys(str(entry[key]) for key in ("date", "until") if key in entry)
            times = f", {entry['start']} to {entry['end']}" if "start" in entry else ""
            say(f"Added: {inspector} {entry['kind']} {' to '.join(dates)}{times}")
    if merged.known_days:
        say(f"Days that the month had already: {merged.known_days}")
    for warning in merged.warnings:
        tell(f"warning: {warning}")
    warn_of("people who are not in the month are left out", list(absences.other_people))
    warn_of("absences credit no hours without a contract or --hours", merged.uncredited)
    month = merged.instance
    if not any(0 <= month.day_of(d) < month.days for each in absences.taken for d in each.dates):
        tell(
            "warning: the file has no absence in this month; cells that are only coloured are empty"
        )


def warn_of(what: str, names: list[str] | list[int]) -> None:
    if names:
        more = f" and {len(names) - 12} more" if len(names) > 12 else ""
        tell(f"warning: {what}: {', '.join(map(str, names[:12]))}{more}")


def protect(target: Path, force: bool) -> None:
    """A month that someone has filled in must not give way to an example."""
    if not force and (target.is_file() or (target.is_dir() and any(target.iterdir()))):
        raise InputError("exists already; choose another name, or replace it with --force", target)


def write_month(
    instance: Instance, target: Path, language: str | None, like: Path | None = None
) -> None:
    from cp_tep.files.documents import language_of, write_instance

    write_instance(
        instance, target, language=language_of(like) if like and not language else language
    )
    tell(
        f"Wrote {target}: {instance.days} days from {instance.start_date}, "
        f"{len(instance.sections)} sections, {len(instance.inspectors)} inspectors."
    )


def next_month() -> dt.date:
    return (dt.date.today().replace(day=1) + dt.timedelta(days=31)).replace(day=1)
