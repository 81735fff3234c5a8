"""`solve` with several instances, or on a cluster."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from cp_tep.cli.interrupts import stop_on_signals
from cp_tep.cli.running import EXIT_BAD_INPUT, EXIT_BROKEN, EXIT_NO_PLAN, batch_display
from cp_tep.cli.terminal import figure, percent, say, say_table, tell
from cp_tep.errors import InputError

if TYPE_CHECKING:
    from cp_tep.studies.regions import RegionResult


def solve_regions(instances: Sequence[Path], folder: Path | None, **options: Any) -> None:
    """`options` are those of `solve_many`; one that is None keeps its default."""
    if folder is None:
        raise InputError("several instances, or a scheduler, need a folder; give -o FOLDER")
    given = {name: value for name, value in options.items() if value is not None}
    with stop_on_signals() as stop:
        from cp_tep.cli.summary import say_toll_caveat, tell_seed
        from cp_tep.studies.regions import solve_many

        with batch_display() as show:
            results = solve_many(instances, folder, on_progress=show, stop=stop, **given)
    say_table([("region", "status", "plan", "objective", "bound", "gap"), *map(_row, results)], 3)
    planned = sum(result.path is not None for result in results)
    say(f"\n{planned} of {len(results)} plans are in {folder}.")
    if any(result.seed is not None for result in results):
        say_toll_caveat()
    for result in results:
        if result.seed is not None:
            tell_seed(result.seed, result.name)
        if result.reason:
            tell(f"{result.name}: {result.reason}")
    if any(result.status not in ("optimal", "feasible", "infeasible") for result in results):
        tell("Run the same command again to take up what is not finished.")
    raise typer.Exit(_exit_code(results))


def _row(result: RegionResult) -> tuple[str, ...]:
    status = result.status + " (skipped)" * result.skipped
    if result.plan is None or result.path is None:
        return result.name, status, "-", "-", "-", "-"
    score = figure(result.plan.objective), figure(result.plan.bound), percent(result.plan.gap)
    return result.name, status, result.path.name, *score


def _exit_code(results: Sequence[RegionResult]) -> int:
    without_plan = {result.status for result in results if result.path is None}
    if "refused" in without_plan:
        return EXIT_BAD_INPUT
    if "infeasible" in without_plan:
        return EXIT_BROKEN
    return EXIT_NO_PLAN if without_plan else 0
