"""The HTML report of a plan."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from markupsafe import Markup

from cp_tep.model import WEEKDAYS
from cp_tep.report.charts import bar_chart
from cp_tep.report.coverage import Shares, control_shares, traffic_shares
from cp_tep.report.grid import Grid
from cp_tep.report.looks import FIXED_LABELS, FIXED_NAMES
from cp_tep.report.page import TEMPLATES, render
from cp_tep.report.review import Review
from cp_tep.report.section_map import section_map


def plan_page(review: Review, other: Review | None) -> str:
    shares = {"Controls": control_shares(review.schedule), "Traffic": traffic_shares(review.month)}
    if other:
        shares["Other plan"] = control_shares(other.schedule)
    return render(
        TEMPLATES / "plan.html",
        title=review.instance.name,
        review=review,
        other=other,
        grid=Grid(review, other),
        fixed_labels=FIXED_LABELS,
        fixed_names=FIXED_NAMES,
        shares=shares,
        charts=_charts(shares),
        section_map=section_map(review.schedule),
        scales=_scales(review, shares),
    )


def _charts(shares: Mapping[str, Shares]) -> dict[str, Markup]:
    weekdays = {name: [100 * part for part in each.by_weekday] for name, each in shares.items()}
    hours = {name: [100 * part for part in each.by_hour] for name, each in shares.items()}
    day_names, hour_names = [day.title() for day in WEEKDAYS], [f"{h:02d}" for h in range(24)]
    share = "Share in %"
    return {
        "weekday": bar_chart(day_names, weekdays, x_label="Weekday", y_label=share),
        "hour": bar_chart(hour_names, hours, x_label="Hour of the day", y_label=share),
    }


def _scales(review: Review, shares: Mapping[str, Shares]) -> dict[str, float]:
    """The value of a full bar in each column of bars."""
    accounts, duties = review.accounts, review.schedule.duties
    columns = {
        "hours": [a.hours for a in accounts] + [a.inspector.min_hours or 0 for a in accounts],
        "unsocial": [a.unsocial for a in accounts],
        "section": [part for each in shares.values() for part in each.by_section],
        "mix": [count / duties.total() for count in duties.values()],
    }
    maxima: dict[str, list[float | None]] = {
        "hours": [a.inspector.max_hours for a in accounts],
        "unsocial": [a.inspector.max_unsocial_hours for a in accounts],
        "mix": [kind.max_share for kind in review.instance.duty_types if kind.max_share < 1],
    }
    return {key: _scale(values, maxima.get(key, ())) for key, values in columns.items()}


def _scale(values: Iterable[float], maxima: Iterable[float | None]) -> float:
    """Room for every value and for each maximum, unless it is so far off as to dwarf the bars."""
    largest = max([0, *values])
    return max([largest, *(most for most in maxima if most and most <= 4 * largest)]) or 1
