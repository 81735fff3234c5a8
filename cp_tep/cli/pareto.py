"""`pareto`: trucks controlled against rotations."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli import options
from cp_tep.cli.interrupts import exit_on_signals, stop_on_signals
from cp_tep.cli.options import listed, output_option, time_option
from cp_tep.cli.running import EXIT_BROKEN, EXIT_NO_PLAN, batch_display
from cp_tep.cli.terminal import figure, percent, say, say_table, tell
from cp_tep.errors import InputError, quote

if TYPE_CHECKING:
    from cp_tep.model import Instance
    from cp_tep.studies.front import Front

commands = typer.Typer()


@commands.command()
def pareto(
    instance: options.InstancePath,
    output: Annotated[Path | None, output_option("FOLDER", "Default: NAME-pareto.")] = None,
    time_limit: Annotated[float | None, time_option("For each weight (default: 15).")] = None,
    weights: Annotated[
        str | None,
        typer.Option(metavar="W,W,...", help="Between 0 and 1; 0.5 is the instance's own costs."),
    ] = None,
    gap: options.Gap = 0.0,
    method: options.Method = "auto",
    seed: options.MonthSeed = None,
    workers: options.JobWorkers = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Trade trucks controlled against rotations: plans, a table and a plot."""
    with exit_on_signals(EXIT_NO_PLAN):
        from cp_tep.files.documents import read_instance
        from cp_tep.files.endings import file_stem
        from cp_tep.studies import pareto as sweeping

        chosen = sweeping.WEIGHTS if weights is None else _weights(weights)
        month = read_instance(instance)
        folder = output or Path(f"{file_stem(month.name)}-pareto")
    with stop_on_signals() as stop, batch_display() as show:
        front = sweeping.pareto(
            month,
            folder,
            weights=chosen,
            time_limit=time_limit or sweeping.DEFAULT_SECONDS,
            gap=gap,
            method=method,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            on_progress=show,
            stop=stop,
        )
    if front.infeasible:
        tell(f"{month.name} is infeasible: {front.reason}")
        raise typer.Exit(EXIT_BROKEN)
    if not front.points:
        reason = front.reason or "it was stopped"
        tell(f"No legal plan was found, and none was proven impossible: {reason}.")
        raise typer.Exit(EXIT_NO_PLAN)
    _say_front(month, front, folder)


def _weights(text: str) -> list[float]:
    try:
        return [float(item) for item in listed(text)]
    except ValueError:
        raise InputError(f"--weights {quote(text)} must be numbers, like 0.1,0.5,0.9") from None


def _say_front(month: Instance, front: Front, folder: Path) -> None:
    from cp_tep.cli.summary import say_toll_caveat, tell_seed
    from cp_tep.studies.front_files import PAGE, plan_file, profit_name

    profit = profit_name(month)
    rows = [("plan", "rotations", profit, "loss", "objective", "gap", "weight")]
    for point in front.points:
        trade = figure(point.rotations), figure(point.profit), percent(point.loss)
        score = figure(point.plan.objective), percent(point.plan.gap)
        rows.append((plan_file(point), *trade, *score, f"{point.weight:g}"))
    say_table(rows)
    if free := front.without_rotations:
        say(f"\nThe plan without rotations gives up {percent(free.loss)} of the {profit}.")
    else:
        say(f"\nNo plan without rotations was found; the fewest are {front.points[-1].rotations}.")
        say("A rerun with a larger -t goes on from these plans.")
    if month.deterrence is not None:
        say_toll_caveat()
        tell_seed(front.seed, "this sweep")
    say(f"Wrote the plans, the table and the plot: {folder / PAGE}")
    if front.reason:
        tell(f"warning: {front.reason}; run the same command again to finish the sweep")
