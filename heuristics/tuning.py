"""The tuned numbers of the heuristics. Amounts of money are shares of a good control's worth."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

EFFORT_A_WORK_UNIT = 2e8
"""Table cells that the kernels visit in about a second."""

FOLDED_NODES_A_DAY = 120
"""Past this size of an automaton, the DP is faster with a resource left to its labels."""
PRODUCT_NODES_A_DAY = 1500
"""Folding a resource in is not even tried if all pairs of nodes would be more than this."""

NARROW_BEAM, WIDEST_BEAM = 16, 4096
FIRST_BEAMS = (NARROW_BEAM, 128, 512, WIDEST_BEAM)
"""Tried in turn for a group that has no legal roster yet."""

COUNTED_RESOURCES, CELLS_TO_COUNT = 2, 2_000_000
"""Reduced costs count that many of a group's resources, each in a table of at most that size."""

PENALTY_WORTH = 0.2
"""A control is worth about this share of the most that it can save in penalties."""
ROW_WEIGHT = 0.3
"""How far a shared row's multiplier moves in a descent for a control or duty of excess, against
a point's. It is divided by the number of sections or groups that load the row."""
CUT_WEIGHT = 0.1
"""Scales the penalty of a redundant row in a descent."""
PENALISED_WEIGHT = 5.0
"""Scales that of a penalised row, which need not wait for other groups to make room."""
JUMP = 1.5
"""In duties: see `Lagrangian.jump`. It is given to the hard rows that duties load."""
MOVER_FEE = 15.0
"""See `Schedule.fee`."""


@dataclass(frozen=True)
class Stage:
    """A stage of the price steps. The step shrinks geometrically from the first to the last."""

    width: int
    """Of the beam. With 0, resources are priced instead of kept."""
    average_width: int
    """The same for the running mean of the prices, which gives the best bounds."""
    steps: int
    first_step: float
    last_step: float
    momentum: float
    """How much the newest subgradient counts in the direction."""
    averaging: float
    """How much the newest prices count in their running mean."""
    time_share: float
    """The stage is hurried to fit into this share of what is left of the budget."""
    worthwhile: float = math.inf
    """It is run again if it has lowered the bound by this much for each group."""
    growth: float = 1.0
    """Of the number of steps, each time that it is run again."""


STAGES = (
    Stage(0, 0, 120, 0.1, 3e-3, 0.3, 0.2, time_share=0.25),
    Stage(0, 64, 160, 0.03, 1e-3, 0.1, 0.07, time_share=0.15, worthwhile=0.25),
    Stage(512, WIDEST_BEAM, 150, 0.02, 6e-4, 0.1, 0.06, time_share=0.5, worthwhile=2e-3),
    Stage(1024, WIDEST_BEAM, 400, 0.006, 2e-4, 0.07, 0.03, 0.8, worthwhile=1e-3, growth=1.5),
)
RECENT_ROSTERS = 80
"""Their mean stands for the LP's solution."""
PART_STAGE = Stage(8, 8, 90, 0.015, 0.002, 0.15, 0.06, time_share=1)
"""For the prices of a part's shortlist."""
SHORTLIST_BEAM = 256
WORTH_A_SHORTLIST = 0.02
"""A part that can gain less than this gets none."""
EFFORT_TO_RANK_A_GROUP = 2e6
SQUARE_GAIN = 0.05
NOISE = 0.3
PRICE_GROWTH = 0.5
"""See `subgradient.Gains` for these three."""
FORGETTING_POWER, NARROWING_POWER = 0.5, 3.0
"""In a stage that is hurried n times, running means forget n to the first power as fast, and beams
are n to the second as narrow."""
STEPS_AN_AVERAGE = 20
"""How often the bound is taken at the running mean of the prices."""
STEPS_A_RESOURCE_STEP = 3
"""How often the prices of resources that are kept exactly are stepped too."""
LINK_SCALE = 0.5
PENALISED_SCALE = 3.0
"""The scale of a penalised row's price is at most this many times its cost."""

