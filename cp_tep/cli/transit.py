"""`transit`: bus drivers' duties and rosters from a timetable."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from cp_tep.cli.interrupts import crash_notice, exit_on_signals, stop_on_signals
from cp_tep.cli.options import Seed, Workers, output_option, positive, time_option
from cp_tep.cli.running import (
    EXIT_BROKEN,
    EXIT_NO_PLAN,
    progress_display,
    seconds_left,
)
from cp_tep.cli.terminal import say, say_json, say_table, tell
from cp_tep.files.atomic import ensure_writable
from cp_tep.runtime.budget import DEFAULT_SECONDS

if TYPE_CHECKING:
    from cp_tep.transit.model import Plan, Week
    from cp_tep.transit.phases import Method
    from cp_tep.transit.result import Result

commands = typer.Typer(no_args_is_help=True, help="Plan bus drivers' duties and rosters.")

WeekPath = Annotated[Path, typer.Argument(metavar="WEEK", help="From `transit import`.")]
PlanPath = Annotated[Path, typer.Argument(metavar="PLAN", help="From `transit solve`.")]
Names = list[str] | None


def _names(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=f"{text} May be repeated.")


@commands.command("import")
def import_(
    feed: Annotated[
        Path, typer.Argument(metavar="FEED", help="A GTFS zip or folder, or a CSV file of tasks.")
    ],
    output: Annotated[Path, output_option("WEEK", "A JSON file.")],
    week: Annotated[
        str | None, typer.Option(metavar="MONDAY", help="The week of a feed, like 2027-03-01.")
    ] = None,
    rules: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Rules and costs, or an earlier week.")
    ] = None,
    agency: Annotated[Names, _names("NAME", "Only this agency.")] = None,
    route: Annotated[Names, _names("NAME", "Only this route.")] = None,
    mode: Annotated[Names, _names("MODE", "Such as tram or rail; default: bus.")] = None,
    booked: Annotated[bool, typer.Option("--booked", help="Keep trips booked by phone.")] = False,
    relief: Annotated[Names, _names("STOP", "Drivers can change here within a trip.")] = None,
    depot: Annotated[Names, _names("PLACE", "A stop, or LATITUDE,LONGITUDE.")] = None,
) -> None:
    """Turn a timetable into a week of tasks."""
    from cp_tep.transit.files import read_terms, write_week
    from cp_tep.transit.imports import import_week
    from cp_tep.transit.imports.feed import files_of

    ensure_writable(output, [feed, *files_of(feed), *([rules] if rules else [])])
    found, notes = import_week(
        feed,
        week,
        terms=read_terms(rules) if rules else None,
        agencies=agency or (),
        routes=route or (),
        modes=mode or (),
        booked=booked,
        relief=relief or (),
        depots=depot or (),
    )
    for note in notes:
        tell(f"note: {note}")
    write_week(found, output)
    days = [(d.id, len(d.tasks), len({task.vehicle for task in d.tasks})) for d in found.days]
    say_table([("operating day", "tasks", "vehicles"), *days])
    say(f"Wrote {output}. Relief points: {len(found.relief_points)}.")


@commands.command()
def solve(
    week: WeekPath,
    output: Annotated[Path | None, output_option("PLAN", "Default: NAME.plan.json.")] = None,
    time_limit: Annotated[float | None, time_option("For the whole command (default: 60).")] = None,
    work_limit: Annotated[
        float | None,
        typer.Option(
            metavar="UNITS", callback=positive, help="Work in place of seconds; the run repeats."
        ),
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="M", help="templates, sequential or exact.")
    ] = "templates",
    seed: Seed = 0,
    workers: Workers = None,
    start: Annotated[
        Path | None,
        typer.Option("--from", metavar="OLD_PLAN", help="Start from this plan, legal or not."),
    ] = None,
) -> None:
    """Plan duties and a roster. Ctrl-C ends the run and keeps the best plan."""
    with exit_on_signals(EXIT_NO_PLAN):
        from cp_tep.files.saving import ResultFile
        from cp_tep.transit import files, summary

        target = output or Path(f"{week.stem}.plan.json")
        tasks = files.read_week(week)
        old = None if start is None else _read_old_plan(start, tasks)
        ensure_writable(target, [week])
        # Only now, so that bad input is refused without waiting for numba.
        from cp_tep.transit import solver

    if time_limit is None and work_limit is None:
        time_limit = DEFAULT_SECONDS
    file = ResultFile(target, files.write_plan)
    with stop_on_signals() as stop:
        with crash_notice(target), progress_display(time_limit) as show:
            result = solver.solve(
                tasks,
                time_limit=time_limit and seconds_left(time_limit),
                work_limit=work_limit,
                method=cast("Method", method),
                seed=seed,
                workers=workers,
                start=old,
                stop=stop,
                on_progress=show,
                on_plan=file.save_interim,
            )
        if result.best is None:
            proven = result.status == "infeasible"
            tell(f"{'Infeasible' if proven else 'No legal plan was found'}: {result.reason}")
            raise typer.Exit(EXIT_BROKEN if proven else EXIT_NO_PLAN)
        file.save_final(result.best.plan)
        for warning in filter(None, [result.reason, *result.best.verdict.warnings]):
            tell(f"warning: {warning}")
        _say_result(result, method)
        if advice := summary.advice(tasks, result.best, time_limit or work_limit or 0):
            say(f"{advice} --from {file.path}")
        say(f"Wrote {file.path}.")


def _read_old_plan(path: Path, week: Week) -> Plan:
    from cp_tep.transit.files import read_plan
    from cp_tep.transit.model import fitted

    plan = read_plan(path)
    kept = fitted(week, plan, path)
    if misfits := len(plan.duties) - len(kept.duties):
        tell(f"warning: {path}: {misfits} of its duties no longer fit the week; left out")
    return kept


def _say_result(result: Result, method: str) -> None:
    """The paper's table 3."""
    from cp_tep.transit.summary import comparison

    best, sequential = result.best, result.sequential
    assert best is not None
    outcomes = {"sequential": sequential} if sequential else {}
    if result.iterations or not sequential or sequential.plan != best.plan:
        outcomes[method if result.iterations else "best"] = best
    say_table(comparison(outcomes))
    drivers, bound = best.verdict.measures["rows"], best.plan.driver_bound
    say(f"Drivers: {drivers:,}. No legal plan has fewer than {bound:,}.")
    if sequential and result.iterations:
        before, after = sequential.verdict.total_cost, best.verdict.total_cost
        gain = 100 * (before - after) / before if before else 0
        say(f"Benders iterations: {result.iterations}. The plan saves {gain:z.2f} % of the total.")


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
        say_json(summary.as_data(verdict))
    else:
        count = len(verdict.violations)
        say("The plan is legal." if verdict.legal else f"The plan is not legal ({count} found):")
        say(*(f"  {violation}" for violation in verdict.violations), "")
        say_table(summary.figures(verdict).items())
    if not verdict.legal:
        raise typer.Exit(EXIT_BROKEN)


@commands.command()
def export(
    week: WeekPath,
    plan: PlanPath,
    output: Annotated[list[Path], output_option("FILE", ".html, .xlsx or .zip; may be repeated.")],
    feed: Annotated[
        Path | None,
        typer.Option("--feed", metavar="FEED", help="The week's GTFS feed, for a .zip."),
    ] = None,
) -> None:
    """Write Gantt charts with drivers' sheets, a workbook, or a TODS package (.zip)."""
    from cp_tep.transit import checker, exports, files

    for path in output:
        exports.ending_of(path)
        ensure_writable(path, [week, plan, *([feed] if feed else [])])
    tasks = files.read_week(week)
    found = files.read_plan(plan, tasks)
    verdict = checker.check(tasks, found)
    for warning in verdict.warnings:
        tell(f"warning: {warning}")
    if violations := verdict.violations:
        tell(f"warning: the plan is not legal ({len(violations)} found); `transit check` says why")
    for path in output:
        exports.export(tasks, found, path, feed=feed)
        say(f"Wrote {path}.")
