"""Measure `cp-tep transit`, and print the Markdown tables of docs/transit.md.

    python bench/transit.py DATA [PART ...]

DATA holds gtfs/, crew-scheduling/ and driver-tasks/. Every part but `crews` goes through the
command line, so `--code` can measure another checkout. All parts together take about 20 minutes.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit import Terms, Week, import_week, write_week
from cp_tep.transit.duties.network import in_order
from cp_tep.transit.duties.problem import DayProblem, problem_of
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.model import OperatingDay, Task
from cp_tep.transit.phases import load_kernels

FEEDS = {
    "annapolis": ("2019-08-12", 30),
    "charm_city": ("2016-05-02", 40),
    "kingston": ("2026-01-05", 240),
}
DRIVER_LIMITS = {"small": 5, "medium": 10, "large": 40}
LAQUILA_LIMIT, DENSE_LIMIT, CREW_LIMIT = 20, 300, 30
CITY_COPIES, CITY_LIMIT = 5, 200

NO_RULES = {
    **dict.fromkeys(["sign_on_minutes", "sign_off_minutes", "change_minutes"], 0),
    **dict.fromkeys(["max_driving_minutes", "max_work_minutes", "max_gap_minutes"], 720),
    **dict.fromkeys(["max_stint_minutes", "max_stretch_minutes"], 720),
    **{"max_changes": None, "max_splits": None, "min_paid_minutes": 0},
    **{"driving_breaks": [], "work_breaks": [], "one_sixth_rule": False},
}
NO_COSTS = dict.fromkeys(["duty", "paid_hour", "span_hour", "split", "change"], 0)
EXAMPLE_RULES = NO_RULES | {
    "max_driving_minutes": 540,
    "max_stint_minutes": 240,
    "driving_breaks": [{"parts": 1, "minutes": 30}],
    "min_gap_minutes": 2,
    "min_span_minutes": 390,
    "max_span_minutes": 720,
    "sign_on_minutes": 10,
    "sign_off_minutes": 15,
}


def print_table(rows: list) -> None:
    rule = ["---", *["--:"] * (len(rows[0]) - 1)]
    for row in (rows[0], rule, *rows[1:]):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


@dataclass
class Bench:
    options: argparse.Namespace
    scratch: Path

    def transit(self, *words: object) -> str:
        command = [sys.executable, "-m", "cp_tep", "transit", *map(str, words)]
        env = os.environ | {"PYTHONPATH": str(self.options.code.resolve())}
        done = subprocess.run(command, cwd=self.scratch, env=env, capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        return done.stdout

    def limit(self, amount: float) -> str:
        return f"{'--work-limit' if self.options.work else '-t'} {amount * self.options.share:g}"

    def solved(self, week: Path | str, amount: float, *words: object) -> dict[str, list[str]]:
        """The command's own table, by its rows' names; `check` must pass the plan."""
        printed = self.transit("solve", week, *self.limit(amount).split(), *words, "-o", "p.json")
        self.transit("check", week, "p.json")
        rows = (re.split(r"\s{2,}", line) for line in printed.splitlines())
        return {"rows, at least": ["-"]} | {name: cells for name, *cells in rows if cells}

    def feed(self, name: str) -> None:
        """Each seed's plan, and what the templates saved of its sequential plan."""
        monday, amount = FEEDS[name]
        source = self.options.data / "gtfs" / f"{name}.zip"
        self.transit("import", source, "--week", monday, "-o", "week.json")
        self.seeds(name, "week.json", amount)

    def laquila(self) -> None:
        self.seeds("laquila", self.options.data / "gtfs" / "laquila-week.json", LAQUILA_LIMIT)

    def seeds(self, name: str, week: Path | str, amount: float) -> None:
        shown = "rows", "rows, at least"
        title = f"`{name}`, `{self.limit(amount)}`"
        rows = [[title, "sequential", "best", "saved", *shown, "cheapest duties over bound"]]
        for seed in range(self.options.seeds):
            table = self.solved(week, amount, "--seed", seed)
            totals = table["total cost"][0], table["total cost"][-1]
            before, after = (float(total.replace(",", "")) for total in totals)
            figures = *(table[key][-1] for key in shown), table["duty cost over bound"][0]
            rows.append([f"seed {seed}", *totals, f"{100 * (1 - after / before):.1f} %", *figures])
        print_table(rows)

    def drivers(self) -> None:
        rules = {"duty_rules": EXAMPLE_RULES, "costs": NO_COSTS | {"duty": 1}}
        (self.scratch / "rules.json").write_text(json.dumps(rules))
        rows = [["OR-Tools set", "limit", "drivers", "lower bound"]]
        for name, amount in DRIVER_LIMITS.items():
            source = self.options.data / "driver-tasks" / f"{name}.csv"
            self.transit("import", source, "--rules", "rules.json", "-o", "week.json")
            table = self.solved("week.json", amount, "--method", "sequential")
            # The tasks run on five days, and a duty costs 1.
            daily = (float(table[key][0]) / 5 for key in ("duty cost", "duty bound"))
            rows.append([name, f"`{self.limit(amount)}`", *(f"{count:g}" for count in daily)])
        print_table(rows)

    def dense(self) -> None:
        dense_table(self.scratch / "dense.csv")
        self.transit("import", "dense.csv", "-o", "week.json")
        table = self.solved("week.json", DENSE_LIMIT, "--method", "sequential")
        keys = "duties a week", "duty cost", "duty bound", "duty cost over bound"
        cells = f"`{self.limit(DENSE_LIMIT)}`", *(table[key][0] for key in keys)
        print_table([["synthetic day of 4,000 tasks", "duties", *keys[1:]], cells])

    def city(self) -> None:
        """Kingston's buses five times over, some minutes apart: a week near the limit on tasks."""
        week = import_week(self.options.data / "gtfs" / "kingston.zip", FEEDS["kingston"][0]).week
        write_week(multiplied(week, CITY_COPIES), self.scratch / "city.json")
        table = self.solved("city.json", CITY_LIMIT)
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        keys = "rows", "rows, at least", "duty cost over bound"
        cells = *(table[key][-1] for key in keys), f"{used.ru_utime + used.ru_stime:.0f}"
        tasks = CITY_COPIES * max(len(day.tasks) for day in week.days)
        title = [f"{tasks:,} tasks a weekday", *keys, "CPU seconds", "peak MB"]
        print_table([title, [f"`{self.limit(CITY_LIMIT)}`", *cells, used.ru_maxrss // 1000]])

    def crews(self) -> None:
        load_kernels()
        folder, by_set = self.options.data / "crew-scheduling", {}
        for case in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
            started, name = time.monotonic(), case["instance"]
            problem = crew_problem(folder / f"{name}.txt", int(case["crews"]), self.scratch)
            amount = CREW_LIMIT * self.options.share
            search = searched(problem, Budget(work=amount) if self.options.work else Budget(amount))
            optimal = search.legal and round(search.cost) == int(case["optimum"])
            result = case["crews"], optimal, search.proven, time.monotonic() - started
            by_set.setdefault(name, []).append(result)
        rows = [["OR-Library set", "crews", "equal to the optimum", "proven", "seconds in all"]]
        for name, results in by_set.items():
            counts, equal, proven, seconds = zip(*results, strict=True)
            tallies = (f"{sum(flags)} of {len(flags)}" for flags in (equal, proven))
            rows.append([name, f"{counts[0]} to {counts[-1]}", *tallies, f"{sum(seconds):.1f}"])
        print_table(rows)


def multiplied(week: Week, copies: int) -> Week:
    def copy(task: Task, number: int) -> Task:
        names = {key: f"{getattr(task, key)}/{number}" for key in ("id", "vehicle")}
        times = {key: getattr(task, key) + 3 * number for key in ("start", "end")}
        return task.model_copy(update=names | times)

    def day_of(day: OperatingDay) -> OperatingDay:
        tasks = tuple(copy(task, number) for task in day.tasks for number in range(copies))
        return day.model_copy(update={"tasks": tasks})

    return week.model_copy(update={"days": tuple(map(day_of, week.days))})


def searched(problem: DayProblem, budget: Budget) -> DaySearch:
    random = np.random.default_rng(0)
    search = DaySearch(problem, random)
    search.begin(budget)
    search.solve(budget.part(0.7 * budget.remaining()))
    while not (search.settled or budget.expired()):
        search.improve(budget, random)
    return search


def crew_problem(path: Path, crews: int, scratch: Path) -> DayProblem:
    """An OR-Library set: only its own connections, at their costs, and exactly `crews` duties."""
    count, span, *numbers = map(int, path.read_text().split())
    times, links = (
        np.reshape(numbers[: 2 * count], (-1, 2)),
        np.reshape(numbers[2 * count :], (-1, 3)),
    )
    table = scratch / "crew.csv"
    lines = (f"{n},{start},{end}" for n, (start, end) in enumerate(times, 1))
    table.write_text("\n".join(["id,start_min,end_min", *lines]))
    terms = {"duty_rules": NO_RULES | {"max_span_minutes": span}, "costs": NO_COSTS}
    terms["duty_mix"] = [{"min": crews, "max": crews}]
    week = import_week(table, terms=Terms.model_validate(terms)).week
    problem = problem_of(week, week.days[0])
    cost = np.full((count + 1, count + 1), np.nan)
    cost[links[:, 0], links[:, 1]] = links[:, 2]
    network, names = problem.network, np.array([int(t.id) for t in in_order(week.days[0])])
    tails = np.repeat(names, np.diff(network.first_arc))
    cost = cost[tails, names[network.head]]
    kept = np.flatnonzero(~np.isnan(cost))
    network = network._replace(arc_cost=cost).keeping(kept)
    return replace(problem, network=network, typical_cost=float(links[:, 2].max()))


def dense_table(path: Path) -> None:
    """A synthetic day of 4,000 trips on 200 vehicles, all from and to one place."""
    random, lines = np.random.default_rng(0), ["vehicle,days,start_min,end_min"]
    for vehicle in range(200):
        start = 270 + random.integers(120)
        for _ in range(20):
            end = start + random.integers(25, 61)
            lines.append(f"{vehicle},mon,{start},{end}")
            start = end + random.integers(3, 16)
    path.write_text("\n".join(lines))


def main() -> None:
    parts = {name: partial(Bench.feed, name=name) for name in FEEDS}
    parts |= {
        part.__name__: part
        for part in (Bench.laquila, Bench.drivers, Bench.dense, Bench.city, Bench.crews)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=lambda text: Path(text).resolve())
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--seeds", type=int, default=1, help="runs of each feed")
    parser.add_argument("--share", type=float, default=1, help="scales every limit")
    parser.add_argument("--work", action="store_true", help="units of work in place of seconds")
    parser.add_argument("--code", type=Path, default=Path(__file__).parents[1], help="a checkout")
    options = parser.parse_intermixed_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        for part in options.parts or parts:
            parts[part](Bench(options, Path(scratch)))


if __name__ == "__main__":
    main()
