"""`next_month`: the instance that follows a planned one."""

from __future__ import annotations

import calendar
import datetime as dt
import re
from collections.abc import Collection, Iterator
from typing import Any

from cp_tep import limits
from cp_tep.checker import Schedule, check
from cp_tep.checker.findings import hours_text
from cp_tep.checker.schedule import Roster
from cp_tep.errors import InputError, quote, suggest
from cp_tep.language import _, date_text
from cp_tep.model import Inspector, Instance, Plan, clock_text, minutes
from cp_tep.model.month import Month
from cp_tep.model.units import rounded
from cp_tep.planning.next_month.accounts import carried_account, hours, within_reach
from cp_tep.planning.next_month.fairness import shared_rules, unsocial_caps
from cp_tep.planning.published import require_in_horizon
from cp_tep.validation import Record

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
    """The month after `instance`, with the accounts and the last duties of `plan` carried over.

    Parameters
    ----------
    instance, plan
        The old month, and its plan as it was driven.
    days
        The new horizon. By default a calendar month is followed by the next, and any other horizon
        by one as long.
    day_hours
        What an inspector without a contract owes for each working day; by default, what makes up
        the middle of their hour limits.
    fair
        Whether those who had more unsocial hours, nights or weekends get lower caps.
    keep_caps
        The ids of inspectors who are left out of that sharing.

    Returns
    -------
    Instance
        Without those who have left, and with past moves for good turned into the `group`.

    Raises
    ------
    InputError
        If the plan is not of that month, or an argument is out of range.
    """
    _require_arguments(instance, plan, days, day_hours, keep_caps)
    schedule, start = Schedule(instance, plan), instance.date_of(instance.days)
    days = days or (_month_length(start) if _is_calendar_month(instance) else instance.days)
    new = Month(instance.model_copy(update={"start_date": start, "days": days}))
    staff = [each for each in instance.inspectors if (each.leaves or start) >= start]
    if not staff:
        raise InputError(f"every inspector has left before {start}; add those who go on")
    sharing = [
        each.id
        for each in staff
        if fair and each.id not in keep_caps and each.employed_on(instance.start_date)
    ]
    caps, rules = unsocial_caps(schedule, new, sharing), shared_rules(schedule, new, sharing)
    data: Data = instance.to_dict() | _calendar(instance, new) | {"inspectors": []}
    _scale_demands(data, days / instance.days)
    for each in staff:
        roster = schedule.rosters[each.id]
        keys = _data(each) | carried_account(roster, new, day_hours) | rules[each.id]
        keys |= _membership(each, start) | _diary(roster, new)
        if each.id in caps:
            keys["max_unsocial_hours"] = hours(caps[each.id])
        unused = [key for key in ("rules", "carried", "moves") if not keys[key]]
        data["inspectors"].append({key: keys[key] for key in keys if key not in unused})
    from cp_tep.planning.next_month.trial import (
        eased,  # It loads the solver, which `cautions` does not need.
    )

    return eased(within_reach(Instance.from_dict(data)), sharing)


def cautions(old: Instance, plan: Plan, new: Instance) -> Iterator[str]:
    """What the planner should look at before solving `new`."""
    if broken := check(old, plan).violations:
        yield _(
            "the plan is not legal ({n} found, first {finding}); it counts as driven",
            n=len(broken),
            finding=broken[0],
        )
    ahead = [date for date in old.public_holidays if date >= new.start_date]
    if old.public_holidays and not (old.holiday_region or ahead):
        yield _(
            "no public holiday from {date} on is listed; if there is one, add it or a "
            "holiday_region to the old instance and run this again, as the hours owed depend on it",
            date=date_text(new.start_date),
        )
    yield from _lowered_minimums(Month(old), Month(new))
    if later := [pin.date for pin in old.pinned if new.day_of(pin.date) >= new.days]:
        date = date_text(min(later))
        yield _("pins from {date} on lie after the new horizon and are left out", date=date)


