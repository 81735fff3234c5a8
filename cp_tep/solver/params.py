"""The one object that configures a search. `pipeline.default_params` makes the tuned one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

from cp_tep.solver.loop import Operator
from heuristics.crews.solver import PairParams
from heuristics.params import (
    NARROW_BEAM,
    WIDEST_BEAM,
    AnnealingParams,
    DualParams,
    PenaltySchedule,
    ScaleParams,
)

if TYPE_CHECKING:
    from cp_tep.solver.team import SearchTeam

Kind = TypeVar("Kind", bound="Operator[SearchTeam]")


@dataclass(frozen=True)
class ListParams:
    """How many tours CP-SAT gets to choose from. The number adapts to how long it takes."""

    first_size: int = 800
    seconds: float = 1.5
    """For one model."""
    quick: float = seconds
    """The list grows after a full one that was solved within this time."""
    growth: float = 1.15
    shrinkage: float = 0.75
    """After CP-SAT has run out of time."""


@dataclass(frozen=True)
class SearchParams:
    """The operators, each with its own parameters, and what all of them share.

    Here and in the operators, seconds stand for units of work in a run with a work limit.
    """

    opening: tuple[Operator[SearchTeam], ...] = ()
    """Each that applies is run once, in this order, by all threads as one team."""
    operators: tuple[Operator[SearchTeam], ...] = ()
    """Then each thread runs the loop over these, as a team of its own."""
    dual: DualParams = DualParams()
    scales: ScaleParams = ScaleParams()
    pairs: PairParams = PairParams()
    polishing: PenaltySchedule = PenaltySchedule(1, (1e3, 1e3), (1e-9, 1e-9), earliest_end=0)
    """It follows each descent, with every row as hard as it really is."""
    polishing_share: float = 0.02
    """Its rounds, as a share of the descent's."""
    annealing: AnnealingParams | None = AnnealingParams()
    first_beams: tuple[int, ...] = (NARROW_BEAM, 128, 512, WIDEST_BEAM)
    """Tried in turn for a group that has no legal roster yet."""
    large_month: int = 64
    """From that many groups on, the threads of a team share a descent."""
    groups_a_batch: int = 12
    """Threads take the groups in batches. For fewer, a thread does not pay."""
    batches_a_thread: int = 8
    """For each thread after the first, so that all end at about the same time."""

    def without(self, *kinds: type) -> SearchParams:
        """The same search with the operators of these classes left out."""
        opening, operators = (
            tuple(each for each in listed if not isinstance(each, kinds))
            for listed in (self.opening, self.operators)
        )
        return replace(self, opening=opening, operators=operators)

    def changed(self, kind: type[Kind], change: Callable[[Kind], Kind]) -> SearchParams:
        """The same search with that `change` to the loop's operators of one class."""
        operators = (change(each) if isinstance(each, kind) else each for each in self.operators)
        return replace(self, operators=tuple(operators))
