"""A draft as a way with its figures and its sentence, or as a refusal."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from cp_tep.checker import Schedule
from cp_tep.checker.scoring import scored
from cp_tep.language import N_, _, ngettext
from cp_tep.model import Instance, Plan, Tour
from cp_tep.planning.changes import by_day, changed_tours, diff, work_of
from cp_tep.planning.cover.absence import DraftWay, SickCall
from cp_tep.planning.cover.ways import Kind, Refusal, Way
from cp_tep.planning.phrases import days_text, listed, person

_REFUSALS = {
    "unchanged": N_("The plan cannot stay as it is: {reason}."),
    "alone": N_("The others cannot drive without {who}: {reason}."),
    "stand_in": N_("{who} cannot stand in: {reason}."),
    "shift": N_("The tours cannot shift to other days: {reason}."),
    "drop": N_("The tours cannot just be dropped: {reason}."),
}

Dates = defaultdict[str, list[dt.date]]


def refusal(absence: SickCall, kind: Kind, reason: str, stand_in: str | None = None) -> Refusal:
    """A refusal of that kind of way, or of that stand-in."""
    who = person(absence.month.inspectors[stand_in or absence.name])
    return Refusal(kind, stand_in, _(_REFUSALS[kind], who=who, reason=reason))


def way(absence: SickCall, draft: DraftWay) -> Way:
    """A legal draft, compared with the published plan."""
    instance = Instance.from_dict(draft.instance.to_dict())
    before, after = absence.before, Schedule(instance, draft.plan)
    old, new = _with_crews(before), _with_crews(after)
    plan = scored(instance, new, None)
    recrewed = set(old.tours) ^ set(new.tours)
    balances = {
        name: round((roster.account - before.rosters[name].account) / 60, 2)
        for name, roster in after.rosters.items()
    }
    return Way(
        kind=_kind(absence, draft),
        text=" ".join(_sentences(absence, draft, old, new)) or _("No tour is affected."),
        instance=instance,
        plan=plan,
        stand_ins=tuple(dict.fromkeys(draft.stand_ins.values())),
        affected=tuple(sorted({name for tour in recrewed for name in tour.inspectors or ()})),
        changes=diff(old, new, instance),
        changed_tours=changed_tours(old, new),
        objective_change=draft.verdict.objective - absence.objective,
        balance_changes={name: hours for name, hours in balances.items() if hours},
    )


def _with_crews(schedule: Schedule) -> Plan:
    tours = (
        shift.tour.model_copy(update={"inspectors": tuple(each.id for each in shift.crew)})
        for shift in sorted(schedule.shifts, key=lambda shift: (shift.tour.group, shift.day))
    )
    return Plan(instance=schedule.instance.name, tours=tuple(tours))


def _kind(absence: SickCall, draft: DraftWay) -> Kind:
    """By what happens, which after a repair may be more than the draft set out to do."""
    old, new = by_day(absence.published), by_day(draft.plan)
    if draft.stand_ins:
        return "stand_in"
    if old.keys() - new.keys():
        return "shift" if new.keys() - old.keys() else "drop"
    if absence.tours:
        return "alone"
    return "shift" if changed_tours(absence.published, draft.plan) else "unchanged"


def _sentences(absence: SickCall, draft: DraftWay, before: Plan, after: Plan) -> Iterator[str]:
    old, new = by_day(before), by_day(after)
    yield from _crew_sentences(absence, draft, new)
    dropped, added, altered = Dates(list), Dates(list), Dates(list)
    for key in sorted(old | new):
        group, date = key
        if key not in new:
            dropped[group].append(date)
        elif key not in old:
            added[group].append(date)
        elif work_of(old[key]) != work_of(new[key]):
            altered[group].append(date)
    for text, dates_by_group in (
        (_("{group} has no tour on {days}."), dropped),
        (_("{group} gets a tour on {days}."), added),
        (_("{group} gets another duty type or route on {days}."), altered),
    ):
        for group, dates in dates_by_group.items():
            yield text.format(group=group, days=days_text(dates))
    if pins := len(absence.instance.pinned) - len(draft.instance.pinned):
        yield ngettext("{n} pin is removed.", "{n} pins are removed.", pins)


def _crew_sentences(
    absence: SickCall, draft: DraftWay, new: dict[tuple[str, dt.date], Tour]
) -> Iterator[str]:
    staff = absence.month.inspectors
    standing_in, remaining = Dates(list), defaultdict(list)
    for tour in absence.tours:
        away, group = absence.name, tour.group
        if tour in draft.stand_ins:
            away = draft.stand_ins[tour]
            group = staff[away].group_on(tour.date)
            standing_in[away].append(tour.date)
        if driven := new.get((group, tour.date)):
            remaining[driven.inspectors or (), away].append(tour.date)
    for name, dates in standing_in.items():
        who, group = person(staff[name]), staff[name].group_on(dates[0])
        days = days_text(dates)
        yield _("{who} of {group} stands in on {days}.", who=who, group=group, days=days)
    for (crew, away), dates in remaining.items():
        yield ngettext(
            "{who} drives alone on {days}.",
            "{who} drive without {absent} on {days}.",
            len(crew),
            who=listed([person(staff[name]) for name in crew]),
            absent=away,
            days=days_text(dates),
        )
