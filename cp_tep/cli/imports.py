"""`convert`, `init` and `import`."""

from __future__ import annotations

import datetime as dt
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.options import INSTANCE_FORMS, output_option
from cp_tep.cli.terminal import say, tell
from cp_tep.errors import InputError

if TYPE_CHECKING:
    from cp_tep.files.bast.region import Region
    from cp_tep.model import Instance

commands = typer.Typer()
_sources = typer.Typer(no_args_is_help=True, help="Make a month from public data.")
commands.add_typer(_sources, name="import")

_TARGET_HELP = "Ends in .json or .xlsx; without an ending, a folder of CSV files."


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
    language: Language = None,
    force: Force = False,
) -> None:
    """Write a small example month to fill in."""
    from cp_tep.files.documents import ensure_instance_writable
    from cp_tep.files.example import example_month

    ensure_instance_writable(target)
    _protect(target, force)
    _write(example_month(month or _next_month()), target, language)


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
    language: Language = None,
    force: Force = False,
) -> None:
    """Cut motorways into sections with their truck traffic, from BASt's counts."""
    from cp_tep.files.bast.months import STAFF_NOTE, filled_month, new_month
    from cp_tep.files.bast.region import read_region, state_codes
    from cp_tep.files.documents import ensure_instance_writable

    if into and month:
        raise InputError("--into keeps the dates of its month; leave --month out")
    ensure_instance_writable(output, filter(None, [table, into, *(hourly or [])]))
    _protect(output, force)
    region = read_region(table, state_codes(states), hourly or [])
    instance = filled_month(region, into) if into else new_month(region, month or _next_month())
    _account_for(region, instance)
    if not into:
        say(STAFF_NOTE)
    _write(instance, output, language, into)


def _account_for(region: Region, instance: Instance) -> None:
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
