"""What `solve` prints at its end: a summary and a compact roster, or why there is no plan."""

from __future__ import annotations

import os
import sys
from pathlib import Path

import typer

from cp_tep.checker import check
from cp_tep.cli.planning import say_changes
from cp_tep.cli.running import EXIT_BROKEN, EXIT_NO_PLAN
from cp_tep.cli.summary import say_plan, tell_seed
from cp_tep.cli.terminal import say, tell
from cp_tep.cli.verify import say_verification
from cp_tep.files.atomic import is_stream
from cp_tep.model import Instance, Plan
from cp_tep.planning.changes import changed_tours, diff
from cp_tep.planning.explain.conflicts import Conflict, Explanation
from cp_tep.planning.explain.relaxing import Relaxation
from cp_tep.planning.fixed_days import ONE_DAY
from cp_tep.planning.published import after_the_past
from cp_tep.workflow.steps import PlanningOutcome


def report(outcome: PlanningOutcome, path: Path) -> None:
    """Print the outcome, whose plan is in `path`, and exit with its code."""
    _say_outcome(outcome, path)
    if outcome.infeasible:
        raise typer.Exit(EXIT_BROKEN)
    if outcome.plan is None or outcome.plan.status == "relaxed":
        raise typer.Exit(EXIT_NO_PLAN)


def _say_outcome(outcome: PlanningOutcome, path: Path) -> None:
    instance, plan = outcome.instance, outcome.plan
    if plan is None and outcome.infeasible:
        _say_why(outcome)
        return
    if plan is None:
        reason = outcome.reason or "the run ended first"
        tell(f"No legal plan was found, and none was proven impossible: {reason}.")
        return
    if outcome.reason:
        tell(f"warning: {outcome.reason}")
    if instance.deterrence is not None:
        tell_seed(outcome.request.seed)
    if _is_standard_output(path):
        return
    say_plan(instance, plan, outcome.statistics)
    if outcome.verification is not None:
        say()
        say_verification(outcome.verification)
    if outcome.published is not None:
        _say_changes(outcome, outcome.published, plan)
    if outcome.relaxation and outcome.relaxation.misses:
        _say_misses(instance, outcome.relaxation)
    say(f"\nWrote {path}: {plan.status}, {len(plan.tours)} tours.")


def _is_standard_output(path: Path) -> bool:
    try:
        return is_stream(path) and os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError):
        return False


def _say_why(outcome: PlanningOutcome) -> None:
    explanation = outcome.explanation or Explanation("unknown")
    kept = " with the days to be kept" * (outcome.request.keep_before is not None)
    say(f"{outcome.instance.name} is infeasible{kept}.")
    say_conflicts(explanation, outcome.reason, relaxed=outcome.relaxation is not None)
    entries = (entry for conflict in explanation.conflicts for entry in conflict.entries)
    if outcome.relaxation is None and any(entry.may_miss for entry in entries):
        say("--relax finds the plan that misses hours, quotas, targets and the mix least.")


def say_conflicts(
    explanation: Explanation, proof: str | None = None, *, relaxed: bool = False
) -> None:
    """Each conflict with its remedies, and whether those are enough."""
    if not explanation.conflicts:
        because = f" The proof: {proof}." if proof else ""
        say(f"The run ended before the entries in conflict were found; raise -t.{because}")
    for conflict in explanation.conflicts:
        _say_conflict(conflict)
    if explanation.complete:
        change = (
            "each conflict's first change" if explanation.conflicts[1:] else "that first change"
        )
        say(f"\nWith {change}, the month has a {'relaxed ' * relaxed}plan.")
    elif any(conflict.remedies for conflict in explanation.conflicts):
        say("\nThere may be more conflicts; solve again after the change.")


def _say_conflict(conflict: Conflict) -> None:
    say(f"\n{conflict.text}{':' if conflict.remedies else '.'}")
    for number, remedy in enumerate(conflict.remedies):
        unproven = "" if remedy.least else " (enough; a smaller change is not ruled out)"
        say(f"  {'or ' * (number > 0)}{remedy.text}{unproven}")
    if not conflict.minimal:
        say("  Time ran out before each of these entries was proven to be needed for the conflict.")


def _say_changes(outcome: PlanningOutcome, published: Plan, plan: Plan) -> None:
    instance, since = outcome.instance, outcome.request.keep_before
    changes = diff(published, plan, instance, partners=True)
    say()
    say_changes(changes)
    count, price = changed_tours(after_the_past(instance, published), plan), outcome.change_cost
    say(f"Tours changed: {count}, at {price:,} each: {count * price:,}, which is not in the cost.")
    if names := dict.fromkeys(c.inspector for c in changes if not since or c.date >= since):
        say(f"To be told: {', '.join(names)}.")
    misses = outcome.relaxation.misses if outcome.relaxation else ()
    if since and (notes := [f for f in check(instance, plan).violations if f not in misses]):
        say("", "The kept days are fact, and were not judged. Under today's rules:")
        say(*(f"  note: {finding}" for finding in notes))
        say(
            f"check counts these until cp-tep record --until {since - ONE_DAY} makes them the past."
        )


def _say_misses(instance: Instance, relaxation: Relaxation) -> None:
    proven = relaxation.status == "infeasible"
    state = "is infeasible" if proven else "got no legal plan in time, nor a proof that it has none"
    say(f"\n{instance.name} {state}. This plan misses:")
    for miss in relaxation.misses:
        say(f"  {miss}")
    if relaxation.least:
        say("No miss can be made smaller without making another larger.")
    else:
        say("Smaller misses were not found, but are not ruled out.")
