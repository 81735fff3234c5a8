"""The checker's blind spots as figures and tables of text, for the page and the terminal alike."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from cp_tep.checker.blind_spots import BlindSpots, TollSpots
from cp_tep.checker.coverage import TargetSum
from cp_tep.checker.findings import window_text
from cp_tep.checker.schedule import Schedule
from cp_tep.language import _, number, percent
from cp_tep.report.tables import TextTable

_RISK_STEPS = 0, 0.1, 0.25, 0.5, 1
"""A risk's shade is the number of these steps that it exceeds."""

_SHADES = 5
_STOPS_LISTED = 8


@dataclass(frozen=True)
class HeatMap(TextTable):
    """A row for each section. `shades` run from 0, for a blind spot, to 5."""

    shades: Sequence[Sequence[int]] = ()


def figures(spots: BlindSpots) -> list[tuple[str, str]]:
    """The headline figures, each with its title."""
    if spots.toll is None:
        title = _("Trucks that pass where and when nothing is ever controlled")
        return [(title, percent(spots.never_controlled_share))]
    return [
        (_("Share of the toll secured"), percent(spots.toll.secured_share)),
        (_("Trucks at no risk"), percent(spots.toll.no_risk_share)),
    ]


def tables(spots: BlindSpots) -> list[TextTable]:
    """The trips on which evading pays best, and the targets, as far as the month has any."""
    found = [_evasions(spots.toll)] if spots.toll else []
    return [table for table in [*found, _targets(spots.targets)] if table.rows]


def risk_map(toll: TollSpots) -> HeatMap:
    """The risk of evading on each section, band by band."""
    return HeatMap(
        _("Risk by section and band"),
        _(
            "The expected fine as a percentage of the toll, for a truck that passes only that "
            "section. At 100 or more evading does not pay; at 0 nobody is ever checked."
        ),
        [_("Section"), *map(window_text, toll.bands)],
        [[name, *(_whole(100 * risk) for risk in risks)] for name, risks in toll.risk.items()],
        shades=[[bisect_left(_RISK_STEPS, risk) for risk in risks] for risks in toll.risk.values()],
    )


def hours_map(schedule: Schedule) -> HeatMap:
    """The control time on each section, hour by hour of the day."""
    hours = {
        name: [sum(week[hour::24]) / 60 for hour in range(24)]
        for name, week in schedule.control_minutes.items()
    }
    most = max(map(max, hours.values()))
    steps = [most * shade / _SHADES for shade in range(_SHADES)]
    return HeatMap(
        _("Hours of control by section and time of day"),
        _("Summed over all days. At 0 no control is ever there at that hour."),
        [_("Section"), *(f"{hour:02d}" for hour in range(24))],
        [[name, *map(_whole, row)] for name, row in hours.items()],
        shades=[[bisect_left(steps, value) for value in row] for row in hours.values()],
    )


def as_data(spots: BlindSpots, caveat: str) -> dict[str, object]:
    """For `check --json`. Shares and risks are fractions, and times are in hours."""
    data: dict[str, object] = {
        "never_controlled_share": spots.never_controlled_share,
        "targets": list(map(_target_data, spots.targets)),
    }
    if toll := spots.toll:
        data |= {
            "toll_due": toll.toll_due,
            "secured_share": toll.secured_share,
            "no_risk_share": toll.no_risk_share,
            "caveat": caveat,
            "bands": [band.model_dump(mode="json") for band in toll.bands],
            "risk": toll.risk,
            "evasions": [vars(e) | {"band": toll.bands.index(e.band)} for e in toll.evasions],
        }
    return data


def _target_data(row: TargetSum) -> dict[str, object]:
    return {
        "target": row.index,
        "sections": row.sections,
        **({"date": str(row.date)} if row.date else {}),
        "hours": row.done / 60,
        "min_hours": row.target.min_hours,
        "max_hours": row.target.max_hours,
        "missed_hours": row.missed / 60,
        "cost": row.cost,
    }


def _evasions(toll: TollSpots) -> TextTable:
    rows = [
        [
            _route(each.sections),
            window_text(each.band),
            number(each.trucks),
            number(each.toll, 2, zeros=True),
            percent(each.risk, 0),
            number(each.gain, 2, zeros=True),
        ]
        for each in toll.evasions
    ]
    return TextTable(
        _("Trips on which evading pays best"),
        _("Each in its band of least risk. The gain is one truck's toll less the expected fine."),
        [_("Trip"), _("Band"), _("Trucks"), _("Toll"), _("Risk"), _("Gain")],
        rows,
        left=2,
    )


def _targets(sums: Sequence[TargetSum]) -> TextTable:
    by_target = groupby(sums, lambda row: (row.index, row.sections))
    rows = [_target_row(list(days)) for _target, days in by_target]
    return TextTable(
        _("Targets"),
        _("Hours of control in each target's window."),
        [_("Target"), _("Min"), _("Max"), _("Controlled"), _("Missed"), _("Cost")],
        rows,
    )


def _target_row(days: list[TargetSum]) -> list[str]:
    """The days of a daily target share a row, with their least and their most hours."""
    first, missed = days[0], [day.missed for day in days if day.missed]
    target, label = first.target, replace(first, day=None, date=None).label
    done = (number(pick(day.done for day in days) / 60, 2) for pick in (min, max))
    miss = ("! " if target.cost is None else "") + number(sum(missed) / 60, 2)
    if target.daily:
        label = _("{target}, each day", target=label)
        miss = _("{hours} on {some} of {all} days", hours=miss, some=len(missed), all=len(days))
    return [
        f"{first.index + 1}: {label}",
        number(target.min_hours, 2),
        number(target.max_hours, 2),
        "\u2013".join(dict.fromkeys(done)),
        miss if missed else _("met"),
        _("binding") if target.cost is None else number(sum(day.cost for day in days)),
    ]


def _route(sections: Sequence[str]) -> str:
    listed, more = ", ".join(sections[:_STOPS_LISTED]), len(sections) - _STOPS_LISTED
    return _("{listed} and {more} more", listed=listed, more=more) if more > 0 else listed


def _whole(value: float) -> str:
    """Only what is nothing at all reads as 0."""
    return "<1" if 0 < value < 1 else number(value)
