"""The figures by which months are compared. Each covers the past and the plan together."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from cp_tep.language import N_
from cp_tep.model import PastTour
from cp_tep.report.review import Review
from cp_tep.report.staff_tables import time_worked, weekends_worked, wishes_granted

_RESULTS = "checked", "caught", "hit_rate"
"""They add up over those months that have them."""


class Measure(NamedTuple):
    """A `scored` figure moves with the objective, and so shares its doubt.

    It `adds` up over regions and months, only over regions, or not at all.
    """

    key: str
    title: str
    digits: int = 0
    share: bool = False
    chart: bool = False
    scored: bool = False
    adds: Literal["always", "regions", "never"] = "always"


MEASURES = (
    Measure("inspectors", N_("Inspectors"), chart=True, adds="regions"),
    Measure("vehicles", N_("Vehicles"), adds="regions"),
    Measure("hours_worked", N_("Hours worked")),
    Measure("tours", N_("Tours"), chart=True),
    Measure("control_hours", N_("Hours of checking")),
    Measure("trucks", N_("Trucks controlled"), chart=True, scored=True),
    Measure("toll_secured", N_("Toll secured"), scored=True),
    Measure("secured_share", N_("Share of the toll secured"), 1, True, chart=True, scored=True),
    Measure("no_risk_share", N_("Trucks at no risk"), 1, True, chart=True, adds="never"),
    Measure("never_controlled_share", N_("Trucks never controlled"), 1, True, chart=True),
    Measure("checked", N_("Checked"), chart=True),
    Measure("caught", N_("Caught"), chart=True),
    Measure("hit_rate", N_("Caught of those checked"), 2, True),
    Measure("nights", N_("Nights a head"), 2, chart=True),
    Measure("weekends", N_("Weekends worked a head"), 2, chart=True),
    Measure("unsocial_hours", N_("Unsocial hours a head"), 1),
    Measure("wishes_granted", N_("Wishes granted"), 0, True),
    Measure("broken_rules", N_("Broken rules")),
    Measure("objective", N_("Objective"), chart=True, scored=True),
    Measure("bound", N_("Bound")),
    Measure("gap", N_("Gap"), 2, True, adds="never"),
)


class Ratio(NamedTuple):
    """An amount, or with `per` a quotient, whose two parts add up separately."""

    amount: float
    per: float | None = None

    @property
    def value(self) -> float | None:
        if self.per is None:
            return self.amount
        return self.amount / self.per if self.per else None


def measured(review: Review) -> dict[str, Ratio]:
    """Those of `MEASURES` that apply to the month, by key."""
    month, schedule, spots = review.month, review.schedule, review.blind_spots
    staff = [r for r in review.rosters if any(map(r.contract.employed, range(month.days)))]
    wishes = [wishes_granted(roster) for roster in staff]
    found = {
        "inspectors": Ratio(len(staff)),
        "vehicles": Ratio(len(month.groups)),
        "hours_worked": Ratio(sum(map(time_worked, review.rosters)) / 60),
        "tours": Ratio(len(schedule.tours)),
        "control_hours": Ratio(sum(map(sum, schedule.control_minutes.values())) / 60),
        "nights": Ratio(sum(roster.nights for roster in staff), len(staff)),
        "weekends": Ratio(sum(map(weekends_worked, staff)), len(staff)),
        "unsocial_hours": Ratio(sum(roster.unsocial for roster in staff) / 60, len(staff)),
        "wishes_granted": Ratio(sum(w[0] for w in wishes), sum(w[1] for w in wishes)),
        "broken_rules": Ratio(len(review.verdict.violations)),
        "objective": Ratio(review.verdict.objective),
    }
    if toll := spots.toll:
        found["toll_secured"] = Ratio(toll.toll_secured)
        found["secured_share"] = Ratio(toll.secured_share * toll.toll_due, toll.toll_due)
        found["no_risk_share"] = Ratio(toll.no_risk_share)
    else:
        passing = sum(sum(month.passing(section)) for section in month.sections.values())
        found["trucks"] = Ratio(schedule.trucks)
        found["never_controlled_share"] = Ratio(spots.never_controlled_share * passing, passing)
    if review.bound is not None and review.gap is not None:
        found |= {"bound": Ratio(review.bound), "gap": Ratio(review.gap)}
    return found | _results(review.instance.past.tours if review.instance.past else ())


def total(months: Sequence[Mapping[str, Ratio]], at_once: bool) -> dict[str, Ratio]:
    """The sum over several months, which are regions if they run `at_once`."""
    found = {}
    one_unit = len({"toll_secured" in each for each in months}) == 1
    for measure in MEASURES:
        if measure.key in ("objective", "bound") and not one_unit:
            continue
        parts = [each[measure.key] for each in months if measure.key in each]
        whole = len(parts) == len(months) or (parts and measure.key in _RESULTS)
        if whole and (measure.adds == "always" or (measure.adds == "regions" and at_once)):
            per = None if parts[0].per is None else sum(each.per or 0 for each in parts)
            found[measure.key] = Ratio(sum(each.amount for each in parts), per)
    return found


def _results(tours: Sequence[PastTour]) -> dict[str, Ratio]:
    """The hit rate is that of the tours for which both numbers are known."""
    found = {}
    if any(tour.checked for tour in tours):
        found["checked"] = Ratio(sum(sum(tour.checked or ()) for tour in tours))
    if known := [tour for tour in tours if tour.caught]:
        caught = sum(sum(tour.caught or ()) for tour in known)
        checked = sum(sum(tour.checked or ()) for tour in known)
        found |= {"caught": Ratio(caught), "hit_rate": Ratio(caught, checked)}
    return found
