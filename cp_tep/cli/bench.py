"""`bench`: methods side by side."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli import options
from cp_tep.cli.interrupts import stop_on_signals
from cp_tep.cli.options import listed, output_option, time_option
from cp_tep.cli.running import EXIT_NO_PLAN, batch_display
from cp_tep.cli.terminal import figure, percent, say, say_table, tell
from cp_tep.errors import InputError, quote
from cp_tep.runtime.budget import DEFAULT_SECONDS
from cp_tep.solver.methods import METHODS

if TYPE_CHECKING:
    from cp_tep.studies.benchmark.records import ComparedRun

commands = typer.Typer()

_MOST_SEEDS = 1_000
_HEADINGS = (
    *("instance", "method", "status", "seed", "first plan", "objective", "bound", "gap"),
    *("auto as good", "time", "peak MB"),
)


@commands.command()
def bench(
    instances: options.InstancePaths,
    output: Annotated[Path, output_option("FOLDER", "A rerun completes it.")] = Path("benchmark"),
    methods: Annotated[
        str, typer.Option(metavar="M,M,...", help=f"Of {', '.join(METHODS)}.")
    ] = "all",
    time_limit: Annotated[float, time_option("For each run.")] = DEFAULT_SECONDS,
    seeds: Annotated[str, typer.Option(metavar="N,N,...", help="A list, or a range: 0-4.")] = "0",
    workers: options.JobWorkers = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Compare methods: one process a run, one run at a time, every plan checked."""
    names, numbers = list(METHODS) if methods == "all" else listed(methods), _seeds(seeds)
    if not names:
        raise InputError("--methods is empty; give names, like auto,lns")
    with stop_on_signals() as stop, batch_display() as show:
        from cp_tep.studies.benchmark.records import contradictions
        from cp_tep.studies.benchmark.reports import REPORTS
        from cp_tep.studies.benchmark.runner import run_benchmark
        from cp_tep.studies.solving import Runner

        benchmark = run_benchmark(
            instances,
            output,
            methods=names,
            seeds=numbers,
            time_limit=time_limit,
            runner=Runner(workers, jobs, scheduler, show, stop),
        )
    say_table([_HEADINGS, *map(_cells, benchmark.rows)], left=3)
    say(f"\nWrote {', '.join(REPORTS)} and the plans to {output}.")
    for warning in contradictions(benchmark.rows):
        tell(f"warning: {warning}; report this")
    if benchmark.missing:
        tell(f"Runs still missing: {benchmark.missing}. Run the same command again for them.")
        raise typer.Exit(EXIT_NO_PLAN)


def _seeds(text: str) -> list[int]:
    found = [re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", item) for item in listed(text)]
    ranges = [range(int(each[1]), int(each[2] or each[1]) + 1) for each in found if each]
    if not (ranges and all(found) and all(ranges)):
        raise InputError(f"--seeds {quote(text)} must be whole numbers, like 0,1,2 or 0-4")
    if sum(map(len, ranges)) > _MOST_SEEDS:
        raise InputError(f"--seeds {quote(text)} are too many; give at most {_MOST_SEEDS:,}")
    return [seed for each in ranges for seed in each]


def _cells(row: ComparedRun) -> tuple[object, ...]:
    return (
        *(row.instance, row.method, row.status, row.seed, _seconds(row.first_plan_seconds)),
        *(figure(row.objective), figure(row.bound), percent(row.gap)),
        *(_seconds(row.auto_reached_seconds), _seconds(row.seconds), figure(row.peak_mb)),
    )


def _seconds(value: float | None) -> str:
    return "-" if value is None else f"{value:.1f} s"
