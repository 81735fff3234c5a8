"""What the threads of one search share, beyond the run's best plan and bound."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

from cp_tep.solver.params import SearchParams
from cp_tep.solver.run import Run
from heuristics.dual import LagrangianDual
from heuristics.params import Stage
from heuristics.parts import Parts
from heuristics.pool import TourPool
from heuristics.problem import Ints
from heuristics.scales import Scales

_Memory = TypeVar("_Memory")


class SearchState:
    """The multipliers, the tour pool, and whatever operators remember between their turns."""

    def __init__(self, run: Run, params: SearchParams) -> None:
        self.scales = Scales.of(run.problem, params.scales)
        self.dual = LagrangianDual(run.problem, self.scales, params.dual)
        self.stepping = threading.RLock()
        """Held by the team that steps the multipliers."""
        self.pool, self.parts = TourPool(run.problem), Parts(run.problem)
        self.round_work = math.inf
        """Of one roster DP for every group, as the cheapest subgradient step tells."""
        self.timed_stage: Stage | None = None
        self.stage_time = self.step_time = 0.0
        """What that stage may take of the budget, and what its last step took."""
        self.stages_used = 0
        """How many stages were done when the whole plan last had a descent."""
        self.zones_sought = False
        self.zones: Ints | None = None
        """[S] better zones than the problem's, with which the search is to begin anew."""
        self._memories: dict[Hashable, Any] = {}

    def memory(self, make: Callable[..., _Memory], *arguments: Hashable) -> _Memory:
        """`make(*arguments)`, which is made once in this search."""
        if (key := (make, *arguments)) not in self._memories:
            self._memories.setdefault(key, make(*arguments))
        return cast(_Memory, self._memories[key])
