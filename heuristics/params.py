"""The parameters of the heuristics, as frozen records whose defaults are the tuned values.

Amounts of money are shares of a good control's worth (`Scales.worth`), so they suit any month.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from heuristics.moves import MoveMix
from heuristics.subgradient import Gains
from heuristics.tightening import TighteningParams

NARROW_BEAM, WIDEST_BEAM = 16, 4096
"""Labels a day in the roster DP. A workspace has room for the widest."""


@dataclass(frozen=True)
class ScaleParams:
    """How `Scales` weighs the rows of a problem against each other."""

    penalty_worth: float = 0.2
    """A control is worth about this share of the most that it can save in penalties."""
    row_weight: float = 0.3
    """How far a shared row's multiplier moves in a descent for a control or duty of excess, against
    a point's. It is divided by the number of sections or groups that load the row."""
    cut_weight: float = 0.1
    """Scales the penalty of a redundant row in a descent."""
    penalised_weight: float = 5.0
    """Scales that of a penalised row, which need not wait for other groups to make room."""
    penalised_scale: float = 3.0
    """The scale of a penalised row's multiplier is at most this many times its cost."""
    jump: float = 1.5
    """In duties: see `Lagrangian.jump`. The hard rows on duties or on minutes have one."""


@dataclass(frozen=True)
class Stage:
    """A run of subgradient steps, whose length shrinks geometrically from the first to the last."""

    width: int
    """Of the beam. With 0, resources are relaxed instead of kept."""
    average_width: int
    """The same for the running mean of the multipliers, which gives the best bounds."""
    steps: int
    first_step: float
    last_step: float
    momentum: float
    """How much the newest subgradient counts in the direction."""
    averaging: float
    """How much the newest multipliers count in their running mean."""
    time_share: float
    """The stage is truncated to fit into this share of what is left of the budget."""
    worthwhile: float = math.inf
    """It is run again if it has lowered the bound by this much for each group."""
    growth: float = 1.0
    """Of the number of steps, each time that it is run again."""
    square_gain: float = 0.05
    """This and the next two are as in `subgradient.Gains`."""
    noise: float = 0.3
    scale_growth: float = 0.5

    def gains(self, progress: float, steps: int, truncation: float = 1.0) -> Gains:
        """After that share of the stage, and `steps` in all.

        In a stage truncated to 1/n of its steps, running means forget sqrt(n) times as fast.
        """
        step = self.first_step * (self.last_step / self.first_step) ** min(progress, 1)
        mean, square, average = (
            min(1.0, max(gain * truncation**0.5, 1 / steps))
            for gain in (self.momentum, self.square_gain, self.averaging)
        )
        return Gains(step, mean, square, average, self.noise, self.scale_growth)


@dataclass(frozen=True)
class DualParams:
    """How `LagrangianDual` steps its multipliers."""

    stages: tuple[Stage, ...] = (
        Stage(0, 0, 120, 0.1, 3e-3, 0.3, 0.2, time_share=0.25),
        Stage(0, 64, 160, 0.03, 1e-3, 0.1, 0.07, time_share=0.15, worthwhile=0.25),
        Stage(512, WIDEST_BEAM, 150, 0.02, 6e-4, 0.1, 0.06, time_share=0.5, worthwhile=2e-3),
        Stage(1024, WIDEST_BEAM, 400, 0.006, 2e-4, 0.07, 0.03, 0.8, worthwhile=1e-3, growth=1.5),
    )
    narrowing: float = 3.0
    """In a stage truncated to 1/n of its steps, beams are narrower by n to this power."""
    steps_an_average: int = 20
    """How often the bound is taken at the running mean of the multipliers."""
    steps_a_resource_step: int = 3
    """How often the multipliers of resources that are kept exactly are stepped too."""
    link_scale: float = 0.5
    """The scale of the multipliers that link movers to their groups."""
    tracked_people: int = 10
    """With chosen crews, the bound seats that many of a depot's inspectors at most once a day."""
    crowded: float = 1.2
    """With that many tallies for each group-day that `Levels` can set, controls are scarce. The
    steps then start from the best of the `levels`, and tightening follows the first stage."""
    levels: tuple[float, ...] = (0.06, 0.12, 0.18, 0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0)
    levelled_scale: float = 0.035
    """The scale of those rows' multipliers then."""
    tightening_stage: int | None = None
    """If given, that stage (from 1) ends by adding a `Tightening`, and is run again with it."""
    tightening: TighteningParams = TighteningParams()
    recent_rosters: int = 80
    """The mean of that many stands for the LP's solution."""


@dataclass(frozen=True)
class PenaltySchedule:
    """How one descent runs. The penalty parameter and the step grow geometrically."""

    rounds: int
    penalty: tuple[float, float]
    """The penalty parameter in the first round, and after `rounds`."""
    step: tuple[float, float]
    """The same for the step of the multipliers."""
    earliest_end: float
    """As a share of `rounds`."""
    full_rounds: int | None = None
    """If given, only the groups in a conflict are stepped after that many rounds."""
    width: int = NARROW_BEAM
    """This and the next five are as in `descent.Sweeps`."""
    tries: int = 3
    short_days: int = 8
    short_share: float = 0.75
    day_by_day_share: float = 0.5
    fee: float = 15.0
    overtime: float = 2.0
    """While rows are exceeded, the descent goes on for up to this many times its rounds."""
    closing_rounds: int = 40
    """A truncated one gets that many more at its last penalty; few groups take part by then."""
    annealing: float = 1.0
    """With penalised rows or chosen crews, annealing follows for this share of its work."""

    @property
    def most_rounds(self) -> int:
        return round(self.rounds * self.overtime) + (self.closing_rounds if self.full_rounds else 0)

    def within(self, rounds: float) -> PenaltySchedule:
        """This schedule, truncated if only that many rounds can be afforded."""
        if rounds >= self.rounds:
            return self
        return replace(self, rounds=max(3, round(rounds)), full_rounds=max(1, round(0.7 * rounds)))

    def varied(self, rng: np.random.Generator) -> PenaltySchedule:
        """A random schedule near this one, so that descents end on different tours."""
        length, softness, speed = np.exp(rng.uniform(-1, 1, 3) * np.log([2, 3, 2]))
        return replace(
            self,
            rounds=round(self.rounds * length),
            penalty=(self.penalty[0] * softness, self.penalty[1]),
            step=(self.step[0] * speed, self.step[1] * speed),
        )


@dataclass(frozen=True)
class AnnealingParams:
    """The temperatures of the first move and of the last, and the mix of moves."""

    hottest: float = 0.012
    coldest: float = 0.0008
    mix: MoveMix = MoveMix()
    hope: float = 0.3
    """A move that loses more than this on its tours is not tried on its rosters."""
    time_share: float = 0.15
    """It takes at most this share of what is left of the budget."""


@dataclass(frozen=True)
class ShortlistParams:
    """How the tours that can improve a part are found."""

    stage: Stage = Stage(8, 8, 90, 0.015, 0.002, 0.15, 0.06, time_share=1)
    """For the part's own multipliers."""
    width: int = 256
    """Of the beam that tells how much the part can gain."""
    least_gain: float = 0.02
    """A part that can gain less than this gets no shortlist."""
