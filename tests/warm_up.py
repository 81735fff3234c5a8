"""Compile both solvers' kernels side by side, so that the tests' processes find them cached."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cp_tep
from cp_tep import transit

INSTANCES = Path(__file__).parents[1] / "instances"


def toll():
    cp_tep.solve(cp_tep.read_instance(INSTANCES / "small.json"), work_limit=0.2)


def buses():
    week, _ = transit.import_week(INSTANCES / "transit" / "feed", "2027-03-01")
    transit.solve(week, work_limit=0.2)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for compiling in [pool.submit(toll), pool.submit(buses)]:
            compiling.result()
