"""What branching would add to the Lagrangian bound of months with fixed crews.

    python bench/branching.py [--data FOLDER] [--months NAME ...] [--nodes N] [--write]

The search is best first, from the converged multipliers. A node branches on whether a group has a
duty type on a day, where its recent rosters are closest to half and half. Beside it, the root is
stepped on for as many steps as all nodes take.
"""

from __future__ import annotations

import argparse
import math
import time
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import numpy as np
from page import published, seconds, table
from speed import fine, read_month

from cp_tep.runtime.budget import Budget
from cp_tep.solver.pipeline import default_params
from cp_tep.solver.run import Run, Settings
from cp_tep.solver.team import SearchTeam

STEPS_A_NODE = 200
FORCE = 20
"""A duty is forced by paying it this many good controls, which come off the bound again."""
Choices = dict[tuple[int, int, int], bool]


def node(team: SearchTeam, choices: Choices, steps: int) -> tuple[float, tuple[int, int, int]]:
    """The bound under these choices, and the group, day and duty type to branch on next."""
    dual = deepcopy(team.state.dual, {id(team.problem): team.problem})
    dual.stage = replace(dual.stage, steps=steps + 1)
    dual.snapshot = dual.snapshot._replace(value=math.inf)
    bonus = np.zeros(team.problem.shape)
    for duty, taken in choices.items():
        bonus[duty] = FORCE * team.state.scales.worth if taken else -math.inf
    paid = bonus.clip(0).sum(axis=(1, 2))

    def oracle(*given, duty_value, profit):
        return team.best_rosters(*given, duty_value=duty_value + bonus, profit=profit) - paid

    for _ in range(steps):
        dual.step(oracle)
    types = np.arange(bonus.shape[2])
    share = np.mean([each.duty_type[..., None] == types for each in dual.recent], axis=0)
    return dual.snapshot.value, np.unravel_index(np.abs(share - 0.5).argmin(), share.shape)


def row(name: str, data: Path | None, nodes: int) -> list[str]:
    run = Run(read_month(name, data), Budget(), Settings(seed=0))
    team = SearchTeam.start(run, default_params(run.problem))
    while not team.state.dual.converged:
        team.step_dual()
    root, began = team.state.dual.snapshot.value, time.process_time()
    leaves = [(root, node(team, {}, STEPS_A_NODE)[1], {})]
    for _ in range(nodes // 2):
        leaves.sort(key=lambda leaf: leaf[0])
        above, duty, choices = leaves.pop()
        for child in (choices | {duty: True}, choices | {duty: False}):
            bound, following = node(team, child, STEPS_A_NODE)
            leaves.append((min(bound, above), following, child))
    took, branched = time.process_time() - began, max(leaf[0] for leaf in leaves)
    stepped = min(root, node(team, {}, nodes * STEPS_A_NODE)[0])
    return [f"`{name}`", seconds(took), fine(1 - branched / root), fine(1 - stepped / root)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    add = parser.add_argument
    add("--data", type=Path, metavar="FOLDER", help="outside months")
    add("--months", nargs="+", default=["staff"], metavar="NAME")
    add("--nodes", type=int, default=30, metavar="N")
    add("--write", action="store_true", help="put the table into the manual")
    arguments = parser.parse_args()
    with published("branching", arguments.write):
        print(f"By how much the bound falls, with {arguments.nodes} nodes:\n")
        rows = [row(name, arguments.data, arguments.nodes) for name in arguments.months]
        table(["month", "processor time", "by branching", "by as many steps at the root"], rows)


if __name__ == "__main__":
    main()
