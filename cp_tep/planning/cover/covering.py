"""`cover`: the legal ways to handle an absence, best first.

Input: a month, its published plan, and who is sick on which days. Output: ways and refusals.

1. Draft the plain ways: the others drive on, a colleague stands in, or the tours are dropped. The
   checker judges each.
2. Solve again, a few groups at a time and close to the published plan: to shift lost tours to other
   days, and to repair the most promising drafts that break a rule.
3. Rank the legal ones by  objective - price * (tours changed + days on which someone stands in),
   where the price is half of what a tour adds to the profit.
"""

from __future__ import annotations

import datetime as dt
import threading
from collections.abc import Iterator
from itertools import takewhile

from cp_tep import limits
from cp_tep.errors import InputError, quote
from cp_tep.language import _, day_text
from cp_tep.model import Instance, Plan
from cp_tep.planning.closeness import duties_of
from cp_tep.planning.cover import stand_ins
from cp_tep.planning.cover.absence import SickCall
from cp_tep.planning.cover.repairs import REPAIR_PRICE_FACTOR, solved
from cp_tep.planning.cover.seats import least_crew
from cp_tep.planning.cover.situation import DraftWay, require_arguments
from cp_tep.planning.cover.ways import Cover, Kind, Refusal
from cp_tep.planning.cover.wording import covering_way, refusal
from cp_tep.planning.published import day_in_horizon
from cp_tep.runtime.budget import Budget
from cp_tep.solver.arguments import make_budget

DEFAULT_SECONDS = 8.0
DEFAULT_WORK = 4.0
"""The search is paced by work, so that a second call numbers the ways as the first did."""
_STAND_INS_LISTED = 3
_STAND_INS_REPAIRED = 2


def cover(
    instance: Instance,
    plan: Plan,
    inspector: str,
    first: dt.date,
    last: dt.date | None = None,
    *,
    at: dt.time | None = None,
    keep_before: dt.date | None = None,
    time_limit: float | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    stop: threading.Event | None = None,
) -> Cover:
    """List the legal ways to handle a sick call, best first. Days before `first` never change.

    Parameters
    ----------
    instance, plan
        The month, without the absence, and its published plan.
    inspector
        The id of who is sick.
    first, last
        The first and the last day of the absence; by default it is one day.
    at
        The time at which they went home on the first day. That day is then recorded as past.
    keep_before
        Today, if the absence began earlier. Days before it and the month's `past` get no stand-in.
    time_limit
        Seconds, 8 by default. Unless they run out, the same call gives the same list.
    work_limit, seed, stop
        As in `solve`.

    Returns
    -------
    Cover
        Its `ways` each have the `instance` and the `plan` to go on with. Its `refusals` say why an
        obvious way or stand-in is not among them. A way breaks only what is `already_broken`.

    Raises
    ------
    InputError
        If the inspector, the dates or the plan do not fit the month.
    """
    if time_limit is None and work_limit is None:
        time_limit = DEFAULT_SECONDS
    budget = make_budget(time_limit, DEFAULT_WORK if work_limit is None else work_limit, stop)
    day_in_horizon(instance, first, "the first day of the absence")
    if type(last := last or first) is not dt.date or not 0 <= (last - first).days < limits.DAYS:
        raise InputError(
            f"the last day of the absence, {last}, must be a date from {first} on, within a year"
        )
    if keep_before is not None:
        day_in_horizon(instance, keep_before, "the first day that may change")
    if not isinstance(at, dt.time | None):
        raise InputError(f"at {quote(at)} must be a datetime.time")
    require_arguments(instance, plan, inspector)
    absence = SickCall(instance, plan, inspector, (first, last), keep_before, at)
    search = _CoverSearch(absence, budget, seed)
    search.try_without_help()
    search.try_stand_ins()
    search.try_repairs()
    ways = tuple(covering_way(absence, draft) for draft in search.ranked())
    refusals = sorted(search.refusals.values(), key=lambda each: each.inspector is not None)
    sick = Instance.from_dict(absence.now.given.to_dict())
    return Cover(sick, ways, tuple(refusals), absence.change_cost, absence.broken_before)


