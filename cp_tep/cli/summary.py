"""A plan in the terminal: a compact roster, the score, the bound and the gap."""

from __future__ import annotations

import string
from collections.abc import Mapping

from cp_tep.checker import Schedule
from cp_tep.checker.judge import judge
from cp_tep.checker.schedule import Roster
from cp_tep.cli.check import score_rows
from cp_tep.cli.terminal import figure, percent, say, say_table, tell
from cp_tep.cli.verify import model_rows
from cp_tep.model import WEEKDAYS, Instance, Plan, clock

_MOST_ROSTER_ROWS = 60
_MOST_TOURS_SHOWN = 5_000  # laying out more would delay the end after Ctrl-C
_MARKS = {"duty": "*", "leave": "~", "sick": "+", "unpaid": "_", "off": "-", None: "."}
"""By the kind of a day's fixed entry."""
_LEGEND = {"duty": "other duty", None: "free"}


def say_toll_caveat() -> None:
    say("The profit is the toll secured. It rests on a curve that is assumed, not measured.")


def tell_seed(seed: int | None, name: str = "this plan") -> None:
    tell(f"The seed of {name} is {seed}. Keep it as secret as the plan.")


def say_plan(instance: Instance, plan: Plan, statistics: Mapping[str, float]) -> None:
    if len(plan.tours) > _MOST_TOURS_SHOWN:
        score = [(name, figure(getattr(plan, name))) for name in ("profit", "cost", "objective")]
    else:
        schedule = Schedule(instance, plan)
        _say_roster(schedule)
        say()
        score = score_rows(judge(schedule))
    proof = [("bound", figure(plan.bound)), ("gap", percent(plan.gap))]
    say_table([*score, *proof, *model_rows(statistics)])
    if instance.deterrence is not None:
        say_toll_caveat()


def _say_roster(schedule: Schedule) -> None:
    instance = schedule.instance
    kinds = sorted(instance.duty_types, key=lambda kind: clock(kind.start))
    marks = string.ascii_uppercase + string.ascii_lowercase + string.digits
    letters = {kind.id: marks[index : index + 1] or "#" for index, kind in enumerate(kinds)}
    weeks = [[day for day in week if 0 <= day < instance.days] for week in schedule.month.weeks()]

    def mark(roster: Roster, day: int) -> str:
        shift = roster.shifts.get(day)
        return letters[shift.duty_type.id] if shift else _MARKS[roster.kind(day)]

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
    used = [f"{letters[kind.id]} {kind.id}" for kind in kinds if schedule.duties[kind.id]]
    seen = {roster.kind(day) for roster in rosters for day in range(instance.days)}
    used += [f"{sign} {_LEGEND.get(kind, kind)}" for kind, sign in _MARKS.items() if kind in seen]
    say("  ".join(used))
