"""`solve`: plan a month, re-plan it, or say why it has no plan."""

from __future__ import annotations

import datetime as dt
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli import options
from cp_tep.cli.interrupts import crash_notice, exit_on_signals, stop_on_signals
from cp_tep.cli.options import date_option, output_option, positive, time_option
from cp_tep.cli.regions import solve_regions
from cp_tep.cli.running import EXIT_NO_PLAN, progress_display, seconds_left
from cp_tep.cli.verify import MipSolver, ModelPath, save_model
from cp_tep.errors import InputError
from cp_tep.runtime.budget import DEFAULT_SECONDS

if TYPE_CHECKING:
    from cp_tep.model import Plan
    from cp_tep.workflow.steps import PlanningRequest

commands = typer.Typer()


@commands.command()
def solve(
    instances: options.InstancePaths,
    output: Annotated[
        Path | None,
        output_option("PLAN", "Default: NAME.plan.json. For several, a folder."),
    ] = None,
    time_limit: Annotated[float | None, time_option("For the whole command (default: 60).")] = None,
    gap: options.Gap = 0.0,
    method: options.Method = "auto",
    seed: options.MonthSeed = None,
    workers: options.Workers = None,
    work_limit: Annotated[
        float | None,
        typer.Option(
            metavar="UNITS",
            callback=positive,
            help="Stop after this much work (about a second a unit), so that the run repeats.",
        ),
    ] = None,
    start: Annotated[
        Path | None,
        typer.Option("--from", metavar="OLD_PLAN", help="Start from this plan, legal or not."),
    ] = None,
    keep_before: Annotated[
        dt.date | None,
        date_option(
            "--keep-before", "Keep OLD_PLAN's days before DATE, and change few later tours."
        ),
    ] = None,
    change_cost: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="COST",
            help="The price of changing a tour of OLD_PLAN (default: a tour's mean profit).",
        ),
    ] = None,
    published: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Of cp-tep publish: changing a published duty costs twice."
        ),
    ] = None,
    relax: Annotated[
        bool,
        typer.Option("--relax", help="If need be, miss hours, quotas, targets or the mix least."),
    ] = False,
    verify: Annotated[
        bool, typer.Option("--verify", help="Use half of the time to verify the plan in the MIP.")
    ] = False,
    mip_solver: MipSolver = "highs",
    model: ModelPath = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Plan a month, or several. Exits 1 if proven infeasible, and 3 if no plan was found."""
    if len(instances) > 1 or scheduler is not None:
        for_one_month = {
            "--work-limit": work_limit,
            "--from": start,
            "--keep-before": keep_before,
            "--change-cost": change_cost,
            "--published": published,
            "--relax": relax or None,
            "--verify": verify or None,
            "--write-model": model,
        }
        if given := [flag for flag, value in for_one_month.items() if value is not None]:
            raise InputError(f"{given[0]} is for one instance on this machine; solve each alone")
        each = {"time_limit": time_limit, "gap": gap, "method": method, "seed": seed}
        places = {"workers": workers, "jobs": jobs, "scheduler": scheduler}
        solve_regions(instances, output, mip_solver=mip_solver, **each, **places)
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if work_limit is None else math.inf
    with exit_on_signals(EXIT_NO_PLAN):
        from cp_tep.cli.outcome import report
        from cp_tep.workflow.job import SolveJob
        from cp_tep.workflow.steps import PlanningRequest

        request = PlanningRequest(
            work_limit=work_limit,
            gap=gap,
            method=method,
            seed=seed,
            workers=workers,
            mip_solver=mip_solver,
            keep_before=keep_before,
            change_cost=change_cost,
            announced=_published_plan(published) if published else None,
            relax=relax,
            verify=verify,
        )
        _require_matching_flags(request, start)
        job = SolveJob(instances[0], output, start, request)
    with stop_on_signals() as stop:
        with crash_notice(job.file.path), progress_display(time_limit) as show:
            in_use = [instances[0], job.file.path, *([start] if start else [])]
            save_model(job.instance, model, in_use, stop, time_limit)
            outcome = job.run(seconds_left(time_limit), show, stop)
        report(outcome, job.file.path)


def _published_plan(folder: Path) -> Plan:
    from cp_tep.report.publication import published_plan

    return published_plan(folder)


def _require_matching_flags(request: PlanningRequest, start: Path | None) -> None:
    if request.replans and start is None:
        raise InputError(
            "--keep-before, --change-cost and --published need the old plan; add --from"
        )
    if request.method != "auto" and (request.replans or request.relax):
        raise InputError("--keep-before, --change-cost and --relax need method auto")
    if request.verify and (request.replans or request.relax or request.work_limit):
        raise InputError(
            "--verify does not go with --keep-before, --change-cost, --relax or --work-limit; "
            "run cp-tep verify on the plan afterwards"
        )
