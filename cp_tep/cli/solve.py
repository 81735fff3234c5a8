"""`solve`: plan a month."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cp_tep.cli.running import (
    InstancePath,
    Seed,
    Workers,
    positive,
    progress_display,
    seconds_left,
    stop_on_signals,
)
from cp_tep.solver.methods import METHODS

commands = typer.Typer()


@commands.command()
def solve(
    instance: InstancePath,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="PLAN", help="Default: NAME.plan.json.")
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(
            "-t",
            "--time-limit",
            metavar="SECONDS",
            callback=positive,
            help="For the whole command (default: 60).",
        ),
    ] = None,
    gap: Annotated[
        float, typer.Option(min=0, max=1, metavar="FRACTION", help="Stop at this gap: 0.01 is 1 %.")
    ] = 0.0,
    method: Annotated[str, typer.Option(metavar="M", help=f"{', '.join(METHODS)}.")] = "auto",
    seed: Seed = 0,
    workers: Workers = None,
    work_limit: Annotated[
        float | None,
        typer.Option(
            metavar="UNITS",
            callback=positive,
            help="Stop after this much work (about a second a unit), so that the run repeats.",
        ),
    ] = None,
) -> None:
    """Plan a month. Exits 1 if it is proven infeasible, and 3 if no plan was found."""
    with stop_on_signals() as stop:
        import cp_tep
        from cp_tep.cli.outcome import default_plan_path, report
        from cp_tep.files.atomic import ensure_writable, is_stream
        from cp_tep.solver.driver import DEFAULT_SECONDS

        if time_limit is None and work_limit is None:
            time_limit = DEFAULT_SECONDS
        month = cp_tep.read_instance(instance)
        path = output or default_plan_path(month)
        ensure_writable(path, [instance])
        with progress_display(time_limit) as show:
            result = cp_tep.solve(
                month,
                time_limit=None if time_limit is None else seconds_left(time_limit),
                gap=gap,
                method=method,
                seed=seed,
                workers=workers,
                work_limit=work_limit,
                on_progress=show,
                on_plan=None if is_stream(path) else lambda plan: cp_tep.write_plan(plan, path),
                stop=stop,
            )
        if result.plan is not None:
            cp_tep.write_plan(result.plan, path)
    report(month, result, path)
