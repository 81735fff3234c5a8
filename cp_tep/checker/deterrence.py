"""The toll secured: the toll of those trucks for which the plan makes evasion too risky.

For section s, band b and trip t, with sums over the trip's sections::

    passing[s,b] = trucks that pass s in b on the horizon's days
    checks[s,b]  = sum over the minutes of its controls in b of min(checks_per_hour, traffic) / 60
    chance[s,b]  = weight[s] * checks[s,b] / passing[s,b]
    toll[t]      = toll_per_km * sum of length_km[s]
    risk[t,b]    = fine * sum of chance[s,b] / toll[t]
    trucks[t,b]  = t's trucks * sum of passing[s,b] / sum of s's traffic in one week
    toll secured = sum over t and b of trucks[t,b] * toll[t] * curve(risk[t,b])

A risk of 1 makes the expected fine equal to the toll.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cp_tep.checker.schedule import Schedule
from cp_tep.model import DAY, Deterrence, Section, Trip
from cp_tep.model.month import Month
from cp_tep.model.units import rounded


class TripRisk(NamedTuple):
    """A trip's toll for one truck, and its trucks and their risk in each band."""

    trip: Trip
    toll: float
    trucks: list[float]
    risks: list[float]


class Risks:
    """What a plan means to the drivers. Lists have one number for each band."""

    def __init__(self, schedule: Schedule, deterrence: Deterrence) -> None:
        self.deterrence = deterrence
        month = self._month = schedule.month
        bands = [sorted(month.window_hours(band)) for band in month.bands]
        self._curve_risks, self._curve_shares = zip((0.0, 0.0), *deterrence.curve, strict=True)
        self._week_traffic = {name: each.week_traffic for name, each in month.sections.items()}
        self.passing: dict[str, list[float]] = {}
        self.checks: dict[str, list[float]] = {}
        self.chance: dict[str, list[float]] = {}
        for name, by_hour in horizon_traffic(month).items():
            section, minutes = month.sections[name], schedule.control_minutes[name]
            self.passing[name] = [sum(by_hour[hour] for hour in band) for band in bands]
            self.checks[name] = [self._checks(section, minutes, band) for band in bands]
            self.chance[name] = [
                section.weight * checks / trucks if trucks else 0.0
                for checks, trucks in zip(self.checks[name], self.passing[name], strict=True)
            ]
        self.trips = [self._trip(trip) for trip in month.trips]

    @property
    def toll_secured(self) -> int:
        """The profit under deterrence."""
        return rounded(math.fsum(map(self.secured, self.trips)))

    def secured(self, trip: TripRisk) -> float:
        """One trip's part of the toll secured."""
        paying = map(self.paying, trip.risks)
        return trip.toll * sum(
            trucks * share for trucks, share in zip(trip.trucks, paying, strict=True)
        )

    def paying(self, risk: float) -> float:
        """The curve: the share of the trucks that pay at this risk."""
        risks, shares = self._curve_risks, self._curve_shares
        if risk >= risks[-1]:
            return float(shares[-1])
        after = bisect_left(risks, risk, 1)
        slope = (shares[after] - shares[after - 1]) / (risks[after] - risks[after - 1])
        return float(shares[after - 1] + slope * (risk - risks[after - 1]))

    def trucks(self, trip: Trip, passing: Iterable[float]) -> list[float]:
        """The trip's trucks at some times, from the trucks that pass all its sections then."""
        week = sum(map(self._week_traffic.__getitem__, trip.sections))
        return [trip.trucks * (count / week) if week else 0.0 for count in passing]

    def toll(self, sections: Iterable[str]) -> float:
        """What one truck owes for those sections."""
        length = sum(self._month.sections[name].length_km for name in sections)
        return self.deterrence.toll_per_km * length

    def risks(self, sections: Sequence[str]) -> list[float]:
        """The expected fine over the toll, for a truck that passes just those sections."""
        factor = self.deterrence.fine / self.toll(sections)
        return [factor * chance for chance in _sums(self.chance, sections)]

    def _checks(self, section: Section, minutes: list[int], band: list[int]) -> float:
        traffic, most = section.traffic, self.deterrence.checks_per_hour
        return sum(minutes[hour] * min(most, traffic[hour % len(traffic)]) for hour in band) / 60

    def _trip(self, trip: Trip) -> TripRisk:
        trucks = self.trucks(trip, _sums(self.passing, trip.sections))
        return TripRisk(trip, self.toll(trip.sections), trucks, self.risks(trip.sections))


def horizon_traffic(month: Month) -> dict[str, list[float]]:
    """For each section, the trucks that pass on the horizon's days in each hour of the week."""
    times = Counter(hour for hour, _length in month.traffic_hours((0, month.days * DAY)))
    return {
        name: [times[hour] * section.traffic[hour % len(section.traffic)] for hour in range(168)]
        for name, section in month.sections.items()
    }


def _sums(rows: dict[str, list[float]], sections: Iterable[str]) -> Iterable[float]:
    return map(sum, zip(*map(rows.__getitem__, sections), strict=True))
