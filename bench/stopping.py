"""How long each command takes to end after Ctrl-C or SIGTERM, as a Markdown table.

    python bench/stopping.py

Each command is started once for each moment, and gets the two signals in turn. It fails the
benchmark if it prints a traceback, leaves a process or a draft, or loses a plan that it has shown.
"""

from __future__ import annotations

import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

import psutil
from page import seconds, table
from runs import CP_TEP
from speed import LARGEST

import cp_tep
from cp_tep import transit
from cp_tep.solver.methods import METHODS

COLD = "NUMBA_CACHE_DIR=out "
CASES = {
    "the first run, compiling": ([COLD + "solve region.json -o out/plan.json"], (2, 6)),
    "a region, all eight methods": (
        [f"solve region.json --method {method} -o out/plan.json" for method in METHODS],
        (0.4, 1, 3, 8),
    ),
    "`germany` from a workbook": (["solve germany.xlsx -o out/plan.json"], (1, 3, 8, 20)),
    "the largest month": (["solve largest.json -t 600 -o out/plan.json"], (10, 25, 60)),
    "`verify`, `--write-model`": (
        [
            "verify region.json region.plan.json -o out/better.json",
            "solve germany.xlsx --write-model out/model.mps -o out/plan.json",
        ],
        (2, 8),
    ),
    "several regions, `pareto`, `bench`": (
        [
            "solve region.json germany.xlsx -o out",
            "pareto region.json -o out",
            "bench region.json -o out",
        ],
        (1, 8),
    ),
    "`transit solve`": (["transit solve town.json -t 10 -o out/plan.json"], (0.5, 2, 5, 7)),
    "`generate`, `convert`": (
        ["generate --inspectors 2000 -o out/month.json", "convert largest.json out/month.xlsx"],
        (0.5, 1.5),
    ),
}
SIGNALS = cycle([signal.SIGINT, signal.SIGTERM])


def write_inputs() -> None:
    region = cp_tep.generate("region")
    cp_tep.write_instance(region, "region.json")
    cp_tep.write_plan(cp_tep.solve(region, method="greedy").plan, "region.plan.json")
    cp_tep.write_instance(cp_tep.generate("germany"), "germany.xlsx")
    cp_tep.write_instance(cp_tep.generate("region", **LARGEST), "largest.json")
    week, _ = transit.import_week(
        Path(__file__).parents[1] / "instances/transit/feed", "2027-03-01"
    )
    transit.write_week(week, "town.json")
    transit.solve(week, time_limit=1)


def delay(command: str, moment: float) -> float:
    """0 if the command has ended by then."""
    shutil.rmtree("out", ignore_errors=True)
    Path("out").mkdir()
    env = os.environ | ({"NUMBA_CACHE_DIR": "out"} if command.startswith(COLD) else {})
    with tempfile.TemporaryFile("w+") as log:
        words = [*CP_TEP, *command.removeprefix(COLD).split()]
        process = subprocess.Popen(words, stdout=log, stderr=log, env=env, start_new_session=True)
        time.sleep(moment)
        if process.poll() is not None:
            return 0.0
        children, sent = psutil.Process(process.pid).children(recursive=True), time.monotonic()
        # A terminal sends Ctrl-C to the whole group, and a service manager SIGTERM to the leader.
        number = next(SIGNALS)
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        process.wait()
        taken = time.monotonic() - sent
        log.seek(0)
        if found := list(faults(command, log.read(), children)):
            raise SystemExit(f"{command}, {number.name} at {moment} s: {', '.join(found)}")
    return taken


def faults(command: str, output: str, children: list[psutil.Process]) -> Iterator[str]:
    alive = psutil.wait_procs(children, timeout=1)[1]
    if any(child.status() != psutil.STATUS_ZOMBIE for child in alive):
        yield "a process is left"
    if "Traceback" in output:
        yield output
    if list(Path("out").rglob(".*.tmp")):
        yield "a draft is left"
    shown = re.search(r"objective \d", output)
    if shown and "out/plan.json" in command and not Path("out/plan.json").exists():
        yield "the plan is lost"


def row(label: str) -> list[object]:
    commands, moments = CASES[label]
    delays = [delay(command, moment) for command in commands for moment in moments]
    return [label, sum(each > 0 for each in delays), seconds(max(delays))]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        write_inputs()
        table(["command", "signals", "slowest end"], map(row, CASES))


if __name__ == "__main__":
    main()
