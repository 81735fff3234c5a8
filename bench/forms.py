"""CP-SAT's global constraints against linear rows, on the models that the search really solves.

    python bench/forms.py [--data FOLDER] [--months NAME ...] [--write]

A cell is CP-SAT's deterministic time, summed over a job's models, with one kind of rule stated
globally. A model that is not finished counts with its limit, and is marked.
"""

from __future__ import annotations

import argparse
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from page import published, table
from speed import read_month

from cp_tep.cpsat import Restriction, RuleKind, solve_restricted
from cp_tep.runtime.budget import Budget
from cp_tep.solver.operators import FirstPlan, PartDescents, WholeDescent
from cp_tep.solver.proof import ranked_tours
from cp_tep.solver.refinement import Refinement
from cp_tep.solver.run import Run, Settings
from cp_tep.solver.team import SearchTeam
from heuristics.problem import Ints, Part, Rosters
from heuristics.shortlist import shortlist
from heuristics.tourlist import first_occurrences, one_tour_a_slot, tours_of

FORMS = {
    "all linear": RuleKind.NONE,
    "intervals": RuleKind.OVERLAP,
    "tables": RuleKind.TRANSITIONS,
    "automata": RuleKind.SEQUENCES,
    "all three": RuleKind.ALL,
}
OPTIONS = {"proof": {"thorough": True}, "one group": {"first_only": True}}
LIMIT, PARTS, LISTED, PROVEN = 2.0, 2, 800, 1200


def models(run: Run) -> Iterator[tuple[str, Restriction]]:
    """Some models of each job, after two stages of the multipliers and a descent."""
    team, problem = SearchTeam.start(run), run.problem
    while run.best is None:
        FirstPlan().run(team)
    while team.state.dual.stages_done < Refinement.after_stages:
        team.step_dual()
    WholeDescent().run(team)
    state, descents = team.state, PartDescents()

    def on(part: Part, tours: Ints) -> Restriction:
        tours = np.vstack([tours, tours_of(run.best.rosters, part)])
        return Restriction(problem, part, tours[first_occurrences(tours)], run.best.rosters, True)

    for group in range(PARTS):
        part = state.parts.choose(team.rng, Refinement.sizes)
        for _ in range(descents.descents):
            ended = team.descend(run.best.rosters, part, descents.schedule.varied(team.rng))
            state.pool.add(tours_of(ended, part))
        yield "recombination", on(part, state.pool.newest(part, LISTED))
        listed = run.best.rosters, part, state.dual.price, LISTED, Refinement.shortlist
        yield "refinement", on(part, shortlist(team.solver, *listed))
        part, tours = Part(np.array([group]), 0, team.whole.last), one_tour_a_slot(problem, group)
        yield "one group", Restriction(problem, part, tours, Rosters.empty(problem), False, True)
    yield "proof", on(team.whole, ranked_tours(run, state.dual.snapshot)[0][:PROVEN])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, metavar="FOLDER")
    parser.add_argument("--months", nargs="+", default=["i4", "region", "staff"], metavar="NAME")
    parser.add_argument("--write", action="store_true", help="put the table into the manual")
    arguments = parser.parse_args()
    cells: dict[str, np.ndarray] = defaultdict(lambda: np.zeros((len(FORMS), 3)))
    for name in arguments.months:
        run = Run(read_month(name, arguments.data), Budget(work=1000), Settings())
        for job, model in models(run):
            for cell, kinds in zip(cells[job], FORMS.values(), strict=True):
                budget, began, options = (
                    Budget(work=LIMIT),
                    time.process_time(),
                    OPTIONS.get(job, {}),
                )
                answer = solve_restricted(model, budget, bool, global_rules=kinds, **options)
                done = answer.finished or (answer.best and "first_only" in options)
                cell += budget.spent(), time.process_time() - began, not done
    with published("forms", arguments.write):
        table(
            ["job", *FORMS], ([job, *(shown(*cell) for cell in row)] for job, row in cells.items())
        )


def shown(work: float, seconds: float, unfinished: float) -> str:
    return f"{work:.2f} ({seconds:.1f} s){'*' * round(unfinished)}".replace("*", "\\*")


if __name__ == "__main__":
    main()
