"""Why a week has no plan, in words."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cp_tep.errors import quote
from cp_tep.transit.clock import DAY, sunday_touched
from cp_tep.transit.duties.network import in_order
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.model import Week
from cp_tep.transit.result import Result
from cp_tep.transit.wording import counted, some


def overlong_task(week: Week) -> str | None:
    """A task that no duty can hold proves the week infeasible."""
    rules = week.duty_rules
    signing = rules.sign_on_minutes + rules.sign_off_minutes
    room = {
        "max_driving_minutes": rules.max_driving_minutes,
        "max_stint_minutes": rules.max_stint_minutes,
        "max_stretch_minutes": rules.max_stretch_minutes,
        "max_work_minutes": rules.max_work_minutes - signing,
        "max_span_minutes": rules.max_span_minutes - signing,
    }
    rule = min(room, key=room.__getitem__)
    for day in week.days:
        for task in day.tasks:
            if task.minutes > room[rule]:
                return (
                    f"task {quote(task.id)} of {quote(day.id)} takes {task.minutes} min, too long "
                    f"for {rule}; cut it with `import --relief STOP`, or change the rule"
                )
    return None


def no_sunday_to_work(week: Week) -> str | None:
    """Work on a Sunday proves the week infeasible if each row must have all its Sundays free."""
    rules, signing = week.roster_rules, week.duty_rules
    if rules.free_sundays < rules.weeks:
        return None
    for weekday in range(1, 7 + rules.cyclic):
        for task in day.tasks if (day := week.day_on(weekday)) else ():
            start, end = task.start - signing.sign_on_minutes, task.end + signing.sign_off_minutes
            if sunday_touched(DAY * weekday + start, DAY * weekday + end) == 0:
                return (
                    f"task {quote(task.id)} needs work on Sundays, but a row of "
                    f"{counted(rules.weeks, 'week')} must have each Sunday free to reach "
                    f"{rules.min_free_sundays_a_year} a year; raise weeks in roster_rules, "
                    "or lower min_free_sundays_a_year"
                )
    return None


def too_few_rows(week: Week, driver_bound: int) -> str | None:
    """A cap on the rows under their lower bound proves the week infeasible."""
    for row in week.roster_mix:
        if row.measure == "rows" and row.max < driver_bound:
            return f"the week needs {driver_bound} rows or more, but roster_mix allows {row.max:g}"
    return None


def no_duties(week: Week, searches: Sequence[DaySearch]) -> Result:
    """The result when some day has no legal duties; a proof comes first."""
    failed = [pair for pair in zip(week.days, searches, strict=False) if not pair[1].legal]
    if not failed:
        return Result("unknown", reason="the run ended before the search began; allow more time")
    day, search = max(failed, key=lambda pair: pair[1].bound)
    held = set(search.best.held().tolist())
    left = [task.id for number, task in enumerate(in_order(day)) if number not in held]
    detail = "the best duties break duty_mix"
    if left:
        detail = f"the best duties leave out {some(left, 'task')}"
    if search.bound == math.inf:
        reason = (
            f"no duties for {quote(day.id)} meet duty_rules and duty_mix ({detail}); loosen them"
        )
        return Result("infeasible", reason=reason)
    remedy = "allow more time, or loosen duty_rules and duty_mix"
    return Result("unknown", reason=f"on {quote(day.id)}, {detail}; {remedy}")


def no_roster(week: Week) -> str:
    rules = "roster_rules and roster_mix" if week.roster_mix else "roster_rules"
    return f"the duties are legal, but have no roster yet; allow more time, or loosen {rules}"
