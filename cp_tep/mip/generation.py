"""Column generation on tours and arcs. It runs in a child process."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cp_tep.mip import tuning
from cp_tep.mip.child import Report
from cp_tep.mip.engine import solve_lp
from cp_tep.mip.pricing import Pricer
from cp_tep.mip.program import Program
from cp_tep.mip.reports import Bound, Figures, root_lp
from heuristics.problem import Flags, Floats
from heuristics.tourlist import DAY, DUTY_TYPE


class Generated(NamedTuple):
    columns: Flags  # [columns] those of the restricted LP
    merit: Floats  # [columns] the last reduced costs


@dataclass(frozen=True)
class ColumnGeneration:
    """Artificial columns keep the restricted LP feasible. `deadline` is a `time.time()` reading."""

    pricer: Pricer
    deadline: float = math.inf

    def __call__(self, report: Report, _folder: Path) -> Generated:
        """Report bounds for the whole program, and its LP's value if that is reached."""
        started, pricer, program = time.monotonic(), self.pricer, self.pricer.program
        generated, merit, rounds = _first_columns(program), program.value, 0
        unit, days = max(1.0, np.abs(merit).max()), program.columns["duty"].keys[-1, DAY] + 1
        while True:
            master = program.restricted(np.flatnonzero(generated))
            penalty = tuning.PENALTY_A_DAY * unit * days
            if (lp := solve_lp(master.with_artificials(penalty), self.deadline)) is None:
                return Generated(generated, merit)
            merit, rounds = pricer.reduced_costs(lp.duals), rounds + 1
            report(Bound(pricer.bound(lp.duals, merit)))
            report(Figures({"pricing_rounds": rounds}))
            gaining = np.flatnonzero((merit > tuning.REDUCED_COST_TOLERANCE * unit) & ~generated)
            if not len(gaining):
                real, artificial = np.split(lp.point, [len(master.value)])
                if artificial.sum() < tuning.FEASIBILITY_TOLERANCE:
                    report(root_lp(float(master.value @ real), started))
                return Generated(generated, merit)
            generated[pricer.best(gaining, merit, tuning.COLUMNS_A_CHOICE)] = True


def _first_columns(program: Program) -> Flags:
    """All duties and steps, no tour, and the arcs that are no change of duty type."""
    first, arcs = np.ones(len(program.value), bool), program.columns["arc"]
    free, ends = program.columns["duty"].keys[:, DUTY_TYPE].max(), arcs.keys[:, 2:]
    first[program.columns["tour"].span] = False
    first[arcs.span] = (ends[:, 0] == ends[:, 1]) | (ends == free).any(axis=1)
    return first
