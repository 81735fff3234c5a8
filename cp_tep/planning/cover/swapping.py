"""`swap`: the legal exchanges that would free somebody's day, best first.

The checker judges each candidate: a colleague takes the duty and hands over one of their own, or
none; the duty moves to another day; or it is given up. If none is legal, the solver plans the
group or its depot again around the free day. They are ranked as the ways of `cover` are,
and each four hours by which an account moves count as one more change.
"""

from __future__ import annotations

import datetime as dt
import threading
from collections.abc import Iterator

from cp_tep.errors import InputError
from cp_tep.language import _, day_text
from cp_tep.model import Fixed, Inspector, Instance, OtherWorkDay, Plan, Tour
from cp_tep.model.month import Month
from cp_tep.planning.closeness import Closeness
from cp_tep.planning.cover.covering import DEFAULT_SECONDS, DEFAULT_WORK
from cp_tep.planning.cover.repairs import REPAIR_PRICE_FACTOR, repaired
from cp_tep.planning.cover.seats import Reseating
from cp_tep.planning.cover.situation import DraftWay, Situation, require_arguments
from cp_tep.planning.cover.stand_ins import MOST_CANDIDATES, hindrance
from cp_tep.planning.cover.ways import Cover, Kind, Refusal, Way
from cp_tep.planning.cover.wording import balance_changes, refusal, tour_sentences, way
from cp_tep.planning.fixed_days import dates_from, hours, with_entry, with_inspectors
from cp_tep.planning.phrases import person
from cp_tep.planning.published import day_in_horizon, first_open
from cp_tep.runtime.budget import Budget
from cp_tep.solver.arguments import make_budget

_WAYS_LISTED, _WAYS_WITH_A_COLLEAGUE = 8, 2
_HOURS_OF_A_CHANGE = 4

Candidate = tuple[Kind, str | None, Reseating, str]
"""Its kind, the colleague, the changes, and those in words."""


def swap(
    instance: Instance,
    plan: Plan,
    inspector: str,
    date: dt.date,
    *,
    keep_before: dt.date | None = None,
    time_limit: float | None = None,
    stop: threading.Event | None = None,
) -> Cover:
    """List the legal exchanges that would free an inspector's day, best first.

    Parameters
    ----------
    instance, plan
        The month and its published plan.
    inspector, date
        Who wants which day free.
    keep_before
        The first day that may change; by default the first after the month's `past`.
    time_limit
        Seconds, 8 by default. The nearest days are tried first.
    stop
        As in `solve`.

    Returns
    -------
    Cover
        As from `cover`. Its `ways` break no rule that the plan does not break already.

    Raises
    ------
    InputError
        If the inspector, the date or the plan do not fit the month, or the day has no duty.
    """
    budget = make_budget(DEFAULT_SECONDS if time_limit is None else time_limit, DEFAULT_WORK, stop)
    require_arguments(instance, plan, inspector)
    day_in_horizon(instance, date, "the day to free")
    if keep_before is not None:
        day_in_horizon(instance, keep_before, "the first day that may change")
    since = max(keep_before or dt.date.min, first_open(instance))
    if date < since:
        raise InputError(f"the day to free, {date}, is gone by; give one from {since} on")
    request = _SwapRequest(Situation(instance, instance, plan, since), inspector, date, since)
    situation, legal, refusals = request.situation, [], dict[str | Kind, Refusal]()
    for kind, colleague, reseating, text in request.candidates():
        if budget.expired():
            refusals["time"] = Refusal(kind, None, _("The time ran out before all were tried."))
            break
        draft = situation.drafted(kind, reseating)
        if not draft.broken:
            legal.append((draft, colleague, text))
        elif (colleague or kind) not in refusals:
            who = situation.month.inspectors[colleague or inspector]
            refusals[colleague or kind] = refusal(kind, who, draft.broken[0].message, colleague)
    if not legal:
        legal += [(each, None, request.day_off_text) for each in request.planned_around(budget)]
    ways, listed = list[Way](), list[str | Kind]()
    for draft, colleague, text in sorted(legal, key=lambda each: -_merit(situation, each[0])):
        refusals.pop(source := colleague or draft.kind, None)
        if len(ways) < _WAYS_LISTED and listed.count(source) < _WAYS_WITH_A_COLLEAGUE:
            listed.append(source)
            sentences = filter(None, [text, *tour_sentences(situation, draft)])
            ways.append(way(situation, draft, draft.kind, sentences, filter(None, [colleague])))
    refused = tuple(refusals.values())
    return Cover(instance, tuple(ways), refused, situation.change_cost, situation.broken_before)


