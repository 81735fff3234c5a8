"""What a planner should know before going on from a month, and before solving the next."""

from __future__ import annotations

import math
from collections.abc import Iterator

from cp_tep.checker import Schedule, check
from cp_tep.checker.findings import hours_text, names_text
from cp_tep.checker.schedule import Roster
from cp_tep.faults import named
from cp_tep.language import _, date_text
from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.model.regions import region_holidays
from cp_tep.planning.next_month.accounts import weekly_room
from cp_tep.planning.phrases import days_text, person
from cp_tep.planning.published import after_the_past

_DAYS_BETWEEN_MONTHS = 3


def objection(instance: Instance, plan: Plan) -> str | None:
    """Why the planner should be asked before the next month is built on this plan."""
    plan = after_the_past(instance, plan)
    if broken := check(instance, plan).violations:
        text = _("the plan is not legal ({n} found, first {finding}); it counts as driven")
        return text.format(n=len(broken), finding=broken[0])
    if not (plan.tours or plan.other_work or instance.past):
        return _("the plan has no tours; it counts as driven")
    return None


def cautions(old: Schedule, new: Instance) -> Iterator[str]:
    """What to look at in `new`, which follows `old`."""
    month = Month(new)
    for roster in old.rosters.values():
        if roster.inspector.leaves and roster.inspector.leaves < new.start_date:
            yield _leaver(roster)
    yield from _unknown_holidays(month)
    yield from _contracts_out_of_reach(month)
    if abs(new.days - old.instance.days) > _DAYS_BETWEEN_MONTHS:
        yield _(
            "the horizon has {new} days, not {old}, but the limits on unsocial hours, nights and "
            "free weekends are as you set them; check them",
            new=new.days,
            old=old.instance.days,
        )
    for number, target in enumerate(new.targets, 1):
        if target.date and target.date < new.start_date and not target.daily:
            yield _("target {n} began in the old month, and its limits hold anew", n=number)
    if later := [pin.date for pin in old.instance.pinned if new.day_of(pin.date) >= new.days]:
        date = date_text(min(later))
        yield _("pins from {date} on lie after the new horizon and are left out", date=date)


def _leaver(roster: Roster) -> str:
    inspector = roster.inspector
    assert inspector.leaves
    if roster.balance is None:
        text = _("{who} left on {date} with {hours} on the account, and is not in the new month")
    else:
        text = _("{who} left on {date} with a balance of {hours}, and is not in the new month")
    closing = hours_text(roster.account if roster.balance is None else roster.balance)
    return text.format(who=person(inspector), date=date_text(inspector.leaves), hours=closing)


def _unknown_holidays(month: Month) -> Iterator[str]:
    """A list of holidays runs out, so this is said in every month."""
    new = month.instance
    if new.holiday_region:
        return
    dates = map(new.date_of, range(new.days)) if new.timezone in (None, "Europe/Berlin") else ()
    missing = [d for d in dates if d in region_holidays("DE", d.year)]
    missing = [date for date in missing if date not in new.public_holidays]
    remedy = _(
        "set {key} or list them, as the hours owed depend on them", key=named("holiday_region")
    )
    if not any(date >= new.start_date for date in new.public_holidays):
        text = _("no public holiday from {date} on is listed; {remedy}")
        yield text.format(date=date_text(new.start_date), remedy=remedy)
    if missing:
        text = _("Germany's public holidays on {days} are planned as ordinary days; {remedy}")
        yield text.format(days=days_text(missing), remedy=remedy)


def _contracts_out_of_reach(month: Month) -> Iterator[str]:
    """Contracts that ask for more than the rules allow week after week."""
    short: dict[tuple[int, int], list[str]] = {}
    for inspector in month.instance.inspectors:
        room = weekly_room(month, inspector)
        if room.spare < 0 < room.duties * room.longest:
            needed = math.ceil(-room.spare / room.duties)
            short.setdefault((-room.spare, needed), []).append(inspector.id)
    for (lost, needed), names in short.items():
        yield _(
            "the balance of {names} sinks by about {lost} a week, as the rules leave room for no "
            "more duties; give tours {needed} more of setup_minutes or wrapup_minutes, or add a "
            "longer duty type",
            names=names_text(names),
            lost=hours_text(lost),
            needed=hours_text(needed),
        )
