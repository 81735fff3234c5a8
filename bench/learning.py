"""Simulate a year of plan, drive, record and learn, and print Markdown tables.

    python bench/learning.py [--seeds N]

Region and rates are synthetic, and solves have a work limit, so the figures repeat. The hidden rate
is 1 % times a log-normal factor for the section, which drifts, and one for the time of day.
"""

from __future__ import annotations

import argparse
import datetime as dt
import itertools
from collections import Counter
from collections.abc import Callable

import numpy as np

import cp_tep
from cp_tep import Instance, Plan
from cp_tep.model.month import Month

MONTHS, DAYS = 12, 28
REGION = {"inspectors": 18, "sections": 24, "duty_types": 4, "fixed_days": 0, "days": DAYS}
RATE, SECTION_SPREAD, TIME_SPREAD = 0.01, 0.5, 0.25
MEMORY = 0.98
"""The correlation of a section's factor with that of the month before."""
CHECKS = 76
"""In an average control: 19 an hour. They follow the traffic, as the profit does."""

Policy = Callable[[list[Instance], Instance, np.ndarray, int], Instance]
"""From the recorded months, the month to plan, its hidden rates and a seed."""


def with_evasion(month: Instance, values: list) -> Instance:
    data = month.to_dict()
    for section, value in zip(data["sections"], values, strict=True):
        section["evasion"] = value
    return Instance.from_dict(data)


def raw_rates(history: list[Instance], month: Instance) -> Instance:
    checked, caught = Counter(), Counter()
    for tour in (tour for each in history for tour in each.past.tours):
        for section, trucks, evaders in zip(tour.sections, tour.checked, tour.caught, strict=True):
            checked[section] += trucks
            caught[section] += evaders
    rates = {s: caught[s] / n * checked.total() / caught.total() for s, n in checked.items() if n}
    return with_evasion(month, [rates.get(section.id, 1) for section in month.sections])


POLICIES: dict[str, Policy] = {
    "flat rates": lambda past, month, rates, seed: month,
    "raw rates": lambda past, month, rates, seed: raw_rates(past, month),
    "estimate": lambda past, month, rates, seed: cp_tep.learn(past, month).instance,
    "draw": lambda past, month, rates, seed: cp_tep.learn(past, month, draw=seed).instance,
    "true rates": lambda past, month, rates, seed: with_evasion(month, (rates / RATE).tolist()),
}


def hidden_rates(random: np.random.Generator) -> np.ndarray:
    """By month, section and hour of the day."""
    logs = [random.normal(size=REGION["sections"])]
    for _ in range(MONTHS - 1):
        logs.append(MEMORY * logs[-1] + random.normal(0, (1 - MEMORY**2) ** 0.5, len(logs[-1])))
    by_hour = np.roll(np.repeat(random.normal(size=6), 4), 2)
    factors = np.exp(SECTION_SPREAD * np.array(logs)[:, :, None] + TIME_SPREAD * by_hour)
    return RATE * factors / factors.mean()


def drive(
    month: Instance, plan: Plan, rates: np.ndarray, random: np.random.Generator
) -> tuple[Instance, float]:
    """The month with its results recorded, and the evaders that the plan catches on average."""
    calendar, evading = Month(month), Month(with_evasion(month, (rates / RATE).tolist()))
    share = CHECKS * month.tour.controls / calendar.tour_value
    tours, expected = [], 0.0
    for tour in plan.tours:
        trucks, evaders = (
            np.array([control.profit for control in each.shift(tour).controls])
            for each in (calendar, evading)
        )
        checked = np.rint(share * trucks).astype(int)
        hit_rates = RATE * evaders / np.maximum(trucks, 1)
        expected += float(checked @ hit_rates)
        caught = random.binomial(checked, hit_rates)
        tours.append(tour.model_dump() | {"checked": checked.tolist(), "caught": caught.tolist()})
    past = {"until": month.date_of(DAYS - 1), "tours": tours}
    return Instance.from_dict(month.to_dict() | {"past": past}), expected


def year(region: Instance, rates: np.ndarray, policy: str, seed: int) -> list[float]:
    """The evaders caught in each month. Every month has the same staff, calendar and quotas."""
    random, history, caught = np.random.default_rng([seed, 1]), [], []
    for number in range(MONTHS):
        start = region.start_date + dt.timedelta(days=DAYS * number)
        month = Instance.from_dict(region.to_dict() | {"start_date": start})
        informed = history or policy == "true rates"
        planned = POLICIES[policy](history, month, rates[number], seed) if informed else month
        plan = cp_tep.solve(planned, method="greedy", work_limit=1).plan
        recorded, expected = drive(month, plan, rates[number], random)
        history.append(recorded)
        caught.append(expected)
    return caught


def study(seeds: int, quotas: bool) -> None:
    years: dict[str, list[list[float]]] = {policy: [] for policy in POLICIES}
    for seed, policy in itertools.product(range(seeds), POLICIES):
        data = cp_tep.generate("region", seed=seed, quotas=quotas, **REGION).to_dict()
        staff = [person | {"fixed": []} for person in data["inspectors"]]
        region = Instance.from_dict(
            data | {"inspectors": staff, "public_holidays": [], "timezone": None}
        )
        years[policy].append(year(region, hidden_rates(np.random.default_rng(seed)), policy, seed))
    flat = np.array(years["flat rates"])
    most = np.array(years["true rates"]) - flat
    print(f"\n| {'with' if quotas else 'without'} quotas | caught in the year | month 2 ", end="")
    print("| month 3 | month 6 (worst to best seed) | month 12 |\n|---|---|---|---|---|---|")
    for policy, caught in years.items():
        gains = np.array(caught) - flat
        shares = [f"{100 * share:.0f} %" for share in gains.sum(axis=0) / most.sum(axis=0)]
        sixth = 100 * gains[:, 5] / most[:, 5]
        spread = f" ({sixth.min():.0f} to {sixth.max():.0f})" if np.ptp(sixth) else ""
        cells = (
            policy,
            f"{np.sum(caught) / seeds:,.0f}",
            *shares[1:3],
            shares[5] + spread,
            shares[11],
        )
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=6)
    for with_quotas in (True, False):
        study(parser.parse_args().seeds, with_quotas)
