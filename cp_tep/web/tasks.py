"""The desk's jobs: solve, re-plan, cover and swap. An impossible month is explained."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

import cp_tep
from cp_tep.language import N_, day_text
from cp_tep.model import Plan
from cp_tep.model.units import Time
from cp_tep.report.changes import Change, plan_changes
from cp_tep.report.looks import full_name
from cp_tep.report.review import Review
from cp_tep.validation import Date, Id
from cp_tep.web import draft as drafts
from cp_tep.web.draft import Draft
from cp_tep.web.jobs import DeskJob, DeskTask, JobOutcome
from cp_tep.web.month_files import noting
from cp_tep.workflow.steps import PlanningRequest, plan_month

if TYPE_CHECKING:
    from cp_tep.planning.cover import Cover, Way
    from cp_tep.planning.explain.conflicts import Explanation

Seconds = Annotated[float, Field(gt=0, le=24 * 3600)]


class Solve(DeskTask):
    """Plan the whole month, `afresh` or from the plan on the desk. It ends the marking."""

    label = N_("Solve")
    kind: Literal["solve"]
    seconds: Seconds
    afresh: bool = False

    def run(self, job: DeskJob) -> JobOutcome:
        old = job.draft.plan if job.draft.plan.tours and not self.afresh else None
        draft = replace(job.draft, published=None, keep_before=None)
        return _plan(job, draft, PlanningRequest(time_limit=self.seconds), old)


class Replan(DeskTask):
    """Keep the days before a date and the pins, and change as little of the rest as pays.

    The kept days that have gone by are recorded as the month's past, so that no rule judges them.
    """

    label = N_("Re-plan")
    kind: Literal["replan"]
    seconds: Seconds
    keep_before: Date

    def run(self, job: DeskJob) -> JobOutcome:
        draft = replace(job.draft.marking_changes(), keep_before=self.keep_before)
        until = min(self.keep_before, drafts.today()) - dt.timedelta(1)
        if draft.instance.day_of(until) >= draft.month.first_day:
            with noting([]):  # It warns of tours without a crew, which the roster has shown.
                draft = draft.with_instance(cp_tep.record(draft.instance, draft.plan, until))
        request = PlanningRequest(time_limit=self.seconds, keep_before=self.keep_before)
        return _plan(job, draft, request, draft.plan)


class FindCover(DeskTask):
    """List the ways to handle an absence. Nothing changes until one is taken."""

    label = N_("Cover an absence")
    kind: Literal["cover"]
    inspector: Id
    first: Date
    last: Date
    at: Time | None = None
    """When they went home on the first day."""

    def run(self, job: DeskJob) -> JobOutcome:
        draft, days = job.draft.marking_changes(), (self.first, self.last)
        at = dt.time.fromisoformat(self.at) if self.at else None
        options: dict[str, Any] = {"keep_before": _today_in(draft), "stop": job.stop}
        found = cp_tep.cover(draft.instance, draft.plan, self.inspector, *days, at=at, **options)
        sick = draft.with_instance(found.instance).with_new_crews([self.inspector], *days)
        return _ways("cover", self.label, draft, found, sick)


class Swap(DeskTask):
    """List the exchanges that would free a person's day. Nothing changes until one is taken."""

    label = N_("Swap")
    kind: Literal["swap"]
    inspector: Id
    date: Date

    def run(self, job: DeskJob) -> JobOutcome:
        draft = job.draft.marking_changes()
        options: dict[str, Any] = {"keep_before": _today_in(draft), "stop": job.stop}
        found = cp_tep.swap(draft.instance, draft.plan, self.inspector, self.date, **options)
        return _ways("swap", self.label, draft, found)


AnyTask = Solve | Replan | FindCover | Swap


def _today_in(draft: Draft) -> dt.date | None:
    """Today, if the month has days that have gone by and are not recorded."""
    day = draft.instance.day_of(drafts.today())
    return drafts.today() if draft.month.first_day < day < draft.month.days else None


def _ways(kind: str, label: str, draft: Draft, found: Cover, *others: Draft) -> JobOutcome:
    taken = [draft.with_instance(way.instance).with_plan(way.plan) for way in found.ways]
    shown = {
        "ways": [_way(way, draft) for way in found.ways],
        "refusals": [refusal.text for refusal in found.refusals],
        "already_broken": len(found.already_broken),
    }
    return JobOutcome(kind, shown, [(label, each) for each in (*taken, *others)])


def _plan(job: DeskJob, draft: Draft, request: PlanningRequest, old: Plan | None) -> JobOutcome:
    def keep(plan: Plan) -> None:
        job.keep(draft.with_plan(plan))

    ended = plan_month(
        draft.instance, request, old, on_progress=job.report, on_plan=keep, stop=job.stop
    )
    if ended.plan:
        keep(ended.plan)
    if ended.explanation:
        return _explained(
            job, replace(draft, published=job.draft.published), ended.explanation, ended.reason
        )
    seed = ended.request.seed if draft.instance.deterrence else None
    shown: dict[str, Any] = {"stopped": job.stop.is_set(), "seed": seed}
    if ended.plan is None:
        return JobOutcome("no_plan", shown)
    new, before = draft.with_plan(ended.plan), job.draft
    if request.replans:
        changes = plan_changes(before.plan, new.plan, new.month).days
        return JobOutcome("planned", shown | {"changes": _in_words(changes, new)})
    verdict = Review(before.instance, before.plan, before.month).verdict
    loss = verdict.objective - (ended.plan.objective or 0)
    if not (before.plan.tours and verdict.legal and loss > 0):
        return JobOutcome("planned", shown)
    earlier = before.with_plan(before.plan.model_copy(update={"bound": new.plan.bound}))
    return JobOutcome("worse", shown | {"loss": loss}, [(N_("Keep the earlier plan"), earlier)])


def _in_words(changes: Iterable[Change], draft: Draft) -> list[tuple[str, ...]]:
    """Who, when, the old duty and the new one."""
    people = draft.month.inspectors
    return [
        (full_name(people[each.inspector]), day_text(each.date), *each.texts)
        for each in changes
        if each.inspector in people
    ]


def _explained(
    job: DeskJob, draft: Draft, explanation: Explanation, reason: str | None
) -> JobOutcome:
    offers: list[tuple[str, Draft]] = []
    conflicts = []
    for conflict in explanation.conflicts:
        remedies = []
        for remedy in conflict.remedies:
            remedies.append({"text": remedy.text, "least": remedy.least, "offer": len(offers)})
            mended = draft.with_instance(remedy.apply(draft.instance))
            offers.append((N_("Apply a remedy"), mended))
        conflicts.append({"text": conflict.text, "remedies": remedies})
    shown = {"conflicts": conflicts, "reason": reason, "stopped": job.stop.is_set()}
    return JobOutcome("impossible", shown, offers)


def _way(way: Way, draft: Draft) -> dict[str, Any]:
    return {
        "text": way.text,
        "changes": _in_words(way.changes, draft),
        "affected": way.affected,
        "changed_tours": way.changed_tours,
        "objective_change": way.objective_change,
        "balance_changes": dict(way.balance_changes),
    }