def _merit(situation: Situation, draft: DraftWay) -> float:
    moved = sum(map(abs, balance_changes(situation, draft).values()))
    return draft.merit - situation.change_cost * moved / _HOURS_OF_A_CHANGE


class _SwapRequest:
    def __init__(self, situation: Situation, name: str, date: dt.date, since: dt.date) -> None:
        self.situation, self.month, self.date = situation, situation.month, date
        self.inspector = self.month.inspectors[name]
        if (duty := situation.duty(name, date)) is None:
            raise InputError(f"the plan gives {name} no duty on {date}; there is nothing to swap")
        self.duty = duty
        dates = dates_from(since, situation.instance.date_of(self.month.days - 1))
        text = _("{who} is off on {day}.")
        self.day_off_text = text.format(who=person(self.inspector), day=day_text(date))
        free = (other for other in dates if self._is_free(self.inspector, other))
        self.free_dates = sorted(free, key=lambda other: abs(other - date))

    def candidates(self) -> Iterator[Candidate]:
        """Those without a second day, and then by the distance of the second day."""
        name, date, duty = self.inspector.id, self.date, self.duty
        words = {"who": person(self.inspector), "day": day_text(date)}
        freed = {(name, date): None}
        yield "give_up", None, Reseating(freed), self.day_off_text
        colleagues = [each for each in self._colleagues() if self._can_take(each, duty, date)]
        for each in colleagues:
            text = _("{other} takes the duty of {who} on {day}.").format(
                other=person(each), **words
            )
            yield "stand_in", each.id, Reseating({**freed, (each.id, date): duty}), text
        for then in self.free_dates:
            words["then"] = day_text(then)
            if moved := self._moved_to(then):
                text = _("The duty of {who} moves from {day} to {then}.").format(**words)
                yield "shift", None, moved, text
            for each in colleagues:
                theirs = self.situation.duty(each.id, then)
                if theirs and self._can_take(self.inspector, theirs, then):
                    seats = {(each.id, date): duty, (each.id, then): None, (name, then): theirs}
                    text = _("{other} works for {who} on {day}, and {who} for {other} on {then}.")
                    text = text.format(other=person(each), **words)
                    yield "exchange", each.id, Reseating({**freed, **seats}), text

    def planned_around(self, budget: Budget) -> Iterator[DraftWay]:
        """The day given up, with as few other changes as can be, and if possible no hours lost."""
        situation, name = self.situation, self.inspector.id
        draft = situation.drafted("shift", Reseating({(name, self.date): None}))
        free = Month(draft.instance).inspectors[name]
        if draft.instance.crews:
            free = with_entry(free, Fixed(date=self.date, kind="off"))
        price, groups = REPAIR_PRICE_FACTOR * situation.change_cost, {free.group_on(self.date)}
        planned = hours(situation.before.rosters[name].account)
        for inspector in free.model_copy(update={"min_hours": planned}), free:
            instance = with_inspectors(draft.instance, [inspector])
            closeness = Closeness(instance, draft.plan, price, groups)
            if found := repaired(situation, draft, closeness, budget, 0):
                yield found
                if name not in balance_changes(situation, found):
                    return

    def _moved_to(self, then: dt.date) -> Reseating | None:
        """Other work moves by itself, and a tour with its whole crew."""
        name, duty = self.inspector.id, self.duty
        if isinstance(duty, OtherWorkDay):
            return Reseating({(name, self.date): None, (name, then): duty})
        crew = (self.month.inspectors[each] for each in duty.inspectors or ())
        taken = any((t.group, t.date) == (duty.group, then) for t in self.situation.published.tours)
        if taken or not all(self._is_free(each, then) for each in crew):
            return None
        return Reseating(dropped=[duty], added=[duty.model_copy(update={"date": then})])

    def _colleagues(self) -> list[Inspector]:
        """Those whose area shares a section with the inspector's; the most alike first."""

        def area(inspector: Inspector) -> set[str]:
            return set(self.month.groups[inspector.group_on(self.date)].sections)

        own = area(self.inspector)
        others = (p for p in self.month.inspectors.values() if p is not self.inspector)
        near = (each for each in others if own & area(each))
        return sorted(near, key=lambda each: len(own ^ area(each)))[:MOST_CANDIDATES]

    def _is_free(self, inspector: Inspector, date: dt.date) -> bool:
        in_crew = self.month.contracts[inspector.id].in_crew(self.month.instance.day_of(date))
        return in_crew and not self.situation.duty(inspector.id, date)

    def _can_take(self, inspector: Inspector, duty: Tour | OtherWorkDay, date: dt.date) -> bool:
        hindered = isinstance(duty, Tour) and hindrance(self.month, inspector, duty)
        return self._is_free(inspector, date) and not hindered
