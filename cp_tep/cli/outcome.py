"""What `solve` prints at its end: a summary and a compact roster."""

from __future__ import annotations

import re
import string
from pathlib import Path

import typer

from cp_tep.checker import Schedule
from cp_tep.checker.judge import judge
from cp_tep.checker.schedule import Roster
from cp_tep.cli.check import score_rows
from cp_tep.cli.running import EXIT_BROKEN, EXIT_NO_PLAN
from cp_tep.cli.terminal import figure, percent, say, say_table, tell
from cp_tep.model import WEEKDAYS, Instance, Plan, clock
from cp_tep.solver.result import Result

_MOST_ROSTER_ROWS = 60
_FIXED_MARKS = {"leave": "~", "off": "-", "duty": "*", None: "."}


def default_plan_path(instance: Instance) -> Path:
    """`NAME.plan.json` in the current folder, whatever the name holds."""
    name = re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", instance.name).strip(". ")[:60]
    return Path(f"{name or 'instance'}.plan.json")


def report(instance: Instance, result: Result, path: Path) -> None:
    """Print the result, and exit with its code unless there is a plan."""
    if result.status == "infeasible":
        tell(f"{instance.name} is infeasible: {result.reason}")
        raise typer.Exit(EXIT_BROKEN)
    if result.plan is None:
        tell(f"No legal plan was found, and none was proven impossible: {result.reason}.")
        raise typer.Exit(EXIT_NO_PLAN)
    if result.reason:
        tell(f"warning: {result.reason}")
    say_plan(instance, result.plan)
    say(f"\nWrote {path}: {result.plan.status}, {len(result.plan.tours)} tours.")


def say_plan(instance: Instance, plan: Plan) -> None:
    schedule = Schedule(instance, plan)
    _say_roster(schedule)
    say()
    proof = [("bound", figure(plan.bound)), ("gap", percent(plan.gap))]
    say_table([*score_rows(judge(schedule)), *proof])


def _say_roster(schedule: Schedule) -> None:
    instance = schedule.instance
    kinds = sorted(instance.duty_types, key=lambda kind: clock(kind.start))
    marks = string.ascii_uppercase + string.ascii_lowercase + string.digits
    letters = {kind.id: marks[index : index + 1] or "#" for index, kind in enumerate(kinds)}
    weeks = [[day for day in week if 0 <= day < instance.days] for week in schedule.month.weeks()]

    def mark(roster: Roster, day: int) -> str:
        shift = roster.shifts.get(day)
        return letters[shift.duty_type.id] if shift else _FIXED_MARKS[roster.kind(day)]

    initials = ("".join(WEEKDAYS[schedule.month.weekday(d)][0] for d in week) for week in weeks)
    rows = [(instance.start_date.isoformat(), "", " ".join(initials).upper(), "hours", "unsocial")]
    rosters = list(schedule.rosters.values())
    for roster in rosters[:_MOST_ROSTER_ROWS]:
        days = " ".join("".join(mark(roster, day) for day in week) for week in weeks)
        hours = f"{roster.account / 60:.1f}", f"{roster.unsocial / 60:.1f}"
        rows.append((roster.inspector.id, roster.inspector.group, days, *hours))
    say_table(rows, left=3)
    if len(rosters) > _MOST_ROSTER_ROWS:
        say(f"... and {len(rosters) - _MOST_ROSTER_ROWS} more; `cp-tep export` shows them all")
    used = (f"{letters[kind.id]} {kind.id}" for kind in kinds if schedule.duties[kind.id])
    say("  ".join([*used, "* other duty", "~ leave", "- off", ". free"]))
