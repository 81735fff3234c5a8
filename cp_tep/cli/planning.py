"""`diff` and `next`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.options import InstancePath, output_option
from cp_tep.cli.terminal import figure, say, say_table, tell

if TYPE_CHECKING:
    from cp_tep.model import Instance, Plan, Tour
    from cp_tep.planning.changes import Change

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
    from cp_tep.files.documents import read_instance, read_plan
    from cp_tep.planning import changes

    if len(files) not in (2, 3):
        raise typer.BadParameter("give two plans, or an instance and two plans")
    instance = read_instance(files[0]) if len(files) == 3 else None
    old, new = map(read_plan, files[-2:])
    found = changes.diff(old, new, instance)
    say_changes(found)
    people = len({change.inspector for change in found})
    say(f"Tours changed: {changes.changed_tours(old, new)}. Inspectors concerned: {people}.")


def say_changes(changes: Sequence[Change]) -> None:
    from cp_tep.model import WEEKDAYS

    rows = [
        (
            c.inspector,
            WEEKDAYS[c.date.weekday()].title(),
            c.date,
            _tour(c.before),
            "->",
            _tour(c.after),
        )
        for c in changes
    ]
    say_table(rows, left=6)


def _tour(tour: Tour | None) -> str:
    return f"{tour.duty_type} {' > '.join(tour.sections)}" if tour else "no tour"


@commands.command("next")
def next_month(
    instance: InstancePath,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="Its plan, as it was driven.")],
    output: Annotated[Path, output_option("NEXT", "JSON, .xlsx or a folder.")],
    days: Annotated[
        int | None,
        typer.Option(metavar="N", help="Default: the next calendar month, or as many as before."),
    ] = None,
    day_hours: Annotated[
        float | None,
        typer.Option(
            metavar="HOURS",
            help="Owed a working day without a contract (default: from the hour limits).",
        ),
    ] = None,
    fair: Annotated[
        bool,
        typer.Option(help="Lower the caps of who had more unsocial hours, nights or weekends."),
    ] = True,
    keep_cap: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID", help="Leave this inspector's caps out of that; may be repeated."
        ),
    ] = None,
) -> None:
    """Write the next month's instance, with the accounts and the last duties carried over."""
    from cp_tep.files import documents
    from cp_tep.planning.next_month import rollover
    from cp_tep.planning.published import require_in_horizon

    documents.ensure_instance_writable(output, [instance, plan])
    old = documents.read_instance(instance)
    driven = documents.read_plan(plan, old)
    require_in_horizon(old, driven, plan)
    new = rollover.next_month(
        old, driven, days=days, day_hours=day_hours, fair=fair, keep_caps=keep_cap or ()
    )
    documents.write_instance(new, output, language=documents.language_of(instance))
    for each in old.inspectors:
        if each.leaves and each.leaves < new.start_date:
            tell(f"{each.id} left on {each.leaves}, and is not in the new month.")
    for warning in rollover.cautions(old, driven, new):
        tell(f"warning: {warning}")
    say_table(_account_rows(old, driven, new))
    say(f"\nWrote {output}: {new.name}, {new.start_date} to {new.date_of(new.days - 1)}.")


def _account_rows(old: Instance, plan: Plan, new: Instance) -> Iterator[Sequence[str]]:
    from cp_tep.checker import Schedule
    from cp_tep.model.month import Month

    rosters, month = Schedule(old, plan).rosters, Month(new)
    yield "", "worked", "account", "min", "max", "unsocial", "new cap", "nights", "new cap"
    for each in new.inspectors:
        was = rosters[each.id]
        accounts = was.worked / 60, each.account_hours, each.min_hours, each.max_hours
        hours = *accounts, was.unsocial / 60, each.max_unsocial_hours
        nights = map(figure, (was.nights, month.rules_of(each).max_nights))
        yield each.id, *("-" if h is None else f"{h:.1f}" for h in hours), *nights
