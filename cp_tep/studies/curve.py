"""A staffing curve, in words and as a table, a plot and a page."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from cp_tep.files.csv_text import format_csv
from cp_tep.language import _, number, percent
from cp_tep.model import Instance, Plan
from cp_tep.report.charts import Series, xy_chart
from cp_tep.report.page import render
from cp_tep.studies.folder import Folder

if TYPE_CHECKING:
    from cp_tep.planning.hiring import StaffChange

TABLE, PLOT, PAGE = "staffing.csv", "staffing.svg", "staffing.html"
MONTH, PLAN = "answer.json", "answer.plan.json"
FILES = TABLE, PLOT, PAGE, MONTH, PLAN

_TEMPLATE = Path(__file__).with_name("curve.html")


@dataclass(frozen=True)
class StaffingPoint:
    """A staffing with its best legal plan, which has a bound if the whole month was solved."""

    people: int
    vehicles: int
    change: StaffChange | None
    """From the neighbouring point on the side of today."""
    gain: int | None
    """What `change` does to the objective while the other vehicles keep their tours."""
    instance: Instance
    plan: Plan | None
    share: float | None
    """The toll secured over the toll due."""

    def to_dict(self) -> dict[str, Any]:
        """As JSON data, without the month and its tours."""
        change = {
            name: self.change and getattr(self.change, name.removeprefix("new_"))
            for name in ("depot", "group", "new_people", "new_vehicles")
        }
        keys = "profit", "objective", "bound", "gap"
        score = {key: self.plan and getattr(self.plan, key) for key in keys}
        staff = {"people": self.people, "vehicles": self.vehicles}
        return staff | change | {"gain": self.gain, "share": self.share} | score


@dataclass(frozen=True)
class StaffingCurve:
    """`points` run from the fewest people to the most. There are none if today has no plan."""

    infeasible: bool = False
    points: tuple[StaffingPoint, ...] = ()
    today: StaffingPoint | None = None
    answer: StaffingPoint | None = None
    """The first point whose plan reaches `share`; if none was asked for, the last."""
    share: float | None = None
    toll_due: float | None = None
    hours: float | None = None
    """The most that a hire works."""
    reason: str | None = None
    """Why there are no points, or why the curve is unfinished."""

    @property
    def by_site(self) -> dict[str, tuple[int, int]]:
        """The people and vehicles from today to the answer, by depot or else by group."""
        if not (self.today and self.answer):
            return {}
        least, most = sorted((self.today.people, self.answer.people))
        people, vehicles = Counter[str](), Counter[str]()
        for point in self.points:
            if (change := point.change) and least <= point.people <= most:
                people[change.depot or change.group] += change.people
                vehicles[change.depot or change.group] += change.vehicles
        order = sorted(people, key=lambda site: -abs(people[site]))
        return {site: (people[site], vehicles[site]) for site in order}

    def to_dict(self) -> dict[str, Any]:
        """As JSON data, without the months and their tours."""
        sites = [{"site": s, "people": p, "vehicles": v} for s, (p, v) in self.by_site.items()]
        return vars(self) | {
            "points": [point.to_dict() for point in self.points],
            "today": self.today and self.today.to_dict(),
            "answer": self.answer and self.answer.to_dict(),
            "by_site": sites,
        }


def verdict(curve: StaffingCurve) -> list[str]:
    """Today's figure, and the answer."""
    assert curve.today is not None
    lines = [_("Today: {staffing}.", staffing=_staffing_text(curve.today))]
    if curve.answer is None:
        best = max(curve.points, key=lambda point: point.share or 0)
        text = _("No staffing was found for {share} of the toll. The nearest: {staffing}.")
        lines.append(text.format(share=percent(curve.share), staffing=_staffing_text(best)))
    elif curve.share:
        text = _("The fewest found for {share} of the toll: {staffing}.")
        lines.append(text.format(share=percent(curve.share), staffing=_staffing_text(curve.answer)))
        if fewer := _undecided(curve, curve.answer, curve.share):
            text = _("The bound leaves open whether {people} people would do.")
            lines.append(text.format(people=number(fewer.people)))
    elif curve.answer is not curve.today:
        lines.append(_("With the hires: {staffing}.", staffing=_staffing_text(curve.answer)))
    return lines


def caveats(curve: StaffingCurve) -> list[str]:
    """What a reader must know of the figures."""
    lines = [
        _("A bound holds for the people and vehicles as placed here; other places may do better."),
        _("A row without a bound keeps the other vehicles' tours, and so understates."),
    ]
    if curve.hours and curve.points[-1] is not curve.today:
        text = _("A hire works at most {hours} hours, like the average person in today's plan.")
        lines.append(text.format(hours=number(curve.hours)))
    if curve.toll_due is not None:
        lines.append(_("The toll secured rests on the curve of who pays, which is an assumption."))
    return lines


