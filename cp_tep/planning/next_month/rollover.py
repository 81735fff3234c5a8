"""`next_month`: the instance that follows a planned one."""

from __future__ import annotations

import calendar
import datetime as dt
import re
import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cp_tep import limits
from cp_tep.checker import Schedule
from cp_tep.checker.findings import names_text
from cp_tep.errors import InputError, InputWarning, quote, suggest
from cp_tep.language import _
from cp_tep.model import Inspector, Instance, Plan
from cp_tep.model.month import Month
from cp_tep.planning import tuning
from cp_tep.planning.explain.conflicts import Explanation, Status
from cp_tep.planning.explain.explaining import explain
from cp_tep.planning.next_month import border
from cp_tep.planning.next_month.accounts import carried_account
from cp_tep.planning.next_month.cautions import cautions
from cp_tep.planning.next_month.fairness import fair_shares, own_rules
from cp_tep.planning.next_month.scaling import Scaling
from cp_tep.planning.next_month.trial import tried
from cp_tep.planning.published import after_the_past, require_in_horizon
from cp_tep.validation import Record

Data = dict[str, Any]

_DATE_IN_NAME = re.compile(r"-\d{4}-\d\d(-\d\d)?$")


@dataclass(frozen=True)
class Rollover:
    """The next month, whether the solver found that it has a plan, and what to look at in it."""

    instance: Instance
    status: Status
    notes: tuple[str, ...]

    @cached_property
    def explanation(self) -> Explanation:
        """Why an infeasible month has no plan. It takes some seconds."""
        return explain(self.instance, work_limit=tuning.TRIAL_EXPLAINING_WORK)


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
        The old month, and its plan as it was driven. The month's `past` replaces the plan's days.
    days
        The new horizon. By default a calendar month is followed by the next, and any other horizon
        by one as long.
    day_hours
        What an inspector without a contract owes for each working day; by default, what makes up
        the middle of their hour limits.
    fair
        Whether those who had more unsocial hours, nights or weekends get fair shares.
    keep_caps
        The ids of inspectors who are left out of that sharing.

    Returns
    -------
    Instance
        Without those who have left, and with past moves for good turned into the `group`.

    Warns
    -----
    InputWarning
        If the new month is proven to have no plan. No limit that the user set is loosened.

    Raises
    ------
    InputError
        If the plan is not of that month, or an argument is out of range.
    """
    new = roll_over(instance, plan, days=days, day_hours=day_hours, fair=fair, keep_caps=keep_caps)
    if new.status == "infeasible":
        warnings.warn(new.notes[-1], InputWarning, stacklevel=2)
    return new.instance


def roll_over(
    instance: Instance,
    plan: Plan,
    *,
    days: int | None = None,
    day_hours: float | None = None,
    fair: bool = True,
    keep_caps: Collection[str] = (),
    existing: Instance | None = None,
) -> Rollover:
    """As `next_month`. Of an `existing` one, it renews only accounts, shares and border days."""
    require_in_horizon(instance, plan)
    _require_arguments(instance, days, day_hours, keep_caps)
    schedule = Schedule(instance, after_the_past(instance, plan))
    start = instance.date_of(instance.days)
    if existing and not follows(existing, instance):
        raise InputError(f"{quote(existing.name)} does not begin on {start}; give the next month")
    usual_days = _month_length(start) if _is_calendar_month(instance) else instance.days
    horizon = {"start_date": start, "days": existing.days if existing else days or usual_days}
    new = Month(instance.model_copy(update=horizon | {"past": None}))
    staff = [each for each in instance.inspectors if (each.leaves or start) >= start]
    if not staff:
        raise InputError(f"every inspector has left before {start}; add those who go on")
    sharing = [
        each.id
        for each in staff
        if fair and each.id not in keep_caps and each.employed_on(instance.start_date)
    ]
    fresh = _built(schedule, new, staff, sharing, day_hours)
    wanted = border.updated(existing, fresh) if existing else fresh
    possible, status = tried(wanted)
    notes = *cautions(schedule, possible), *_trial_notes(wanted, possible, status)
    return Rollover(Instance.from_dict(possible.to_dict()), status, notes)


def follows(later: Instance, earlier: Instance) -> bool:
    """Whether `later` begins on the day after the last of `earlier`."""
    return later.start_date == earlier.date_of(earlier.days)


def _trial_notes(wanted: Instance, possible: Instance, status: Status) -> Iterator[str]:
    pairs = zip(wanted.inspectors, possible.inspectors, strict=True)
    eased = ((after.id, set(before.carried) - set(after.carried)) for before, after in pairs)
    # A reserve of hours is often out of reach, and nobody is treated unfairly for that.
    if names := [name for name, gone in eased if any(c.rule != "min_balance_hours" for c in gone)]:
        text = _("fair shares of {names} are eased or left out, as no plan was found with them")
        yield text.format(names=names_text(names))
    if status == "infeasible":
        yield _("{month} has no legal plan as it stands; solving it says why", month=possible.name)
    elif status == "unknown":
        yield _("a short try found no plan for {month}, nor a proof against one", month=wanted.name)


def _built(
    old: Schedule, new: Month, staff: list[Inspector], sharing: list[str], day_hours: float | None
) -> Instance:
    start, names = new.instance.start_date, {each.id for each in staff}
    shares, scaling = fair_shares(old, new, sharing), Scaling(old.instance)
    data: Data = old.instance.to_dict() | _calendar(old.instance, new, names) | {"inspectors": []}
    for each in staff:
        roster = old.rosters[each.id]
        lists = {
            "rules": own_rules(each),
            "carried": list(map(_data, shares[each.id])),
            "never_with": [name for name in each.never_with if name in names],
            "fixed": list(map(_data, border.fixed_entries(roster, new))),
            "wishes": [_data(wish) for wish in each.wishes if wish.date >= start],
        }
        keys = _data(each) | carried_account(roster, new, day_hours, scaling) | lists
        keys |= _membership(each, start) | _contract(each, start)
        data["inspectors"].append(_without_empty(keys, *lists, "moves", "changes"))
    data |= _demands(old.instance, new.instance, scaling)
    data["scaled"] = list(map(_data, scaling.remembered))
    unused = "past", "scaled", "short_days", "targets", "closures", "traffic_changes"
    return Instance.from_dict(_without_empty(data | {"past": None}, *unused))


def _require_arguments(
    instance: Instance,
    days: int | None,
    day_hours: float | None,
    keep_caps: Collection[str],
) -> None:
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
    return record.model_dump(exclude_unset=True, exclude_none=True)


def _without_empty(data: Data, *keys: str) -> Data:
    return {key: value for key, value in data.items() if value or key not in keys}


def _calendar(old: Instance, new: Month, staff: set[str]) -> Data:
    """The name changes, so that the new plan's default file does not replace the old one's."""
    instance = new.instance
    start, since = instance.start_date, instance.date_of(new.reach.start)
    suffix = "-" + start.isoformat()[: 7 if _is_calendar_month(instance) else None]
    pins = [
        _data(pin) | ({} if staff.issuperset(pin.inspectors or ()) else {"inspectors": None})
        for pin in old.pinned
        if 0 <= instance.day_of(pin.date) < new.days
    ]
    return {
        "name": _DATE_IN_NAME.sub("", old.name)[: limits.TEXT_LENGTH - len(suffix)] + suffix,
        "start_date": start,
        "days": new.days,
        "public_holidays": [holiday for holiday in old.public_holidays if holiday >= since],
        "short_days": [_data(each) for each in old.short_days if each.date >= since],
        "pinned": pins,
        "closures": [_data(each) for each in old.closures if each.last >= start],
        "traffic_changes": [_data(each) for each in old.traffic_changes if each.last >= start],
    }


def _demands(old: Instance, new: Instance, scaling: Scaling) -> Data:
    """Quotas and targets follow the number of days, unless a target is for each day or dated."""
    days, sections, targets = (old.days, new.days), old.to_dict()["sections"], list[Data]()
    for row in (row for row in sections if "min_controls" in row):
        row["min_controls"] = scaling.scaled("min_controls", row["id"], row["min_controls"], days)
    for number, target in enumerate(old.targets, 1):
        if target.date and (target.until or target.date) < new.start_date:
            continue
        targets.append(row := _data(target))
        for key in () if target.date or target.daily else ("min_hours", "max_hours"):
            if key in row:
                place = str(len(targets))
                row[key] = scaling.scaled(key, str(number), row[key], days, new_owner=place)
    return {"sections": sections, "targets": targets}


def _membership(inspector: Inspector, start: dt.date) -> Data:
    """The last move for good before `start` gives the group, and ends all moves before it."""
    group, moves = inspector.group, list[Data]()
    for move in sorted(inspector.moves, key=lambda move: move.date):
        if move.until is None and move.date < start:
            group, moves = move.group, []
        elif (move.until or start) >= start:
            moves.append(_data(move))
    return {"group": group, "moves": moves}


def _contract(inspector: Inspector, start: dt.date) -> Data:
    """Changes up to `start` become the contract."""
    keys: Data = {"changes": []}
    for change in sorted(inspector.changes, key=lambda change: change.date):
        if change.date <= start:
            keys |= change.model_dump(exclude={"date"}, exclude_none=True)
        else:
            keys["changes"].append(_data(change))
    return keys
