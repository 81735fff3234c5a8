"""`cover`: the legal ways to handle a sick call."""

from __future__ import annotations

import datetime as dt
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.options import InstancePath, PlanPath, Seed, date_option, output_option, time_option
from cp_tep.cli.running import EXIT_NO_PLAN, seconds_left
from cp_tep.cli.terminal import say, say_json, tell
from cp_tep.errors import InputError

if TYPE_CHECKING:
    from cp_tep.planning.cover import Cover, Way

commands = typer.Typer()

_REFUSALS_SHOWN = 8


@commands.command()
def cover(
    instance: InstancePath,
    plan: PlanPath,
    inspector: Annotated[str, typer.Option(metavar="ID", help="Who is sick.")],
    first: Annotated[dt.date, date_option("--from", "The first day of the absence.")],
    last: Annotated[dt.date | None, date_option("--until", "Its last day, if later.")] = None,
    take: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Write the way with this number.")
    ] = None,
    save_instance: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For the month with the absence entered.")
    ] = None,
    output: Annotated[Path | None, output_option("PLAN", "For the plan of that way.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    time_limit: Annotated[float, time_option("For the whole command.")] = 10,
    seed: Seed = 0,
) -> None:
    """List the legal ways to handle a sick call, best first. Exits 3 if none was found."""
    from cp_tep.files import documents
    from cp_tep.planning.cover import cover
    from cp_tep.planning.published import require_in_horizon

    _require_outputs(instance, plan, take, save_instance, output)
    month, published = documents.read_instance(instance), documents.read_plan(plan)
    require_in_horizon(month, published, plan)
    seconds = 0.9 * seconds_left(time_limit)  # The rest is for wording and writing.
    found = cover(month, published, inspector, first, last, time_limit=seconds, seed=seed)
    if take and take > len(found.ways) > 0:
        raise InputError(f"--take {take} is not on the list; give 1 to {len(found.ways)}")
    taken = found.ways[take - 1] if take and found.ways else None
    if as_json:
        say_json(found.to_dict())
    elif take and taken:
        _say_way(take, taken)
    else:
        _say_list(found, first)
    if save_instance and (taken or not take):
        language = documents.language_of(instance)
        documents.write_instance((taken or found).instance, save_instance, language=language)
        tell(f"Wrote {save_instance}.")
    if output and taken:
        documents.write_plan(taken.plan, output)
        tell(f"Wrote {output}.")
    if not found.ways:
        raise typer.Exit(EXIT_NO_PLAN)


def _require_outputs(
    instance: Path, plan: Path, take: int | None, save_instance: Path | None, output: Path | None
) -> None:
    from cp_tep.files.atomic import ensure_writable
    from cp_tep.files.documents import ensure_instance_writable
    from cp_tep.files.endings import require_plan_ending

    if take and not (save_instance and output):
        raise InputError("--take writes a month and its plan; add --save-instance FILE and -o PLAN")
    if output and not take:
        raise InputError("-o writes the plan of one way; choose it with --take N")
    if save_instance:
        ensure_instance_writable(save_instance, [instance, plan])
    if output and save_instance:
        require_plan_ending(output)
        ensure_writable(output, [instance])
        if output.resolve() == save_instance.resolve():
            raise InputError("is named for both the month and the plan; give two files", output)


def _say_list(found: Cover, first: dt.date) -> None:
    if found.ways[1:]:
        price = f"{found.change_cost:,} for each changed tour and each day of a stand-in"
        say(f"Best first, by the objective less {price}:\n")
    for number, way in enumerate(found.ways, 1):
        _say_way(number, way)
    if found.refusals:
        say("\nNot possible:" if found.ways else "Not possible:")
    for refusal in found.refusals[:_REFUSALS_SHOWN]:
        say(f"  {refusal.text}")
    if more := len(found.refusals[_REFUSALS_SHOWN:]):
        say(f"  ... and {more} more; --json lists them all")
    if found.ways:
        say("\nTo take a way, add: --take N --save-instance FILE -o PLAN")
    else:
        say(
            "\nNo legal way was found. Write the month with --save-instance FILE. Then "
            f"cp-tep solve FILE --from PLAN --keep-before {first} says why; --relax gives a plan."
        )


def _say_way(number: int, way: Way) -> None:
    balances = ", ".join(f"{name} {hours:+g} h" for name, hours in way.balance_changes.items())
    say(f"{number}. {way.text}")
    say(
        f"   Affected: {', '.join(way.affected) or 'nobody'}. Tours changed: {way.changed_tours}. "
        f"Objective: {way.objective_change:+,}. Balances: {balances or 'as planned'}."
    )
