"""The least change to the entries that gives them a plan."""

from __future__ import annotations

from typing import Any

from cp_tep.model import Plan
from cp_tep.planning.explain import pacing, wording
from cp_tep.planning.explain.conflicts import Remedy
from cp_tep.planning.explain.entries import Entries, Entry, without
from cp_tep.planning.explain.extremes import strictest
from cp_tep.planning.explain.probes import Prober
from cp_tep.planning.explain.ratchet import Ratchet


def single_changes(prober: Prober, entries: Entries, candidates: dict[Entry, Plan]) -> list[Remedy]:
    """Changes to one of `candidates`, each with a plan to start from, that are enough alone."""
    remedies = []
    for entry, start in list(candidates.items())[: pacing.MOST_REMEDIES]:
        if plan := prober.briefly().ask(without(entries, entry.__eq__), start).plan:
            remedies.append(least_change(prober, entry, entries, plan))
    return remedies


def joint_change(prober: Prober, entries: Entries) -> list[Remedy]:
    """All the limits that a relaxed plan misses, lowered to what it reaches; if one is found."""
    ratchet = Ratchet(prober.run.instance, entries)
    ratchet.status = "infeasible"
    ratchet.lessen(prober)
    if ratchet.plan is None:
        return []
    lowered = ratchet.lowered(ratchet.plan).items()
    values = {e: e.scale.value(e.scale.level(value)) for e, value in lowered if e.scale}
    return [Remedy(values, wording.remedy_text(entries, values), ratchet.least)]


def least_change(prober: Prober, entry: Entry, entries: Entries, plan: Plan) -> Remedy:
    """The least change to `entry` with which `entries` have a plan. `plan` keeps the others."""
    value: Any = None
    least = True
    if entry.scale:
        limit = strictest(prober, entry, entries, plan)
        value, least = limit.value, limit.proven
    elif not entry.pin:
        added = _fewest_additions(prober, entry, entries, plan)
        value, least = (*entries[entry], *added), len(added) == 1
    return Remedy({entry: value}, wording.remedy_text(entries, {entry: value}), least)


def _fewest_additions(prober: Prober, entry: Entry, entries: Entries, plan: Plan) -> list[str]:
    """What a list of duty types, sections or weekdays has to allow as well."""
    used = dict.fromkeys(entry.reached(prober.schedule(plan)))
    added = [name for name in used if name not in entries[entry]]
    for name in list(added):
        fewer = [other for other in added if other != name]
        if fewer and prober.briefly().ask({**entries, entry: (*entries[entry], *fewer)}).plan:
            added = fewer
    return added
