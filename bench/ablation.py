"""What the prices, the LNS and CP-SAT each add, as a Markdown table.

    python bench/ablation.py DATA [MONTH ...] [-t SECONDS]

Each cell is the plan's gap to the best bound in its row.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from unittest import mock

from speed import table

import cp_tep
from cp_tep.cli.terminal import percent
from cp_tep.runtime.progress import relative_gap
from heuristics.worker import Worker

MONTHS = "all-rules", "lp6", "two-areas"


def row(path: Path, seconds: float) -> list[str]:
    month, negotiate = cp_tep.read_instance(path), Worker.negotiate

    def solve(method: str) -> cp_tep.Result:
        return cp_tep.solve(month, method=method, time_limit=seconds)

    def unpriced(worker, rosters, part, price, pace):
        return negotiate(worker, rosters, part, 0 * price, pace)

    with mock.patch.object(Worker, "negotiate", unpriced):
        results = [solve("auto")]
    results = [solve("greedy"), *results, solve("lns"), solve("auto")]
    bound = min(result.bound for result in results)
    gaps = (result.plan and relative_gap(result.plan.objective, bound) for result in results)
    return [f"`{path.stem}`", *map(percent, gaps)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("months", nargs="*", default=MONTHS)
    parser.add_argument("-t", type=float, default=6.0)
    arguments = parser.parse_args()
    rows = (row(arguments.data / f"{name}.json", arguments.t) for name in arguments.months)
    table(["month", "greedy alone", "without prices", "without CP-SAT", "all (`auto`)"], rows)


if __name__ == "__main__":
    main()
