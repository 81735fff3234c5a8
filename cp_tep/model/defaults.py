"""What a new month starts with, wherever it comes from.

These are not the keys' defaults, which leave older files as they were. Each is an assumption.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from cp_tep.language import N_, _, percent
from cp_tep.model.instance import Instance
from cp_tep.model.month import Month
from cp_tep.model.targets import Target
from cp_tep.model.units import WEEKDAYS, two_digits

Data = dict[str, Any]

DETERRENCE = {"toll_per_km": 0.348, "fine": 720, "checks_per_hour": 19}
"""For a month that asks for it. The fine is 240 euros for the driver and 480 for the firm."""
LONE_YIELD = 0.4
"""Under a half, so that two people achieve more together than each on their own."""
_ASSUMPTIONS = N_(
    "Assumed, not measured: one person alone achieves {share} of what two do, and the costs are "
    "shares of a typical tour's value."
)
_TOUR = {"setup_minutes": 10, "wrapup_minutes": 10}
"""Five tours of 8 h a week, all that the rules allow, could not fill a contract of 41 h."""
_OFFICE = {"id": "Office", "start": "08:00", "end": "16:30", "hours": 8}
# Costs, as shares of `Month.tour_value`. Those of the targets are for each hour missed.
_ROTATION_COSTS = {"forward_rotation": 0.03, "backward_rotation": 0.08}
_GUEST_COST, _OFFICE_COST, _DAYTIME_COST, _WEEKEND_COST = 0.05, 0.02, 0.25, 0.25
_NIGHT_COST = 2.5
"""Where the risk is low, as at night, the default curve makes a tour worth five times as much."""
_DAYTIME_HOURS_A_VEHICLE = 2
_VEHICLES_A_NIGHT_TOUR, _VEHICLES_A_WEEKEND_TOUR = 10, 3


def humane_rules(days: int) -> dict[str, int]:
    """The keys of `rules` for a month of that many days."""
    return {"max_nights_in_row": 3, "rest_after_nights_hours": 48, "min_free_weekends": days // 14}


def with_defaults(given: Mapping[str, Any]) -> Data:
    """The data of an instance, completed as a new month. What is given is kept.

    It gains humane rules, chosen crews with two at night, office days, costs on the scale of its
    tours, and daily targets. Groups without a depot share one with those of the same area.
    """
    data = dict(given)
    data["tour"] = _TOUR | data.get("tour", {})
    data["rules"] = humane_rules(data["days"]) | data.get("rules", {})
    month = Month(Instance.from_dict({"crews": {}} | data))

    def cost(share: float) -> int:
        return two_digits(share * month.tour_value)

    nights = {
        name for name, kind in month.duty_types.items() if month.is_night(month.span(0, kind))
    }
    data["duty_types"] = [
        {"min_crew": 2} | kind if kind["id"] in nights else kind for kind in data["duty_types"]
    ]
    data["costs"] = {key: cost(n) for key, n in _ROTATION_COSTS.items()} | data.get("costs", {})
    data["crews"] = {"guest_cost": cost(_GUEST_COST), "lone_yield": LONE_YIELD} | data.get(
        "crews", {}
    )
    assumed = _(_ASSUMPTIONS, share=percent(data["crews"]["lone_yield"], 0))
    data["note"] = " ".join(filter(None, [data.get("note"), assumed]))
    office = _OFFICE | {"cost": cost(_OFFICE_COST), "max_days": math.ceil(month.days / 7)}
    targets = [
        _daytime_target(month) | {"cost": cost(_DAYTIME_COST)},
        _night_target(month) | {"cost": cost(_NIGHT_COST)},
        _weekend_target(month) | {"cost": cost(_WEEKEND_COST)},
    ]
    return _with_depots({"other_work": [office], "targets": targets} | data)


def _daytime_target(month: Month) -> Data:
    """Each working day has controls by day."""
    window = {"weekdays": list(WEEKDAYS[:5]), "from": "06:00", "to": "18:00"}
    return {"daily": True, **window, "min_hours": _DAYTIME_HOURS_A_VEHICLE * len(month.groups)}


def _night_target(month: Month) -> Data:
    """Few teams share a night. Else the last nights draw all, since their rest costs nothing."""
    target: Data = {"daily": True, "from": "22:00", "to": "06:00", "max_hours": 0}
    window = Target.model_validate(target)
    tours = (month.controls(month.span(0, k)[0], month.shape(k)) for k in month.duty_types.values())
    longest = max(sum(month.target_minutes(window, span) for span in tour) for tour in tours)
    teams = max(1, round(len(month.groups) / _VEHICLES_A_NIGHT_TOUR))
    return target | {"max_hours": math.ceil(teams * (longest or 8 * 60) / 60)}


def _weekend_target(month: Month) -> Data:
    """Few teams share a Saturday or Sunday. Else one at the month's end draws all, as nights do."""
    shapes = map(month.shape, month.duty_types.values())
    longest = max(shape.controls * shape.control_minutes for shape in shapes)
    teams = math.ceil(len(month.groups) / _VEHICLES_A_WEEKEND_TOUR)
    return {
        "daily": True,
        "weekdays": list(WEEKDAYS[5:]),
        "max_hours": math.ceil(teams * longest / 60),
    }


def _with_depots(data: Data) -> Data:
    depots, groups = list(data.get("depots", ())), []
    by_area: dict[frozenset[str], str] = {}
    for group in data["groups"]:
        area = frozenset(group["sections"])
        if not group.get("depot") and area not in by_area:
            by_area[area] = f"Depot {group['id']}"
            depots.append({"id": by_area[area]})
        groups.append(group if group.get("depot") else group | {"depot": by_area[area]})
    return data | {"depots": depots, "groups": groups}
