"""The routes of a GTFS feed, and the user's choice among them by agency, route and mode."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from cp_tep.errors import InputError, quote, suggest
from cp_tep.limits import TEXT_LENGTH
from cp_tep.transit.imports.feed import Feed

_MODES = "tram", "metro", "rail", "bus", "ferry", "tram", "lift", "funicular"
_MODE_OF_TYPE = dict(enumerate(_MODES)) | {11: "bus", 12: "metro"}
_MODE_OF_HUNDRED = {
    1: "rail", 2: "bus", 4: "metro", 7: "bus", 8: "bus", 9: "tram", 10: "ferry", 12: "ferry",
    13: "lift", 14: "funicular", 15: "taxi",
}  # fmt: skip
"""The extended route types, such as 700 to 716 for buses."""
_ON_CALL = 715


class FeedSelection(NamedTuple):
    """What the user wants of a timetable. No agencies or routes means all of them."""

    agencies: Sequence[str] = ()
    routes: Sequence[str] = ()
    modes: Sequence[str] = ()
    booked: bool = False
    relief: Sequence[str] = ()
    depots: Sequence[str] = ()


class BusRoute(NamedTuple):
    id: str
    line: str
    mode: str = "bus"
    agency_id: str = ""
    agency: str = ""
    on_call: bool = False


def read_routes(feed: Feed) -> dict[str, BusRoute]:
    table = feed.table("agency.txt", optional=True)
    agencies = {entry.get("agency_id"): entry.get("agency_name") for entry in table}
    only = next(iter(agencies)) if len(agencies) == 1 else ""
    routes = {}
    for entry in feed.table("routes.txt", "route_id", optional=True):
        name, agency = entry.get("route_id"), entry.get("agency_id") or only
        line = entry.get("route_short_name") or entry.get("route_long_name") or name
        kind = entry.whole("route_type") if entry.get("route_type") else 3
        mode = _MODE_OF_TYPE.get(kind) or _MODE_OF_HUNDRED.get(kind // 100, "other")
        details = mode, agency, agencies.get(agency) or agency, kind == _ON_CALL
        routes[name] = BusRoute(name, line[:TEXT_LENGTH], *details)
    return routes


def left_out(routes: Collection[BusRoute], choice: FeedSelection, source: object) -> dict[str, str]:
    """For the id of each route that is not chosen, the reason.

    One staff drives one mode. Unless the user chooses, that is the only one, or else the bus.
    """
    reasons: dict[str, str] = {}

    def narrow(option: str, wanted: Sequence[str], names: dict[str, tuple[str, ...]]) -> None:
        """`names` has those that each route goes by, the one for messages first."""
        known = sorted({name for names_of_one in names.values() for name in names_of_one if name})
        for name in wanted:
            if name.casefold() not in _folded(known):
                message = f"has no {option} {quote(name)} in this week; {suggest(name, known)}"
                raise InputError(message, source)
        for route, own in names.items():
            if wanted and _folded(wanted).isdisjoint(_folded(own)):
                reason = "other routes" if option == "route" else f"the {option} {quote(own[0])}"
                reasons.setdefault(route, reason)

    narrow("agency", choice.agencies, {r.id: (r.agency, r.agency_id) for r in routes})
    narrow("route", choice.routes, {r.id: (r.line, r.id) for r in routes})
    modes = sorted({route.mode for route in routes if route.id not in reasons})
    if not choice.modes and len(modes) > 1 and "bus" not in modes:
        raise InputError(f"has the modes {', '.join(modes)}; choose with --mode", source)
    default = ["bus"] if len(modes) > 1 else []
    narrow("mode", choice.modes or default, {route.id: (route.mode,) for route in routes})
    if len(reasons) == len(routes):
        raise InputError("has no route that fits all of --agency, --route and --mode", source)
    return reasons


def _folded(names: Iterable[str]) -> set[str]:
    return {name.casefold() for name in names}
