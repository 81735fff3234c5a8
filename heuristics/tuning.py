"""Every tuned number of the heuristic. Amounts of money are shares of a good control's profit."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Pace:
    """How one negotiation runs. Stiffness and step grow geometrically from round to round."""

    rounds: int
    stiffness: tuple[float, float]
    """In the first round and after `rounds`; it goes on growing while rows are exceeded."""
    step: tuple[float, float]
    overtime: float = 2.0
    """Give up after this many times `rounds`."""
    earliest_end: float = 0.5
    width: int = 16
    tries: int = 2
    short_days: int = 8
    short_share: float = 0.75
    cautious_share: float = 0.5
    quota_weight: float = 0.3
    visit_weight: float = 0.03
    mix_weight: float = 0.03


@dataclass(frozen=True)
class Volume:
    """The volume algorithm."""

    first_step: float = 0.1
    growth: float = 1.1
    shrinkage: float = 0.66
    patience: int = 20
    """Steps without a better bound before the step shrinks."""
    blend: tuple[float, float] = (0.01, 0.1)
    """The least and the most that a new subgradient counts in the direction."""
    quota_weight: float = 0.1
    mix_weight: float = 0.02
    cap_weight: float = 0.1
    window: int = 100
    priced_progress: float = 2e-4
    """Keep the caps exactly once a window of steps lowers the bound by less than this share."""
    final_progress: float = 1e-5
    """And stop once it does by less than this."""
    restart: float = 4.0
    width: int = 1024


WIDEST_BEAM = 4096
EFFORT_A_WORK_UNIT = 2e8
"""Table cells that the kernels visit in about a second."""

FIRST_BEAMS = (16, 256, WIDEST_BEAM)


def first_plan(attempt: int) -> Pace:
    return Pace(
        rounds=min(20 * attempt, 200),
        stiffness=(0.05, 2.0),
        step=(0.01, 0.1),
        earliest_end=0,
        tries=4,
    )


IMPROVING = Pace(rounds=150, stiffness=(0.01, 0.5), step=(0.002, 0.014))
VOLUME = Volume()
SHORTEST_PART = 5
