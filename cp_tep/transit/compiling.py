"""Loading or compiling every kernel before the search, so that none is compiled on its clock."""

from __future__ import annotations

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit.duties.master import Master, fair_shares, greedy
from cp_tep.transit.duties.problem import problem_of
from cp_tep.transit.model import WEEK_FORMAT, Week
from cp_tep.transit.rosters.cut import cut_of
from cp_tep.transit.rosters.rows import row_rules_of, slots_of
from cp_tep.transit.rosters.search import RosterSearch


def load_kernels() -> None:
    """Call each kernel once, on a week of two tasks."""
    task = {"start": "08:00", "end": "09:00", "origin": "A", "destination": "A"}
    tasks = [task | {"id": name, "vehicle": name} for name in "12"]
    week = Week.model_validate(
        {"format": WEEK_FORMAT, "version": 1, "relief_points": [{"id": "A"}]}
        | {"days": [{"id": "day", "weekdays": ["mon"], "tasks": tasks}]}
        | {"roster_rules": {"weeks": 1}}
    )
    problem, random = problem_of(week, week.days[0]), np.random.default_rng(0)
    duties = greedy(problem, fair_shares(problem), Budget())
    Master.start(problem, duties, random).solve(Budget())
    rules, slots = row_rules_of(week), slots_of(week, [duties.times])
    RosterSearch(week, slots, random).annealed(len(duties), 0.001, Budget())
    cut_of(rules, slots, np.ones(len(duties), int), Budget(0), random)
