"""The toll secured: the toll of those trucks for which the plan makes evasion too risky.

For section s, band b and trip t, with sums over the trip's sections::

    passing[s,b] = trucks that pass s in b on the horizon's days
    exposed[s,b] = the same, with each hour's trucks multiplied by its evasion
    checks[s,b]  = sum over its minutes of checking in b of min(checks_per_hour, traffic) / 60
    chance[s,b]  = weight[s] * checks[s,b] / passing[s,b] + gantry_chance[s]
    toll[t]      = toll_per_km * sum of length_km[s]
    risk[t,b]    = fine * sum of chance[s,b] / toll[t]
    trucks[t,b]  = t's trucks * sum of exposed[s,b] / sum of s's traffic in one week
    toll secured = sum over t and b of trucks[t,b] * toll[t] * curve(risk[t,b])

A risk of 1 makes the expected fine equal to the toll. A crew of one has `lone_yield` times the
`checks_per_hour`.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cp_tep.checker.schedule import Schedule
from cp_tep.model import Deterrence, Section, Trip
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
        self.exposed: dict[str, list[float]] = {}
        self.exposed_total: dict[str, float] = {}
        """Over all hours of the horizon, also those in no band."""
        self.chance: dict[str, list[float]] = {}
        for name, section in month.sections.items():
            passing, checks = month.passing(section), self._checks(schedule, section)
            exposed = passing
            if section.evasion != 1:
                exposed = [trucks * section.evasion_at(hour) for hour, trucks in enumerate(passing)]
            self.exposed_total[name] = sum(exposed)
            self.exposed[name] = _by_band(exposed, bands)
            self.chance[name] = [
                section.gantry_chance + (section.weight * checked / trucks if trucks else 0.0)
                for checked, trucks in zip(
                    _by_band(checks, bands), _by_band(passing, bands), strict=True
                )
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

    def _checks(self, schedule: Schedule, section: Section) -> list[float]:
        """The trucks that are checked on the section, in each hour of the week."""
        month, checks = self._month, [0.0] * 168
        for control, shift in schedule.controls[section.id]:
            most = self.deterrence.checks_per_hour * shift.share
            for hour, length, trucks in month.traffic_during(section, control.checking):
                checks[hour] += length * min(most, trucks) / 60
        return checks

    def _trip(self, trip: Trip) -> TripRisk:
        trucks = self.trucks(trip, _sums(self.exposed, trip.sections))
        return TripRisk(trip, self.toll(trip.sections), trucks, self.risks(trip.sections))


def horizon_traffic(month: Month) -> dict[str, list[float]]:
    """For each section, the trucks that pass on the horizon's days in each hour of the week."""
    return {name: month.passing(section) for name, section in month.sections.items()}


def _by_band(week: list[float], bands: list[list[int]]) -> list[float]:
    return [sum(map(week.__getitem__, band)) for band in bands]


def _sums(rows: dict[str, list[float]], sections: Iterable[str]) -> Iterable[float]:
    return map(sum, zip(*map(rows.__getitem__, sections), strict=True))
