"""The limits of a synthetic month, each set so that the witness plan keeps it."""

from __future__ import annotations

import math
from collections import Counter
from random import Random

from cp_tep.checker.schedule import Roster, Schedule
from cp_tep.generator.recipe import Data, Recipe
from cp_tep.generator.witness import due_minutes
from cp_tep.model import WEEKDAYS, Window
from cp_tep.model.month import SATURDAY

_ACCOUNT_BAND = 14
"""Hours by which an account may end above or below the contract."""
_WEEK_HOURS = 20, 48
_UNSOCIAL_SLACK = 0, 0, 4, 8, 24
_QUOTA_SHARE = 0.25
_MIX_PERCENT = 2
_TARGET_SLACK = 0.2
_TARGET_COST = 400


def add_demands(data: Data, witness: Schedule, recipe: Recipe, rng: Random) -> None:
    """Write hours, caps, quotas, the mix and restrictions into the draft's `data`."""
    for inspector in data["inspectors"]:
        roster = witness.rosters[inspector["id"]]
        inspector |= _balance(roster, rng) if recipe.contracts else _hours(roster, rng)
        inspector |= _unsocial_cap(roster, recipe, rng)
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
    if recipe.targets:
        data["targets"] = _targets(witness)


def _balance(roster: Roster, rng: Random) -> Data:
    """An opening balance with which the witness closes within the limits, or else wider limits."""
    change = (roster.account - roster.owed) / 60
    least, most = roster.rules.min_balance_hours, roster.rules.max_balance_hours
    account = min(max(rng.randint(-5, 5), math.ceil(least - change)), math.floor(most - change))
    account = int(min(max(account, least), most))
    if account + change < least:
        return {"account_hours": 0, "rules": {"min_balance_hours": math.floor(change)}}
    if account + change > most:
        return {"account_hours": 0, "rules": {"max_balance_hours": math.ceil(change)}}
    return {"account_hours": account}


def _hours(roster: Roster, rng: Random) -> Data:
    owed, account = round(due_minutes(roster.contract) / 60), rng.randint(-5, 5)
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
    groups = [roster.inspector.group, *(move.group for move in roster.inspector.moves)]
    choices = {
        "duty_types": (list(month.duty_types), {tour.duty_type for tour in tours}),
        "sections": (
            sorted({name for group in groups for name in month.groups[group].sections}),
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


def _targets(witness: Schedule) -> list[Data]:
    """A hard minimum at night, a hard maximum on Sundays, and a soft minimum on each section."""

    def hours_in(window: Data) -> float:
        hours = Window.model_validate(window).week_hours
        return sum(week[hour] for week in witness.control_minutes.values() for hour in hours) / 60

    night, sunday = {"from": "22:00", "to": "06:00"}, {"weekdays": ["sun"]}
    afternoon = {"weekdays": WEEKDAYS[:SATURDAY], "from": "14:00", "to": "18:00"}
    return [
        night | {"min_hours": math.floor(hours_in(night) * (1 - _TARGET_SLACK))},
        sunday | {"max_hours": math.ceil(hours_in(sunday) * (1 + _TARGET_SLACK))},
        afternoon | {"each": True, "min_hours": 1 + witness.month.days // 7, "cost": _TARGET_COST},
    ]
