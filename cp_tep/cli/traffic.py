"""`import bast`: a region's sections from the public traffic counts."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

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
from cp_tep.cli.terminal import say, tell
from cp_tep.errors import InputError

commands = typer.Typer()

_DEPOTS_HELP = "A table of Name, Latitude, Longitude, Vehicles, and optionally Staff and State."


@sources.command()
def bast(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="Such as Jawe2023.csv.")],
    output: Annotated[Path, output_option("FILE", TARGET_HELP)],
    hourly: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[HOURLY]...", help="Hourly files, or zips or folders of them."),
    ] = None,
    depots: Annotated[Path | None, typer.Option(metavar="LIST", help=_DEPOTS_HELP)] = None,
    reach: Annotated[
        int, typer.Option(metavar="MINUTES", help="The longest drive from a depot to a section.")
    ] = 45,
    travel: Annotated[
        Path | None,
        typer.Option(metavar="MATRIX", help="Your own minutes from the depots to the sections."),
    ] = None,
    states: Annotated[
        list[str] | None, typer.Option(metavar="CODES", help="Such as HE or HE,RP, or all.")
    ] = None,
    federal_roads: Annotated[bool, typer.Option(help="Besides the motorways.")] = True,
    into: Annotated[
        Path | None,
        typer.Option(metavar="INSTANCE", help="Bring the traffic into this month."),
    ] = None,
    month: Month = None,
    holiday_region: Annotated[
        str | None, typer.Option(metavar="STATE", help="Whose public holidays count, or DE.")
    ] = None,
    deterrence: Deterrence = False,
    map_file: Annotated[
        Path | None, typer.Option("--map", metavar="FILE.svg", help="Also draw the region.")
    ] = None,
    language: Language = None,
    force: Force = False,
) -> None:
    """Make a month for the roads around your depots, or in some states, from BASt's counts."""
    from cp_tep.files.atomic import ensure_writable, write_atomically
    from cp_tep.files.bast.importing import import_bast
    from cp_tep.files.documents import ensure_instance_writable
    from cp_tep.files.endings import ending

    inputs = list(filter(None, [table, into, depots, travel, *(hourly or [])]))
    ensure_instance_writable(output, inputs)
    protect(output, force)
    if map_file:
        if ending(map_file) != ".svg":
            raise InputError("--map draws an SVG picture; give a name that ends in .svg", map_file)
        ensure_writable(map_file, inputs)
        protect(map_file, force)
    imported = import_bast(
        table,
        hourly or (),
        states=states or (),
        depots=depots,
        reach=reach,
        travel=travel,
        federal_roads=federal_roads,
        month=month if into else month or next_month(),
        holiday_region=holiday_region,
        deterrence=deterrence,
        into=into,
    )
    for note in imported.notes:
        say(note.text, *(f"  {item}" for item in note.items))
    for warning in imported.warnings:
        if any(" " in item for item in warning.items):
            tell(f"warning: {warning.text}:", *(f"  {item}" for item in warning.items))
        else:
            warn_of(warning.text, list(warning.items))
    write_month(imported.instance, output, language, into)
    if not into and not deterrence:
        tell("Its plans will keep to the busiest roads and hours; --deterrence spreads them.")
    if map_file:
        from cp_tep.report.section_map import region_map

        write_atomically(map_file, region_map(imported.instance) or "")
        tell(f"Wrote {map_file}; open it in a browser.")
