"""A synthetic month for a planner to start from."""

from __future__ import annotations

import calendar
import datetime as dt
from typing import Any

from cp_tep.files.bast.shape import assumed_week
from cp_tep.model import Instance
from cp_tep.model.defaults import DETERRENCE, with_defaults

TERMS = {"contract_hours": 39, "max_unsocial_hours": 48}
"""Of each example inspector."""

_NOTE = "An example: its roads, traffic and staff are made up. Replace them with your own."
_SECTIONS: tuple[tuple[str, str, list[str], list[float], int], ...] = (
    ("North", "Ring road north", ["East", "West"], [50.25, 8.65], 17_000),
    ("East", "Ring road east", ["South"], [50.10, 8.95], 8_000),
    ("South", "Ring road south", ["West", "Valley"], [49.90, 8.62], 18_500),
    ("West", "Ring road west", ["Hills"], [50.06, 8.35], 7_500),
    ("Valley", "Valley motorway", [], [49.60, 8.60], 11_000),
    ("Hills", "Hill motorway", [], [50.35, 8.10], 14_000),
)
_MEETING = {"start": "09:00", "end": "16:00"}
_SATURDAY_SHARE, _SUNDAY_SHARE = 0.3, 0.12


def month_frame(first_day: dt.date, holiday_region: str, deterrence: bool) -> dict[str, Any]:
    """What `with_defaults` needs besides the sections and the staff."""
    days = calendar.monthrange(first_day.year, first_day.month)[1]
    return {
        "format": "cp-tep/instance",
        "version": 1,
        "start_date": first_day,
        "days": days,
        "timezone": "Europe/Berlin",
        "holiday_region": holiday_region,
        "tour": {"controls": 2, "control_minutes": 240, "break_minutes": 30},
        "deterrence": DETERRENCE if deterrence else None,
        "duty_types": [
            {"id": "Early", "start": "06:00"},
            {"id": "Day", "start": "09:00"},
            {"id": "Late", "start": "13:00"},
            {"id": "Night", "start": "20:00"},
        ],
    }


def example_month(first_day: dt.date, deterrence: bool = False) -> Instance:
    """Three pairs at one depot, with leave, a meeting, a day off, a wish and a pin."""
    monday = first_day + dt.timedelta(days=-first_day.weekday() % 7)
    days = [monday + dt.timedelta(days=day) for day in range(21)]
    staff: list[dict[str, Any]] = [
        {"id": f"P{n + 1}", "name": f"Example {n + 1}", "group": f"G{n // 2 + 1}"} | TERMS
        for n in range(6)
    ]
    staff[0]["fixed"] = [{"date": days[7], "until": days[11], "kind": "leave"}]
    staff[1] |= {"account_hours": -4.5, "wishes": [{"date": days[4], "cost": "normal"}]}
    staff[2]["fixed"] = [{"date": days[2], "kind": "duty", "title": "Meeting"} | _MEETING]
    staff[3]["fixed"] = [{"date": days[18], "kind": "off"}]
    staff[4]["duty_types"] = ["Early", "Day", "Late"]
    staff[5]["drives_alone"] = False
    data: dict[str, Any] = month_frame(first_day, "DE-HE", deterrence) | {
        "note": _NOTE,
        "sections": [_section(*section) for section in _SECTIONS],
        "groups": [
            {"id": "G1", "sections": ["North", "East", "West"], "depot": "Town"},
            {"id": "G2", "sections": ["East", "South", "Valley"], "depot": "Town"},
            {"id": "G3", "sections": ["South", "West", "Hills"], "depot": "Town"},
        ],
        "depots": [{"id": "Town", "position": [50.08, 8.65]}],
        "inspectors": staff,
        "pinned": [{"group": "G2", "date": days[15], "sections": ["South", "Valley"]}],
    }
    data["duty_types"][-1] |= {"min_share": 0.05, "max_per_week": 3}
    return Instance.from_dict(with_defaults(data))


def _section(
    key: str, name: str, neighbours: list[str], position: list[float], trucks: int
) -> dict[str, Any]:
    week = assumed_week(trucks, trucks * _SATURDAY_SHARE, trucks * _SUNDAY_SHARE)
    return {
        "id": key,
        "name": name,
        "min_controls": 4,
        "position": position,
        "traffic": [round(hour) for hour in week],
    } | ({"neighbours": neighbours} if neighbours else {})
