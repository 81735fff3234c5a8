"""Where and when a plan leaves trucks unchecked. Shares run from 0 to 1."""

from __future__ import annotations

from dataclasses import dataclass
from heapq import nlargest

from cp_tep.checker.coverage import TargetSum, target_sums
from cp_tep.checker.deterrence import Risks, TripRisk, horizon_traffic
from cp_tep.checker.schedule import Schedule
from cp_tep.model import Window


@dataclass(frozen=True)
class Evasion:
    """A trip, in the band in which evading pays best on it.

    `toll` and `gain`, the toll less the expected fine, are for one truck. `trucks` are those of the
    trip in that band over the horizon, and `toll_lost` is what the curve leaves unpaid of theirs.
    """

    sections: tuple[str, ...]
    band: Window
    toll: float
    risk: float
    gain: float
    trucks: float
    toll_lost: float


@dataclass(frozen=True)
class TollSpots:
    """The figures of a month with deterrence. Whatever is secured rests on the assumed curve.

    `toll_due` and `no_risk_share` count all trucks of the horizon, also those in no band, times
    their evasion. `risk` has, for each section, the risk in each band of a truck that passes only
    that section.
    """

    toll_due: float
    toll_secured: int
    no_risk_share: float
    bands: tuple[Window, ...]
    risk: dict[str, list[float]]
    evasions: list[Evasion]

    @property
    def secured_share(self) -> float:
        return min(1.0, _share(self.toll_secured, self.toll_due))


@dataclass(frozen=True)
class BlindSpots:
    """`toll` is None without deterrence.

    `never_controlled_share` of the trucks pass at a section and hour of the day that no control
    of the plan touches on any day.
    """

    never_controlled_share: float
    targets: list[TargetSum]
    toll: TollSpots | None


def blind_spots(schedule: Schedule, trips_listed: int = 10) -> BlindSpots:
    """A plan's blind spots, with the `trips_listed` trips on which evading pays best."""
    traffic = horizon_traffic(schedule.month)
    passing = {name: sum(by_hour) for name, by_hour in traffic.items()}
    unseen = sum(
        sum(traffic[name][hour::24])
        for name, minutes in schedule.control_minutes.items()
        for hour in range(24)
        if not any(minutes[hour::24])
    )
    toll = None
    if deterrence := schedule.instance.deterrence:
        toll = _toll_spots(Risks(schedule, deterrence), trips_listed)
    return BlindSpots(_share(unseen, sum(passing.values())), list(target_sums(schedule)), toll)


def _toll_spots(risks: Risks, trips_listed: int) -> TollSpots:
    passing = risks.exposed_total
    trucks = at_risk = toll_due = 0.0
    for each in risks.trips:
        [of_trip] = risks.trucks(each.trip, [sum(passing[name] for name in each.trip.sections)])
        trucks += of_trip
        toll_due += of_trip * each.toll
        at_risk += sum(n for n, risk in zip(each.trucks, each.risks, strict=True) if risk)
    evasions = (_best_evasion(risks, each) for each in risks.trips if any(each.trucks))
    paying_off = (evasion for evasion in evasions if evasion.gain > 0)
    return TollSpots(
        toll_due=toll_due,
        toll_secured=risks.toll_secured,
        no_risk_share=_share(max(0.0, trucks - at_risk), trucks),
        bands=risks.deterrence.bands,
        risk={name: risks.risks([name]) for name in passing},
        evasions=nlargest(trips_listed, paying_off, key=lambda each: (each.gain, each.trucks)),
    )


def _best_evasion(risks: Risks, trip: TripRisk) -> Evasion:
    driven = (index for index, trucks in enumerate(trip.trucks) if trucks)
    best = min(driven, key=lambda index: (trip.risks[index], -trip.trucks[index]))
    band, risk, trucks = risks.deterrence.bands[best], trip.risks[best], trip.trucks[best]
    lost = trucks * trip.toll * (1 - risks.paying(risk))
    return Evasion(trip.trip.sections, band, trip.toll, risk, trip.toll * (1 - risk), trucks, lost)


def _share(part: float, whole: float) -> float:
    return part / whole if whole else 0.0