OVERTIME = 2.0
"""While rows are exceeded, a descent goes on for up to this many times its rounds."""
CLOSING_ROUNDS = 40
"""A hurried one gets that many more at its last penalty parameter; few groups take part by then."""
FEWEST_ROUNDS = 3
POLISHING_SHARE = 0.02
FULL_SHARE = 0.7
"""Of a hurried descent's rounds: those in which every group is stepped."""


@dataclass(frozen=True)
class Pace:
    """How one descent runs. The penalty parameter and the step grow geometrically."""

    rounds: int
    parameter: tuple[float, float]
    """In the first round and after `rounds`."""
    step: tuple[float, float]
    earliest_end: float
    """As a share of `rounds`."""
    full_rounds: int | None = None
    """If given, only the groups in a conflict are stepped after that many rounds."""
    width: int = NARROW_BEAM
    """This and the next four are as in `descent.Schedule`."""
    tries: int = 3
    short_days: int = 8
    short_share: float = 0.75
    day_by_day_share: float = 0.5
    annealing: float = 1.0
    """Where rows are penalised, annealing follows, for this share of the descent's work."""

    @property
    def most_rounds(self) -> int:
        return round(self.rounds * OVERTIME) + (CLOSING_ROUNDS if self.full_rounds else 0)

    def within(self, rounds: float) -> Pace:
        """This pace, hurried if only that many rounds can be afforded."""
        if rounds >= self.rounds:
            return self
        full = max(1, round(rounds * FULL_SHARE))
        return replace(self, rounds=max(FEWEST_ROUNDS, round(rounds)), full_rounds=full)


STEADY = Pace(rounds=150, parameter=(0.01, 0.5), step=(0.002, 0.014), earliest_end=0.5)
"""For the whole plan."""
BRISK = Pace(40, parameter=(0.01, 0.15), step=(0.007, 0.03), earliest_end=0.5, width=4, tries=2)
"""For a part. Many short descents give CP-SAT more to choose from than a few long ones."""
PATIENT = replace(BRISK, rounds=350, parameter=(0.005, 0.3), step=(0.001, 0.005), annealing=0.15)
"""For a part where rows are penalised, since their multipliers take longer to settle."""
SLOW = replace(PATIENT, rounds=600, parameter=(0.005, 0.15), step=(0.001, 0.012), earliest_end=0.7)
"""For a restart."""
BRISK_DESCENTS, PATIENT_DESCENTS = 12, 3


def polishing(pace: Pace) -> Pace:
    """What follows a descent at that `pace`: a few rounds in which every row is as it really is."""
    rounds = math.ceil(pace.rounds * POLISHING_SHARE)
    return replace(STEADY, rounds=rounds, parameter=(1e3, 1e3), step=(1e-9, 1e-9), earliest_end=0)


def for_a_part(rng: np.random.Generator, penalised: bool) -> Iterator[Pace]:
    """The descents on one part."""
    pace, count = (PATIENT, PATIENT_DESCENTS) if penalised else (BRISK, BRISK_DESCENTS)
    return (varied(pace, rng) for _ in range(count))


def varied(pace: Pace, rng: np.random.Generator) -> Pace:
    """A pace near that one, so that descents end on different tours."""
    length, softness, speed = np.exp(rng.uniform(-1, 1, 3) * np.log([2, 3, 2]))
    return replace(
        pace,
        rounds=round(pace.rounds * length),
        parameter=(pace.parameter[0] * softness, pace.parameter[1]),
        step=(pace.step[0] * speed, pace.step[1] * speed),
    )


def first_plan(attempt: int) -> Pace:
    """Quick at first, and more patient with each attempt that failed."""
    rounds = min(20 * attempt, 200)
    return Pace(
        rounds, parameter=(0.05, 2.0), step=(0.01, 0.1), earliest_end=0, tries=4, annealing=0
    )


TEMPERATURES = (0.012, 0.0008)
MOVE_SHARES = (0.25, 0.35)
"""See `Annealing.shares`."""

SHORTEST_PART = 5
"""In days."""
POOLED_TOURS_A_DAY = 12
"""Kept for each group and day, on average."""
