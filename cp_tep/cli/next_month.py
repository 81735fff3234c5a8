"""`record` and `next`: from a month as it was driven to the one after it."""

from __future__ import annotations

import datetime as dt
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cp_tep.cli.options import InstancePath, PlanPath, date_option, output_option
from cp_tep.cli.running import EXIT_BROKEN
from cp_tep.cli.terminal import figure, say, say_table, tell
from cp_tep.errors import InputError

if TYPE_CHECKING:
    from cp_tep.model import Instance, Plan

commands = typer.Typer()


@commands.command()
def record(
    instance: InstancePath,
    plan: PlanPath,
    until: Annotated[dt.date, date_option("--until", "The last day gone by.")],
    output: Annotated[Path, output_option("OUT", "For the month with its past.")],
    results: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The exported tour list, edited to what really happened."
        ),
    ] = None,
    save_plan: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For the plan of the days that are left.")
    ] = None,
) -> None:
    """Turn the plan's days up to a date into the month's past, which is never judged."""
    from cp_tep.checker import check
    from cp_tep.files import documents
    from cp_tep.files.atomic import ensure_writable
    from cp_tep.files.endings import require_plan_ending
    from cp_tep.planning import past
    from cp_tep.planning.published import after_the_past, require_in_horizon, rescored

    inputs = [instance, plan, *filter(None, [results])]
    documents.ensure_instance_writable(output, inputs)
    if save_plan:
        require_plan_ending(save_plan)
        ensure_writable(save_plan, inputs)
        if save_plan.resolve() == output.resolve():
            raise InputError("is named for both the month and the plan; give two files", output)
    month = documents.read_instance(instance)
    planned = documents.read_plan(plan, month)
    require_in_horizon(month, planned, plan)
    month = past.record(month, planned, until, results)
    left = after_the_past(month, planned)
    verdict = check(month, left)
    documents.write_instance(month, output, language=documents.language_of(instance))
    assert month.past
    for finding in verdict.warnings:
        if finding.date and month.start_date <= finding.date <= month.past.until:
            say(f"note: {finding}")
    say(f"Wrote {output}: {len(month.past.tours)} tours were driven up to {month.past.until}.")
    if save_plan:
        documents.write_plan(rescored(month, left) if verdict.legal else left, save_plan)
        say(f"Wrote {save_plan}: {len(left.tours)} tours are left.")
    if verdict.violations:
        say("", "With that past, the days that are left break these rules:")
        say(*(f"  {finding}" for finding in verdict.violations))
        again = f"cp-tep solve {output} --from {save_plan or plan} --keep-before"
        if month.day_of(month.past.until) + 1 < month.days:
            say(f"To plan them again: {again} {month.past.until + dt.timedelta(1)}")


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
        typer.Option(help="Give fair shares to who had more unsocial hours, nights or weekends."),
    ] = True,
    keep_cap: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Leave this inspector out of that; may be repeated."),
    ] = None,
    update: Annotated[
        bool | None,
        typer.Option(
            "--update/--replace",
            help="If NEXT is there already: renew only its accounts and border days, or all of it.",
            show_default=False,
        ),
    ] = None,
    yes: Annotated[
        bool, typer.Option("--yes", help="Go on without asking if the plan is not legal.")
    ] = False,
) -> None:
    """Write the next month, with accounts and last duties carried over. Exits 1 if impossible."""
    from cp_tep.cli.outcome import say_conflicts
    from cp_tep.files import documents
    from cp_tep.planning.next_month.cautions import objection
    from cp_tep.planning.next_month.rollover import roll_over
    from cp_tep.planning.published import require_in_horizon

    documents.ensure_instance_writable(output, [instance, plan])
    old = documents.read_instance(instance)
    driven = documents.read_plan(plan, old)
    require_in_horizon(old, driven, plan)
    if doubt := objection(old, driven):
        tell(f"warning: {doubt}")
        if not (yes or _agreed("Carry its hours into the next month all the same?", usual=False)):
            raise InputError("nothing was written; mend the plan, or record the month as it was")
    existing = _to_update(output, old, days, update)
    options: dict[str, Any] = {"day_hours": day_hours, "fair": fair, "keep_caps": keep_cap or ()}
    rolled = roll_over(old, driven, days=days, existing=existing, **options)
    new = rolled.instance
    documents.write_instance(
        new, output, language=documents.language_of(output if existing else instance)
    )
    for note in rolled.notes:
        tell(f"warning: {note}")
    say_table(_account_rows(old, driven, new))
    if any(share.limit is not None for each in new.inspectors for share in each.carried):
        say("* is a fair share. It is kept apart from your own limit, and can only be stricter.")
    done = "Updated the accounts and border days of" if existing else "Wrote"
    say(f"\n{done} {output}: {new.name}, {new.start_date} to {new.date_of(new.days - 1)}.")
    if existing:
        say("All else in it stays; --replace writes it afresh. If it has a plan, check that again.")
    if rolled.status == "infeasible":
        say(f"\n{new.name} is infeasible.")
        say_conflicts(rolled.explanation)
        raise typer.Exit(EXIT_BROKEN)


