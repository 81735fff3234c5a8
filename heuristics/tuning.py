"""The tuned numbers of the heuristics. Amounts of money are shares of a good control's worth."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

EFFORT_A_WORK_UNIT = 2e8
"""Table cells that the kernels visit in about a second."""

FOLDED_NODES_A_DAY = 120
"""Past this size of an automaton, the DP is faster with a resource left to its labels."""
PRODUCT_NODES_A_DAY = 1000
"""Folding a resource in is given up at this size, before the product is minimised."""

WIDEST_BEAM = 4096
FIRST_BEAMS = (16, 256, WIDEST_BEAM)
"""Tried in turn for a group that has no legal roster yet."""

PENALTY_WORTH = 0.2
"""A control is worth about this share of the most that it can save in penalties."""
ROW_WEIGHT = 0.3
"""How far a shared row's multiplier moves for a control or duty of excess, against a point's. It
is divided by the number of sections or groups that load the row."""
RESOURCE_WEIGHT = 0.5
CUT_WEIGHT = 0.1
"""Scales the penalty of a redundant row in a descent."""
JUMP = 1.5
"""In duties: see `Lagrangian.jump`. It is given to the hard rows that duties load."""
MOVER_FEE = 3.0
"""See `Schedule.fee`."""


@dataclass(frozen=True)
class Stage:
    """A stage of the volume algorithm. It ends when its step has shrunk to `last_step`."""

    width: int
    """Of the beam. With 0, resources are priced instead of kept."""
    first_step: float
    last_step: float
    growth: float
    """Of the step, after a better bound in the expected direction."""
    shrinkage: float
    """After no better bound."""
    blend: tuple[float, float]
    """The least and the most that a new subgradient counts in the direction."""
    roaming: int
    """Steps at the start that are taken even if they raise the bound. Without them, prices that
    were polished early stay stuck short of a long, shallow descent."""


STAGES = (
    Stage(0, 0.2, 2e-3, 1.2, 0.89, (0.03, 0.3), roaming=0),
    Stage(512, 0.02, 4e-4, 1.1, 0.94, (0.03, 0.3), roaming=10),
    Stage(1024, 0.02, 1e-4, 1.1, 0.975, (0.01, 0.1), roaming=40),
)
WORTHWHILE_GAIN = 2e-3
"""For each group, from one more pass through the last stage."""
LARGEST_STEP = 1e9

OVERTIME = 2.0
"""While rows are exceeded, a descent goes on for up to this many times its rounds."""
HASTY_ROUNDS = 40
"""A hasty one gets that many more at its last penalty parameter; few groups take part by then."""
FEWEST_ROUNDS = 3


@dataclass(frozen=True)
class Pace:
    """How one descent runs. The penalty parameter and the step grow geometrically."""

    rounds: int
    parameter: tuple[float, float]
    """In the first round and after `rounds`."""
    step: tuple[float, float]
    earliest_end: float
    """As a share of `rounds`."""
    hasty: bool = False
    width: int = 16
    tries: int = 3
    short_days: int = 8
    short_share: float = 0.75
    day_by_day_share: float = 0.5

    @property
    def most_rounds(self) -> int:
        return round(self.rounds * OVERTIME) + self.hasty * HASTY_ROUNDS

    def within(self, rounds: float) -> Pace:
        """This pace, hurried if only that many rounds can be afforded."""
        if rounds >= self.rounds:
            return self
        return replace(self, rounds=max(FEWEST_ROUNDS, round(rounds)), hasty=True)


STEADY = Pace(rounds=150, parameter=(0.01, 0.5), step=(0.002, 0.014), earliest_end=0.5)


def varied(rng: np.random.Generator) -> Pace:
    """Around `STEADY`, so that descents from one plan end on different tours."""
    length, softness, speed = np.exp(rng.uniform(-1, 1, 3) * np.log([2.0, 3.0, 2.0]))
    return replace(
        STEADY,
        rounds=round(STEADY.rounds * length),
        parameter=(STEADY.parameter[0] * softness, STEADY.parameter[1]),
        step=(STEADY.step[0] * speed, STEADY.step[1] * speed),
    )


def first_plan(attempt: int) -> Pace:
    """Quick at first, and more patient with each attempt that failed."""
    rounds = min(20 * attempt, 200)
    return Pace(rounds, parameter=(0.05, 2.0), step=(0.01, 0.1), earliest_end=0, tries=4)


MOVE_SHARES = (0.25, 0.35)
"""See `Annealing.shares`."""

SHORTEST_PART = 5
"""In days."""
POOLED_TOURS_A_DAY = 12
"""Kept for each group and day, on average."""
