"""`convert`, `init` and `import`."""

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
    from cp_tep.files.bast.region import Region
    from cp_tep.files.leave.merging import Merged
    from cp_tep.files.leave.reading import Absences
    from cp_tep.model import Instance

commands = typer.Typer()
_sources = typer.Typer(no_args_is_help=True, help="Bring traffic counts or absences into a month.")
commands.add_typer(_sources, name="import")

_TARGET_HELP = "Ends in .json or .xlsx; without an ending, a folder of CSV files."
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
    target: Annotated[Path, typer.Argument(metavar="TARGET", help=_TARGET_HELP)],
    language: Language = None,
) -> None:
    """Convert an instance between JSON, a workbook and CSV files."""
    from cp_tep.files.documents import ensure_instance_writable, read_instance

    ensure_instance_writable(target, [source])
    _write(read_instance(source), target, language, source)


@commands.command()
def init(
    target: Annotated[Path, typer.Argument(metavar="FILE", help=_TARGET_HELP)] = Path("month.xlsx"),
    month: Month = None,
    deterrence: Deterrence = False,
    language: Language = None,
    force: Force = False,
) -> None:
    """Write a small example month to fill in."""
    from cp_tep.files.documents import ensure_instance_writable
    from cp_tep.files.example import example_month

    ensure_instance_writable(target)
    _protect(target, force)
    _write(example_month(month or _next_month(), deterrence), target, language)
    if not deterrence:
        tell("For plans that evaders cannot learn, fill in deterrence or start with --deterrence.")


@_sources.command()
def bast(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="Such as Jawe2023.csv.")],
    states: Annotated[
        list[str], typer.Option(metavar="CODES", help="Such as HE or HE,RP, or all.")
    ],
    output: Annotated[Path, output_option("FILE", _TARGET_HELP)],
    hourly: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[HOURLY]...", help="Hourly files, or zips or folders of them."),
    ] = None,
    into: Annotated[
        Path | None,
        typer.Option(metavar="INSTANCE", help="Take all but the sections from this month."),
    ] = None,
    month: Month = None,
    deterrence: Deterrence = False,
    language: Language = None,
    force: Force = False,
) -> None:
    """Cut motorways into sections with their truck traffic, from BASt's counts."""
    from cp_tep.files.bast.months import STAFF_NOTE, filled_month, new_month
    from cp_tep.files.bast.region import read_region, state_codes
    from cp_tep.files.documents import ensure_instance_writable

    if into and (month or deterrence):
        raise InputError("--into keeps its month's settings; leave out --month and --deterrence")
    ensure_instance_writable(output, filter(None, [table, into, *(hourly or [])]))
    _protect(output, force)
    region = read_region(table, state_codes(states), hourly or [])
    first_day = month or _next_month()
    instance = filled_month(region, into) if into else new_month(region, first_day, deterrence)
    _report_region(region, instance)
    if not into:
        say(STAFF_NOTE)
    _write(instance, output, language, into)


@_sources.command()
def leave(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A leave calendar or a list.")],
    into: Annotated[Path, typer.Option(metavar="INSTANCE", help="The month to add them to.")],
    output: Annotated[Path, output_option("FILE", _TARGET_HELP)],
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
    _protect(output, force)
    with warnings.catch_warnings():
        if file.resolve() == into.resolve():
            warnings.filterwarnings("ignore", ".* looks like a leave calendar")
        month = read_instance(into)
    absences = read_absences(file, month, codes, skip_unknown)
    merged = merge(month, absences, hours)
    _report_absences(absences, merged)
    _write(merged.instance, output, language, into)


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
    _warn("people who are not in the month are left out", list(absences.other_people))
    _warn("absences credit no hours without a contract or --hours", merged.uncredited)
    month = merged.instance
    if not any(0 <= month.day_of(d) < month.days for each in absences.taken for d in each.dates):
        tell(
            "warning: the file has no absence in this month; cells that are only coloured are empty"
        )


def _report_region(region: Region, instance: Instance) -> None:
    if region.left_out:
        say(f"Stations left out: {len(region.left_out)}")
    for station, reason in sorted(region.left_out, key=lambda s: (s[0].road, s[0].number)):
        say(f"  A{station.road} {station.number} {station.name}: {reason}")
    say(f"Sections: {len(region.sections)}, from the counts of {region.used} stations.")
    say(region.shape_note)
    imported = {section["id"] for section in region.sections}
    covered = {name for group in instance.groups for name in group.sections}
    ids = [section.id for section in instance.sections]
    _warn("hourly counts of stations off these motorways are not used", region.other_stations)
    _warn(
        "sections that are not from BASt stay as they were", [n for n in ids if n not in imported]
    )
    _warn("sections in no group's area cannot be controlled", [n for n in ids if n not in covered])


def _warn(what: str, names: list[str] | list[int]) -> None:
    if names:
        more = f" and {len(names) - 12} more" if len(names) > 12 else ""
        tell(f"warning: {what}: {', '.join(map(str, names[:12]))}{more}")


def _protect(target: Path, force: bool) -> None:
    """A month that someone has filled in must not give way to an example."""
    if not force and (target.is_file() or (target.is_dir() and any(target.iterdir()))):
        raise InputError("exists already; choose another name, or replace it with --force", target)


def _write(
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


def _next_month() -> dt.date:
    return (dt.date.today().replace(day=1) + dt.timedelta(days=31)).replace(day=1)
