"""`transit`: bus drivers' duties and rosters from a timetable."""

from __future__ import annotations

import enum
import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.running import (
    EXIT_BROKEN,
    EXIT_NO_PLAN,
    Seed,
    TimeLimit,
    Workers,
    progress_display,
    seconds_left,
    stop_on_signals,
)
from cp_tep.cli.terminal import say, say_table, tell
from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import ensure_writable, is_stream

if TYPE_CHECKING:
    from cp_tep.transit.result import Result

commands = typer.Typer(no_args_is_help=True, help="Plan bus drivers' duties and rosters.")

WeekPath = Annotated[Path, typer.Argument(metavar="WEEK", help="From `transit import`.")]
PlanPath = Annotated[Path, typer.Argument(metavar="PLAN", help="From `transit solve`.")]


class Method(enum.StrEnum):
    TEMPLATES = "templates"
    SEQUENTIAL = "sequential"
    EXACT = "exact"


@commands.command("import")
def import_(
    feed: Annotated[
        Path, typer.Argument(metavar="FEED", help="A GTFS zip or folder, or a CSV file of tasks.")
    ],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="WEEK", help="A JSON file.")],
    week: Annotated[
        str | None, typer.Option(metavar="MONDAY", help="The week of a feed, like 2027-03-01.")
    ] = None,
    rules: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Rules and costs, or an earlier week.")
    ] = None,
) -> None:
    """Turn a timetable into a week of tasks."""
    from cp_tep.transit.files import read_terms, write_week
    from cp_tep.transit.imports import import_week
    from cp_tep.validation import to_date

    try:
        monday = None if week is None else to_date(week)
    except ValueError as error:
        raise InputError(f"--week {quote(week)} {error}") from None
    ensure_writable(output, [feed, *feed.glob("*.txt"), *([rules] if rules else [])])
    found, notes = import_week(feed, monday, terms=read_terms(rules) if rules else None)
    for note in notes:
        tell(f"note: {note}")
    write_week(found, output)
    days = [(d.id, len(d.tasks), len({task.vehicle for task in d.tasks})) for d in found.days]
    say_table([("operating day", "tasks", "vehicles"), *days])
    say(f"Wrote {output}. Relief points: {len(found.relief_points)}.")


@commands.command()
def solve(
    week: WeekPath,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="PLAN", help="Default: NAME.plan.json.")
    ] = None,
    time_limit: TimeLimit = 60,
    method: Annotated[Method, typer.Option(help="How duties and roster are coupled.")] = (
        Method.TEMPLATES
    ),
    seed: Seed = 0,
    workers: Workers = None,
) -> None:
    """Plan duties and a roster. Ctrl-C ends the run and keeps the best plan."""
    with stop_on_signals() as stop:
        from cp_tep.transit import files, solver

        target = output or Path(f"{week.stem}.plan.json")
        tasks = files.read_week(week)
        ensure_writable(target, [week])
        with progress_display(time_limit) as show:
            result = solver.solve(
                tasks,
                time_limit=seconds_left(time_limit),
                method=method.value,
                seed=seed,
                workers=workers,
                stop=stop,
                on_progress=show,
                on_plan=None if is_stream(target) else lambda plan: files.write_plan(plan, target),
            )
        if result.best is None:
            proven = result.status == "infeasible"
            tell(f"{'Infeasible' if proven else 'No legal plan was found'}: {result.reason}")
            raise typer.Exit(EXIT_BROKEN if proven else EXIT_NO_PLAN)
        files.write_plan(result.best.plan, target)
        _say_result(result, method)
        say(f"Wrote {target}.")


def _say_result(result: Result, method: Method) -> None:
    """The paper's table 3."""
    from cp_tep.transit.summary import comparison

    outcomes = {"sequential": result.sequential, method.value: result.best}
    say_table(comparison({name: outcome for name, outcome in outcomes.items() if outcome}))
    if result.best and result.sequential and method != Method.SEQUENTIAL:
        before, after = result.sequential.verdict.total_cost, result.best.verdict.total_cost
        gain = 100 * (before - after) / before if before else 0
        say(f"Benders iterations: {result.iterations}. They saved {gain:z.2f} % of the total cost.")


@commands.command()
def check(
    week: WeekPath,
    plan: PlanPath,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """List the rules that a plan breaks, and its costs. Exits 1 if it breaks any."""
    from cp_tep.transit import checker, files, summary

    tasks = files.read_week(week)
    verdict = checker.check(tasks, files.read_plan(plan, tasks))
    for warning in verdict.warnings:
        tell(f"warning: {warning}")
    if as_json:
        say(json.dumps(summary.as_data(verdict), indent=2))
    else:
        count = len(verdict.violations)
        say("The plan is legal." if verdict.legal else f"The plan is not legal ({count} found):")
        say("".join(f"  {violation}\n" for violation in verdict.violations))
        say_table(summary.figures(verdict).items())
    if not verdict.legal:
        raise typer.Exit(EXIT_BROKEN)


@commands.command()
def export(
    week: WeekPath,
    plan: PlanPath,
    output: Annotated[
        list[Path],
        typer.Option("-o", "--output", metavar="FILE", help=".html or .xlsx; may be repeated."),
    ],
) -> None:
    """Write Gantt charts of duties and roster, or a workbook."""
    from cp_tep.transit import checker, exports, files

    for path in output:
        exports.writer_for(path)
        ensure_writable(path, [week, plan])
    tasks = files.read_week(week)
    found = files.read_plan(plan, tasks)
    if violations := checker.check(tasks, found).violations:
        tell(f"warning: the plan is not legal ({len(violations)} found); the export lists why")
    for path in output:
        exports.export(tasks, found, path)
        say(f"Wrote {path}.")
