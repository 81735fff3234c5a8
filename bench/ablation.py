"""What each part of the search gains: `auto` with one left out, at the same work limit and seeds.

    python bench/ablation.py [--data FOLDER] [--months NAME ...] [--work N] [--seeds N ...]

A cell has the proven gap for each seed. A dash means that the part never acted, so that the run
would be the same. Finished runs are kept in the file of -o, and are not repeated.
"""

from __future__ import annotations

import argparse
import json
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from page import published, table
from runs import ROOT
from speed import fine, read_month

from cp_tep import Instance
from cp_tep.runtime.budget import Budget
from cp_tep.solver.cuts import ZoneCuts
from cp_tep.solver.driver import drive
from cp_tep.solver.operators import PartDescents, WholeDescent
from cp_tep.solver.params import SearchParams
from cp_tep.solver.pipeline import auto, default_params
from cp_tep.solver.proof import ReducedCostProof
from cp_tep.solver.refinement import Refinement
from cp_tep.solver.run import Run, Settings
from heuristics.knapsacks import KnapsackParams

Change = Callable[[SearchParams], SearchParams]
NOTHING = "nothing"


def without(*kinds: type) -> Change:
    return lambda params: params.without(*kinds)


def without_recombination(params: SearchParams) -> SearchParams:
    return params.changed(PartDescents, partial(replace, recombination=None))


def tightened(**changes: object) -> Change:
    def change(params: SearchParams) -> SearchParams:
        tightening = replace(params.dual.tightening, **changes)
        return replace(params, dual=replace(params.dual, tightening=tightening))

    return change


# What is left out, and the statistic that tells whether it has acted.
VARIANTS: dict[str, tuple[Change, str]] = {
    NOTHING: (without(), ""),
    "zone cuts": (without(ZoneCuts), "rounds_of_cuts"),
    "knapsacks": (tightened(knapsacks=None), "knapsack_rows"),
    "chains": (tightened(knapsacks=KnapsackParams(thorough=KnapsackParams.nodes)), "knapsack_rows"),
    "rounding cuts": (tightened(rounded_tours=0), "rounding_cuts"),
    "whole descents": (without(WholeDescent), "turns_of_WholeDescent"),
    "part descents": (without(PartDescents), "turns_of_PartDescents"),
    "recombination": (without_recombination, "recombinations"),
    "polishing": (partial(replace, polishing_share=0), "descents"),
    "annealing": (partial(replace, annealing=None), "annealings"),
    "refinement": (without(Refinement), "turns_of_Refinement"),
    "proof": (without(ReducedCostProof), "turns_of_ReducedCostProof"),
}


def solved(month: Instance, change: Change, work: float, seed: int) -> dict[str, float]:
    run, began = Run(month, Budget(work=work), Settings(seed=seed)), time.process_time()
    result = drive(run, lambda run: auto(run, change(default_params(run.problem))))
    if result.plan is None:
        sys.exit(f"{month.name} has no plan after {work:g} units of work; give more")
    figures = {"gap": result.plan.gap, "objective": result.plan.objective, "bound": result.bound}
    return figures | {"cpu_seconds": time.process_time() - began} | result.statistics


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    add = parser.add_argument
    add("--data", type=Path, metavar="FOLDER", help="outside months")
    add("--months", nargs="+", default=["region", "staff", "deterrence"], metavar="NAME")
    add("--work", type=float, default=10, metavar="N")
    add("--seeds", nargs="+", type=int, default=[0, 1], metavar="N")
    add("-o", type=Path, default=ROOT / "bench" / "out" / "ablation.json", metavar="FILE")
    add("--write", action="store_true", help="put the table into the manual")
    arguments = parser.parse_args()
    arguments.o.parent.mkdir(parents=True, exist_ok=True)
    done = json.loads(arguments.o.read_text("utf-8")) if arguments.o.exists() else {}

    def result(name: str, variant: str, seed: int) -> dict[str, float]:
        change, sign = VARIANTS[variant]
        if variant != NOTHING and not (whole := result(name, NOTHING, seed)).get(sign):
            return whole
        if (key := f"{name}, work {arguments.work:g}, seed {seed}, without {variant}") not in done:
            print(key, file=sys.stderr, flush=True)
            done[key] = solved(read_month(name, arguments.data), change, arguments.work, seed)
            arguments.o.write_text(json.dumps(done, indent=1), "utf-8")
        return done[key]

    def cell(name: str, variant: str) -> str:
        runs = [result(name, variant, seed) for seed in arguments.seeds]
        if variant != NOTHING and runs == [result(name, NOTHING, n) for n in arguments.seeds]:
            return "-"
        return " / ".join(fine(run["gap"]).removesuffix(" %") for run in runs)

    for seed in arguments.seeds:  # In this order, an interrupted study has whole pairs.
        for name in arguments.months:
            for variant in VARIANTS:
                result(name, variant, seed)
    with published("ablation", arguments.write):
        print(f"Gaps in %, after {arguments.work:g} units of work, for each of the seeds:\n")
        rows = ([each, *(cell(name, each) for name in arguments.months)] for each in VARIANTS)
        table(["left out", *(f"`{name}`" for name in arguments.months)], rows)


if __name__ == "__main__":
    main()
