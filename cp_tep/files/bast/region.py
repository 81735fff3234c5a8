"""Which sections of the network make up a region: those of some states, or those near depots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from cp_tep import limits
from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.bast.counts import StationWeeks
from cp_tep.files.bast.depots import Site
from cp_tep.files.bast.minutes import Minutes, read_minutes
from cp_tep.files.bast.roads import RoadNetwork, distance
from cp_tep.files.bast.sections import Claim, Stretch, cut
from cp_tep.files.bast.stations import Point, Station, is_motorway, no_state, read_stations
from cp_tep.files.bast.travel import RoadGraph
from cp_tep.files.states import STATES, state_code
from cp_tep.files.tables.sheet import fold
from cp_tep.language import _

REACH = 45
"""Minutes of driving, by default."""
LONGEST_DRIVE = 180
"""The most reach. Longer drives are not worked out."""
CREDIT = "Truck counts: Bundesanstalt für Straßenwesen (BASt)."
_EVERY_STATE = ("all", "alle", "de")
_SECTIONS_A_VEHICLE, _SECTIONS_A_DEPOT = 3, 7
"""Of motorway, in a month with example depots."""


def state_codes(names: Iterable[str]) -> list[str]:
    """The codes of states given as HE, DE-HE or Hessen, with commas between them; or of all."""
    codes: list[str] = []
    for name in (part for text in names for part in text.replace(",", " ").split()):
        if fold(name) in _EVERY_STATE:
            codes += STATES
        elif code := state_code(name):
            codes.append(code)
        else:
            raise InputError(f"--states: {quote(name)} {no_state(name)}")
    if not codes:
        raise InputError(_("--states: is empty; name a state such as HE, or all"))
    return list(dict.fromkeys(codes))


@dataclass(frozen=True)
class Scope:
    """What the planner asks for. With both states and depots, a section must meet both."""

    states: Sequence[str] = ()
    sites: Sequence[Site] = ()
    reach: int = REACH
    federal_roads: bool = True
    own_minutes: StrPath | None = None


@dataclass
class Region:
    stretches: list[Stretch]
    sites: Sequence[Site] = ()
    minutes: Minutes = field(default_factory=dict)
    areas: dict[str, list[str]] = field(default_factory=dict)
    """The sections of each depot."""
    own_minutes: Minutes = field(default_factory=dict)
    """Those of the `minutes` that the planner gave."""

    @cached_property
    def used(self) -> set[Station]:
        """The stations that give traffic."""
        return {station for stretch in self.stretches for station in stretch.counted}

    def depot(self, site: Site, sections: Collection[str]) -> dict[str, Any]:
        """As in the JSON file of an instance with these sections."""
        travel = {name: time for name, time in self.minutes[site.name].items() if name in sections}
        return {"id": site.name, "position": list(site.position), "travel": travel}

    def home(self, section: str) -> str:
        """The nearest depot."""
        return min(self.minutes, key=lambda depot: self.minutes[depot].get(section, 10**6))


class Survey:
    """All that the station table and the hourly files say, from which a region is cut."""

    def __init__(self, table: StrPath, hourly: Sequence[StrPath] = ()) -> None:
        self.table = table
        self.stations = read_stations(table)
        self.counts = StationWeeks(self.stations, hourly)
        self.network = RoadNetwork(self.stations)

    def region(
        self, scope: Scope, claims: Sequence[Claim] = (), taken: Collection[str] = ()
    ) -> Region:
        """The sections in scope, and those that a month claims. See `cut` for `taken`."""
        every = cut(self.network, self.counts.weeks, scope.states or STATES, claims, taken)
        stretches = [s for s in every if scope.federal_roads or is_motorway(s.line.road)]
        if not stretches:
            fault = _(
                "has no truck counts in {states}; add a neighbouring state, or take another "
                "year's table"
            )
            raise InputError(fault.format(states=", ".join(scope.states or STATES)), self.table)
        if scope.states and not scope.sites:
            return Region(stretches)
        region = self._around(scope, stretches, [*(s.id for s in every), *taken])
        kept = {claim.id for claim in claims}.union(*region.areas.values())
        return replace(region, stretches=[s for s in stretches if s.id in kept])

    def with_example_depots(self, region: Region, reach: int) -> Region:
        """Depots for a region that has none. Each section is in the area of the nearest."""
        main = [s for s in region.stretches if is_motorway(s.line.road)] or region.stretches
        places = dict.fromkeys(self._central_places(main))
        chosen = {f"D{number}": place for number, place in enumerate(places, 1)}
        minutes = {name: self.minutes(place, region.stretches) for name, place in chosen.items()}
        region = replace(region, minutes=minutes)
        homes = {stretch.id: region.home(stretch.id) for stretch in region.stretches}
        loads = Counter(homes[stretch.id] for stretch in main)
        vehicles = {name: max(2, round(loads[name] / _SECTIONS_A_VEHICLE)) for name in chosen}
        sites = [Site(name, chosen[name], count, 2 * count) for name, count in vehicles.items()]
        areas = {
            name: [
                s for s, home in homes.items() if home == name or times.get(s, reach + 1) <= reach
            ]
            for name, times in minutes.items()
        }
        return replace(region, sites=sites, areas=areas)

    def minutes(self, place: Point, stretches: Sequence[Stretch]) -> dict[str, int]:
        return self._graph.minutes(place, stretches, LONGEST_DRIVE)

    def sections(self, region: Region) -> list[dict[str, Any]]:
        """As in an instance's JSON file."""
        return [
            {
                "id": stretch.id,
                "name": stretch.name[: limits.TEXT_LENGTH].strip(),
                "neighbours": [s.id for s in region.stretches if s in stretch.neighbours],
                "position": list(stretch.position),
                "length_km": max(0.1, round(stretch.length_km, 1)),
                "traffic": [round(hour) for hour in stretch.week(self.counts.weeks).tolist()],
            }
            for stretch in region.stretches
        ]

    def note(self, region: Region) -> str:
        return f"{CREDIT} {self.counts.shape_note(region.used)}"

    def nearest_stations(self, place: Point) -> dict[str, float]:
        """By state, the kilometres to its nearest station; the nearest first."""
        placed = [station for station in self.stations if station.position]
        gaps = distance(np.array([station.position for station in placed]), place)
        nearest: dict[str, float] = {}
        for index in gaps.argsort():
            nearest.setdefault(placed[index].state, float(gaps[index]))
        return nearest

    @cached_property
    def _graph(self) -> RoadGraph:
        return RoadGraph(self.network)

    def _central_places(self, stretches: Sequence[Stretch]) -> Iterator[Point]:
        """A greedy p-median among the sections' middles: each next one saves the most driving."""
        far = 2 * REACH
        found = (self._graph.minutes(s.position, stretches, far) for s in stretches)
        minutes = np.array([[times.get(s.id, far) for s in stretches] for times in found])
        lengths, nearest = [s.length_km for s in stretches], np.full(len(stretches), far)
        for _number in range(max(1, round(len(stretches) / _SECTIONS_A_DEPOT))):
            best = int((np.minimum(minutes, nearest) @ lengths).argmin())
            nearest = np.minimum(minutes[best], nearest)
            yield stretches[best].position
        while nearest.max() >= far:
            yield stretches[best := int(nearest.argmax())].position
            nearest = np.minimum(minutes[best], nearest)

    def _around(self, scope: Scope, stretches: list[Stretch], ids: Collection[str]) -> Region:
        minutes = {site.name: self.minutes(site.position, stretches) for site in scope.sites}
        own = read_minutes(scope.own_minutes, minutes, ids) if scope.own_minutes else {}
        areas = {}
        for depot, times in minutes.items():
            times |= own.get(depot, {})
            by_time = {s.id: times[s.id] for s in stretches if s.id in times}
            areas[depot] = [name for name, time in by_time.items() if time <= scope.reach]
            if not areas[depot]:
                fault = _(
                    "the depot {depot} has no road with counts within {reach} minutes; check its "
                    "position, or raise --reach to {least} or more",
                    depot=quote(depot),
                    reach=scope.reach,
                    least=min(by_time.values(), default=LONGEST_DRIVE),
                )
                raise InputError(fault)
        return Region(stretches, scope.sites, minutes, areas, own)
