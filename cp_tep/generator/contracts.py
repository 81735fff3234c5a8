"""What sets synthetic inspectors apart: contracts, part-time, joining, leaving, moves, sickness."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from random import Random

from cp_tep import limits
from cp_tep.generator.recipe import Data, Recipe
from cp_tep.generator.staff import CONTRACT_HOURS
from cp_tep.model import WEEKDAYS
from cp_tep.model.month import SATURDAY

_PART_WEEKS = WEEKDAYS[:3], WEEKDAYS[:4], WEEKDAYS[1:5], WEEKDAYS[2:5]
_ONE_IN = 8
"""Each kind of exception meets about one inspector in so many."""


def vary_staff(data: Data, recipe: Recipe, rng: Random) -> None:
    """Write into the draft's `data` what the recipe's switches on staff ask for."""
    people = data["inspectors"]
    dates = [recipe.start_date + dt.timedelta(day) for day in range(recipe.days)]
    if recipe.part_time:
        half = {"controls": data["tour"]["controls"] // 2, "break_minutes": 0}
        data["duty_types"].insert(0, {"id": "H0800", "start": "08:00", "tour": half})
        del data["duty_types"][limits.DUTY_TYPES :]
        for inspector in _some(people, rng):
            inspector["weekdays"] = rng.choice(_PART_WEEKS)
            inspector["fixed"] = [entry for entry in inspector["fixed"] if entry["kind"] != "duty"]
        for inspector in _some(people, rng):
            _add_half_day(inspector, [d for d in dates if d not in data["public_holidays"]], rng)
    if recipe.staff_changes and len(dates) > 1:
        _add_changes(people, dates, rng)
    if recipe.contracts:
        for inspector in people:
            _add_contract(inspector)


def _some(people: list[Data], rng: Random) -> list[Data]:
    return rng.sample(people, -(-len(people) // _ONE_IN))


def _last(entry: Data) -> dt.date:
    last: dt.date = entry.get("until") or entry["date"]
    return last


def _add_contract(inspector: Data) -> None:
    """With a contract, a whole day of leave needs no hours of its own."""
    days = len(inspector.get("weekdays", WEEKDAYS[:SATURDAY]))
    inspector["contract_hours"] = round(CONTRACT_HOURS * days, 1)
    for entry in inspector["fixed"]:
        if "start" not in entry:
            entry.pop("hours", None)


def _add_half_day(inspector: Data, dates: list[dt.date], rng: Random) -> None:
    weekdays, fixed = inspector.get("weekdays", WEEKDAYS[:SATURDAY]), inspector["fixed"]
    free = [
        date
        for date in dates
        if WEEKDAYS[date.weekday()] in weekdays
        and not any(entry["date"] <= date <= _last(entry) for entry in fixed)
    ]
    if free:
        afternoon = {"start": "12:00", "end": "00:00", "hours": CONTRACT_HOURS / 2}
        fixed.append({"date": rng.choice(free), "kind": "leave"} | afternoon)


def _add_changes(people: list[Data], dates: list[dt.date], rng: Random) -> None:
    """In turn one who joins and one who leaves; some who are sick; some who help another group."""
    for index, inspector in enumerate(_some(people, rng)):
        date, fixed = rng.choice(dates[1:]), inspector["fixed"]
        if index % 2:
            inspector |= {"leaves": date, "fixed": [e for e in fixed if _last(e) <= date]}
        else:
            inspector |= {"joins": date, "fixed": [e for e in fixed if e["date"] >= date]}
    for inspector in _some(people, rng):
        if not inspector.keys() & {"joins", "leaves", "weekdays"}:
            sick = _few_days(dates, rng) | {"kind": "sick", "hours": CONTRACT_HOURS}
            inspector["fixed"].append(sick)
    sizes = Counter(inspector["group"] for inspector in people)
    for inspector in _some(people, rng):
        with_room = [group for group, size in sizes.items() if size < limits.GROUP_SIZE]
        if others := [group for group in with_room if group != inspector["group"]]:
            sizes[group := rng.choice(others)] += 1
            inspector["moves"] = [_few_days(dates, rng) | {"group": group}]


def _few_days(dates: list[dt.date], rng: Random) -> Data:
    first = rng.choice(dates[1:])
    return {"date": first, "until": first + dt.timedelta(rng.randint(1, 4))}
