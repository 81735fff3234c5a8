"""`explain`: the entries that leave a month without a plan, and the least change that helps."""

from __future__ import annotations

import datetime as dt
import threading
from dataclasses import replace
from itertools import groupby

from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.planning.explain import pacing, wording
from cp_tep.planning.explain.conflicts import Conflict, Explanation, Remedy
from cp_tep.planning.explain.entries import QUOTAS, SHARES, Entries, Entry, entries_of, without
from cp_tep.planning.explain.extremes import Limit, most_controls, strictest
from cp_tep.planning.explain.probes import Answer, Prober
from cp_tep.planning.explain.remedies import joint_change, least_change, single_changes
from cp_tep.planning.published import anchor_of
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
    seed: int = 0,
    workers: int | None = None,
    work_limit: float | None = None,
    on_progress: OnProgress | None = None,
    stop: threading.Event | None = None,
) -> Explanation:
    """Why `instance` has no plan, or none that keeps the `published` days before `keep_before`.

    `proof` is the `reason` of a result that found it infeasible, which is then not proven again.
    The other arguments are those of `solve`.
    """
    budget = make_budget(time_limit, work_limit, stop)
    anchor = anchor_of(instance, published, keep_before, 0) if keep_before else None
    inquiry = _Inquiry(proof)
    run = Run(instance, budget, make_settings(budget, seed, workers, anchor=anchor))
    drive(run, inquiry.conduct, on_progress)
    return inquiry.explanation


class _Inquiry:
    """`explanation` is true at every moment, so that time may run out at any."""

    def __init__(self, proof: str | None) -> None:
        self._proof = proof
        self.explanation = Explanation("unknown")

    def conduct(self, run: Run) -> None:
        run.phase = "explaining"
        whole = Prober(run, Month(run.instance), run.budget)
        entries = entries_of(run.instance)
        answer = Answer(refutation=self._proof) if self._proof else whole.ask(entries)
        if answer.plan:
            self.explanation = Explanation("feasible")
        elif answer.refutation:
            self.explanation = Explanation("infeasible")
            self._follow(whole.for_share(pacing.EXPLAINING_SHARE), entries, answer.refutation)

    def _follow(self, prober: Prober, entries: Entries, refutation: str | None) -> None:
        """Mend one conflict after another. Only the first is worth a long wait."""
        while refutation:
            earlier = self.explanation.conflicts
            conflict, mended = _conflict(*_narrowed(prober, entries, refutation))
            if conflict.remedies or not earlier:
                self.explanation = Explanation("infeasible", (*earlier, conflict))
            if not conflict.remedies:
                return
            changed = {**entries, **conflict.remedies[0].values}
            entries = {entry: value for entry, value in changed.items() if value is not None}
            if not earlier:
                prober = prober.within(max(pacing.FOLLOW_UP_SECONDS, prober.budget.spent()))
            answer = Answer() if mended else prober.ask(entries)
            self.explanation = replace(self.explanation, complete=mended or bool(answer.plan))
            refutation = answer.refutation


def _narrowed(prober: Prober, entries: Entries, refutation: str) -> tuple[Prober, Entries]:
    """One group and its entries, if the solver names it and it has no plan even alone."""
    for group in prober.month.groups:
        if f" {group} " in refutation:
            alone = replace(prober, group=group)
            own = {
                entry: value
                for entry, value in entries.items()
                if entry.group(prober.month) in (group, None) and entry.key not in QUOTAS + SHARES
            }
            if alone.briefly().ask(own).refutation:
                return alone, own
    return prober, entries


def _conflict(prober: Prober, entries: Entries) -> tuple[Conflict, bool]:
    """A conflict among `entries`, and whether its first remedy gives the whole month a plan."""
    began = prober.budget.spent()
    core, witnesses = _shrunk(prober.for_share(pacing.SHRINKING_SHARE), entries)
    minimal = len(witnesses) == len(core)
    if minimal and len(core) <= pacing.PLAIN_ENTRIES:
        prober = prober.within(max(pacing.PLAIN_SECONDS, prober.budget.spent() - began))
    if core and (first := next(iter(core))) not in witnesses:
        plan = prober.briefly().ask(without(core, first.__eq__)).plan
        witnesses = ({first: plan} if plan else {}) | witnesses
    text, limit = _told(prober.for_share(pacing.FIGURE_SHARE), core, witnesses)
    # A change that is enough for all the entries is better than one that only ends this conflict.
    several_quotas = sum(entry.key in QUOTAS for entry in core) > 1
    share = pacing.SINGLE_QUOTA_SHARE if several_quotas else 1
    remedies = single_changes(prober.for_share(share), entries, witnesses)
    if not remedies and prober.group is None and (several_quotas or not witnesses) and core:
        remedies = joint_change(prober, entries)
    mended, lead = bool(remedies) and prober.group is None, next(iter(witnesses), None)
    if lead and not remedies:
        remedies = [least_change(prober, lead, core, limit.plan if limit else witnesses[lead])]
    elif lead and limit and _goes_further(remedies[0], lead, limit):
        remedies[0] = replace(remedies[0], text=wording.because_of_others(remedies[0].text))
    return Conflict(tuple(core), text, tuple(remedies), minimal), mended


def _goes_further(remedy: Remedy, entry: Entry, limit: Limit) -> bool:
    """Whether the remedy has to give up more than the conflict's own figure suggests."""
    return remedy.least and remedy.values.get(entry) not in (None, limit.value, limit.bound)


def _told(prober: Prober, core: Entries, witnesses: dict[Entry, Plan]) -> tuple[str, Limit | None]:
    """The conflict in words; and how far its first needed entry can get, if that is the figure."""
    quotas = {entry: value for entry, value in core.items() if entry.key in QUOTAS}
    if len(quotas) > 1 and (most := most_controls(prober, core)) < sum(quotas.values()):
        return wording.quotas_text(prober.run, quotas, core, int(most)), None
    if (lead := next(iter(witnesses), None)) and wording.has_figure(lead):
        limit = strictest(prober, lead, core, witnesses[lead], for_bound=True)
        return wording.shortfall_text(prober.run, lead, core, limit), limit
    return wording.clash_text(prober.run, core), None


def _shrunk(prober: Prober, entries: Entries) -> tuple[Entries, dict[Entry, Plan]]:
    """Leave out what the refutation does not need: first key by key, then by halves.

    Also returns, for each entry that is proven to be needed, a plan that keeps all the others.
    """
    core, witnesses = dict(entries), {}
    chunks = [list(same) for _, same in groupby(entries, lambda entry: entry.key)]
    while chunks and not prober.budget.expired():
        chunk = chunks.pop()
        rest = without(core, set(chunk).__contains__)
        answer = prober.briefly().ask(rest)
        if answer.refutation:
            core = rest
        elif len(chunk) > 1:
            # Whole keys go first, since each one less makes all later questions easier.
            chunks[:0] = chunk[: len(chunk) // 2], chunk[len(chunk) // 2 :]
        elif answer.plan:
            witnesses[chunk[0]] = answer.plan
    return core, {entry: witnesses[entry] for entry in core if entry in witnesses}
