"""The toll secured, as penalised rows.

The share that pays is a concave curve of the risk. So it is the curve's top, less a sum of hinges:

    curve(risk) = top - sum over its points i of (slope before i - slope after i) * (x_i - risk)+

Each trip and band has one row `risk >= x_i` for each point, and the risk is linear in the checks on
the trip's sections. Gantries and the past's controls add a constant to it. All rows go into one
charge, whose base is minus the toll of all at the top.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cp_tep.compiler.controls import ControlTable
from cp_tep.compiler.rows import Charge, Measures, Row
from heuristics.problem import Flags, Floats


def toll_secured(measures: Measures) -> Iterator[Row]:
    """No rows, unless the instance has `deterrence`."""
    controls, month, index = (
        measures.controls,
        measures.controls.month,
        measures.timetable.section_index,
    )
    if (game := month.instance.deterrence) is None:
        return
    risks, shares = np.array([(0, 0), *game.curve]).T
    bends = -np.diff(np.diff(shares) / np.diff(risks), append=0)
    facts = [(each.length_km, each.weight, each.gantry_chance) for each in month.instance.sections]
    length, weight, gantry = np.array(facts).T

    in_band = np.array([[h in month.window_hours(b) for h in range(168)] for b in month.bands])
    passing = in_band @ controls.passing().T  # [bands, S], as are the tables below
    inclined = in_band @ (controls.passing() * controls.evasion).T
    chance_a_check = np.divide(weight, passing, out=np.zeros_like(passing), where=passing > 0)
    measure, typical, past = np.zeros(len(in_band), np.int64), *np.zeros((2, *passing.shape))
    for band, hours in enumerate(in_band):
        checks = _checks(controls, game.checks_per_hour, hours)
        measure[band], past[band] = measures.add(checks), controls.in_the_past(checks)
        typical[band] = checks[: controls.sections].max(axis=1)
    given = gantry + chance_a_check * past

    rows, top, weekly = [], 0.0, controls.usual_traffic.sum(axis=1)
    for trip in month.trips:
        route = np.array([index[name] for name in trip.sections])
        if not (week := weekly[route].sum()):
            continue
        toll = game.toll_per_km * length[route].sum()
        worth = (trip.trucks * toll / week * inclined[:, route].sum(axis=1)).tolist()  # [bands]
        factors = -game.fine / toll * chance_a_check[:, route]
        units = np.maximum((-factors * typical[:, route]).mean(axis=1), 1e-9).tolist()
        tallies = measures.tally(measure[:, None], route)
        reached = (game.fine / toll * given[:, route].sum(axis=1)).tolist()
        top += shares[-1] * sum(worth)
        rows += [
            Row("toll_secured", None, had - risk, unit, 1, 1, own, factor, cost=value * bend)
            for value, had, unit, own, factor in zip(
                worth, reached, units, tallies, factors, strict=True
            )
            for risk, bend in zip(risks[1:].tolist(), bends.tolist(), strict=True)
            if value * bend > 0 and had < risk
        ]
    # The charge is rounded half up, but it is the toll that should be.
    charge = Charge(-top - 2e-9)
    # Where gantries and the past leave no row, one that is always kept carries the charge.
    for row in rows or [Row("toll_secured", None, 0, cost=0)] * bool(top):
        row.charge = charge
        yield row


def _checks(controls: ControlTable, an_hour: float, band: Flags) -> Floats:
    """[sites, Q] the trucks that a control checks in the hours [168] of the band."""
    most = an_hour * controls.patterns["share"]
    return controls.total(
        lambda h: np.minimum(most, controls.traffic(h)) * band[controls.week_hour(h)] / 60
    )