class _CoverSearch:
    """The drafts tried so far. A refusal stands until a repair of its draft succeeds."""

    def __init__(self, absence: SickCall, budget: Budget, seed: int) -> None:
        self.absence, self.budget = absence, budget
        self.seed = seed
        self.legal: list[DraftWay] = []
        self.broken: list[DraftWay] = []
        self.refusals: dict[tuple[str, str | None], Refusal] = {}

    def try_without_help(self) -> None:
        absence = self.absence
        if not absence.tours:
            self._consider(absence.draft("unchanged", {}))
            return
        if absence.uncrewed == absence.tours:
            tour = absence.without(absence.tours[0])
            reason = _(
                "{group} needs a crew of {n} on {day}",
                group=tour.group,
                n=least_crew(absence.month, tour),
                day=day_text(tour.date),
            )
            self._refuse("alone", reason)
        else:
            self._consider(absence.draft("alone", {}))
        self._consider(absence.draft("drop", {}, absence.tours))

    def try_stand_ins(self) -> None:
        """On a slow computer, half of the time is left for the repairs."""
        absence, drafts = self.absence, {}
        clock = Budget(self.budget.seconds / 2, stop=self.budget.stop, started=self.budget.started)
        tours = stand_ins.tours_to_cover(absence)
        for inspector in takewhile(
            lambda _each: not clock.expired(), stand_ins.candidates(absence)
        ):
            if draft := stand_ins.standing_in(absence, inspector):
                self._consider(draft)
                drafts[inspector] = draft
            hindrances = (stand_ins.hindrance(absence.month, inspector, tour) for tour in tours)
            if (not draft or draft.broken) and (reason := next(filter(None, hindrances), "")):
                self._refuse("stand_in", reason, inspector.id)
        if len(absence.uncrewed) > 1:
            promising = sorted(drafts, key=lambda inspector: drafts[inspector].rank)
            shared = stand_ins.sharing(absence, promising, clock)
            self.legal += [draft for draft in shared if not draft.broken]

    def try_repairs(self) -> None:
        absence = self.absence
        if absence.tours:
            self._shift()
        repair_price = REPAIR_PRICE_FACTOR * absence.change_cost
        own = [draft for draft in self.broken if draft.kind in ("unchanged", "alone")]
        helped = sorted((d for d in self.broken if d.stand_ins), key=lambda draft: draft.rank)
        # A stand-in who only keeps a pair together is not worth changing other tours for.
        wanted = _STAND_INS_REPAIRED if absence.uncrewed or not self.legal else 0
        for draft in (*own, *helped[:wanted]):
            if repaired := self._solved(draft, repair_price):
                self.legal.append(repaired)
                self.refusals.pop((draft.kind, _stand_in(draft)), None)
        if not self.legal:
            draft = absence.draft("shift", {})
            self.legal += filter(None, [self._solved(draft, repair_price, everyone=True)])

    def ranked(self) -> Iterator[DraftWay]:
        """The legal drafts, each once, with only the best few stand-ins."""
        seen, helped = set(), 0
        for draft in sorted(self.legal, key=lambda draft: draft.rank):
            content = frozenset(duties_of(draft.plan))
            if content not in seen and not (draft.stand_ins and helped == _STAND_INS_LISTED):
                seen.add(content)
                helped += bool(draft.stand_ins)
                yield draft

    def _consider(self, draft: DraftWay) -> None:
        (self.broken if draft.broken else self.legal).append(draft)
        if draft.broken:
            self._refuse(draft.kind, draft.broken[0].message, _stand_in(draft))

    def _refuse(self, kind: Kind, reason: str, stand_in: str | None = None) -> None:
        who = self.absence.month.inspectors[stand_in or self.absence.name]
        self.refusals[kind, stand_in] = refusal(kind, who, reason, stand_in)

    def _shift(self) -> None:
        """The group stays at home on the days concerned, and may make up for it on others."""
        absence = self.absence
        draft = absence.draft("shift", {}, stand_ins.tours_to_cover(absence))
        shifted = self._solved(draft, absence.change_cost)
        if shifted and len(shifted.plan.tours) > len(draft.plan.tours):
            self.legal.append(shifted)
            return
        if shifted and draft.broken:
            self.legal.append(shifted)
        if self.budget.expired():
            reason = _("the time ran out before this was settled")
        else:
            reason = _("no other day was found on which the rules allow a tour that is worth it")
        self._refuse("shift", reason)

    def _solved(
        self, draft: DraftWay, change_cost: int, *, everyone: bool = False
    ) -> DraftWay | None:
        budget = self.budget.part(self.budget.remaining())
        return solved(self.absence, draft, change_cost, budget, self.seed, everyone=everyone)


def _stand_in(draft: DraftWay) -> str | None:
    return next(iter(draft.stand_ins.values()), None)
