"""Measure `cp-tep transit` on public data, and print Markdown tables.

    python bench/transit.py DATA [PART ...]

DATA holds gtfs/, crew-scheduling/ and driver-tasks/. All parts together take about 10 minutes.
"""

from __future__ import annotations

import argparse
import csv
import re
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from cp_tep.runtime.budget import Budget, available_cores
from cp_tep.transit import Terms, import_week
from cp_tep.transit.compiling import load_kernels
from cp_tep.transit.days import improve_days
from cp_tep.transit.duties.network import in_order
from cp_tep.transit.duties.problem import Problem, problem_of
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.duty_check import DUTY_RULES, shift_of
from cp_tep.transit.model import Duty
from cp_tep.transit.run import Run

FEEDS = {
    "charm_city": ("2016-05-02", 120),
    "kingston": ("2026-01-05", 240),
    "annapolis": ("2019-08-12", 30),
}
DRIVER_SECONDS = {"small": 10, "medium": 20, "large": 40}
CREW_SECONDS = 30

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


def transit(*words: object) -> str:
    command = [sys.executable, "-m", "cp_tep", "transit", *map(str, words)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def feed(data: Path, name: str, share: float, scratch: Path) -> None:
    """The command line's own table; `check` must pass the plan."""
    monday, seconds = FEEDS[name]
    week, plan = scratch / f"{name}.json", scratch / f"{name}.plan.json"
    transit("import", data / "gtfs" / f"{name}.zip", "--week", monday, "-o", week)
    started = time.monotonic()
    *table, saving, _ = transit("solve", week, "-t", seconds * share, "-o", plan).splitlines()
    took = time.monotonic() - started
    transit("check", week, plan)
    rows = [re.split(r"\s{2,}", line) for line in table]
    rows[0][0] = f"`{name}`, `-t {seconds * share:g}`"
    for row in rows[1:4]:
        before, after = (float(cell.replace(",", "")) for cell in row[1:])
        row.append(f"{100 * (before - after) / before:.2f} %")
    print_table([[*rows[0], "saved"], *([*row, ""][:4] for row in rows[1:])])
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"Legal, after {took:.0f} s and within {peak:.0f} MiB. {saving}\n", flush=True)


def searched(problem: Problem, seconds: float) -> DaySearch:
    budget, random = Budget(seconds), np.random.default_rng(0)
    search = DaySearch(problem, random)
    search.begin(budget)
    search.solve(budget.part(0.7 * seconds))
    improve_days(Run(None, budget, available_cores(), 0), [search], [1], budget)
    return search


def crew_problem(path: Path, crews: int, scratch: Path) -> Problem:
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
    network = network._replace(
        first_arc=np.searchsorted(kept, network.first_arc),
        head=network.head[kept],
        arc=network.arc[kept],
        arc_cost=cost[kept],
    )
    return replace(problem, network=network, typical_cost=float(links[:, 2].max()))


def crews(data: Path, share: float, scratch: Path) -> None:
    folder, by_set = data / "crew-scheduling", {}
    for case in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        started = time.monotonic()
        problem = crew_problem(folder / f"{case['instance']}.txt", int(case["crews"]), scratch)
        search = searched(problem, CREW_SECONDS * share)
        cost = round(search.cost) if search.legal else None
        result = case["crews"], cost, cost == int(case["optimum"]), search.proven
        by_set.setdefault(case["instance"], []).append((*result, time.monotonic() - started))
    rows = [
        ["OR-Library set", "crews", "costs", "equal to the optimum", "proven", "seconds in all"]
    ]
    for name, results in by_set.items():
        counts, costs, equal, proven, seconds = zip(*results, strict=True)
        tallies = (f"{sum(flags)} of {len(flags)}" for flags in (equal, proven))
        listed = ", ".join(map(str, costs))
        rows.append([name, f"{counts[0]} to {counts[-1]}", listed, *tallies, f"{sum(seconds):.1f}"])
    print_table(rows)


def drivers(data: Path, share: float) -> None:
    terms = Terms.model_validate({"duty_rules": EXAMPLE_RULES, "costs": NO_COSTS | {"duty": 1}})
    rows = [["OR-Tools set", "tasks", "drivers", "lower bound", "legal", "seconds"]]
    for name, seconds in DRIVER_SECONDS.items():
        started = time.monotonic()
        week = import_week(data / "driver-tasks" / f"{name}.csv", terms=terms).week
        day = week.days[0]
        search, tasks = searched(problem_of(week, day), seconds * share), in_order(day)
        duties = [[tasks[n].id for n in held[::-1] if n >= 0] for held in search.best.tasks]
        shifts = [shift_of(week, day, Duty(id="duty", day=day.id, tasks=held)) for held in duties]
        legal = sorted(name for held in duties for name in held) == sorted(day.task) and not any(
            any(rule(shift, week.duty_rules)) for shift in shifts for rule in DUTY_RULES
        )
        took = f"{time.monotonic() - started:.1f}"
        rows.append(
            [name, len(tasks), len(duties), f"{search.bound:g}", "yes" if legal else "no", took]
        )
    print_table(rows)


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
    parts = ["annapolis", "charm_city", "kingston", "crews", "drivers"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--time-share", type=float, default=1, help="scales every time limit")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}")
    load_kernels()
    with tempfile.TemporaryDirectory() as scratch:
        for part in options.parts or parts:
            if part in FEEDS:
                feed(options.data, part, options.time_share, Path(scratch))
            elif part == "crews":
                crews(options.data, options.time_share, Path(scratch))
            else:
                drivers(options.data, options.time_share)


if __name__ == "__main__":
    main()
