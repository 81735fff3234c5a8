"""The toll secured, as penalised rows.

The share that pays is a concave curve of the risk. So it is the curve's top, less a sum of hinges:

    curve(risk) = top - sum over its points i of (slope before i - slope after i) * (x_i - risk)+

Each trip and band has one row `risk >= x_i` for each point, and the risk is linear in the checks on
the trip's sections. All rows go into one charge, whose base is minus the toll of all at the top.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cp_tep.compiler.rows import Charge, Measures, Row


def toll_secured(measures: Measures) -> Iterator[Row]:
    """No rows, unless the instance has `deterrence`."""
    timetable, month = measures.timetable, measures.timetable.month
    if (game := month.instance.deterrence) is None:
        return
    risks, shares = np.array([(0, 0), *game.curve]).T
    bends = -np.diff(np.diff(shares) / np.diff(risks), append=0)
    sections, traffic = month.instance.sections, timetable.traffic
    length, weight = np.array([(section.length_km, section.weight) for section in sections]).T

    in_band = np.array([[h in month.window_hours(b) for h in range(168)] for b in month.bands])
    horizon = month.traffic_hours((0, month.days * 24 * 60))
    repeats = np.bincount([hour for hour, _ in horizon], minlength=168)
    passing = np.einsum("bh,sh->bs", in_band * repeats, traffic)
    chance_a_check = np.divide(weight, passing, out=np.zeros_like(passing), where=passing > 0)
    minutes = np.zeros((len(timetable.pattern_hours), 168))
    for pattern, hours in enumerate(timetable.pattern_hours):
        np.add.at(minutes[pattern], [hour for hour, _ in hours], [n for _, n in hours])
    rate = np.minimum(game.checks_per_hour, traffic) / 60
    checks = [np.einsum("sh,qh->sq", rate[:, band], minutes[:, band]) for band in in_band]
    measure = np.array([measures.add(each) for each in checks])
    typical = np.array([each.max(axis=1) for each in checks])  # [bands, S]

    rows, top, weekly = [], 0.0, traffic.sum(axis=1)
    for trip in month.trips:
        route = np.array([timetable.section_index[name] for name in trip.sections])
        if not (week := weekly[route].sum()):
            continue
        toll = game.toll_per_km * length[route].sum()
        worth = (trip.trucks * toll / week * passing[:, route].sum(axis=1)).tolist()  # [bands]
        factors = -game.fine / toll * chance_a_check[:, route]
        units = np.maximum((-factors * typical[:, route]).mean(axis=1), 1e-9).tolist()
        tallies = measures.tally(measure[:, None], route)
        top += shares[-1] * sum(worth)
        rows += [
            Row("toll_secured", None, -risk, unit, tallies=own, factors=factor, cost=value * bend)
            for value, unit, own, factor in zip(worth, units, tallies, factors, strict=True)
            for risk, bend in zip(risks[1:].tolist(), bends.tolist(), strict=True)
            if value * bend > 0
        ]
    # The charge is rounded half up, but it is the toll that should be.
    charge = Charge(-top - 2e-9)
    for row in rows:
        row.charge = charge
        yield row
