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
from cp_tep.planning.entries import Entries, InstanceEntry, amended, entries_of, without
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
            if not (shares := _shares(instance, None)):
                break
            values = _giving_way(instance, shares) if proof else dict.fromkeys(shares)
            eased = amended(instance, values)
        instance = eased
    return instance, "infeasible" if answer.refutation else "unknown"


def _eased_for(instance: Instance, group: str) -> tuple[Instance, bool]:
    """The month with shares eased for that group, and whether it has no plan even without them."""
    given, members = instance, Month(instance).members
    linked = {each.id for name in linked_groups(instance, [group]) for each in members[name]}
    for people in (*({each.id} for each in members[group]), linked):
        while _is_refuted(instance, people):
            shares = _shares(instance, people)
            burdens = without(shares, lambda entry: entry.field == _RESERVE)
            if _is_refuted(amended(instance, dict.fromkeys(burdens)), people):
                shares = without(shares, burdens.__contains__)  # They are not the cause.
            if not (values := _giving_way(instance, shares)):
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


def _is_refuted(instance: Instance, people: Set[str]) -> bool:
    return bool(_answer(instance, people, tuning.QUESTION_SECONDS).refutation)


def _shares(instance: Instance, people: Set[str] | None) -> dict[InstanceEntry, Any]:
    shares = without(entries_of(instance), lambda entry: not entry.is_fair_share)
    return without(shares, lambda entry: people is not None and entry.owner not in people)


def _giving_way(instance: Instance, shares: Entries) -> dict[InstanceEntry, Any]:
    """New values for one kind of the shares. A reserve of hours gives way step by step."""
    first = min((entry.field for entry in shares), key=_GIVING_WAY.index, default=None)
    values: dict[InstanceEntry, Any] = {entry: None for entry in shares if entry.field == first}
    staff = {each.id: each for each in instance.inspectors}
    for entry in values if first == _RESERVE else ():
        lower = round(shares[entry] - _RESERVE_STEP_HOURS, 2)
        if lower > own_limit(instance, staff[entry.owner], _RESERVE):
            values[entry] = lower
    return values
