"""Finding sections whose quotas take more visits together than the multipliers can see.

In: the groups' best rosters at recent multipliers, whose mean is close to the LP's solution. Out:
zones, for which the compiler then states the cut

    visits to the zone >= the sum of its quotas / the most controls of a tour, rounded up

Three remote sections with quotas of five need eight tours of two controls, where the LP drives
seven and a half. These are the odd sets of Edmonds (1965, "Maximum matching and a polyhedron with
0,1-vertices"). Candidates are grown by joining sections along the moves that tours make most often.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from cp_tep.compiler import Compiled, Entry
from cp_tep.compiler.coverage import open_quotas
from cp_tep.solver.loop import URGENT, Operator
from cp_tep.solver.team import SearchTeam
from heuristics.dual import LagrangianDual
from heuristics.problem import NO_SECTION, Ints, Part
from heuristics.tourlist import ROUTE, tours_of


@dataclass(frozen=True)
class ZoneCuts(Operator[SearchTeam]):
    """Look for better zones once. If there are any, the search ends and begins anew with them."""

    exclusive: ClassVar[bool] = True
    after_stages: int = 2
    least_gain: float = 0.15
    """In good controls: how far the cut of a zone must be expected to lower the bound."""

    def share(self, team: SearchTeam) -> float:
        state, quotas_are_hard = team.state, team.run.settings.goal is None
        due = state.dual.stages_done >= self.after_stages and not state.zones_sought
        return URGENT if due and quotas_are_hard else 0

    def run(self, team: SearchTeam) -> None:
        state = team.state
        state.zones_sought, gain = True, self.least_gain * state.scales.worth
        state.zones = better_zones(team.run.compiled, state.dual, gain)


def better_zones(compiled: Compiled, dual: LagrangianDual, least_gain: float) -> Ints | None:
    """[S] the problem's zones, joined wherever the cut may lower the bound by `least_gain`.

    It is None if that is nowhere. All quotas must be hard.
    """
    problem, sections = compiled.problem, compiled.timetable.month.instance.sections
    lists = [tours_of(each, Part.whole(problem))[:, ROUTE] for each in dual.recent.copy()]
    routes, most, paid = np.vstack(lists), problem.controls, compiled.entry_prices(dual.price)
    quota = open_quotas(compiled.controls)
    # A control above the quota loses this much.
    loss = np.array([paid.get(Entry("min_controls", each.id), 0.0) for each in sections])
    moves = np.stack([routes[:, :-1], routes[:, 1:]], axis=2).reshape(-1, 2)
    moves = moves[(moves != NO_SECTION).all(axis=1) & (loss[moves] > 0).all(axis=1)]
    moves, count = np.unique(np.sort(moves), axis=0, return_counts=True)

    zones, grown = problem.network.zone.copy(), problem.network.zone.copy()
    for one, other in moves[np.argsort(-count, kind="stable")]:
        if grown[one] != grown[other]:
            inside = np.isin(grown, grown[[one, other]])
            grown[inside] = inside.argmax()
            controls = inside[routes] & (routes != NO_SECTION)
            visits = (np.diff(controls.astype(int), prepend=0) > 0).sum() / len(lists)
            missing = np.ceil(quota[inside].sum() / most) - visits
            gain = missing * most * loss[inside].min()
            if quota[inside].sum() % most and gain > least_gain:
                zones[inside] = inside.argmax()
    return zones if (zones != problem.network.zone).any() else None
