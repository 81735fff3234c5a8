"""Questions to the solver and the checker about a month with only some of its entries."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, replace

from cp_tep import compiler
from cp_tep.checker import check
from cp_tep.compiler import Goal, InfeasibleError
from cp_tep.model import Inspector, Instance, Plan, Tour
from cp_tep.model.month import Month
from cp_tep.planning import tuning
from cp_tep.planning.entries import Entries, InstanceEntry, with_only
from cp_tep.planning.leeway import Leeway
from cp_tep.planning.runs import InnerRun
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run

_MISS_COST = 1000
"""Of missing a limit by one control, duty or tour, where nothing else counts."""


@dataclass(frozen=True)
class OracleAnswer:
    """With neither a plan nor a `refutation`, time ran out."""

    plan: Plan | None = None
    refutation: InfeasibleError | None = None
    misses: dict[InstanceEntry, float] = field(default_factory=dict)
    """By how much the plan misses each soft entry, in that entry's unit."""
    least_miss: float = 0.0
    """A lower bound on all misses together, in the entries' unit if they have only one."""
    sums: int = 1
    """How many sums may be missed, such as one for each week."""
    proven: bool = False
    """Whether no plan misses less."""


@dataclass(frozen=True)
class Oracle:
    """Answers within `budget` about `instance`, which is that of `run` or a part of it."""

    run: Run
    instance: Instance
    budget: Budget

    def within(self, amount: float) -> Oracle:
        """With at most so many seconds."""
        return replace(self, budget=self.budget.part(amount))

    def for_share(self, share: float) -> Oracle:
        """With that share of the time left."""
        return self.within(share * self.budget.remaining())

    def briefly(self) -> Oracle:
        """With the time for one question of many."""
        share = tuning.QUESTION_SHARE * self.budget.remaining()
        return self.within(max(tuning.QUESTION_SECONDS, share))

    def keeps(self, plan: Plan, entries: Entries) -> bool:
        """Whether the plan is legal if the month has only these entries."""
        return check(with_only(self.instance, entries), plan).legal

    def reached(self, plan: Plan, entry: InstanceEntry, missed: int) -> int:
        """The strictest level of a limit that the plan keeps, which is looser than `missed`."""
        return Leeway(self.instance, plan).reached(entry, missed)

    def ask(self, entries: Entries, start: Plan | None = None) -> OracleAnswer:
        """Any plan that keeps `entries`."""
        # With nothing to earn, a clear case is settled in a few steps. A close one needs prices.
        answer = self._solve(entries, start, Goal(scored=False), math.inf, self._unscored_seconds())
        if answer.plan or answer.refutation:
            return answer
        return self._solve(entries, start, Goal(), math.inf)

    def nearest(
        self,
        entries: Entries,
        soft: Mapping[InstanceEntry, float],
        start: Plan | None,
        gap: float = 0.0,
    ) -> OracleAnswer:
        """The plan that keeps `entries`, but for `soft`, whose weighted misses are least."""
        # Only misses count at first, which gives the bound. A close case needs the profit's prices.
        goal = soft_goal(soft, _MISS_COST, scored=False)
        answer = self._solve(entries, start, goal, gap, self._unscored_seconds())
        if answer.proven or answer.refutation:
            return answer

        def missed(each: OracleAnswer) -> float:
            weighted = (soft[entry] * miss for entry, miss in each.misses.items())
            return sum(weighted) if each.plan else math.inf

        # From nothing, the solver gets far at once. But it may not get back to tight limits.
        goal = soft_goal(soft, dominant_cost(self.instance))
        scored = self.for_share(2 / 3)._solve(entries, None, goal, tuning.SCORED_GAP)
        if scored.plan is None:
            scored = self._solve(entries, answer.plan or start, goal, tuning.SCORED_GAP)
        best = min(answer, scored, key=missed)
        return replace(answer, plan=best.plan, misses=best.misses, proven=missed(best) == 0)

    def _unscored_seconds(self) -> float:
        return min(self.budget.remaining(), tuning.QUESTION_SECONDS) * tuning.UNSCORED_SHARE

    def _solve(
        self,
        entries: Entries,
        start: Plan | None,
        goal: Goal,
        gap: float,
        seconds: float = math.inf,
    ) -> OracleAnswer:
        """`seconds` count from when the month is compiled."""
        if self.budget.expired():
            return OracleAnswer()
        groups = groups_of(self.instance, (e for e in entries if e.pin or e.may_miss))
        instance = part_of(with_only(self.instance, entries), groups)
        settings = replace(
            self.run.settings,
            gap=gap,
            goal=goal,
            workers=self.run.settings.workers if len(instance.groups) > 1 else 1,
            start=start and _plan_of(instance, start),
            anchor=None,
        )
        run = InnerRun(self.run, instance, self.budget, settings)
        run.prove(math.inf if goal.scored else 0)
        try:
            run.search(seconds)
        except InfeasibleError as error:
            return OracleAnswer(refutation=error)
        answer = (
            _bounded(run, goal)
            if goal.soft and not goal.scored and run.bound < 0
            else OracleAnswer()
        )
        if run.best is None:
            return answer
        missed = run.compiled.misses(run.best.rosters) if goal.soft else {}
        return replace(
            answer,
            plan=run.compiled.plan(run.best.rosters),
            misses={
                InstanceEntry(*entry): amount
                for entry, amount in missed.items()
                if entry in goal.soft
            },
            proven=run.best.objective >= run.bound,
        )


