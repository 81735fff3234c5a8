"""`verify`: a plan against the integer program. `solve` shares its options and its steps."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.interrupts import exit_on_signals, stop_on_signals
from cp_tep.cli.options import InstancePath, PlanPath, TimeLimit, output_option
from cp_tep.cli.running import (
    EXIT_BROKEN,
    EXIT_NO_PLAN,
    progress_display,
    seconds_left,
)
from cp_tep.cli.terminal import figure, percent, say, say_table, tell
from cp_tep.errors import suggest
from cp_tep.mip.tuning import SOLVERS
from cp_tep.runtime.budget import DEFAULT_SECONDS, Budget, OutOfBudgetError

if TYPE_CHECKING:
    from cp_tep.mip.verification import Verification
    from cp_tep.model import Instance, Plan

commands = typer.Typer()

_FINDINGS = {
    "optimal": "The integer program proves it optimal.",
    "improved": "The integer program found a better one.",
    "feasible": "The integer program neither proved it optimal nor found a better one.",
}
_COUNTS = {
    "rows": "rows",
    "columns": "columns",
    "nonzeros": "nonzeros",
    "planned_tours": "tours planned first",
    "planned_tours_driven": "of them driven",
}


def _known_solver(name: str) -> str:
    if name not in SOLVERS:
        raise typer.BadParameter(suggest(name, SOLVERS))
    return name


MipSolver = Annotated[
    str,
    typer.Option(metavar="NAME", callback=_known_solver, help=f"{' or '.join(SOLVERS)}."),
]
ModelPath = Annotated[
    Path | None,
    typer.Option("--write-model", metavar="FILE", help="Write the integer program: .mps or .lp."),
]


@commands.command()
def verify(
    instance: InstancePath,
    plan: PlanPath,
    output: Annotated[
        Path | None, output_option("FILE", "For a better plan (default: PLAN.better.json).")
    ] = None,
    time_limit: TimeLimit = DEFAULT_SECONDS,
    mip_solver: MipSolver = "highs",
    model: ModelPath = None,
) -> None:
    """Confirm a plan in the integer program, and prove, bound or beat it. Exits 1 if illegal."""
    with exit_on_signals(EXIT_NO_PLAN):
        from cp_tep.files.atomic import ensure_writable
        from cp_tep.files.documents import read_instance, read_plan, write_plan
        from cp_tep.files.endings import require_plan_ending
        from cp_tep.files.saving import ResultFile
        from cp_tep.mip import verification

        month, path = read_instance(instance), output or Path(f"{plan.stem}.better.json")
        given = read_plan(plan, month)
        if output is not None:
            require_plan_ending(path)
            ensure_writable(path, [instance, plan])
    with stop_on_signals() as stop:
        save_model(month, model, [instance, plan], stop, time_limit)

        def write(better: Plan, target: Path) -> None:
            ensure_writable(target, [instance, plan])
            write_plan(better, target)

        file = ResultFile(path, write)
        with progress_display(time_limit) as show:
            result = verification.verify(
                month,
                given,
                time_limit=seconds_left(time_limit),
                mip_solver=mip_solver,
                on_progress=show,
                on_plan=file.save_interim,
                stop=stop,
            )
        if result.better is not None:
            file.save_final(result.better)
    for warning in result.verdict.warnings:
        tell(f"warning: {warning}")
    say_verification(result)
    if result.better is not None:
        say(f"\nWrote {file.path}: {result.better.status}, {len(result.better.tours)} tours.")
    if result.status in ("illegal", "unknown"):
        raise typer.Exit(EXIT_BROKEN if result.status == "illegal" else EXIT_NO_PLAN)


def save_model(
    instance: Instance,
    path: Path | None,
    inputs: Iterable[Path],
    stop: threading.Event,
    time_limit: float | None = None,
) -> None:
    """Do what `--write-model` asks, if anything, within the command's `time_limit`."""
    if path is None:
        return
    from cp_tep.mip.model_files import NoModelError, write_model_within

    budget = Budget(math.inf if time_limit is None else seconds_left(time_limit), stop=stop)
    try:
        write_model_within(budget, instance, path, inputs)
        tell(f"Wrote {path}.")
    except NoModelError as error:
        tell(f"warning: {error}")
    except OutOfBudgetError:
        why = "the run was stopped" if stop.is_set() else "the time ran out; raise -t"
        tell(f"warning: {path} is not written, as {why}")


def say_verification(result: Verification) -> None:
    if result.status == "illegal":
        say(f"The plan is not legal ({len(result.verdict.violations)} found):")
        for violation in result.verdict.violations:
            say(f"  {violation}")
        return
    if result.status == "unknown":
        say(f"The plan is legal, but not confirmed in the integer program: {result.reason}.")
        return
    if result.reason:
        tell(f"warning: {result.reason}")
    say("The plan is feasible in the integer program, with the checker's objective.")
    say(f"{_FINDINGS[result.status]}\n")
    rows = [("objective", figure(result.verdict.objective))]
    if result.better is not None:
        rows.append(("better plan", figure(result.better.objective)))
    proof = [("bound", figure(result.bound)), ("gap", percent(result.gap))]
    say_table([*rows, *proof, *model_rows(result.statistics)])


def model_rows(statistics: Mapping[str, float]) -> list[tuple[str, str]]:
    """The figures of the papers' tables, for `say_table`; none unless one of their methods ran."""
    rows = [(name, figure(statistics[key])) for key, name in _COUNTS.items() if key in statistics]
    if not rows:
        return []
    if "all_columns" in statistics and "columns" in statistics:
        share = min(1, statistics["columns"] / statistics["all_columns"])
        rows.append(("columns generated", percent(share)))
    if statistics.get("arcs_to_price"):
        priced = statistics["fine_arcs_priced"] + statistics.get("coarse_arcs_priced", 0)
        rows.append(("arcs priced", percent(priced / statistics["arcs_to_price"])))
    for key, name, form in (
        ("root_lp", "root LP", "{:,.1f}"),
        ("root_lp_seconds", "time for the root LP", "{:.1f} s"),
        ("seconds_to_first_plan", "time to the first plan", "{:.1f} s"),
    ):
        if key in statistics:
            rows.append((name, form.format(statistics[key])))
    return rows
