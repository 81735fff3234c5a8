"""An ordinary office with chosen crews. Each person is drawn alone, and no limit is eased.

So there is no witness, and no promise that the month has a legal plan.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from random import Random

from cp_tep.generator.network import make_areas
from cp_tep.generator.recipe import Data, Recipe, numbered
from cp_tep.generator.staff import carried_in, dates_of
from cp_tep.model import WEEKDAYS
from cp_tep.model.month import SATURDAY, Span

_VEHICLES_A_DEPOT = 3
_CONTRACTS: tuple[Data, ...] = (
    *[{"contract_hours": 39}] * 5,
    *[{"contract_hours": 41}] * 3,
    {"contract_hours": 31.2, "weekdays": WEEKDAYS[:4]},
    {"contract_hours": 23.4, "weekdays": WEEKDAYS[2:5]},
)
_ACCOUNT_HOURS = -10, 6
_LEAVE_DAYS = 3, 5, 5, 12, 12, 19
_TRAINING = {"kind": "duty", "start": "08:00", "end": "16:30", "hours": 8, "title": "Training"}
_MONTH, _LEAVE_CHANCE, _TRAINING_CHANCE = 30, 0.4, 0.3
"""The chances are for each person in so many days."""


def make_office(
    recipe: Recipe, sections: list[Data], holidays: set[dt.date], tours: Sequence[Span], rng: Random
) -> Data:
    """The `depots`, `groups` and `inspectors`. `tours` has the clock times of each duty type."""
    groups = numbered("G", -(-recipe.inspectors // recipe.group_size))
    depots = numbered("D", -(-len(groups) // _VEHICLES_A_DEPOT))
    areas = make_areas(sections, len(depots), rng)
    homes = [index * len(depots) // len(groups) for index in range(len(groups))]
    return {
        "depots": [{"id": name} for name in depots],
        "groups": [
            {"id": name, "sections": areas[home], "depot": depots[home]}
            for name, home in zip(groups, homes, strict=True)
        ],
        "inspectors": [
            {"id": name, "group": groups[index // recipe.group_size]}
            | _person(recipe, holidays, tours, rng)
            for index, name in enumerate(numbered("P", recipe.inspectors))
        ],
    }


def _person(recipe: Recipe, holidays: set[dt.date], tours: Sequence[Span], rng: Random) -> Data:
    person: Data = rng.choice(_CONTRACTS) | {
        "account_hours": round(rng.uniform(*_ACCOUNT_HOURS), 1)
    }
    weekdays = person.get("weekdays", WEEKDAYS[:SATURDAY])
    dates = (recipe.start_date + dt.timedelta(day) for day in range(recipe.days))
    free = [date for date in dates if WEEKDAYS[date.weekday()] in weekdays and date not in holidays]
    fixed: list[Data] = []
    for _month in range(max(1, round(recipe.days / _MONTH))):
        if free and rng.random() < _LEAVE_CHANCE:
            first = rng.choice([date for date in free if date.weekday() == 0] or free)
            last = first + dt.timedelta(rng.choice(_LEAVE_DAYS) - 1)
            if not any(first <= entry["date"] <= last for entry in fixed):
                fixed.append(dates_of(first, last) | {"kind": "leave"})
                free = [date for date in free if not first <= date <= last]
        # Last month's duties and the rest after them may reach into the first days.
        later = [date for date in free if (date - recipe.start_date).days > 2]
        if later and rng.random() < _TRAINING_CHANCE:
            fixed.append({"date": (day := rng.choice(later))} | _TRAINING)
            free = [date for date in free if abs(date - day).days > 2]
    fixed.sort(key=lambda entry: entry["date"])
    if "weekdays" not in person:
        fixed = carried_in(recipe, [fixed], tours, rng) + fixed
    return person | ({"fixed": fixed} if fixed else {})
