"""`worth`: what another group would gain, and what each limit costs."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.interrupts import stop_on_signals
from cp_tep.cli.options import InstancePath, Seed, TimeLimit, Workers
from cp_tep.cli.running import EXIT_BROKEN, EXIT_NO_PLAN, progress_display, seconds_left
from cp_tep.cli.terminal import figure, percent, say, say_json, say_table, tell

if TYPE_CHECKING:
    from cp_tep.planning.worth import LimitLoss, Worth

commands = typer.Typer()

_LIMITS_SHOWN = 20
_SOURCES = {"price": "its price", "solved": "solving again"}


@commands.command()
def worth(
    instance: InstancePath,
    plan: Annotated[
        Path | None, typer.Argument(metavar="[PLAN]", help="A plan to start from.")
    ] = None,
    time_limit: TimeLimit = 60,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    seed: Seed = 0,
    workers: Workers = None,
) -> None:
    """Estimate the gain from one more group in each area, and the loss from each limit."""
    from cp_tep.files.documents import read_instance, read_plan
    from cp_tep.planning.published import fitted
    from cp_tep.planning.worth import worth

    month = read_instance(instance)
    start = fitted(month, read_plan(plan), plan) if plan else None
    with stop_on_signals() as stop, progress_display(time_limit) as show:
        seconds = seconds_left(time_limit)
        found = worth(
            month,
            start,
            time_limit=seconds,
            seed=seed,
            workers=workers,
            on_progress=show,
            stop=stop,
        )
    if as_json:
        say_json(found.to_dict())
    if found.status == "infeasible":
        tell(f"{month.name} is infeasible; cp-tep solve says why.")
        raise typer.Exit(EXIT_BROKEN)
    if found.status == "unknown":
        tell("No legal plan was found to compare with; raise -t, or give a plan.")
        raise typer.Exit(EXIT_NO_PLAN)
    if not as_json:
        say(f"Every gain is an estimate, against a plan of objective {figure(found.objective)}.")
        if month.deterrence:
            say("The toll secured rests on the curve of who pays, which is an assumption.")
        _say_groups(found)
        _say_limits(found)


def _say_groups(found: Worth) -> None:
    say()
    rows = [("one more group like", "inspectors", "gain", "")]
    for row in found.groups:
        share = None if row.gain is None else row.gain / max(1, abs(found.objective or 0))
        rows.append((row.like, str(row.inspectors), figure(row.gain), percent(share)))
    say_table(rows)
    if any(row.gain is None for row in found.groups):
        say("A dash means that no plan with that group was found in time; raise -t.")


def _say_limits(found: Worth) -> None:
    costly = [row for row in found.limits if row.gain]
    if costly:
        say()
        header = "limit", "of", "estimated from", "now", "eased by", "gain"
        say_table([header, *map(_limit_row, costly[:_LIMITS_SHOWN])], left=3)
    others = {
        "cost less than those above": len(costly[_LIMITS_SHOWN:]),
        "cost nothing": sum(row.gain == 0 for row in found.limits),
        "were not reached in time (raise -t)": sum(row.gain is None for row in found.limits),
    }
    if counts := ", ".join(f"{count} {text}" for text, count in others.items() if count):
        say(f"\nOf {len(found.limits)} limits, {counts}; --json lists them all.")


def _limit_row(row: LimitLoss) -> tuple[str, ...]:
    from cp_tep.planning.phrases import owner_text

    step = f"{row.step:g}" + {"hours": " h", "duties": " duty", "count": ""}[row.unit]
    names = row.entry.field, owner_text(row.entry), _SOURCES[row.source]
    return *names, f"{row.value:g}", step, figure(row.gain)
