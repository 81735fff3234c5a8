"""The desk's jobs: solve, re-plan, and cover an absence. An impossible month is explained."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

import cp_tep
from cp_tep.language import N_, day_text
from cp_tep.model import Plan
from cp_tep.report.changes import plan_changes
from cp_tep.report.review import Review, full_name
from cp_tep.validation import Date, Id
from cp_tep.web.draft import Draft
from cp_tep.web.jobs import DeskJob, JobOutcome, Task
from cp_tep.workflow.steps import Request, plan_month

if TYPE_CHECKING:
    from cp_tep.planning.cover import Way
    from cp_tep.planning.explain.conflicts import Explanation

Seconds = Annotated[float, Field(gt=0, le=24 * 3600)]


class Solve(Task):
    """Plan the whole month, `afresh` or from the plan on the desk. It ends the marking."""

    label = N_("Solve")
    kind: Literal["solve"]
    seconds: Seconds
    afresh: bool = False

    def run(self, job: DeskJob) -> JobOutcome:
        old = job.draft.plan if job.draft.plan.tours and not self.afresh else None
        draft = replace(job.draft, published=None, keep_before=None)
        return _plan(job, draft, Request(time_limit=self.seconds), old)


class Replan(Task):
    """Keep the days before a date and the pins, and change as little of the rest as pays."""

    label = N_("Re-plan")
    kind: Literal["replan"]
    seconds: Seconds
    keep_before: Date

    def run(self, job: DeskJob) -> JobOutcome:
        draft = replace(job.draft.marking_changes(), keep_before=self.keep_before)
        request = Request(time_limit=self.seconds, keep_before=self.keep_before)
        return _plan(job, draft, request, draft.plan)


class Cover(Task):
    """List the ways to handle an absence. Nothing changes until one is taken."""

    label = N_("Cover an absence")
    kind: Literal["cover"]
    inspector: Id
    first: Date
    last: Date

    def run(self, job: DeskJob) -> JobOutcome:
        draft = job.draft.marking_changes()
        found = cp_tep.cover(
            draft.instance, draft.plan, self.inspector, self.first, self.last, stop=job.stop
        )
        drafts = [draft.with_instance(way.instance).with_plan(way.plan) for way in found.ways]
        sick = draft.with_instance(found.instance)
        drafts.append(sick.with_new_crews([self.inspector], self.first, self.last))
        shown = {
            "ways": [_way(way) for way in found.ways],
            "refusals": [refusal.text for refusal in found.refusals],
        }
        return JobOutcome("cover", shown, [(self.label, each) for each in drafts])


AnyTask = Solve | Replan | Cover


def _plan(job: DeskJob, draft: Draft, request: Request, old: Plan | None) -> JobOutcome:
    def keep(plan: Plan) -> None:
        job.keep(draft.with_plan(plan))

    ended = plan_month(
        draft.instance, request, old, on_progress=job.report, on_plan=keep, stop=job.stop
    )
    if ended.plan:
        keep(ended.plan)
    if ended.explanation:
        return _explained(job, ended.explanation, ended.reason)
    seed = ended.request.seed if draft.instance.deterrence else None
    shown: dict[str, Any] = {"stopped": job.stop.is_set(), "seed": seed}
    if ended.plan is None:
        return JobOutcome("no_plan", shown)
    new, before = draft.with_plan(ended.plan), job.draft
    if request.replans:
        return JobOutcome("planned", shown | {"changes": _changes(before, new)})
    verdict = Review(before.instance, before.plan, before.month).verdict
    loss = verdict.objective - (ended.plan.objective or 0)
    if not (before.plan.tours and verdict.legal and loss > 0):
        return JobOutcome("planned", shown)
    earlier = before.with_plan(before.plan.model_copy(update={"bound": new.plan.bound}))
    return JobOutcome("worse", shown | {"loss": loss}, [(N_("Keep the earlier plan"), earlier)])


def _changes(old: Draft, new: Draft) -> list[tuple[str, ...]]:
    """Everybody's days that differ: who, when, the old duty and the new one."""
    changes = plan_changes(old.plan, new.plan, new.month).days
    people = new.month.inspectors
    return [
        (full_name(people[each.inspector]), day_text(each.date), *each.texts)
        for each in changes
        if each.inspector in people
    ]


def _explained(job: DeskJob, explanation: Explanation, reason: str | None) -> JobOutcome:
    draft = job.draft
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


def _way(way: Way) -> dict[str, Any]:
    return {
        "text": way.text,
        "affected": way.affected,
        "changed_tours": way.changed_tours,
        "objective_change": way.objective_change,
        "balance_changes": dict(way.balance_changes),
    }
