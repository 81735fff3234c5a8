"""The limits of a synthetic month, each set so that the witness plan keeps it."""

from __future__ import annotations

import math
from collections import Counter
from random import Random
from typing import Any

from cp_tep.checker.schedule import Roster, Schedule
from cp_tep.generator.recipe import Recipe
from cp_tep.generator.witness import contract_minutes
from cp_tep.model import WEEKDAYS
from cp_tep.model.month import SATURDAY

Data = dict[str, Any]

_ACCOUNT_BAND = 14
"""Hours by which an account may end above or below the contract."""
_WEEK_HOURS = 20, 48
_UNSOCIAL_SLACK = 0, 0, 4, 8, 24
_QUOTA_SHARE = 0.25
_MIX_PERCENT = 2


def add_demands(data: Data, witness: Schedule, recipe: Recipe, rng: Random) -> None:
    """Write hours, caps, quotas, the mix and restrictions into the draft's `data`."""
    owed = round(contract_minutes(witness.month) / 60)
    for inspector in data["inspectors"]:
        roster = witness.rosters[inspector["id"]]
        inspector |= _hours(roster, owed, rng) | _unsocial_cap(roster, recipe, rng)
        if recipe.week_hours:
            inspector |= _week_hours(roster)
        if recipe.restrictions:
            inspector |= _personal_restrictions(roster, rng)
        if fixed := inspector.pop("fixed"):
            inspector["fixed"] = fixed
    if recipe.quotas:
        _add_quotas(data["sections"], witness)
    if recipe.duty_mix:
        _add_mix(data["duty_types"], witness)
    if recipe.restrictions:
        _restrict_duty_types(data["duty_types"], witness)
        data["pinned"] = _pins(witness, rng)


def _hours(roster: Roster, owed: int, rng: Random) -> Data:
    account = rng.randint(-5, 5)
    total = account + roster.account / 60
    return {
        "account_hours": account,
        "min_hours": min(max(0, owed - _ACCOUNT_BAND), math.floor(total)),
        "max_hours": max(owed + _ACCOUNT_BAND, math.ceil(total)),
    }


def _unsocial_cap(roster: Roster, recipe: Recipe, rng: Random) -> Data:
    if recipe.unsocial == "unlimited":
        return {}
    slack = rng.choice(_UNSOCIAL_SLACK) if recipe.unsocial == "capped" else 0
    return {"max_unsocial_hours": math.ceil(roster.unsocial / 60) + slack}


def _week_hours(roster: Roster) -> Data:
    month = roster.month
    hours = {week: (roster.credited(week) + roster.driven(week)) / 60 for week in month.weeks()}
    whole = [total for week, total in hours.items() if week.start >= 0 and week.stop <= month.days]
    return {
        "min_week_hours": math.floor(min([_WEEK_HOURS[0], *whole])),
        "max_week_hours": math.ceil(max(_WEEK_HOURS[1], *hours.values())),
    }


def _personal_restrictions(roster: Roster, rng: Random) -> Data:
    """Now and then, bar an inspector from a duty type or a section that the witness spares."""
    month, tours = roster.month, [shift.tour for shift in roster.shifts.values()]
    choices = {
        "duty_types": (list(month.duty_types), {tour.duty_type for tour in tours}),
        "sections": (
            month.groups[roster.inspector.group].sections,
            {section for tour in tours for section in tour.sections},
        ),
    }
    restrictions = {}
    for key, (names, used) in choices.items():
        unused = [name for name in names if name not in used]
        if used and unused and rng.random() < 0.3:
            barred = rng.choice(unused)
            restrictions[key] = [name for name in names if name != barred]
    return restrictions


def _add_quotas(sections: list[Data], witness: Schedule) -> None:
    mean = sum(map(len, witness.controls.values())) / len(sections)
    for section in sections:
        visits = len(witness.controls[section["id"]])
        section["min_controls"] = min(math.ceil(_QUOTA_SHARE * mean), visits)


def _add_mix(duty_types: list[Data], witness: Schedule) -> None:
    total = witness.duties.total()
    for duty_type in duty_types if total else ():
        percent = round(100 * witness.duties[duty_type["id"]] / total)
        duty_type["min_share"] = max(0, percent - _MIX_PERCENT) / 100
        duty_type["max_share"] = min(100, percent + _MIX_PERCENT) / 100


def _restrict_duty_types(duty_types: list[Data], witness: Schedule) -> None:
    """Limit the latest type by the week, and keep the rarest off weekend days where possible."""
    month, latest = witness.month, duty_types[-1]
    weekly = Counter(
        (name, day - month.weekday(day))
        for name, roster in witness.rosters.items()
        for day, shift in roster.shifts.items()
        if shift.duty_type.id == latest["id"]
    )
    latest["max_per_week"] = max([3, *weekly.values()])
    used: dict[str, set[int]] = {kind["id"]: set(range(SATURDAY)) for kind in duty_types}
    for shift in witness.shifts:
        used[shift.duty_type.id].add(month.weekday(shift.day))
    rarest = min(duty_types, key=lambda kind: len(used[kind["id"]]))
    rarest["weekdays"] = [WEEKDAYS[weekday] for weekday in sorted(used[rarest["id"]])]


def _pins(witness: Schedule, rng: Random) -> list[Data]:
    """About one tour in a hundred: in turn whole, by its duty type, and by its day alone."""
    tours = [shift.tour for shift in witness.shifts]
    left_open = (
        {"inspectors"},
        {"inspectors", "sections"},
        {"inspectors", "sections", "duty_type"},
    )
    return [
        tour.model_dump(exclude=left_open[index % len(left_open)])
        for index, tour in enumerate(rng.sample(tours, math.ceil(len(tours) / 100)))
    ]
