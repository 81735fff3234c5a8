"""A draft as a way with its figures and its sentence, or as a refusal."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator

from cp_tep.checker import Schedule, check
from cp_tep.language import N_, _, ngettext
from cp_tep.model import Inspector, Instance, Plan
from cp_tep.model.month import Month
from cp_tep.planning.changes import changed_tours
from cp_tep.planning.cover.absence import SickCall
from cp_tep.planning.cover.situation import DraftWay, Situation
from cp_tep.planning.cover.ways import Kind, Refusal, Way
from cp_tep.planning.fixed_days import hours
from cp_tep.planning.phrases import days_text, listed, person
from cp_tep.planning.published import rescored
from cp_tep.report.changes import by_day, plan_changes

_REFUSALS = {
    "unchanged": N_("The plan cannot stay as it is: {reason}."),
    "alone": N_("The others cannot drive without {who}: {reason}."),
    "stand_in": N_("{who} cannot stand in: {reason}."),
    "shift": N_("The tours cannot shift to other days: {reason}."),
    "drop": N_("The tours cannot just be dropped: {reason}."),
    "exchange": N_("{who} cannot swap: {reason}."),
    "give_up": N_("{who} cannot just be off: {reason}."),
}

Dates = defaultdict[str, list[dt.date]]


def refusal(kind: Kind, who: Inspector, reason: str, stand_in: str | None = None) -> Refusal:
    """A refusal of that kind of way, or of that stand-in."""
    return Refusal(kind, stand_in, _(_REFUSALS[kind], who=person(who), reason=reason))


def way(
    situation: Situation,
    draft: DraftWay,
    kind: Kind,
    sentences: Iterable[str],
    stand_ins: Iterable[str],
) -> Way:
    """A legal draft, compared with the published plan.

    Its month and plan have the form that they were given in, unless the kept days would then be
    judged to break a rule.
    """
    was, now = situation.was, situation.now
    instance = draft.reseating.applied(Month(now.given), situation.published)[0]
    plan, old = now.whole(draft.plan, instance), was.whole(situation.published)
    broken = check(draft.instance, draft.plan).violations
    if len(check(instance, plan).violations) > len(broken):
        instance, plan = draft.instance, rescored(draft.instance, draft.plan)
        old = rescored(was.instance, situation.published)
    assert plan.objective is not None
    assert old.objective is not None
    changes = plan_changes(situation.published, draft.plan, situation.month)
    return Way(
        kind=kind,
        text=" ".join(sentences) or _("No tour is affected."),
        instance=Instance.from_dict(instance.to_dict()),
        plan=plan.model_copy(update={"status": "relaxed"}) if broken else plan,
        stand_ins=tuple(dict.fromkeys(stand_ins)),
        affected=changes.inspectors,
        changes=changes.days,
        changed_tours=changes.altered_tours,
        objective_change=plan.objective - old.objective,
        balance_changes=balance_changes(situation, draft),
    )


def balance_changes(situation: Situation, draft: DraftWay) -> dict[str, float]:
    """In hours, for each inspector whose account ends otherwise than it was planned."""
    before, after = situation.before.rosters, Schedule(draft.instance, draft.plan).rosters
    moved = {name: roster.account - before[name].account for name, roster in after.items()}
    return {name: hours(amount) for name, amount in moved.items() if amount}


def covering_way(call: SickCall, draft: DraftWay) -> Way:
    """A way to handle the sick call."""
    sentences = *_stand_in_sentences(call, draft), *tour_sentences(call, draft)
    return way(call, draft, _kind(call, draft), sentences, draft.stand_ins.values())


def _kind(call: SickCall, draft: DraftWay) -> Kind:
    """By what happens, which after a repair may be more than the draft set out to do."""
    old, new = by_day(call.published), by_day(draft.plan)
    if draft.stand_ins:
        return "stand_in"
    if old.keys() - new.keys():
        return "shift" if new.keys() - old.keys() else "drop"
    if call.tours:
        return "alone"
    return "shift" if changed_tours(call.published, draft.plan) else "unchanged"


def _stand_in_sentences(call: SickCall, draft: DraftWay) -> Iterator[str]:
    standing_in = Dates(list)
    for tour, name in draft.stand_ins.items():
        standing_in[name].append(tour.date)
    for name, dates in standing_in.items():
        inspector, days = call.month.inspectors[name], days_text(dates)
        who, group = person(inspector), inspector.group_on(dates[0])
        yield _("{who} of {group} stands in on {days}.", who=who, group=group, days=days)


def tour_sentences(situation: Situation, draft: DraftWay) -> Iterator[str]:
    """Who is left short-handed, which tours change, and who gets other work."""
    staff, old = situation.month.inspectors, situation.published
    dropped, added, altered, recrewed = (Dates(list) for _kind in range(4))
    remaining = defaultdict[tuple[tuple[str, ...], str], list[dt.date]](list)
    for change in plan_changes(old, draft.plan).tours:
        group, date, before, after = change
        if not (before and after):
            (added if after else dropped)[group].append(date)
            continue
        was, crew = before.inspectors or (), after.inspectors or ()
        if change.altered:
            altered[group].append(date)
        if set(crew) < set(was):
            remaining[crew, listed([name for name in was if name not in crew])].append(date)
        elif any((name, date) not in draft.reseating.seats for name in set(crew) - set(was)):
            recrewed[group].append(date)
    for (crew, away), dates in remaining.items():
        yield ngettext(
            "{who} drives alone on {days}.",
            "{who} drive without {absent} on {days}.",
            len(crew),
            who=listed([person(staff[name]) for name in crew]),
            absent=away,
            days=days_text(dates),
        )
    for text, dates_by_group in (
        (_("{group} has no tour on {days}."), dropped),
        (_("{group} gets a tour on {days}."), added),
        (_("{group} gets another duty type or route on {days}."), altered),
        (_("{group} gets another crew on {days}."), recrewed),
    ):
        for group, dates in dates_by_group.items():
            yield text.format(group=group, days=days_text(dates))
    yield from _other_work_sentences(situation, draft.plan)
    if pins := len(situation.instance.pinned) - len(draft.instance.pinned):
        yield ngettext("{n} pin is removed.", "{n} pins are removed.", pins)


def _other_work_sentences(situation: Situation, plan: Plan) -> Iterator[str]:
    given = defaultdict[tuple[str, str], list[dt.date]](list)
    for each in sorted(set(plan.other_work) - set(situation.published.other_work), key=str):
        given[each.inspector, each.work].append(each.date)
    for (name, work), dates in given.items():
        who = person(situation.month.inspectors[name])
        yield _("{who} has {work} on {days}.", who=who, work=work, days=days_text(dates))
