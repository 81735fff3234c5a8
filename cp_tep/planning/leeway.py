"""How strict each limit could be with a given plan still keeping it, by the checker alone."""

from __future__ import annotations

from typing import Any

from cp_tep.checker import check
from cp_tep.model import Instance, Plan
from cp_tep.planning.entries import Entries, InstanceEntry, amended, with_only


class Leeway:
    """What the plan breaks even without any entry, such as a rest rule, is passed over."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        # Without deterrence a check is far quicker, and no rule depends on it.
        self._bare = with_only(instance, {}).model_copy(update={"deterrence": None})
        self._plan = plan
        self._broken = len(check(self._bare, plan).violations)

    def keeps(self, entries: Entries) -> bool:
        """Whether the plan keeps these limits."""
        return len(check(amended(self._bare, entries), self._plan).violations) <= self._broken

    def reached(self, entry: InstanceEntry, missed: int) -> int:
        """The strictest level of a limit that the plan keeps, which is looser than `missed`."""

        def is_kept(level: int) -> bool:
            return self.keeps({entry: entry.scale.value(level)})

        step = 1
        while not is_kept(missed - step):
            missed, step = missed - step, 8 * step
        kept = missed - step
        while missed - kept > 1:
            middle = (kept + missed) // 2
            kept, missed = (middle, missed) if is_kept(middle) else (kept, middle)
        return kept

    def loosened(self, limits: Entries) -> dict[InstanceEntry, Any]:
        """Those of the limits that the plan misses, with the values that it reaches."""
        if self.keeps(limits):
            return {}
        items, half = list(limits.items()), len(limits) // 2
        if half:
            return self.loosened(dict(items[:half])) | self.loosened(dict(items[half:]))
        [(entry, value)] = items
        return {entry: entry.scale.value(self.reached(entry, entry.scale.level(value)))}
