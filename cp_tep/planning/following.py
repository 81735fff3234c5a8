"""`next_month`: the instance that follows a planned one."""

from __future__ import annotations

import calendar
import datetime as dt
import math
import re
from collections.abc import Collection, Iterator
from typing import Any

from cp_tep import limits
from cp_tep.checker import Schedule, check
from cp_tep.checker.findings import hours_text
from cp_tep.checker.schedule import Roster
from cp_tep.errors import InputError, quote, suggest
from cp_tep.model import Inspector, Instance, Plan, clock_text, minutes
from cp_tep.model.month import SATURDAY, Month
from cp_tep.planning.explain.entries import Entry, amended
from cp_tep.planning.explain.partners import out_of_reach
from cp_tep.planning.fairness import fair_caps
from cp_tep.planning.published import require_in_horizon

Data = dict[str, Any]

_DATE_IN_NAME = re.compile(r"-\d{4}-\d\d(-\d\d)?$")


def next_month(
    instance: Instance,
    plan: Plan,
    *,
    days: int | None = None,
    day_hours: float | None = None,
    fair: bool = True,
    keep_caps: Collection[str] = (),
) -> Instance:
    """The `days` after `instance`, with the accounts and the last duties of `plan` carried over.

    A calendar month is followed by the next, any other horizon by one as long. An inspector owes
    `day_hours` for each working day; by default, what makes up the middle of their hour limits.
    If `fair`, who had more unsocial hours gets a lower cap, but for the ids in `keep_caps`.
    """
    _require_arguments(instance, plan, days, day_hours, keep_caps)
    schedule = Schedule(instance, plan)
    start = instance.date_of(instance.days)
    days = days or _usual_length(instance)
    new = Month(instance.model_copy(update={"start_date": start, "days": days}))
    caps = _unsocial_caps(schedule, days / instance.days, fair, keep_caps)
    data = instance.to_dict() | _calendar(instance, new)
    for section in data["sections"]:
        if "min_controls" in section:
            section["min_controls"] = math.floor(
                section["min_controls"] * days / instance.days + 0.5
            )
    for inspector in data["inspectors"]:
        roster = schedule.rosters[inspector["id"]]
        inspector |= _accounts(roster, new, day_hours) | _diary(roster, new)
        if inspector["id"] in caps:
            inspector["max_unsocial_hours"] = _hours(caps[inspector["id"]])
    return _within_reach(Instance.from_dict(data))


def cautions(old: Instance, plan: Plan, new: Instance) -> Iterator[str]:
    """What the planner should look at before solving `new`."""
    if broken := check(old, plan).violations:
        yield f"the plan is not legal ({len(broken)} found, first {broken[0]}); it counts as driven"
    ahead = [date for date in old.public_holidays if date >= new.start_date]
    if old.public_holidays and not (old.holiday_region or ahead):
        yield (
            f"no public holiday from {new.start_date} on is listed; if there is one, add it or a "
            "holiday_region to the old instance and run this again, as the hour limits depend on it"
        )
    for before, after in zip(old.inspectors, new.inspectors, strict=True):
        if widened := (_leeway(after) - _leeway(before)) // 2:
            yield (
                f"{after.id} cannot reach min_hours within a partner's max_hours, so both limits "
                f"of {after.id} are {hours_text(widened)} wider; days off for the partner even "
                "out their accounts"
            )
    if later := [pin.date for pin in old.pinned if new.day_of(pin.date) >= new.days]:
        yield f"pins from {min(later)} on lie after the new horizon and are left out"


def _within_reach(instance: Instance) -> Instance:
    """Limits widen on both sides, so that their middle, which tells the hours owed, stays."""
    staff, wider = {inspector.id: inspector for inspector in instance.inspectors}, {}
    for name, short in out_of_reach(instance):
        least, most = staff[name].min_hours, staff[name].max_hours
        if least is not None and most is not None:
            wider[Entry("min_hours", name)] = _hours(minutes(least) - short)
            wider[Entry("max_hours", name)] = _hours(minutes(most) + short)
    return amended(instance, wider)


def _leeway(inspector: Inspector) -> int:
    least, most = inspector.min_hours, inspector.max_hours
    return 0 if least is None or most is None else minutes(most) - minutes(least)


def _working_days(month: Month) -> int:
    """Mondays to Fridays that are not public holidays."""
    return sum(month.day_type(day) < SATURDAY for day in range(month.days))


