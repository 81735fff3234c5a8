"""`import bast`: a region's sections from the public traffic counts."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.imports import (
    TARGET_HELP,
    Deterrence,
    Force,
    Language,
    Month,
    next_month,
    protect,
    sources,
    warn_of,
    write_month,
)
from cp_tep.cli.options import output_option
from cp_tep.cli.terminal import say
from cp_tep.errors import InputError

if TYPE_CHECKING:
    from cp_tep.files.bast.region import Region
    from cp_tep.model import Instance

commands = typer.Typer()


@sources.command()
def bast(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="Such as Jawe2023.csv.")],
    states: Annotated[
        list[str], typer.Option(metavar="CODES", help="Such as HE or HE,RP, or all.")
    ],
    output: Annotated[Path, output_option("FILE", TARGET_HELP)],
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
    protect(output, force)
    region = read_region(table, state_codes(states), hourly or [])
    first_day = month or next_month()
    instance = filled_month(region, into) if into else new_month(region, first_day, deterrence)
    _report_region(region, instance)
    if not into:
        say(STAFF_NOTE)
    write_month(instance, output, language, into)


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
    warn_of("hourly counts of stations off these motorways are not used", region.other_stations)
    warn_of(
        "sections that are not from BASt stay as they were", [n for n in ids if n not in imported]
    )
    warn_of(
        "sections in no group's area cannot be controlled", [n for n in ids if n not in covered]
    )
