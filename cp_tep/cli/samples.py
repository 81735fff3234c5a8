"""`generate` and `schema`: a synthetic month, and the JSON Schema of the files."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from cp_tep.cli.options import Seed, output_option
from cp_tep.cli.terminal import say, tell

commands = typer.Typer()


class Unsocial(StrEnum):
    unlimited = "unlimited"
    capped = "capped"
    forbidden = "forbidden"


class Document(StrEnum):
    instance = "instance"
    plan = "plan"


def _count(text: str) -> Any:
    return typer.Option(metavar="N", help=text)


def _switch(text: str) -> Any:
    return typer.Option(help=text, show_default=False)


@commands.command()
def generate(
    context: typer.Context,
    preset: Annotated[
        str | None,
        typer.Argument(
            help="region (default), office, contracts, staff, deterrence, all-rules, all-keys, "
            "types24, quarter, germany, or a paper's size: i1 to i17, lp1 to lp6, aug1 to aug3, "
            "oct1.",
        ),
    ] = None,
    output: Annotated[Path | None, output_option("FILE", "Default: NAME.json.")] = None,
    seed: Seed = 0,
    inspectors: Annotated[int | None, _count("Inspectors.")] = None,
    sections: Annotated[int | None, _count("Sections (default: in step with inspectors).")] = None,
    days: Annotated[int | None, _count("Days of the horizon.")] = None,
    duty_types: Annotated[int | None, _count("Duty types.")] = None,
    control_hours: Annotated[int | None, _count("Length of a control: 2 or 4.")] = None,
    fixed_days: Annotated[int | None, _count("Days of leave, off or meetings, in all.")] = None,
    group_size: Annotated[int | None, _count("Members of a full group.")] = None,
    start_date: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="First day.")] = None,
    unsocial: Annotated[Unsocial | None, _switch("Night and weekend hours.")] = None,
    quotas: Annotated[bool | None, _switch("A minimum of controls for each section.")] = None,
    duty_mix: Annotated[bool | None, _switch("Tight shares for the duty types.")] = None,
    week_hours: Annotated[bool | None, _switch("Limits on each week's hours.")] = None,
    soft_costs: Annotated[bool | None, _switch("Duty and pattern costs, wishes, weights.")] = None,
    restrictions: Annotated[bool | None, _switch("Pins; barred types and sections.")] = None,
    coupled: Annotated[bool | None, _switch("A group drives only when complete.")] = None,
    contracts: Annotated[bool | None, _switch("Contracts and balances.")] = None,
    night_rules: Annotated[bool | None, _switch("Limits on nights; free weekends.")] = None,
    part_time: Annotated[bool | None, _switch("Part-timers and half days.")] = None,
    staff_changes: Annotated[bool | None, _switch("Joining, leaving, moves, sickness.")] = None,
    targets: Annotated[bool | None, _switch("Hours of control in windows.")] = None,
    deterrence: Annotated[bool | None, _switch("Score by the toll secured.")] = None,
) -> None:
    """Write a synthetic month. Options override the preset."""
    from cp_tep import generator
    from cp_tep.errors import InputError
    from cp_tep.files.atomic import ensure_writable
    from cp_tep.files.documents import write_instance

    options = {key: value for key, value in context.params.items() if key != "output"}
    if output:
        ensure_writable(output)
    month = generator.generate(**options)
    path = output or Path(f"{month.name}.json")
    if not output and path.exists():
        raise InputError("exists already; replace it with -o, or name another file", path)
    write_instance(month, path)
    tell(
        f"Wrote {path}: a synthetic month of {month.days} days with {len(month.inspectors)} "
        f"inspectors, {len(month.sections)} sections and {len(month.duty_types)} duty types."
    )


@commands.command()
def schema(
    document: Annotated[Document, typer.Argument(help="The kind of file.")] = Document.instance,
) -> None:
    """Print the JSON Schema of an instance or a plan."""
    from cp_tep.files.json_text import format_json
    from cp_tep.model.schema import json_schema

    say(*format_json(json_schema(document.value)).split("\n"))
