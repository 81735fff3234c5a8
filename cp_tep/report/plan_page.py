"""The HTML report of a plan."""

from __future__ import annotations

from cp_tep.language import weekday_text
from cp_tep.report.coverage import control_shares, traffic_shares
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
        weekdays=[weekday_text(day) for day in range(7)],
        section_map=section_map(review.schedule),
    )
