"""The figures of a plan, as the terminal and the exports show them."""

from __future__ import annotations

import math
from collections.abc import Mapping

from cp_tep.transit.checker import Verdict
from cp_tep.transit.model import Week
from cp_tep.transit.result import CheckedPlan

_LARGE_GAP = 0.1
_SECONDS_A_TASK = 0.06
"""What the manual advises to allow."""


def values(verdict: Verdict) -> dict[str, float]:
    found = verdict.measures
    return {
        "total cost": verdict.total_cost,
        "duty cost": verdict.duty_cost,
        "roster cost": verdict.roster_cost,
        "duties a week": verdict.duties,
        "rows": found["rows"],
        "hours under target": found["hours_under"],
        "hours over target": found["hours_over"],
        "isolated duties": found["isolated_duties"],
        "split weekends": found["split_weekends"],
        "hours of start jumps": found["jump_hours"],
    }


def figures(verdict: Verdict) -> dict[str, str]:
    return {
        name: f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"
        for name, value in values(verdict).items()
    }


def comparison(outcomes: Mapping[str, CheckedPlan]) -> list[tuple[str, ...]]:
    """A table with a column for each method, under a row of headings."""
    columns = [_column(outcome) for outcome in outcomes.values()]
    return [("", *outcomes), *((name, *(c[name] for c in columns)) for name in columns[0])]


def advice(week: Week, outcome: CheckedPlan, seconds: float) -> str | None:
    """After a run of so many seconds, why and how to run longer if the duties' gap is large."""
    bound, cost = outcome.plan.duty_bound, outcome.verdict.duty_cost
    if not cost or (bound and cost <= (1 + _LARGE_GAP) * bound):
        return None
    gap = f"cost {100 * (cost / bound - 1):.0f} % more than their" if bound else "have no"
    tasks = sum(len(day.tasks) for day in week.days)
    minutes = math.ceil(max(_SECONDS_A_TASK * tasks, 4 * seconds) / 60)
    return f"The duties {gap} lower bound, so a longer run may save much: try -t {60 * minutes}"


def as_data(verdict: Verdict) -> dict[str, object]:
    return {
        "violations": [str(violation) for violation in verdict.violations],
        "warnings": list(verdict.warnings),
        "total_cost": verdict.total_cost,
        "duty_cost": verdict.duty_cost,
        "roster_cost": verdict.roster_cost,
        "measures": dict(verdict.measures),
    }


def _column(outcome: CheckedPlan) -> dict[str, str]:
    bound, cost = outcome.plan.duty_bound, outcome.verdict.duty_cost
    minutes, seconds = divmod(round(outcome.seconds), 60)
    return figures(outcome.verdict) | {
        "rows, at least": f"{outcome.plan.driver_bound:,}",
        "duty bound": "-" if bound is None else f"{bound:,.2f}",
        "duty cost over bound": f"{100 * (cost / bound - 1):z.2f} %" if bound else "-",
        "running time": f"{minutes}:{seconds:02}",
    }
