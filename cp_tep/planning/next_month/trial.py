"""The new month tried with the solver. Only fair shares give way to make it possible."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from cp_tep.model import Instance
from cp_tep.planning import tuning
from cp_tep.planning.entries import InstanceEntry, amended, entries_of
from cp_tep.planning.explain.conflicts import Status
from cp_tep.planning.oracle import Oracle, OracleAnswer, part_of, staff_of
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run, Settings

_GIVING_WAY = "min_balance_hours", "min_free_weekends", "max_unsocial_hours", "max_nights"


def tried(instance: Instance) -> tuple[Instance, Status]:
    """`instance` without the fair shares that leave it no plan, and whether it then has one."""
    for attempt in count():
        # It is work and not time, so that the same input gives the same month.
        run = Run(instance, Budget(work=tuning.TRIAL_WORK), Settings())
        answer = Oracle(run, instance, run.budget).ask(entries_of(instance))
        if answer.plan:
            return instance, "feasible"
        if not (shares := list(_to_give_way(instance, answer, attempt))):
            break
        instance = amended(instance, dict.fromkeys(shares))
    return instance, "infeasible" if answer.refutation else "unknown"


def _to_give_way(instance: Instance, answer: OracleAnswer, attempt: int) -> Iterator[InstanceEntry]:
    """One kind of share of the groups that the proof names. Without a proof, all shares."""
    shares = [each for each in entries_of(instance) if each.is_fair_share]
    if not answer.refutation:
        return iter(shares)
    if answer.refutation.groups and attempt < tuning.TRIALS_BY_GROUP:
        staff = staff_of(part_of(instance, set(answer.refutation.groups)))
        shares = [each for each in shares if each.owner in staff]
    first = min((each.field for each in shares), key=_GIVING_WAY.index, default=None)
    return (each for each in shares if each.field == first)
