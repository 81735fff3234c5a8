"""The new month tried with the solver. Only fair shares give way to make it possible.

A proof that names a group is followed up for each of its members alone, and then for the group, so
that nobody else's shares are touched.
"""

from __future__ import annotations

from collections.abc import Set
from itertools import count
from typing import Any

from cp_tep.model import Instance
from cp_tep.model.month import Month
from cp_tep.planning import tuning
from cp_tep.planning.entries import InstanceEntry, amended, entries_of, without
from cp_tep.planning.explain.conflicts import Status
from cp_tep.planning.next_month.fairness import own_limit
from cp_tep.planning.oracle import Oracle, OracleAnswer, linked_groups
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run, Settings

_RESERVE = "min_balance_hours"
_GIVING_WAY = "min_free_weekends", "max_unsocial_hours", "max_nights", _RESERVE
_RESERVE_STEP_HOURS = 4


def tried(instance: Instance) -> tuple[Instance, Status]:
    """`instance` without the fair shares that leave it no plan, and whether it then has one."""
    for attempt in count():
        if (answer := _answer(instance, None, tuning.TRIAL_WORK)).plan:
            return instance, "feasible"
        eased, proof = instance, answer.refutation
        if proof and proof.groups and attempt < tuning.TRIALS_BY_GROUP:
            eased, settled = _eased_for(instance, proof.groups[0])
            if settled:
                return eased, "infeasible"
        if eased is instance:
            if not (values := _giving_way(instance, None, at_once=proof is None)):
                break
            eased = amended(instance, values)
        instance = eased
    return instance, "infeasible" if answer.refutation else "unknown"


def _eased_for(instance: Instance, group: str) -> tuple[Instance, bool]:
    """The month with shares eased for that group, and whether it has no plan even without them."""
    given, members = instance, Month(instance).members
    linked = {each.id for name in linked_groups(instance, [group]) for each in members[name]}
    for people in (*({each.id} for each in members[group]), linked):
        while _answer(instance, people, tuning.QUESTION_SECONDS).refutation:
            if not (values := _giving_way(instance, people)):
                return instance, True
            instance = amended(instance, values)
        if instance is not given:
            break
    return instance, False


def _answer(instance: Instance, people: Set[str] | None, work: float) -> OracleAnswer:
    """For all entries, or only those of some people. Work, unlike time, repeats exactly."""
    entries = entries_of(instance)
    if people is not None:
        entries = without(entries, lambda e: e.owner not in people if e.is_personal else e.may_miss)
    run = Run(instance, Budget(work=work), Settings())
    return Oracle(run, instance, run.budget).ask(entries)


def _giving_way(
    instance: Instance, people: Set[str] | None, *, at_once: bool = False
) -> dict[InstanceEntry, Any]:
    """New values for one kind of share, or for all. A reserve of hours gives way step by step."""
    shares = without(
        entries_of(instance),
        lambda entry: not entry.is_fair_share or (people is not None and entry.owner not in people),
    )
    first = min((entry.field for entry in shares), key=_GIVING_WAY.index, default=None)
    values: dict[InstanceEntry, Any] = {e: None for e in shares if at_once or e.field == first}
    if first == _RESERVE and not at_once:
        staff = {each.id: each for each in instance.inspectors}
        for entry, limit in shares.items():
            lower = round(limit - _RESERVE_STEP_HOURS, 2)
            if lower > own_limit(instance, staff[entry.owner], _RESERVE):
                values[entry] = lower
    return values
