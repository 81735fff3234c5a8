"""What a plan without rotations costs, as a Markdown table.

    python bench/tradeoff.py DATA [MONTH ...] [-t SECONDS]

DATA holds MONTH.json. Each month is swept over three weights; the defaults take about 2 minutes.
"""

from __future__ import annotations

import argparse
from pathlib import Path

from speed import table

from cp_tep import Progress, read_instance
from cp_tep.cli.terminal import figure, percent
from cp_tep.runtime.budget import available_cores
from cp_tep.studies.pareto import pareto

MONTHS = "hesse", "bavaria", "i2", "i4"
HEADINGS = "month", "most trucks", "rotations", "gap", "without rotations", "gap", "loss"


def row(path: Path, seconds: float) -> list[str]:
    gaps: dict[str, float | None] = {}

    def remember(weight: str, now: Progress) -> None:
        gaps[weight] = now.gap

    front = pareto(read_instance(path), weights=[0.5], time_limit=seconds, on_progress=remember)
    if not front.points:
        return [path.stem, f"no plan: {front.reason}", *"-----"]
    most, free = front.points[0], front.without_rotations
    cells = [path.stem, figure(most.profit), figure(most.rotations), percent(gaps["weight 0"])]
    if free is None:
        return [*cells, f"none; the fewest are {front.points[-1].rotations}", "-", "-"]
    return [*cells, figure(free.profit), percent(gaps["weight 1"]), percent(free.loss)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("months", nargs="*", default=MONTHS)
    parser.add_argument("-t", type=float, default=10.0, help="seconds for each weight")
    arguments = parser.parse_args()
    print(f"{arguments.t:g} s a weight on {available_cores()} cores.", end=" ")
    print("The gaps are those proven at weights 0 and 1.\n")
    table(HEADINGS, (row(arguments.data / f"{m}.json", arguments.t) for m in arguments.months))


if __name__ == "__main__":
    main()