def site_rows(curve: StaffingCurve) -> list[tuple[str, ...]]:
    """Where the people and vehicles go, under a row of headings; nothing if there are none."""
    if not (curve.today and curve.by_site):
        return []
    changes = {c.depot or c.group: c for point in curve.points if (c := point.change)}
    rows = [
        (_site_text(curve.today.instance, changes[site]), _signed(people), _signed(vehicles))
        for site, (people, vehicles) in curve.by_site.items()
    ]
    return [(_("where"), _("people"), _("vehicles")), *rows]


def point_rows(curve: StaffingCurve) -> list[tuple[str, ...]]:
    """The curve under a row of headings."""
    result = _("trucks") if curve.toll_due is None else _("toll secured")
    staff = _("where"), _("people"), _("vehicles"), _("gain")
    rows = [(*staff, result, _("objective"), _("bound"), _("gap"))]
    for point in curve.points:
        data = point.to_dict()
        rows.append((
            _site_text(point.instance, point.change) if point.change else _("today"),
            number(point.people), number(point.vehicles), _signed(point.gain),
            number(data["profit"]) if curve.toll_due is None else percent(point.share),
            number(data["objective"]), number(data["bound"]), percent(data["gap"], 2),
        ))  # fmt: skip
    return list(rows)


def write_curve(folder: Folder, curve: StaffingCurve) -> None:
    records = [point.to_dict() for point in curve.points]
    rows = [list(records[0]), *(list(record.values()) for record in records)]
    folder.write(TABLE, "\ufeff" + format_csv(rows))
    folder.write(PLOT, plot := _plot(curve))
    page = render(
        _TEMPLATE,
        title=_("{month}: staffing curve", month=curve.points[0].instance.name),
        curve=curve,
        verdict=verdict(curve),
        caveats=caveats(curve),
        plot=plot,
        sites=site_rows(curve),
        points=point_rows(curve),
    )
    folder.write(PAGE, page)
    if curve.answer and curve.answer.plan:
        folder.write_json(MONTH, curve.answer.instance.to_dict())
        folder.write_json(PLAN, curve.answer.plan.to_dict())
    else:
        folder.remove(MONTH)
        folder.remove(PLAN)


def _undecided(curve: StaffingCurve, answer: StaffingPoint, share: float) -> StaffingPoint | None:
    """The first point before the answer whose bound is no lower than the toll that is asked for."""
    goal = share * (curve.toll_due or 0)
    fewer = (point for point in curve.points if point.people < answer.people)
    return next((p for p in fewer if p.plan and (p.plan.bound or 0) >= goal), None)


def _plot(curve: StaffingCurve) -> Markup:
    """A bound is one on the objective, so the band lies under the profit by the plan's costs."""
    unit = (curve.toll_due or 100) / 100
    plans = [(point.people, point.plan) for point in curve.points if point.plan]
    solved = [(people, plan) for people, plan in plans if plan.bound is not None]
    others = [(people, plan) for people, plan in plans if plan.bound is None]

    def line(pairs: list[tuple[int, Plan]], key: str) -> list[tuple[float, float]]:
        return [(people, getattr(plan, key) / unit) for people, plan in pairs]

    result = _("toll secured") if curve.toll_due else _("trucks")
    outline = line(solved, "objective") + line(solved[::-1], "bound")
    series = [
        Series(_("less costs, up to the bound"), outline, "band"),
        Series(result, line(solved, "profit")),
        Series(_("other tours kept"), line(others, "profit"), "scatter"),
    ]
    if curve.share:
        ends = curve.points[0].people, curve.points[-1].people
        series.append(Series(_("goal"), [(people, 100 * curve.share) for people in ends]))
    y_label = _("% of the toll due") if curve.toll_due else result
    return xy_chart([s for s in series if s.points], x_label=_("people"), y_label=y_label)


def _staffing_text(point: StaffingPoint) -> str:
    staff = {"people": number(point.people), "vehicles": number(point.vehicles)}
    if point.share is not None:
        text = _("{people} people, {vehicles} vehicles, {share} of the toll")
        return text.format(share=percent(point.share), **staff)
    trucks = number(point.plan.profit if point.plan else None)
    return _("{people} people, {vehicles} vehicles, {trucks} trucks", trucks=trucks, **staff)


def _site_text(instance: Instance, change: StaffChange) -> str:
    if change.depot is None:
        return _("area of {group}", group=change.group)
    return next(depot.name or depot.id for depot in instance.depots if depot.id == change.depot)


def _signed(value: int | None) -> str:
    return f"+{number(value)}" if value and value > 0 else number(value)
