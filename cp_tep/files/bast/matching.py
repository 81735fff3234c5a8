"""A region's traffic in a month that exists. Sections are matched by their road and place.

Ids will not do: they count along each road, so they change with the states and the year.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Set
from typing import Any

import numpy as np

from cp_tep.files.bast.region import CREDIT, Region, Scope, Survey
from cp_tep.files.bast.roads import Line, distance
from cp_tep.files.bast.sections import SECTION_KM, Claim
from cp_tep.files.bast.stations import ROAD, Point
from cp_tep.files.documents import Data
from cp_tep.language import _

_OFF_ROAD_KM = 15
"""How far from the line of its road a section's position may be."""
_OTHER_KM = 12
"""A difference in length that is worth telling."""


class Matching:
    """Amends a month's data, which has not been validated yet and so may hold anything."""

    def __init__(self, survey: Survey, scope: Scope) -> None:
        self._survey, self._scope = survey, scope
        self.region = Region([])
        self.unmatched: list[str] = []
        """The month's sections that stay as they were, each with the reason."""
        self.by_id: list[str] = []
        """Those that had traffic but no place, and so could be matched only by their id."""
        self.other_lengths: list[str] = []
        """Those whose length is not that of the road which gave their traffic."""

    def amend(self, data: Data) -> Data:
        present, note = data.get("sections") or [], data.get("note") or ""
        depots = data.get("depots") or []
        if not (isinstance(present, list) and isinstance(depots, list) and isinstance(note, str)):
            return data
        own = {str(each.get("id")): each for each in present if isinstance(each, dict)}
        places = {name: self._place(name, section) for name, section in own.items()}
        claims = [place for place in places.values() if isinstance(place, Claim)]
        taken = {name for name, place in places.items() if place is not None}
        self.region = self._survey.region(self._scope, claims, taken)
        new = {section["id"]: section for section in self._survey.sections(self.region)}
        for name, section in own.items():
            self._account(name, section, places[name], new.get(name))
        # The old ones keep their rows, so that a fault in one is named by its place in the file.
        sections = [_updated(section, new) for section in present] + list(new.values())
        older_note = f"{re.escape(CREDIT)} [^.]*\\."
        credit = self._survey.note(self.region)
        note = re.sub(older_note, credit, note) if CREDIT in note else f"{note} {credit}".strip()
        depots = list(self._depots(depots, own.keys(), new.keys()))
        return data | {"sections": sections, "note": note} | ({"depots": depots} if depots else {})

    def _place(self, name: str, section: Data) -> Claim | str | None:
        """Where a section lies, or why that is not known; None if it has only its id to go by."""
        title, position = str(section.get("name") or ""), _point(section.get("position"))
        if not position and not title:
            return None
        if not (found := ROAD.match(name) or ROAD.search(title) or ROAD.search(name)):
            return _("neither its id nor its name has a road such as A7")
        road = "".join(found.groups())
        lines = [line for line in self._survey.network.lines if line.road == road]
        length = section.get("length_km")
        length = length if isinstance(length, int | float) and 0 < length < np.inf else SECTION_KM
        if place := _at_position(lines, position) if position else _at_stations(lines, title):
            return Claim(name, *place, length)
        if position:
            return _("the {road} has no station near its position", road=road)
        if not section.get("traffic"):
            return None
        return _("it has no position, and its name has no station of the {road}", road=road)

    def _account(
        self, name: str, section: Data, place: Claim | str | None, new: Data | None
    ) -> None:
        if new is None:
            reason = place if isinstance(place, str) else _("it has no position")
            if isinstance(place, Claim):
                reason = _("its road is not imported there, or has no counts")
            self.unmatched.append(f"{name}: {reason}")
        elif place is None and section.get("traffic"):
            self.by_id.append(f"{name} ({new['name']})")
        elif isinstance(place, Claim) and abs(place.length_km - new["length_km"]) > _OTHER_KM:
            self.other_lengths.append(f"{name} ({new['name']}, {new['length_km']:.0f} km)")

    def _depots(self, present: list[Any], old: Set[str], added: Set[str]) -> Iterator[Any]:
        """Each with the minutes that it lacks, since a missing value would mean none at all."""
        ids = old | added
        listed = {site.name: site for site in self.region.sites}
        for depot in present:
            if isinstance(depot, dict) and isinstance(own := depot.get("travel") or {}, dict):
                names = [str(depot.get(key)) for key in ("id", "name")]
                if site := next((listed.pop(name) for name in names if name in listed), None):
                    times = self.region.depot(site, ids)["travel"]
                    given = self.region.own_minutes.get(site.name, {}).keys() & ids
                    travel = times | own | {section: times[section] for section in sorted(given)}
                    depot = {"position": list(site.position)} | depot | {"travel": travel}
                elif own and (position := _point(depot.get("position"))):
                    new = [s for s in self.region.stretches if s.id in added]
                    depot = depot | {"travel": self._survey.minutes(position, new) | own}
            yield depot
        yield from (self.region.depot(site, ids) for site in listed.values())


def _point(value: Any) -> Point | None:
    match value:
        case [int() | float() as north, int() | float() as east] if (
            max(abs(north), abs(east)) <= 180
        ):
            return north, east
    return None


def _at_position(lines: Iterable[Line], position: Point) -> tuple[Line, float] | None:
    line = min(lines, key=lambda line: line.nearest(position)[1], default=None)
    if line is None or line.nearest(position)[1] > _OFF_ROAD_KM:
        return None
    marks = (line.nearest(position)[0] + np.linspace(-2, 2, 81)).clip(0, line.length)
    return line, float(marks[distance(line.at(marks), position).argmin()])


def _at_stations(lines: Iterable[Line], title: str) -> tuple[Line, float] | None:
    """Halfway between the stations that a name such as "A4 Sorga to Wommen (O)" has."""
    words = {
        part.strip() for part in re.split(r" to | bis | near | [-\u2013] ", ROAD.sub("", title, 1))
    }
    for line in lines:
        if marks := [m for s, m in zip(line.stations, line.marks, strict=True) if s.name in words]:
            return line, float(min(marks) + max(marks)) / 2
    return None


def _updated(section: Any, new: dict[str, Data]) -> Any:
    """New traffic for a section; what the planner set stays. Takes the section out of `new`."""
    if not isinstance(section, dict) or str(section.get("id")) not in new:
        return section
    fresh = new.pop(str(section["id"]))
    merged = fresh | section | {"traffic": fresh["traffic"]}
    if isinstance(own := section.get("neighbours"), list):
        merged["neighbours"] = own + [name for name in fresh["neighbours"] if name not in own]
    return merged
