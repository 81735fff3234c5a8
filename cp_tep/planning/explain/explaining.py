"""`explain`: the entries that leave a month without a plan, and the least change that helps.

A conflict is an irreducible infeasible subset of the entries. It is found by a deletion filter
(Chinneck and Dravnieks, 1991): leave entries out, and keep them out if there is still no plan.
"""

from __future__ import annotations

import datetime as dt
import math
import threading
from dataclasses import replace
from itertools import groupby

from cp_tep.compiler import InfeasibleError
from cp_tep.model import Instance, Plan
from cp_tep.planning import tuning
from cp_tep.planning.closeness import close_to
from cp_tep.planning.entries import QUOTAS, Entries, InstanceEntry, entries_of, with_only, without
from cp_tep.planning.explain import wording
from cp_tep.planning.explain.conflicts import Conflict, Explanation
from cp_tep.planning.explain.remedies import (
    ReachableLimit,
    joint_change,
    least_change,
    single_changes,
    strictest,
)
from cp_tep.planning.explain.usual_causes import lost_pins, other_remedies
from cp_tep.planning.oracle import Oracle, OracleAnswer, part_of, staff_of
from cp_tep.runtime.progress import OnProgress
from cp_tep.solver.arguments import make_budget, make_settings
from cp_tep.solver.driver import drive
from cp_tep.solver.run import Run


def explain(
    instance: Instance,
    *,
    proof: str | None = None,
    published: Plan | None = None,
    keep_before: dt.date | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    work_limit: float | None = None,
    on_progress: OnProgress | None = None,
    stop: threading.Event | None = None,
) -> Explanation:
    """Find the entries that leave a month without a plan, and the least changes that help.

    Parameters
    ----------
    instance
        The month.
    proof
        The `reason` of a result that found it infeasible. A long proof is then not made again.
    published, keep_before
        With both, the published days before that date count as the past.
    time_limit, seed, workers, work_limit, on_progress, stop
        As in `solve`.

    Returns
    -------
    Explanation
        The month's `status`, and its `conflicts`. Each has a `text`, its `entries`, and `remedies`
        with a `text` and `apply(instance)`.

    Raises
    ------
    InputError
        If an argument is out of range, or `published` does not fit the month.
    SolverError
        If an engine fails.
    """
    budget = make_budget(time_limit, work_limit, stop)
    if keep_before:
        instance = close_to(instance, published, keep_before, 0)[0].instance
    inquiry = _Inquiry(proof)
    run = Run(instance, budget, make_settings(budget, seed or 0, workers))
    drive(run, inquiry.conduct, on_progress)
    return inquiry.explanation


class _Inquiry:
    """`explanation` is true at every moment, so that time may run out at any."""

    def __init__(self, proof: str | None) -> None:
        self._proof = InfeasibleError(proof) if proof else None
        self.explanation = Explanation("infeasible" if proof else "unknown")

    def conduct(self, run: Run) -> None:
        run.phase = "explaining"
        whole, entries = Oracle(run, run.instance, run.budget), entries_of(run.instance)
        # Even with a proof at hand, a quick one is worth having, since it may name a group.
        answer = (whole.within(tuning.QUICK_PROOF_SECONDS) if self._proof else whole).ask(entries)
        if answer.plan:
            self.explanation = Explanation("feasible")
        elif refutation := answer.refutation or self._proof:
            self.explanation = Explanation("infeasible")
            oracle = whole.for_share(tuning.EXPLAINING_SHARE)
            self._follow(oracle.for_share(tuning.ENTRIES_SHARE), entries, refutation)
            self._add_other_remedies(oracle.within(tuning.OTHER_REMEDIES_SECONDS))

    def _add_other_remedies(self, oracle: Oracle) -> None:
        """They end all conflicts at once, and are listed with the first."""
        if conflicts := self.explanation.conflicts:
            first = conflicts[0]
            first = replace(first, remedies=(*first.remedies, *other_remedies(oracle, first)))
            self.explanation = replace(self.explanation, conflicts=(first, *conflicts[1:]))

    def _follow(self, oracle: Oracle, entries: Entries, refutation: InfeasibleError | None) -> None:
        """Mend one conflict after another. Only the first is worth a long wait."""
        while refutation:
            earlier = self.explanation.conflicts
            conflict, mended = lost_pins(oracle.instance, entries), False
            if conflict is None:
                conflict, mended = _conflict(*_narrowed(oracle, entries, refutation))
            if conflict.remedies or not earlier:
                self.explanation = Explanation("infeasible", (*earlier, conflict))
            if not conflict.remedies:
                return
            changed = {**entries, **conflict.remedies[0].values}
            entries = {entry: value for entry, value in changed.items() if value is not None}
            if not earlier:
                oracle = oracle.within(max(tuning.FOLLOW_UP_SECONDS, oracle.budget.spent()))
            answer = OracleAnswer() if mended else oracle.ask(entries)
            self.explanation = replace(self.explanation, complete=mended or bool(answer.plan))
            refutation = answer.refutation


