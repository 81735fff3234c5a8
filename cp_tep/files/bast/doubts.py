"""What the stations leave open about the sections, for somebody who knows the roads."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cp_tep.files.bast.roads import TOUCHING_KM, Passage, RoadNetwork
from cp_tep.files.bast.sections import COUNT_KM, END_KM, Stretch, Weeks, is_jump, working_day
from cp_tep.files.bast.stations import Station, is_motorway
from cp_tep.language import _, number


def doubts(network: RoadNetwork, stretches: Sequence[Stretch], weeks: Weeks) -> Iterator[str]:
    """A line for each. One about two sections stands under the first."""
    for rank, stretch in enumerate(stretches):
        found = [*_of_traffic(stretch, weeks), *_of_ends(network, stretch)]
        for other in stretches[rank + 1 :]:
            if other in stretch.neighbours:
                found += _of_link(stretch, other, stretch.neighbours[other], weeks)
        if len(stretches) > 1 and stretch.neighbours.keys().isdisjoint(stretches):
            found.append(_("has no neighbour, so a tour must stay on it"))
        yield from (f"{stretch.id} ({stretch.name}): {doubt}" for doubt in found)


def _of_traffic(stretch: Stretch, weeks: Weeks) -> Iterator[str]:
    if stretch.counted.keys().isdisjoint(stretch.stations):
        names = ", ".join(station.name for station in stretch.counted)
        yield _("has no count of its own, and takes its traffic from {stations}", stations=names)
    elif (far := round(stretch.length_km - sum(stretch.counted.values()))) > END_KM:
        yield _("{far} km of it are over {km} km from a count", far=far, km=COUNT_KM)
    by_trucks = sorted(stretch.counted, key=lambda station: working_day(station, weeks))
    if is_jump(few := by_trucks[0], many := by_trucks[-1], weeks):
        yield _("its counts differ widely: {counts}", counts=_counts(few, many, weeks))


def _of_ends(network: RoadNetwork, stretch: Stretch) -> Iterator[str]:
    line = stretch.line
    junctions = [
        p.mark for p in network.passages[line] if p.is_junction and is_motorway(p.other.road)
    ]
    for mark in sorted({0.0, line.length}) if is_motorway(line.road) else ():
        joined = any(abs(mark - junction) <= TOUCHING_KM for junction in junctions)
        if stretch.start <= mark <= stretch.end and not joined:
            station = line.station_near(mark).name
            yield _("joins no motorway beyond {station}, its last station", station=station)


def _of_link(one: Stretch, other: Stretch, junction: Passage | None, weeks: Weeks) -> Iterator[str]:
    if junction is None:
        last, first = [*one.counted][-1], next(iter(other.counted))
        if is_jump(last, first, weeks):
            doubt = _("is cut from {other} where the road may be broken: {counts}")
            yield doubt.format(other=other.id, counts=_counts(last, first, weeks))
    elif junction.km > TOUCHING_KM and not junction.named and is_motorway(other.line.road):
        doubt = _("is taken to join {other}, {km} km beyond a last station")
        yield doubt.format(other=other.id, km=round(junction.km))


def _counts(one: Station, other: Station, weeks: Weeks) -> str:
    return _(
        "{trucks} trucks a day at {station}, {other_trucks} at {other}",
        trucks=number(working_day(one, weeks)),
        station=one.name,
        other_trucks=number(working_day(other, weeks)),
        other=other.name,
    )
