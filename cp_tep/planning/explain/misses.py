"""The plan that misses least of what may be missed: lexicographic goal programming.

For each class of `MAY_MISS` in turn, the solver minimises the sum of its misses, with the later
classes left out. The class is then held at what that plan reaches, so the plan stays legal.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal

from cp_tep.model import Plan
from cp_tep.planning import tuning
from cp_tep.planning.entries import MAY_MISS, Entries, InstanceEntry, without
from cp_tep.planning.leeway import Leeway
from cp_tep.planning.oracle import Oracle, OracleAnswer

_MANY_SUMS = ("min_week_hours", "target_min_hours", "target_max_hours")
"""One value limits each week or section, so lowering it for the worst would free the others."""


class LeastMisses:
    """`plan` keeps all other rules at every moment, so that time may run out at any."""

    def __init__(self, wanted: Entries, on_plan: Callable[[Plan], object] = bool) -> None:
        self.wanted, self._on_plan = wanted, on_plan
        self.plan: Plan | None = None
        self.status: Literal["infeasible", "unknown"] = "unknown"
        self.least = True
        self.lowered: dict[InstanceEntry, Any] = {}
        """The entries that `plan` misses, with the values that it reaches."""
        self._entries = without(wanted, lambda entry: entry.may_miss)

    def held(self) -> tuple[Entries, dict[InstanceEntry, float]]:
        """Entries under which a plan misses no more, and those of them that have to stay soft."""
        soft = {
            entry: tuning.EARLIER_MISS_WEIGHT for entry in self.lowered if entry.key in _MANY_SUMS
        }
        return self._entries | without(self.lowered, soft.__contains__), soft

    def lessen(self, oracle: Oracle, start: Plan | None = None) -> None:
        """Find `plan`. Unless `status` is known, first try for one that misses nothing."""
        if self.status == "unknown":
            answer = oracle.for_share(tuning.DECIDING_SHARE).ask(self.wanted, start)
            self.status = "infeasible" if answer.refutation else "unknown"
            if answer.plan:
                self.plan, self._entries = answer.plan, dict(self.wanted)
                return
        answer = oracle.ask(self._entries, start)
        self.plan, self.status = answer.plan, "infeasible" if answer.refutation else self.status
        for keys in MAY_MISS:
            if self.plan and (own := {e: v for e, v in self.wanted.items() if e.key in keys}):
                self._lessen_class(oracle.for_share(tuning.LESSENING_SHARE), own, self.plan)
        if self.plan and (shares := without(self.wanted, lambda entry: not entry.is_fair_share)):
            self._add_shares(oracle, shares, self.plan)

    def _add_shares(self, oracle: Oracle, shares: dict[InstanceEntry, Any], plan: Plan) -> None:
        """Fair shares come last. They are kept together, or else as far as the plan keeps them."""
        held, soft = self.held()
        answer = OracleAnswer() if soft else oracle.briefly().ask({**held, **shares}, plan)
        if answer.refutation and not self.lowered:
            self.status = "infeasible"
        self.plan, self._entries = answer.plan or plan, self._entries | shares
        self.lowered |= (missed := Leeway(oracle.instance, self.plan).loosened(shares))
        self.least &= not missed

    def _lessen_class(self, oracle: Oracle, own: dict[InstanceEntry, Any], start: Plan) -> None:
        self._on_plan(start)
        held, soft = self.held()
        # Most classes can be kept whole, which is far quicker to find under hard limits.
        answer = OracleAnswer() if soft else oracle.briefly().ask({**held, **own}, start)
        if answer.refutation:
            self.status = "infeasible"
        if answer.plan is None:
            answer = oracle.nearest({**held, **own}, soft | dict.fromkeys(own, 1), start)
            self.least &= answer.proven
        if answer.least_miss > 0:
            self.status = "infeasible"
        if answer.plan is None:
            return
        self.plan, self._entries = answer.plan, self._entries | own
        self.lowered = without(self.lowered, soft.__contains__)
        for entry, miss in answer.misses.items():
            scale, wanted = entry.scale, self.wanted[entry]
            if entry.unit == "share":  # It is missed by duties, but stated as a ratio.
                level = oracle.reached(answer.plan, entry, scale.level(wanted))
                self.lowered[entry] = scale.value(level)
            else:
                self.lowered[entry] = scale.eased(wanted, miss)
