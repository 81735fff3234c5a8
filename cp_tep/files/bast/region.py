"""A region's sections with their weekly traffic, and an account of where the figures came from."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from cp_tep import limits
from cp_tep.errors import InputError, quote, suggest
from cp_tep.files.atomic import StrPath
from cp_tep.files.bast.hourly import WEEK, HourlyCounts
from cp_tep.files.bast.network import Stretch, cut
from cp_tep.files.bast.shape import assumed_week
from cp_tep.files.bast.stations import Station, read_stations
from cp_tep.files.states import STATES, state_code
from cp_tep.files.tables.sheet import fold

NOTE_START = "Truck counts: Bundesanstalt für Straßenwesen (BASt)."
_EVERY_STATE = ("all", "alle", "de")


@dataclass(frozen=True)
class Region:
    states: list[str]
    sections: list[dict[str, Any]]
    """As in an instance's JSON file."""
    used: int
    """How many stations gave traffic."""
    measured: int
    """How many of them had hourly counts for the whole week."""
    partly_measured: int
    left_out: list[tuple[Station, str]]
    """Each with the reason."""
    other_stations: list[int]
    """The stations in hourly files that are not on a motorway of the region."""

    @property
    def shape_note(self) -> str:
        assumed = self.used - self.measured - self.partly_measured
        if assumed == self.used:
            return "The daily totals are counted; their spread over the hours is assumed."
        return (
            f"The spread over the hours is counted at {self.measured} of {self.used} stations, "
            f"partly counted at {self.partly_measured} and assumed at {assumed}."
        )

    @property
    def note(self) -> str:
        return f"{NOTE_START} {self.shape_note}"


def state_codes(names: Iterable[str]) -> list[str]:
    """The codes of states given as HE, DE-HE or Hessen, with commas between them; or of all."""
    codes: list[str] = []
    for name in (part for text in names for part in text.replace(",", " ").split()):
        if fold(name) in _EVERY_STATE:
            codes += STATES
        elif code := state_code(name):
            codes.append(code)
        else:
            remedy = suggest(name, [*STATES, *STATES.values()])
            raise InputError(f"--states: {quote(name)} is not a German state; {remedy}")
    if not codes:
        raise InputError("--states: is empty; name a state such as HE, or all")
    return list(dict.fromkeys(codes))


def read_region(table: StrPath, states: list[str], hourly: Sequence[StrPath] = ()) -> Region:
    everywhere = read_stations(table)
    stations = [station for station in everywhere if station.state in states]
    counts = HourlyCounts({station.number: station.state for station in stations}, hourly)
    measured = {number: sums.week() for number, sums in counts.sums.items()}
    weeks = {s.number: week for s in stations if (week := _week(s, measured.get(s.number)))}
    stretches = cut(everywhere, states, weeks)
    if not stretches:
        raise InputError(
            f"has no truck counts for a motorway in {', '.join(states)}; "
            "add a neighbouring state, or take another year's table",
            table,
        )
    used = {s.number for stretch in stretches for s in stretch.stations} & weeks.keys()
    gaps = [measured[number].count(None) for number in used & measured.keys()]
    return Region(
        states=states,
        sections=[_section(stretch, stretches, weeks) for stretch in stretches],
        used=len(used),
        measured=gaps.count(0),
        partly_measured=sum(0 < gap < WEEK for gap in gaps),
        left_out=[(s, _reason(s, s.number in weeks)) for s in stations if s.number not in used],
        other_stations=sorted(counts.others),
    )


def _week(station: Station, measured: list[float | None] | None) -> list[float] | None:
    """The measured hours, and the assumed shape where they have gaps."""
    hours = measured or [None] * WEEK
    if station.daily is None and None in hours:
        return None
    assumed = assumed_week(*station.daily or (0, 0, 0))
    return [guess if hour is None else hour for hour, guess in zip(hours, assumed, strict=True)]


def _reason(station: Station, has_traffic: bool) -> str:
    if has_traffic:
        return "no position or place along the road"
    return "no truck counts" + (f" ({station.remark})" if station.remark else "")


def _section(
    stretch: Stretch, stretches: list[Stretch], weeks: dict[int, list[float]]
) -> dict[str, Any]:
    counted = [weeks[station.number] for station in stretch.stations if station.number in weeks]
    ends = dict.fromkeys((stretch.stations[0].name, stretch.stations[-1].name))
    return {
        "id": stretch.id,
        "name": f"A{stretch.road} {' to '.join(ends)}"[: limits.TEXT_LENGTH].strip(),
        "neighbours": [other.id for other in stretches if other in stretch.neighbours],
        "position": [round(degrees, 4) for degrees in stretch.middle],
        "length_km": round(stretch.length_km, 1),
        "traffic": [round(fmean(hour)) for hour in zip(*counted, strict=True)],
    }