def _require_arguments(
    instance: Instance,
    plan: Plan,
    days: int | None,
    day_hours: float | None,
    keep_caps: Collection[str],
) -> None:
    require_in_horizon(instance, plan)
    if days is not None and not (isinstance(days, int) and 1 <= days <= limits.DAYS):
        raise InputError(f"days {quote(days)} must be a whole number from 1 to {limits.DAYS}")
    if day_hours is not None and not 0 < day_hours <= 24:
        raise InputError(f"day_hours {quote(day_hours)} must be above 0 and at most 24")
    staff = [inspector.id for inspector in instance.inspectors]
    for name in keep_caps:
        if name not in staff:
            raise InputError(f"inspector {quote(name)} does not exist; {suggest(name, staff)}")


def _month_length(date: dt.date) -> int:
    return calendar.monthrange(date.year, date.month)[1]


def _is_calendar_month(instance: Instance) -> bool:
    return instance.start_date.day == 1 and instance.days == _month_length(instance.start_date)


def _usual_length(instance: Instance) -> int:
    following = instance.date_of(instance.days)
    return _month_length(following) if _is_calendar_month(instance) else instance.days


def _calendar(old: Instance, new: Month) -> Data:
    """The name changes, so that the new plan's default file does not replace the old one's."""
    instance = new.instance
    date = instance.start_date.isoformat()
    suffix = "-" + (date[:7] if _is_calendar_month(instance) else date)
    name = _DATE_IN_NAME.sub("", old.name)[: limits.TEXT_LENGTH - len(suffix)] + suffix
    return {
        "name": name,
        "start_date": date,
        "days": new.days,
        "public_holidays": [
            d for d in old.public_holidays if instance.day_of(d) >= new.reach.start
        ],
        "pinned": [
            pin.model_dump(exclude_unset=True)
            for pin in old.pinned
            if 0 <= instance.day_of(pin.date) < new.days
        ],
    }


def _hours(amount: float) -> float:
    """Minutes as hours; two decimals are enough to get the same minutes back."""
    return round(round(amount) / 60, 2)


def _accounts(roster: Roster, new: Month, day_hours: float | None) -> Data:
    """The balance is what was worked beyond the hours owed, and the limits move with those."""
    given = {key: getattr(roster.inspector, key) for key in ("min_hours", "max_hours")}
    bounds = {key: minutes(value) for key, value in given.items() if value is not None}
    before, after = _working_days(roster.month), _working_days(new)
    if day_hours is not None:
        owed, owing = 60 * day_hours * before, 60 * day_hours * after
    elif bounds:
        owed = sum(bounds.values()) / len(bounds)
        owing = owed * (after / before if before else new.days / roster.month.days)
    else:
        return {}
    moved = {key: _hours(bound + round(owing - owed)) for key, bound in bounds.items()}
    return moved | {"account_hours": _hours(roster.account - owed)}


def _diary(roster: Roster, new: Month) -> Data:
    """Entries that still bear on a rule or lie ahead, and the last tours as fixed duties."""
    inspector, day_of = roster.inspector, new.instance.day_of
    fixed = [
        entry.model_dump(exclude_unset=True)
        for entry in inspector.fixed
        if day_of(entry.until or entry.date) >= new.reach.start
    ]
    wishes = [w.model_dump(exclude_unset=True) for w in inspector.wishes if day_of(w.date) >= 0]
    fixed += _last_tours(roster, new)
    return {"fixed": sorted(fixed, key=lambda entry: entry["date"]), "wishes": wishes}


def _last_tours(roster: Roster, new: Month) -> Iterator[Data]:
    shape = new.instance.tour
    for shift in roster.shifts.values():
        if new.instance.day_of(shift.tour.date) >= new.reach.start:
            whole_route = len(shift.tour.sections) == shape.controls
            yield {
                "date": shift.tour.date,
                "kind": "duty",
                "start": clock_text(shift.span[0]),
                "end": clock_text(shift.span[1]),
                "hours": _hours(shape.paid_minutes),
                "duty_type": shift.duty_type.id,
                "sections": shift.tour.sections if whole_route else None,
            }


def _unsocial_caps(
    schedule: Schedule, growth: float, fair: bool, keep_caps: Collection[str]
) -> dict[str, float]:
    """In minutes. A cap of 0 is an exemption, and stays."""
    rosters = schedule.rosters
    given = {name: roster.inspector.max_unsocial_hours for name, roster in rosters.items()}
    caps: dict[str, float] = {name: minutes(cap) for name, cap in given.items() if cap is not None}
    if fair:
        sharing = (name for name in rosters if name not in keep_caps and given[name] != 0)
        caps |= fair_caps({name: rosters[name].unsocial for name in sharing}, caps)
    return {name: cap * growth for name, cap in caps.items()}
