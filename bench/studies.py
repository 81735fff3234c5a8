"""The papers' parameter studies on synthetic months, as a Markdown table.

    python bench/studies.py [-t SECONDS] [--methods auto mip] [--studies quotas ...] [--seed N]

Each study varies one option of a preset that has the size of a paper's instance. All of them
are 15 months, and each method takes -t seconds on each.
"""

import argparse
from collections.abc import Iterable, Iterator
from typing import Any

from page import seconds, table
from speed import fine

import cp_tep
from cp_tep.cli.terminal import figure
from cp_tep.cli.verify import model_rows
from cp_tep.solver.methods import METHODS

# The preset, the option, and for each value the first plan and the gap that the 2014 paper reports.
STUDIES: dict[str, tuple[str, str, dict[Any, str]]] = {
    "duty-types": (
        "i4",
        "duty_types",
        {
            4: "80 s, optimal",
            6: "140 s, 0.38 %",
            8: "1,070 s, 0.66 %",
            12: "1,550 s, 1.57 %",
            16: "7,275 s, 2.39 %",
        },
    ),
    "fixed-days": (
        "i1",
        "fixed_days",
        {0: "1,000 s, 2.02 %", 106: "3,600 s, 3.82 %", 299: "150 s, 1.43 %"},
    ),
    "unsocial": (
        "i9",
        "unsocial",
        {"unlimited": "9,600 s, 1.63 %", "capped": "5,850 s, 1.14 %", "forbidden": "70 s, optimal"},
    ),
    "control-hours": ("i1", "control_hours", {4: "1,000 s, 2.02 %", 2: "no plan"}),
    "quotas": ("aug1", "quotas", {True: "-", False: "-"}),
}
CASE = ["study", "preset", "value", "the paper's first plan and gap", "method"]
FIGURES = ["first plan", "gap", "objective", "arcs priced"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("-t", "--time-limit", type=float, default=5.0, help="seconds a run")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=["auto"])
    parser.add_argument("--studies", nargs="+", choices=STUDIES, default=list(STUDIES))
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    # So that the first row does not pay for loading the kernels.
    cp_tep.solve(cp_tep.generate(inspectors=2, days=7), time_limit=2)
    shown = len(FIGURES) - ("coarse-to-fine" not in options.methods)
    rows = (
        [*case, f"`{method}`", *measure(month, method, options.time_limit)[:shown]]
        for case, month in months(options.studies, options.seed)
        for method in options.methods
    )
    table([*CASE, *FIGURES[:shown]], rows)


def months(studies: Iterable[str], seed: int) -> Iterator[tuple[list[str], cp_tep.Instance]]:
    for study in studies:
        preset, option, values = STUDIES[study]
        for value, published in values.items():
            label = ("off", "on")[value] if isinstance(value, bool) else str(value)
            month = cp_tep.generate(preset, seed=seed, **{option: value})
            yield [study, f"`{preset}`", label, published], month


def measure(month: cp_tep.Instance, method: str, limit: float) -> list[str]:
    try:
        result = cp_tep.solve(month, method=method, time_limit=limit)
    except (cp_tep.InputError, cp_tep.SolverError) as error:
        outcome = "refused" if isinstance(error, cp_tep.InputError) else "failed"
        return [outcome if name == "objective" else "-" for name in FIGURES]
    plan = result.plan
    return [
        seconds(result.statistics.get("seconds_to_first_plan")),
        fine(plan.gap if plan else None),
        figure(plan.objective) if plan else "no plan",
        dict(model_rows(result.statistics)).get("arcs priced", "-"),
    ]


if __name__ == "__main__":
    main()