def _bounded(run: Run, goal: Goal) -> OracleAnswer:
    """What the run's bound says of the misses. The cost of each sum is rounded."""
    unit, soft = run.problem.rows.unit, goal.soft
    units = [unit[row] / scale for row, (e, scale) in run.compiled.stated.items() if e in soft]
    steps = max(0, -run.bound - len(units) / 2) / _MISS_COST
    return OracleAnswer(least_miss=float(steps * min(units)), sums=len(units))


def soft_goal(weights: Mapping[InstanceEntry, float], cost: float, *, scored: bool = True) -> Goal:
    """The goal under which missing each of these entries has its weight times `cost`."""
    return Goal({compiler.Entry(e.key, e.owner): w * cost for e, w in weights.items()}, scored)


def dominant_cost(instance: Instance) -> int:
    """A cost of a miss that outweighs a tour's profit. A far higher one would stall the search."""
    month, busiest = (
        Month(instance),
        max(instance.sections, key=lambda s: s.week_traffic * s.weight),
    )
    tours = tuple(
        Tour(
            group=instance.groups[0].id,
            date=instance.date_of(index % instance.days),
            duty_type=kind.id,
            sections=(busiest.id,) * month.shape(kind).controls,
            inspectors=tuple(each.id for each in instance.inspectors[:2]),
        )
        for index, kind in enumerate(instance.duty_types)
    )
    verdict = check(instance.model_copy(update={"targets": (), "past": None}), Plan(tours=tours))
    return max(_MISS_COST, tuning.MISS_IN_TOURS * (verdict.profit + verdict.cost) // len(tours))


def groups_of(instance: Instance, entries: Iterable[InstanceEntry]) -> set[str]:
    """The groups whose tours count towards any of the entries."""
    owners = {
        ("inspectors" if entry.is_personal else entry.table, entry.owner) for entry in entries
    }
    if any(table in ("duty_types", "targets", "other_work") for table, _owner in owners):
        return {group.id for group in instance.groups}
    staff = (each for each in instance.inspectors if ("inspectors", each.id) in owners)
    return {group for each in staff for group in _groups(each)} | {
        group.id
        for group in instance.groups
        if ("groups", group.id) in owners or any(("sections", s) in owners for s in group.sections)
    }


def linked_groups(instance: Instance, groups: Iterable[str]) -> set[str]:
    """These groups, and all that can share an inspector with them, by a move or as a guest."""
    links, groups = list(map(_groups, instance.inspectors)), set(groups)
    for depot in instance.depots if instance.crews else ():
        links.append({group.id for group in instance.groups if group.depot == depot.id})
    while linked := [each for each in links if each & groups and each - groups]:
        groups = groups.union(*linked)
    return groups


def part_of(instance: Instance, groups: set[str]) -> Instance:
    """The month of these groups and those linked to them.

    Other inspectors stay, without driving, only if the past or a fixed duty of theirs counts.
    """
    groups = linked_groups(instance, groups or {instance.groups[0].id})
    past = instance.past.tours if instance.past else ()
    drove, named = {name for tour in past for name in tour.inspectors}, {t.group for t in past}
    idle = {"group": min(groups), "moves": (), "weekdays": (), "changes": ()}
    staff = {
        each.id: each if each.group in groups else each.model_copy(update=idle)
        for each in instance.inspectors
        if each.group in groups
        or each.id in drove
        or _holds_a_section(instance, each)
        or each is instance.inspectors[0]
    }
    for name, each in staff.items():
        if apart := each.never_with:
            staff[name] = each.model_copy(update={"never_with": _among(apart, staff)})
    kept = groups | named
    closures = (c.model_copy(update={"groups": _among(c.groups, kept)}) for c in instance.closures)
    return instance.model_copy(
        update={
            "groups": tuple(group for group in instance.groups if group.id in kept),
            "inspectors": tuple(staff.values()),
            "pinned": tuple(pin for pin in instance.pinned if pin.group in groups),
            "closures": tuple(closures),
        }
    )


def staff_of(part: Instance) -> set[str]:
    """Those who drive in a part of a month."""
    return {each.id for each in part.inspectors if each.weekdays or each.changes}


def _among(names: Iterable[str], known: Container[str]) -> tuple[str, ...]:
    return tuple(name for name in names if name in known)


def _groups(inspector: Inspector) -> set[str]:
    return {inspector.group, *(move.group for move in inspector.moves)}


def _holds_a_section(instance: Instance, inspector: Inspector) -> bool:
    return any(instance.day_of(entry.last) >= -1 for entry in inspector.fixed if entry.sections)


def _plan_of(part: Instance, plan: Plan) -> Plan:
    groups, staff = {group.id for group in part.groups}, staff_of(part)
    tours = (t for t in plan.tours if t.group in groups and staff.issuperset(t.inspectors or ()))
    other_work = (each for each in plan.other_work if each.inspector in staff)
    return Plan(tours=tuple(tours), other_work=tuple(other_work))
