"""`cover` and `swap`: the legal ways to handle a sick call, or to free a day."""

from __future__ import annotations

import datetime as dt
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cp_tep.cli.options import InstancePath, PlanPath, Seed, TimeLimit, date_option, output_option
from cp_tep.cli.planning import say_changes
from cp_tep.cli.running import EXIT_NO_PLAN, seconds_left
from cp_tep.cli.terminal import say, say_json, tell
from cp_tep.errors import InputError, quote

if TYPE_CHECKING:
    from cp_tep.model import Instance, Plan
    from cp_tep.planning.cover import Cover, Way

commands = typer.Typer()

_REFUSALS_SHOWN = 8

KeepBefore = Annotated[
    dt.date | None, date_option("--keep-before", "Today: no earlier day changes.")
]
Take = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Write the way with this number.")
]
SaveInstance = Annotated[
    Path | None, typer.Option(metavar="FILE", help="For the month with the change entered.")
]
Output = Annotated[Path | None, output_option("PLAN", "For the plan of that way.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


@commands.command()
def cover(
    instance: InstancePath,
    plan: PlanPath,
    inspector: Annotated[str, typer.Option(metavar="ID", help="Who is sick.")],
    first: Annotated[dt.date, date_option("--from", "The first day of the absence.")],
    last: Annotated[dt.date | None, date_option("--until", "Its last day, if later.")] = None,
    at: Annotated[
        str | None,
        typer.Option(metavar="HH:MM", help="They went home then, on the first day, which is past."),
    ] = None,
    keep_before: KeepBefore = None,
    take: Take = None,
    save_instance: SaveInstance = None,
    output: Output = None,
    as_json: AsJson = False,
    time_limit: TimeLimit = 10,
    seed: Seed = 0,
) -> None:
    """List the legal ways to handle a sick call, best first. Exits 3 if none was found."""
    from cp_tep.planning.cover import cover

    _require_outputs(instance, plan, take, save_instance, output)
    month, published = _read(instance, plan)
    options: dict[str, Any] = {"at": _time(at), "keep_before": keep_before, "seed": seed}
    seconds = 0.9 * seconds_left(time_limit)  # The rest is for wording and writing.
    found = cover(month, published, inspector, first, last, time_limit=seconds, **options)
    advice = (
        "Write the month with --save-instance FILE. Then cp-tep solve FILE --from PLAN "
        f"--keep-before {max(first, keep_before or first)} says why; --relax gives a plan."
    )
    _report(found, instance, take, save_instance, output, as_json, advice)


@commands.command()
def swap(
    instance: InstancePath,
    plan: PlanPath,
    inspector: Annotated[str, typer.Option(metavar="ID", help="Who wants a day free.")],
    date: Annotated[dt.date, date_option("--date", "That day.")],
    keep_before: KeepBefore = None,
    take: Take = None,
    save_instance: SaveInstance = None,
    output: Output = None,
    as_json: AsJson = False,
    time_limit: TimeLimit = 10,
) -> None:
    """List the legal exchanges that would free a day, best first. Exits 3 if none was found."""
    from cp_tep.planning.cover import swap

    _require_outputs(instance, plan, take, save_instance, output)
    month, published = _read(instance, plan)
    seconds = 0.9 * seconds_left(time_limit)
    found = swap(month, published, inspector, date, keep_before=keep_before, time_limit=seconds)
    advice = "Enter the day as off, and plan again with solve --from PLAN --keep-before DATE."
    _report(found, instance, take, save_instance, output, as_json, advice)


def _time(text: str | None) -> dt.time | None:
    try:
        return None if text is None else dt.time(*time.strptime(text, "%H:%M")[3:5])
    except ValueError:
        raise InputError(f'--at {quote(text)} is not a time; write it like "11:00"') from None


def _read(instance: Path, plan: Path) -> tuple[Instance, Plan]:
    from cp_tep.files import documents
    from cp_tep.planning.published import read_published, require_in_horizon

    month, published = documents.read_instance(instance), read_published(plan)
    require_in_horizon(month, published, plan)
    return month, published


def _report(
    found: Cover,
    instance: Path,
    take: int | None,
    save_instance: Path | None,
    output: Path | None,
    as_json: bool,
    advice: str,
) -> None:
    """Print the ways, or the one taken, and write what was asked for."""
    from cp_tep.files import documents

    if take and take > len(found.ways) > 0:
        raise InputError(f"--take {take} is not on the list; give 1 to {len(found.ways)}")
    taken = found.ways[take - 1] if take and found.ways else None
    if as_json:
        say_json(found.to_dict())
    elif take and taken:
        _say_way(take, taken)
        say_changes(taken.changes)
    else:
        _say_list(found, advice)
    if save_instance and (taken or not take):
        language = documents.language_of(instance)
        documents.write_instance(
            month := (taken or found).instance, save_instance, language=language
        )
        past = f", with its past up to {month.past.until}" if month.past else ""
        tell(f"Wrote {save_instance}{past}.")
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


def _say_list(found: Cover, advice: str) -> None:
    if broken := found.already_broken:
        say(f"The plan is not legal as it is ({len(broken)} found, first {broken[0]}).")
        say("These ways break nothing new.\n")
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
        say(f"\nNo legal way was found. {advice}")


def _say_way(number: int, way: Way) -> None:
    balances = ", ".join(f"{name} {hours:+g} h" for name, hours in way.balance_changes.items())
    say(f"{number}. {way.text}")
    say(
        f"   Affected: {', '.join(way.affected) or 'nobody'}. Tours changed: {way.changed_tours}. "
        f"Objective: {way.objective_change:+,}. Balances: {balances or 'as planned'}."
    )