def _agreed(question: str, *, usual: bool) -> bool:
    """A program cannot be asked, and is taken to mean its command."""
    return not _at_a_terminal() or typer.confirm(question, usual, err=True)


def _at_a_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty())


def _to_update(path: Path, old: Instance, days: int | None, update: bool | None) -> Instance | None:
    """The month in `path`, if it is the next one and is not to be replaced."""
    from cp_tep.files.atomic import is_stream
    from cp_tep.files.documents import read_instance
    from cp_tep.planning.next_month.rollover import follows

    if update is not None:
        return read_instance(path) if update else None
    if not path.exists() or is_stream(path):
        return None
    try:
        existing = read_instance(path)
    except InputError:
        if path.is_dir() and not any(path.iterdir()):
            return None
        existing = None
    if existing and follows(existing, old) and days in (None, existing.days):
        if _agreed("That month is there already. Update its accounts and border days?", usual=True):
            return existing
    elif _agreed("The output file holds something else. Replace it?", usual=False):
        return None
    raise InputError("is left as it is; give another name, or add --replace", path)


def _account_rows(old: Instance, plan: Plan, new: Instance) -> Iterator[Sequence[str]]:
    from cp_tep.checker import Schedule
    from cp_tep.model.month import Month
    from cp_tep.planning.next_month.fairness import weekends
    from cp_tep.planning.published import after_the_past

    rosters, month = Schedule(old, after_the_past(old, plan)).rosters, Month(new)
    burdens = "unsocial", "new cap", "nights", "new cap", "weekends", "min free"
    yield "", "worked", "min", "max", "account", "floor", *burdens
    for each in (each for each in new.inspectors if each.id in rosters):
        was, contract = rosters[each.id], month.contracts[each.id]
        accounts = was.worked / 60, each.min_hours, each.max_hours
        limits = {
            "min_balance_hours": (
                _hours(each.account_hours),
                _hours(None if each.contract_hours is None else contract.rules.min_balance_hours),
            ),
            "max_unsocial_hours": (_hours(was.unsocial / 60), _hours(contract.max_unsocial_hours)),
            "max_nights": (figure(was.nights), figure(contract.rules.max_nights)),
            "min_free_weekends": (
                figure(weekends(was.month) - was.free_weekends),
                figure(contract.rules.min_free_weekends),
            ),
        }
        cells = [
            (had, "*" * (key in contract.fair_shares) + cap) for key, (had, cap) in limits.items()
        ]
        yield each.id, *map(_hours, accounts), *(cell for pair in cells for cell in pair)


def _hours(amount: float | None) -> str:
    return "-" if amount is None else f"{amount:.1f}"