def _narrowed(oracle: Oracle, entries: Entries, proof: InfeasibleError) -> tuple[Oracle, Entries]:
    """One group and its entries, if the solver names it and it has no plan even alone."""
    if proof.groups:
        part = part_of(with_only(oracle.instance, entries), set(proof.groups[:1]))
        staff = staff_of(part)
        own = without(
            entries_of(part),
            lambda e: e.owner not in staff if e.is_personal else e.may_miss,
        )
        if (alone := replace(oracle, instance=part)).briefly().ask(own).refutation:
            return alone, own
    return oracle, entries


def _conflict(oracle: Oracle, entries: Entries) -> tuple[Conflict, bool]:
    """A conflict among `entries`, and whether its first remedy gives the whole month a plan."""
    began, is_whole = oracle.budget.spent(), oracle.instance is oracle.run.instance
    core, witnesses = _shrunk(oracle.for_share(tuning.SHRINKING_SHARE), entries)
    minimal = len(witnesses) == len(core)
    if minimal and len(core) <= tuning.PLAIN_ENTRIES:
        oracle = oracle.within(max(tuning.PLAIN_SECONDS, oracle.budget.spent() - began))
    if core and (first := next(iter(core))) not in witnesses:
        plan = oracle.briefly().ask(without(core, first.__eq__)).plan
        witnesses = ({first: plan} if plan else {}) | witnesses
    text, limit = _told(oracle.for_share(tuning.FIGURE_SHARE), core, witnesses)
    # A change that is enough for all the entries is better than one that only ends this conflict.
    several_quotas = sum(entry.key in QUOTAS for entry in core) > 1
    share = tuning.SINGLE_QUOTA_SHARE if several_quotas else 1
    remedies = single_changes(oracle.for_share(share), entries, witnesses)
    if not remedies and is_whole and (several_quotas or not witnesses) and core:
        remedies = joint_change(oracle, entries)
    mended, lead = bool(remedies) and is_whole, next(iter(witnesses), None)
    if lead and not remedies:
        remedies = [least_change(oracle, lead, core, limit.plan if limit else witnesses[lead])]
    elif lead and limit and remedies[0].values.get(lead) not in (None, limit.value, limit.bound):
        remedies[0] = wording.because_of_others(remedies[0])
    return Conflict(tuple(core), text, tuple(remedies), minimal), mended


def _told(
    oracle: Oracle, core: Entries, witnesses: dict[InstanceEntry, Plan]
) -> tuple[str, ReachableLimit | None]:
    """The conflict in words; and how far its first needed entry can get, if that is the figure."""
    if len(quotas := {entry: 1 for entry in core if entry.key in QUOTAS}) > 1:
        answer = oracle.briefly().nearest(core, quotas, None, tuning.ROUGH_GAP)
        if short := math.ceil(answer.least_miss):
            return wording.quotas_text(oracle, core, short), None
    if (lead := next(iter(witnesses), None)) and wording.claim_of(lead):
        limit = strictest(oracle, lead, core, witnesses[lead], for_bound=True)
        return wording.shortfall_text(oracle, lead, core, limit.value, limit.bound), limit
    return wording.clash_text(oracle, core), None


def _shrunk(oracle: Oracle, entries: Entries) -> tuple[Entries, dict[InstanceEntry, Plan]]:
    """Leave out what the refutation does not need: first key by key, then by halves.

    Also returns, for each entry that is proven to be needed, a plan that keeps all the others.
    """
    core, witnesses = dict(entries), {}
    chunks = [list(same) for _key, same in groupby(entries, lambda entry: entry.key)]
    while chunks and not oracle.budget.expired():
        chunk = chunks.pop()
        rest = without(core, set(chunk).__contains__)
        answer = oracle.briefly().ask(rest)
        if answer.refutation:
            core = rest
        elif len(chunk) > 1:
            # Whole keys go first, since each one less makes all later questions easier.
            chunks[:0] = chunk[: len(chunk) // 2], chunk[len(chunk) // 2 :]
        elif answer.plan:
            witnesses[chunk[0]] = answer.plan
    return core, {entry: witnesses[entry] for entry in core if entry in witnesses}
