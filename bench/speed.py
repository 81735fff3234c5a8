"""The solver's speed targets, as Markdown tables.

    python bench/speed.py DATA [PART ...] [-o FOLDER] [--referee SCRIPT]

DATA holds the months as NAME.json. Runs are whole processes, one at a time. Finished runs are kept
in FOLDER and not repeated. A referee is called as `SCRIPT INSTANCE PLAN` on every plan.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import mean, median
from typing import Any

import cp_tep
from cp_tep.cli.terminal import figure, percent
from cp_tep.runtime.progress import relative_gap
from cp_tep.solver.methods import METHODS

PARTS = [
    "first_plans",
    "gaps",
    "germany",
    "fresh",
    "growth",
    "largest",
    "cores",
    "methods",
    "rivals",
]
NOT_REGIONAL = "germany", "bab5"
COMPARED = "small", "week6", "bab5", "i4", "hesse", "i10"
FRESH = "region", "all-rules", "types24", "i10", "i17", "aug2"
GROWTH = {
    "region": {},
    "ten times the groups": {"inspectors": 220},
    "three times the days": {"days": 92},
}
LARGEST = {"inspectors": 2000, "sections": 2000, "days": 92, "duty_types": 48, "group_size": 4}
CP_TEP = sys.executable, "-m", "cp_tep"

Run = dict[str, Any]


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("|", " | ".join(headings), "|\n|---|" + "--:|" * (len(headings) - 1))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()


def seconds(value: float | None) -> str:
    return "-" if value is None else f"{value:.1f} s"


def gap_at(run: Run, moment: float) -> float:
    _, objective, bound = [point for point in run["trace"] if point[0] <= moment][-1]
    return relative_gap(objective, bound)


class Bench:
    def __init__(self, data: Path, folder: Path, referee: Path | None) -> None:
        self.folder, self.referee = folder, referee
        self.months = {path.stem: path for path in sorted(data.glob("*.json"))}
        self.regional = [name for name in self.months if name not in NOT_REGIONAL]
        self.months["small"] = Path(__file__).parents[1] / "instances" / "small.json"
        folder.mkdir(parents=True, exist_ok=True)

    def first_plans(self) -> None:
        def times(name: str) -> list[float]:
            runs = (self.solve(name, "--method", "greedy", "--seed", seed) for seed in range(5))
            return [run["seconds"] for run in runs]

        found = {name: times(name) for name in self.regional}
        slowest, name = max((max(each), name) for name, each in found.items())
        typical = median(value for each in found.values() for value in each)
        print(f"First plan: median {typical:.2f} s, slowest {slowest:.2f} s ({name}).\n")

    def gaps(self) -> None:
        runs = self.compare([*self.regional, "bab5"], ["auto"], 60)
        table(
            ["month", "plan", "bound", "gap at 10 s", "gap at 60 s", "ended", "memory"],
            (
                [
                    f"`{name}`",
                    *map(figure, (run["objective"], run["bound"])),
                    *(percent(gap_at(run, moment)) for moment in (10, float("inf"))),
                    seconds(run["seconds"]),
                    f"{run['peak_mb']:.0f} MB",
                ]
                for (name, _), run in runs.items()
            ),
        )
        for moment in (10, float("inf")):
            found = [gap_at(runs[name, "auto"], moment) for name in self.regional]
            print(f"Regional at {moment} s: mean {mean(found):.3%}, worst {max(found):.3%}.\n")

    def germany(self) -> None:
        run = self.compare(["germany"], ["auto"], 300)["germany", "auto"]
        moments = 30, 60, 120, 302
        table(
            [
                "first plan",
                *(f"gap at {min(m, 300)} s" for m in moments),
                "plan",
                "bound",
                "memory",
            ],
            [
                [
                    seconds(run["first_plan_seconds"]),
                    *(percent(gap_at(run, moment)) for moment in moments),
                    *map(figure, (run["objective"], run["bound"])),
                    f"{run['peak_mb']:.0f} MB",
                ]
            ],
        )

    def methods(self) -> None:
        runs = self.compare(COMPARED, list(METHODS), 60)

        def cell(run: Run) -> str:
            if run["gap"] is None:
                return "refused" if run["status"] == "refused" else "no plan"
            return f"{percent(run['gap'])}, {seconds(run['first_plan_seconds'])}"

        rows = ([f"`{m}`", *(cell(runs[name, m]) for name in COMPARED)] for m in METHODS)
        table(["method", *(f"`{name}`" for name in COMPARED)], rows)

    def rivals(self) -> None:
        def cells(run: Run) -> list[str]:
            if run["gap"] is None:
                return ["refused" if run["status"] == "refused" else "no plan", "-"]
            return [percent(run["gap"]), seconds(run["auto_reached_seconds"])]

        def row(name: str) -> list[str]:
            runs = self.compare([name], ["auto", "mip", "cpsat"], 60)
            return [f"`{name}`", *cells(runs[name, "mip"]), *cells(runs[name, "cpsat"])]

        names = [
            name for name in self.regional if cp_tep.read_instance(self.months[name]).days == 31
        ]
        table(["month", "`mip`", "`auto` there", "`cpsat`", "`auto` there"], map(row, names))

    def fresh(self) -> None:
        """Generated months that played no part in any tuning."""
        names = [self.generate(f"fresh-{preset}", preset) for preset in FRESH]
        gaps = [percent(self.solve(name, "-t", 10)["gap"]) for name in names]
        table(["preset", *(f"`{preset}`" for preset in FRESH)], [["gap at 10 s", *gaps]])

    def growth(self) -> None:
        def row(label: str) -> list[str]:
            name = self.generate(label.replace(" ", "-"), "region", **GROWTH[label])
            first, later = self.solve(name, "--method", "greedy"), self.solve(name, "-t", 20)
            sizes = (f"{run['peak_mb']:.0f} MB" for run in (first, later))
            return [label, seconds(first["seconds"]), *sizes, percent(later["gap"])]

        headings = ["month", "first plan", "memory then", "memory at 20 s", "gap at 20 s"]
        table(headings, map(row, GROWTH))

    def largest(self) -> None:
        name = self.generate("largest", "region", **LARGEST)

        def row(*options: object) -> list[str]:
            run = self.solve(name, *options)
            label = f"`{' '.join(map(str, options))}`"
            return [
                label,
                seconds(run["seconds"]),
                percent(run["gap"]),
                f"{run['peak_mb']:,.0f} MB",
            ]

        cases = ("--method", "greedy", "-t", 300), ("-t", 300)
        table(["run", "ended", "gap", "memory"], (row(*case) for case in cases))

    def cores(self) -> None:
        def row(name: str, limit: int) -> list[str]:
            one, two = (
                [self.solve(name, "-t", limit, "--workers", n, "--seed", s) for s in range(5)]
                for n in (1, 2)
            )
            gaps = (percent(mean(run["gap"] for run in runs)) for runs in (one, two))
            wins = sum(b["gap"] < a["gap"] for a, b in zip(one, two, strict=True))
            busy = mean(run["cpu_seconds"] / run["seconds"] / 2 for run in two)
            return [f"`{name}`, {limit} s", *gaps, f"{wins} of 5", f"{100 * busy:.0f} %"]

        cases = ("types24", 10), ("all-rules", 10), ("lp6", 10), ("germany", 20)
        headings = ["run", "one worker", "two workers", "two are better", "both cores busy"]
        table(headings, (row(*case) for case in cases))

    def generate(self, name: str, preset: str, **options: Any) -> str:
        self.months[name] = self.folder / f"{name}.json"
        cp_tep.write_instance(cp_tep.generate(preset, seed=2026, **options), self.months[name])
        return name

    def solve(self, name: str, *options: object) -> Run:
        """One `cp-tep solve`, timed from outside."""
        stem = self.folder / "".join([name, *map(str, options)])
        plan, record = Path(f"{stem}.plan.json"), Path(f"{stem}.run.json")
        if not record.exists():
            command = [*CP_TEP, "solve", self.months[name], "-o", plan, *map(str, options)]
            began = time.monotonic()
            child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            run = {"seconds": time.monotonic() - began, "peak_mb": usage.ru_maxrss * 1024 / 1e6}
            if status:
                sys.exit(f"no plan from {command}")
            self.judge(name, plan)
            run |= {"cpu_seconds": usage.ru_utime + usage.ru_stime}
            record.write_text(json.dumps(run | {"gap": cp_tep.read_plan(plan).gap}))
        result: Run = json.loads(record.read_text())
        return result

    def compare(
        self, names: Sequence[str], methods: Sequence[str], limit: int
    ) -> dict[tuple[str, str], Run]:
        """Runs of `cp-tep bench`, by month and method."""
        folder, paths = self.folder / f"{limit}s", [self.months[name] for name in names]
        options = "--methods", ",".join(methods), "-t", str(limit), "-o", folder
        subprocess.run([*CP_TEP, "bench", *paths, *options], check=True, capture_output=True)
        runs = json.loads((folder / "bench.json").read_text())["runs"]
        by_key = {(run["instance"], run["method"]): run for run in runs}
        chosen = {(name, method): by_key[name, method] for name in names for method in methods}
        for (name, _), run in chosen.items():
            if run["plan"]:
                self.judge(name, folder / run["plan"])
        return chosen

    def judge(self, name: str, plan: Path) -> None:
        if self.referee:
            command = [sys.executable, self.referee, self.months[name], plan]
            subprocess.run(command, check=True, capture_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", default=PARTS, metavar="PART", help=", ".join(PARTS))
    parser.add_argument("-o", type=Path, default=Path("bench/out"), metavar="FOLDER")
    parser.add_argument("--referee", type=Path, metavar="SCRIPT")
    arguments = parser.parse_args()
    cp_tep.solve(cp_tep.generate(days=7), method="greedy")  # The kernels are cached from here on.
    bench = Bench(arguments.data, arguments.o, arguments.referee)
    for part in arguments.parts:
        getattr(bench, part)()


if __name__ == "__main__":
    main()
