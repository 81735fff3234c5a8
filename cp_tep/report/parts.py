"""The parts of the report as pieces of HTML, which the desk shows too.

Each is a fragment without script, in the current language, and `stylesheet` has their CSS.
"""

from __future__ import annotations

from markupsafe import Markup

from cp_tep.language import _
from cp_tep.report.accounts import crew_table, page_columns
from cp_tep.report.blind_spots import figures, hours_map, risk_map, tables
from cp_tep.report.coverage import control_shares, traffic_shares
from cp_tep.report.grid import Grid
from cp_tep.report.page import TEMPLATES, render
from cp_tep.report.review import Review
from cp_tep.report.section_map import section_map


def part(name: str, review: Review, other: Review | None = None, private: bool = False) -> Markup:
    """The part that has this name in templates/parts. See `Grid` for `private`."""
    return grid_part(name, review, other, Grid(review, other, private))


def stylesheet() -> str:
    """The CSS of the parts and of the roster's cells. It styles no bare heading or body."""
    return render(TEMPLATES / "shared.css") + render(TEMPLATES / "parts.css")


def plan_page(review: Review, other: Review | None) -> str:
    """The report: all parts on one page."""
    grid = Grid(review, other)
    return render(
        TEMPLATES / "plan.html",
        title=review.instance.name,
        review=review,
        other=other,
        grid=grid,
        part=lambda name: grid_part(name, review, other, grid),
    )


def grid_part(name: str, review: Review, other: Review | None, grid: Grid) -> Markup:
    """As `part`, for a grid that is laid out already."""
    context = _CONTEXTS[name](review, other) if name in _CONTEXTS else {}
    template = TEMPLATES / "parts" / f"{name}.html"
    return Markup(render(template, review=review, other=other, grid=grid, **context))


def _accounts(review: Review, other: Review | None) -> dict[str, object]:
    crews = crew_table(review.accounts) if review.instance.crews else None
    return {"columns": page_columns(review.accounts), "crews": crews}


def _blind_spots(review: Review, other: Review | None) -> dict[str, object]:
    spots = review.blind_spots
    heat = risk_map(spots.toll) if spots.toll else hours_map(review.schedule)
    return {"figures": figures(spots), "heat": heat, "tables": tables(spots)}


def _map(review: Review, other: Review | None) -> dict[str, object]:
    shares = {
        _("Controls"): control_shares(review.schedule),
        _("Traffic"): traffic_shares(review.month),
    }
    if other:
        shares[_("Other plan")] = control_shares(other.schedule)
    return {"shares": shares, "section_map": section_map(review.schedule)}


_CONTEXTS = {"accounts": _accounts, "blind_spots": _blind_spots, "map": _map}
"""What a part's template needs besides the reviews and the grid."""
