"""A legal month should be followed by a possible one.

A fair share, or a balance that closed near its minimum, can leave a group without any legal roster.
The solver tries each group of the new month alone. Where one is proven to have no roster, its
shares give way first, and then its minimum balances, each as little as will do.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any

from cp_tep.checker import check
from cp_tep.model import Inspector, Instance, Plan
from cp_tep.planning.entries import InstanceEntry, amended, entries_of, with_only, without
from cp_tep.planning.oracle import Oracle, part_of
from cp_tep.runtime.budget import Budget
from cp_tep.solver.run import Run, Settings

_WORK = 20.0
"""For the whole month. It is work and not time, so that the same input gives the same month."""
_BALANCE_WEIGHT = 100


def eased(instance: Instance, sharing: Collection[str]) -> Instance:
    """`instance` with the limits eased that rule out a group. `sharing` have fair shares."""
    own = without(entries_of(instance), lambda entry: entry.may_miss and not entry.is_personal)
    run, values = Run(instance, Budget(work=_WORK), Settings()), dict[InstanceEntry, Any]()
    for part in _parts(with_only(instance, own)):
        if not run.budget.expired() and not check(part, Plan(tours=())).legal:
            values |= _eased_values(Oracle(run, part, run.budget).briefly(), instance, sharing)
    data = amended(instance, values).to_dict()
    for inspector in data["inspectors"]:
        for each in inspector.get("carried", ()):
            if (entry := InstanceEntry(each["rule"], inspector["id"])) in values:
                each["written"] = values[entry]
    return Instance.from_dict(data)


def _parts(instance: Instance) -> Iterator[Instance]:
    seen = set[str]()
    for group in instance.groups:
        if group.id not in seen:
            part = part_of(instance, {group.id})
            seen.update(each.id for each in part.groups)
            yield part


def _eased_values(
    oracle: Oracle, whole: Instance, sharing: Collection[str]
) -> dict[InstanceEntry, Any]:
    staff = {each.id: each for each in oracle.instance.inspectors if each.weekdays}
    entries = without(entries_of(oracle.instance), lambda e: e.is_personal and e.owner not in staff)
    if not oracle.ask(entries).refutation:
        return {}
    values = {entry: value for each in staff.values() for entry, value in _unshared(whole, each)}
    entries |= values
    soft = {
        e: 1 for e in entries if e.key == "max_unsocial_hours" and e.owner in sharing and entries[e]
    }
    for entry, least in entries.items():
        # A balance that opens under its minimum is the planner's to settle.
        if entry.key == "min_balance_hours" and staff[entry.owner].account_hours >= least:
            soft[entry] = _BALANCE_WEIGHT
    answer = oracle.nearest(entries, soft, None)
    if answer.plan is None:
        return {}
    return values | {e: e.scale.eased(entries[e], miss) for e, miss in answer.misses.items()}


def _unshared(instance: Instance, inspector: Inspector) -> Iterator[tuple[InstanceEntry, Any]]:
    """The personal rules that `next` has tightened, with the values that the user set."""
    for each in inspector.carried:
        if each.written is not None:
            general = getattr(instance.rules, each.rule)
            yield InstanceEntry(each.rule, inspector.id), general if each.own is None else each.own
