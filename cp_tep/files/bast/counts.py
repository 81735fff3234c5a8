"""Each station's trucks in the hours of a week, and an account of where the figures came from."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from cp_tep.files.atomic import StrPath
from cp_tep.files.bast.hourly import WEEK, HourlyCounts
from cp_tep.files.bast.roads import Floats
from cp_tep.files.bast.shape import assumed_week
from cp_tep.files.bast.stations import Station, road_order
from cp_tep.language import _


class StationWeeks:
    def __init__(self, stations: Sequence[Station], hourly: Sequence[StrPath] = ()) -> None:
        counts = HourlyCounts({station.number: station.state for station in stations}, hourly)
        self._measured = {number: sums.week() for number, sums in counts.sums.items()}
        self._in_hourly_files = {*counts.others, *self._measured}
        weeks = {s.number: _week(s, self._measured.get(s.number)) for s in stations}
        self.weeks = {number: week for number, week in weeks.items() if week is not None}
        """Of the stations that have counts."""

    def shape_note(self, used: Collection[Station]) -> str:
        gaps = [self._measured.get(s.number, [None] * WEEK).count(None) for s in used]
        if gaps.count(WEEK) == len(used):
            return _("The daily totals are counted; their spread over the hours is assumed.")
        return _(
            "The spread over the hours is counted at {counted} of {used} stations, partly counted "
            "at {partly} and assumed at {assumed}.",
            counted=gaps.count(0),
            used=len(used),
            partly=sum(0 < gap < WEEK for gap in gaps),
            assumed=gaps.count(WEEK),
        )

    def unused_files(self, used: Iterable[Station]) -> list[int]:
        """The numbers of the other stations that have hourly counts."""
        return sorted(self._in_hourly_files - {station.number for station in used})

    def left_out(self, stations: Iterable[Station]) -> list[str]:
        """A line for each of these stations that cannot be used, with the reason."""
        ordered = sorted(stations, key=lambda station: (road_order(station.road), station.number))
        return [f"{s.road} {s.number} {s.name}: {why}" for s in ordered if (why := self._fault(s))]

    def _fault(self, station: Station) -> str | None:
        if station.number not in self.weeks:
            return _("no truck counts") + (f" ({station.remark})" if station.remark else "")
        if station.position is None or station.order is None:
            return _("no position or place along the road")
        return None


def _week(station: Station, measured: list[float | None] | None) -> Floats | None:
    """The measured hours, and the assumed shape where they have gaps."""
    hours = measured or [None] * WEEK
    if station.daily is None and None in hours:
        return None
    assumed = assumed_week(*station.daily or (0, 0, 0))
    return np.array([guess if h is None else h for h, guess in zip(hours, assumed, strict=True)])
