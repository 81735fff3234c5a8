"""`diff` and `wishes`: questions about plans."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.options import InstancePath, PlanPath, Seed, TimeLimit
from cp_tep.cli.running import seconds_left
from cp_tep.cli.terminal import figure, say, say_table

if TYPE_CHECKING:
    from cp_tep.report.changes import Change

commands = typer.Typer()


@commands.command()
def diff(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="[INSTANCE] OLD NEW",
            help="Two plans; with their instance first if they do not name their inspectors.",
        ),
    ],
) -> None:
    """List what changes from one plan to another, by inspector."""
    from cp_tep.files.documents import read_instance
    from cp_tep.planning import changes
    from cp_tep.planning.published import read_published

    if len(files) not in (2, 3):
        raise typer.BadParameter("give two plans, or an instance and two plans")
    instance = read_instance(files[0]) if len(files) == 3 else None
    old, new = map(read_published, files[-2:])
    found = changes.diff(old, new, instance, partners=True)
    say_changes(found)
    people = len({change.inspector for change in found})
    say(f"Tours changed: {changes.changed_tours(old, new)}. Inspectors concerned: {people}.")


def say_changes(changes: Sequence[Change]) -> None:
    """One line for each person's day, with the old and the new duty."""
    from cp_tep.language import day_text

    say_table([(c.inspector, day_text(c.date), c.texts[0], "->", c.texts[1]) for c in changes], 5)


@commands.command()
def wishes(
    instance: InstancePath, plan: PlanPath, time_limit: TimeLimit = 60, seed: Seed = 0
) -> None:
    """Estimate what granting each wish would cost that the plan does not grant."""
    from cp_tep.files.documents import read_instance, read_plan
    from cp_tep.language import day_text
    from cp_tep.planning.changes import diff
    from cp_tep.planning.published import require_in_horizon
    from cp_tep.planning.wishes import denied_wishes

    month, planned = read_instance(instance), read_plan(plan)
    require_in_horizon(month, planned, plan)
    denied = denied_wishes(month, planned, time_limit=0.9 * seconds_left(time_limit), seed=seed)
    if not denied:
        say("Every wish that is still ahead is granted.")
        return
    rows: list[Sequence[str]] = [("", "day", "wish", "weighs", "granting costs", "days changed")]
    for each in denied:
        wish = f"{'for' if each.wish.wanted else 'against'} {each.wish.duty_type or 'any duty'}"
        changed = len(diff(planned, each.plan, month)) if each.plan else None
        figures = map(figure, (each.cost, each.loss, changed))
        rows.append((each.inspector, day_text(each.wish.date), wish, *figures))
    say_table(rows, left=3)
    say("\nEach is an estimate, from planning that person's group or depot again.")
    if any(each.loss is None for each in denied):
        say('"-": no legal plan that grants it was found; there may be none, or -t was too short.')