def _lowered_minimums(old: Month, new: Month) -> Iterator[str]:
    for name, after in new.inspectors.items():
        before = old.inspectors[name]
        if widened := (_leeway(after) - _leeway(before)) // 2:
            yield _(
                "{who} cannot reach min_hours within a partner's maximum, so both limits of {who} "
                "are {hours} wider; days off for the partner even out their accounts",
                who=name,
                hours=hours_text(widened),
            )
        if (least := new.rules_of(after).min_balance_hours) < old.rules_of(
            before
        ).min_balance_hours:
            yield _(
                "{who} cannot reach the minimum balance, so min_balance_hours of {who} is now "
                "{hours}; set it back once the hours are made up. If a partner's maximum is in the "
                "way, give the partner days off",
                who=name,
                hours=hours_text(minutes(least)),
            )


def _leeway(inspector: Inspector) -> int:
    least, most = inspector.min_hours, inspector.max_hours
    return 0 if least is None or most is None else minutes(most) - minutes(least)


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


def _data(record: Record) -> Data:
    return record.model_dump(exclude_unset=True)


def _calendar(old: Instance, new: Month) -> Data:
    """The name changes, so that the new plan's default file does not replace the old one's."""
    instance = new.instance
    date, since = instance.start_date.isoformat(), instance.date_of(new.reach.start)
    suffix = "-" + (date[:7] if _is_calendar_month(instance) else date)
    short_days = [_data(each) for each in old.short_days if each.date >= since]
    return {
        "name": _DATE_IN_NAME.sub("", old.name)[: limits.TEXT_LENGTH - len(suffix)] + suffix,
        "start_date": date,
        "days": new.days,
        "public_holidays": [holiday for holiday in old.public_holidays if holiday >= since],
        "pinned": [_data(pin) for pin in old.pinned if 0 <= instance.day_of(pin.date) < new.days],
    } | ({"short_days": short_days} if old.short_days else {})


def _scale_demands(data: Data, growth: float) -> None:
    """Quotas and targets follow the number of days. A whole number stays whole."""
    demands = [(section, "min_controls") for section in data["sections"]]
    for target in data.get("targets", ()):
        demands += [(target, "min_hours"), (target, "max_hours")]
    for row, key in demands:
        if key in row:
            scaled = row[key] * growth
            row[key] = rounded(scaled) if isinstance(row[key], int) else round(scaled, 2)


def _membership(inspector: Inspector, start: dt.date) -> Data:
    """The last move for good before `start` gives the group, and ends all moves before it."""
    group, moves = inspector.group, list[Data]()
    for move in sorted(inspector.moves, key=lambda move: move.date):
        if move.until is None and move.date < start:
            group, moves = move.group, []
        elif (move.until or start) >= start:
            moves.append(_data(move))
    return {"group": group, "moves": moves}


def _diary(roster: Roster, new: Month) -> Data:
    """Entries that still bear on a rule or lie ahead, and the last tours as fixed duties."""
    inspector, start = roster.inspector, new.instance.start_date
    since = new.instance.date_of(new.reach.start)
    fixed = [
        # A past part day may share its day with a tour, so those are written day by day below.
        _data(entry) | ({"date": max(entry.date, start)} if entry.part_day else {})
        for entry in inspector.fixed
        if entry.last >= (start if entry.part_day else since)
    ]
    for day in range(roster.month.instance.day_of(since), roster.month.days):
        fixed += _past_day(roster, day)
    wishes = [_data(wish) for wish in inspector.wishes if wish.date >= start]
    return {"fixed": sorted(fixed, key=lambda entry: entry["date"]), "wishes": wishes}


def _past_day(roster: Roster, day: int) -> Iterator[Data]:
    """The day's tour as a fixed duty, or else its part day; with all that the day credited."""
    month, shift, fixed = roster.month, roster.shifts.get(day), roster.fixed.get(day)
    date, credit = month.instance.date_of(day), fixed.credit if fixed else 0
    if shift:
        whole_route = len(shift.tour.sections) == month.shape(shift.duty_type).controls
        yield {
            "date": date,
            "kind": "duty",
            "start": clock_text(shift.span[0]),
            "end": clock_text(shift.span[1]),
            "hours": hours(shift.paid + credit),
            "duty_type": shift.duty_type.id,
            "sections": shift.tour.sections if whole_route else None,
        }
    elif fixed and fixed.part:
        yield _data(fixed.entry) | {"date": date, "until": None, "hours": hours(credit)}
