"""The benchmark of docs/benchmark.md: gaps and times of whole commands, as Markdown tables.

    python bench/speed.py [PART ...] [--data FOLDER] [--months NAME ...] [-t SECONDS] [--write]
    python bench/speed.py compare --months NAME ... [--methods NAME ...] [--beside FOLDER_OR_COMMIT]

Without a part, `presets` and `methods` run, which need no outside data. A month is NAME.json in the
folder of --data, or else the generator's preset of that name. Finished runs are not repeated.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from page import PAGE, published, seconds, table
from runs import ROOT, Run, Runs

import cp_tep
from cp_tep.checker import Schedule
from cp_tep.checker.blind_spots import blind_spots
from cp_tep.cli.running import EXIT_BAD_INPUT
from cp_tep.cli.terminal import figure, percent
from cp_tep.generator.recipe import PRESETS
from cp_tep.report.charts import Series, xy_chart
from cp_tep.runtime.progress import lowest, relative_gap
from cp_tep.solver.methods import METHODS

GENERATOR_SEED = 2026
LARGEST = {"inspectors": 2000, "sections": 2000, "days": 92, "duty_types": 48, "group_size": 4}
REFERENCE_SECONDS = 10
PAPERS_GAP = 0.035
CORES_GAPS = 0.005, 0.0025
SCALING_GAP = 0.01
SECONDS_TO_SPARE = 15
"""The largest month's limit lies this far behind the moment at which it is stopped."""
CHART = "pictures/gaps.svg"
LEAST_PERCENT = 0.001
"""Where a smaller gap is drawn, since a logarithmic axis has no zero."""
OTHER_CURVES = {"wary": [[0.05, 0.7], [0.2, 0.95], [1, 1]], "bold": [[0.5, 0.7], [1, 1]]}


@dataclass
class Bench:
    """What one part is run on. Each of `months` is a label and a file."""

    runs: Runs
    months: dict[str, Path]
    limit: float
    seeds: list[int]
    methods: list[str]
    versions: list[str]

    def solve(
        self, month: Path, *flags: object, seed: int | None = None, version: str | None = None
    ) -> Run:
        flags = "-t", f"{self.limit:g}", "--seed", self.seeds[0] if seed is None else seed, *flags
        return self.runs.solve(month, *flags, version=version)


def gaps(bench: Bench) -> None:
    """`auto` on each month."""
    runs = {label: bench.solve(month) for label, month in bench.months.items()}
    rows = {
        name: [run.first_plan, run.gap(), run.seconds, run.peak_mb] for name, run in runs.items()
    }
    summarised({"first plan": seconds, "gap": fine, "ended": seconds, "MB": figure}, rows)


def compare(bench: Bench) -> None:
    """Each method and seed on each month, in this code and right after it in the other versions."""

    def rows(label: str, month: Path) -> Iterator[list[object]]:
        runs = {}
        for key in product(bench.methods, bench.seeds, [None, *bench.versions]):
            method, seed, version = key
            flags = () if method == "auto" else ("--method", method)
            runs[key] = bench.solve(month, *flags, seed=seed, version=version)
        bound = lowest(*(run.bound for run in runs.values()))
        for (method, seed, version), run in runs.items():
            plan = outcome(run, bound) if run.objective is None else figure(run.objective)
            gaps = fine(run.gap()), fine(distance(run.objective, bound))
            figures = (
                seconds(run.first_plan),
                plan,
                *gaps,
                seconds(run.seconds),
                figure(run.peak_mb),
            )
            yield [label, f"`{method}`", seed, version or "this", *figures]

    head = "month,method,seed,code,first plan,plan,own gap,from the best bound,ended,MB"
    table(head.split(","), (row for each in bench.months.items() for row in rows(*each)))


def summarised(formats: dict[str, Callable], rows: dict[str, list[float | None]]) -> None:
    """A table of months, with the mean and the worst of each column."""
    columns = list(zip(*rows.values(), strict=True))
    for label, summary in (("**mean**", mean), ("**worst**", max)):
        rows[label] = [None if None in column else summary(column) for column in columns]
    cells = (zip(formats.values(), row, strict=True) for row in rows.values())
    table(
        ["month", *formats],
        ([label, *(show(x) for show, x in row)] for label, row in zip(rows, cells, strict=True)),
    )


def seeds(bench: Bench) -> None:
    """Every seed on each month, with the time to its last plan and to its proof."""

    def row(label: str, seed: int) -> list[object]:
        run = bench.solve(bench.months[label], seed=seed)
        reached = next((at for at, value, _ in run.trace if value == run.objective), None)
        proven = run.seconds if run.gap() == 0 else None
        figures = figure(run.objective), seconds(reached), fine(run.gap()), seconds(proven)
        return [label, seed, *figures]

    rows = (row(label, seed) for label in bench.months for seed in bench.seeds)
    table(["month", "seed", "plan", "shown after", "gap", "proven optimal after"], rows)


def cores(bench: Bench) -> None:
    """The time to a gap, with one worker and with two."""

    def row(label: str, gap: float, seed: int) -> list[object]:
        month, flags = bench.months[label], ("--gap", gap, "--workers")
        runs = [bench.solve(month, *flags, workers, seed=seed) for workers in (1, 2)]
        one, two = (run.seconds if run.plan and run.gap() <= gap else None for run in runs)
        ratio = f"{one / two:.2f}" if one and two else "-"
        return [label, percent(gap), seed, seconds(one), seconds(two), ratio]

    rows = (row(*each) for each in product(bench.months, CORES_GAPS, bench.seeds))
    table(["month", "gap", "seed", "one worker", "two workers", "times as fast"], rows)


def scaling(bench: Bench) -> None:
    """The time to a gap on copies of a month side by side."""

    def row(label: str, count: int) -> list[object]:
        path = bench.runs.folder / f"{bench.months[label].stem}-{count}.json"
        month = copies(cp_tep.read_instance(bench.months[label]), count)
        cp_tep.write_instance(month, path)
        run = bench.solve(path, "--gap", SCALING_GAP)
        figures = seconds(run.first_plan), fine(run.gap()), seconds(run.seconds)
        return [label, count, len(month.depots), *figures, figure(run.peak_mb)]

    rows = (row(label, count) for label in bench.months for count in (1, 3, 10))
    table(["month", "copies", "depots", "first plan", "gap", "ended", "MB"], rows)


def copies(month: cp_tep.Instance, count: int) -> cp_tep.Instance:
    """`count` copies of the month's places and staff. Each id gets its copy's number."""
    data, lists = month.to_dict(), ("sections", "depots", "groups", "inspectors")
    ids = {entry["id"] for key in lists for entry in data[key]}

    def renamed(value: object, number: int) -> object:
        if isinstance(value, dict):
            return {renamed(key, number): renamed(each, number) for key, each in value.items()}
        if isinstance(value, list):
            return [renamed(each, number) for each in value]
        return f"{value}.{number}" if value in ids else value

    for key in lists:
        data[key] = [renamed(entry, number) for number in range(count) for entry in data[key]]
    return cp_tep.Instance.from_dict(data)


def largest(bench: Bench) -> None:
    """A run that is told to stop at the limit."""

    def row(label: str) -> list[str]:
        flags = "-t", f"{bench.limit + SECONDS_TO_SPARE:g}", "--seed", bench.seeds[0]
        run = bench.runs.solve(bench.months[label], *flags, stop_at=bench.limit)
        to_stop = run.seconds - bench.limit if run.seconds > bench.limit else None
        figures = seconds(run.first_plan), fine(run.gap()), figure(run.peak_mb), seconds(to_stop)
        return [label, *figures]

    table(["month", "first plan", "final gap", "MB", "to stop"], map(row, bench.months))


def methods(bench: Bench) -> None:
    """Each method's plan against the best bound of any, and a chart of the first month."""
    columns, charts = [], []
    for month in bench.months.values():
        runs = {"auto": bench.solve(month)}  # Without the flag, another part's run is reused.
        runs |= {name: bench.solve(month, "--method", name) for name in METHODS if name != "auto"}
        if start := runs["greedy"].plan:
            runs["mip from greedy"] = bench.solve(month, "--method", "mip", "--from", start)
        bound = lowest(*(run.bound for run in runs.values()))
        columns.append({name: outcome(run, bound) for name, run in runs.items()})
        charts.append([steps(name, run, bound) for name, run in runs.items()])
    rows = ([f"`{name}`", *(each.get(name, "-") for each in columns)] for name in columns[0])
    table(["method", *bench.months], rows)
    chart = xy_chart(charts[0], x_label="seconds", y_label="gap to the best bound, %", log_y=True)
    (path := bench.runs.folder / CHART).parent.mkdir(exist_ok=True)
    path.write_text(chart, "utf-8")
    print(f"![Gap against time for each method on {next(iter(bench.months))}]({CHART})\n")
    print(f"Wrote {path}", file=sys.stderr)


def rivals(bench: Bench) -> None:
    """`cpsat` and the baseline for the whole limit, beside a shorter run of `auto`."""
    names, rows = ("cpsat", "sequential"), {}
    for label, month in bench.months.items():
        runs = [reference(bench, month), *(bench.solve(month, "--method", name) for name in names)]
        bound = lowest(*(run.bound for run in runs))
        rows[label] = [distance(run.objective, bound) for run in runs]
    formats = [f"`auto`, {REFERENCE_SECONDS} s", *(f"`{name}`" for name in names)]
    summarised(dict.fromkeys(formats, fine), rows)


def generation(bench: Bench) -> None:
    """Column generation, until it has proven the gap that its paper came within."""
    formats, rows = {}, {label: [] for label in bench.months}
    for name in ("price-and-branch", "coarse-to-fine"):
        formats |= {
            f"`{name}`: first plan": seconds,
            f"`{name}`: gap": fine,
            f"`{name}`: ended": seconds,
        }
        for label, month in bench.months.items():
            run = bench.solve(month, "--method", name, "--gap", PAPERS_GAP)
            rows[label] += [run.first_plan, run.gap(), run.seconds]
    summarised(formats, rows)


def mip(bench: Bench) -> None:
    """The whole MIP: cold for the limit, and from the greedy plan for a tenth of it."""

    def rows(label: str, month: Path) -> Iterator[list[str]]:
        short, auto = replace(bench, limit=bench.limit / 10), reference(bench, month)
        greedy = short.solve(month, "--method", "greedy")
        runs = {"`auto`": auto, "`greedy`": greedy}
        if greedy.plan:
            runs["`mip` from `greedy`"] = short.solve(
                month, "--method", "mip", "--from", greedy.plan
            )
        runs["`mip`, cold"] = bench.solve(month, "--method", "mip")
        bound = lowest(*(run.bound for run in runs.values()))
        for name, run in runs.items():
            gaps = fine(distance(run.objective, bound)), fine(run.gap())
            yield [
                label,
                name,
                seconds(run.first_plan),
                *gaps,
                seconds(run.seconds),
                figure(run.peak_mb),
            ]

    head = ["month", "method", "first plan", "from the best bound", "own gap", "ended", "MB"]
    table(head, (row for each in bench.months.items() for row in rows(*each)))


def reference(bench: Bench, month: Path) -> Run:
    """A short run of `auto`, for a good bound."""
    return replace(bench, limit=REFERENCE_SECONDS).solve(month)


def distance(objective: int | None, bound: int | None) -> float | None:
    return None if objective is None or bound is None else relative_gap(objective, bound)


def outcome(run: Run, bound: int | None) -> str:
    if run.objective is None or bound is None:
        return "refused" if run.exit_code == EXIT_BAD_INPUT else "no plan"
    return f"{fine(relative_gap(run.objective, bound))}, {seconds(run.first_plan)}"


def steps(name: str, run: Run, bound: int | None) -> Series:
    if not run.trace or bound is None:
        return Series(f"{name} (no plan)", [])
    first_shown = {objective: at for at, objective, _ in reversed(run.trace)}
    points = sorted({(run.seconds, run.objective), *((at, n) for n, at in first_shown.items())})
    shown = [(at, max(100 * relative_gap(value, bound), LEAST_PERCENT)) for at, value in points]
    return Series(name, shown, "step")


def deterrence(bench: Bench) -> None:
    """Two draws on each month, beside the plan for the same month that counts trucks."""
    draws, scores = [], []
    for label, path in bench.months.items():
        month, counting = cp_tep.read_instance(path), bench.runs.folder / f"{path.stem}-trucks.json"
        if month.deterrence is None:
            sys.exit(f"{path} has no deterrence; choose other months")
        data = month.to_dict()
        without = {key: value for key, value in data.items() if key not in ("deterrence", "trips")}
        cp_tep.write_instance(cp_tep.Instance.from_dict(without), counting)
        runs = bench.solve(path), bench.solve(path, seed=bench.seeds[0] + 1), bench.solve(counting)
        if not all(run.plan for run in runs):
            sys.exit(f"a run on {path} has no plan; give a longer -t")
        first, second, trucks = (cp_tep.read_plan(run.plan) for run in runs)
        common = len(set(first.tours) & set(second.tours)) / len(first.tours)
        apart = relative_gap(first.objective, second.objective)
        draws.append([label, fine(first.gap), fine(second.gap), fine(apart), share(common)])
        curves = [data["deterrence"] | {"curve": curve} for curve in OTHER_CURVES.values()]
        months = [month, *(cp_tep.Instance.from_dict(data | {"deterrence": c}) for c in curves)]
        for aim, plan in (("trucks", trucks), ("toll", first)):
            spots = [blind_spots(Schedule(each, plan)).toll for each in months]
            shares = [*(each.secured_share for each in spots), spots[0].no_risk_share]
            passing = Schedule(month, plan).trucks / Schedule(month, trucks).trucks
            scores.append([label, aim, *map(share, [*shares, passing])])
    table(["month", "gap of one draw", "of the other", "they differ by", "common tours"], draws)
    secured = ["toll secured", *(f"if {name}" for name in OTHER_CURVES)]
    table(["month", "planned for", *secured, "trucks at no risk", "trucks passing"], scores)


def fine(gap: float | None) -> str:
    """Gaps of a few hundredths of a percent need a third decimal."""
    return f"{100 * gap:.3f} %" if gap is not None and gap < 0.001 else percent(gap)


def share(value: float) -> str:
    return f"{100 * value:.1f} %"


REGIONAL = (
    "all-rules bavaria hesse i1 i1-2h i2 i4 i8 i10 i13 i17 lp6 oct1 t4 two-areas types24 week6"
)
STAFF = "hesse-staff bavaria-staff i13-staff"
CREWS = "hesse-crews bavaria-crews rhine-main-crews hesse-pairs"
# What runs, on which months, for how many seconds each, and with which seeds.
PARTS: dict[str, tuple[Callable[[Bench], None], str, float, list[int]]] = {
    "presets": (gaps, "region all-rules types24 staff deterrence", 20, [0]),
    "compare": (compare, "region", 20, [0]),
    "methods": (methods, "region", 20, [0]),
    "quick": (gaps, REGIONAL, 10, [0]),
    "regional": (gaps, REGIONAL, 60, [0]),
    "rivals": (rivals, REGIONAL, 20, [0]),
    "generation": (generation, REGIONAL, 120, [0]),
    "mip": (mip, "i4 i2 hesse", 600, [0]),
    "staff": (gaps, STAFF, 60, [0]),
    "toll": (gaps, "rhine-main ruhr south rhine-main-staff", 60, [0]),
    "crews": (gaps, CREWS, 60, [0]),
    "offices": (gaps, "hesse-office ruhr-office", 60, [0]),
    "agency": (gaps, "germany-office", 300, [0]),
    "scaling": (scaling, "bavaria-crews", 60, [0]),
    "imported": (gaps, "HE BY NW", 60, [0]),
    "widest": (gaps, "HE-depots DE", 60, [0]),
    "national": (gaps, "germany germany-trips", 60, [0]),
    "miplib": (seeds, "bab1 bab5 bab6", 60, [0, 1, 2]),
    "cores": (cores, "germany", 120, [0]),
    "largest": (largest, "largest", 300, [0]),
    "deterrence": (deterrence, "deterrence", 60, [0]),
}


def find_months(names: Iterable[str], data: Path | None, folder: Path) -> dict[str, Path]:
    """The files by their labels, in which a dagger marks outside data."""
    months = {}
    for name in names:
        if data and (path := data / f"{name}.json").is_file():
            months[f"`{name}` †"] = path.resolve()
        elif name in (*PRESETS, "largest"):
            months[f"`{name}`"] = path = folder / f"{name}.json"
            if not path.exists():
                options = LARGEST if name == "largest" else {"preset": name}
                cp_tep.write_instance(cp_tep.generate(seed=GENERATOR_SEED, **options), path)
        else:
            sys.exit(f"{name} is no preset; give --data with a folder that holds {name}.json")
    return months


def read_month(name: str, data: Path | None) -> cp_tep.Instance:
    """For the scripts that solve in their own process."""
    with TemporaryDirectory() as folder:
        return cp_tep.read_instance(*find_months([name], data, Path(folder)).values())


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("parts", nargs="*", default=["presets", "methods"], metavar="PART", help=", ".join(PARTS))
    add("--data", type=Path, metavar="FOLDER", help="outside months; `presets` ignores them")
    add("--months", nargs="+", metavar="NAME", help="in place of the part's own")
    add("-t", type=float, metavar="SECONDS", help="for each run, in place of the part's own")
    add("--seeds", nargs="+", type=int, metavar="N", help="some parts take several")
    add("--methods", nargs="+", default=["auto"], choices=METHODS, help="for `compare`")
    add("--beside", nargs="+", default=[], metavar="CODE", help="folders or commits, for `compare`")
    add("-o", type=Path, default=ROOT / "bench" / "out", metavar="FOLDER", help="for all results")
    add("--checker", metavar="COMMAND", help="gets INSTANCE PLAN, and must exit with 0")
    add("--write", action="store_true", help="put the tables and the chart into the manual")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")
    if arguments.data and not arguments.data.is_dir():
        parser.error(f"--data {arguments.data} is not a folder")
    if arguments.write and "compare" in arguments.parts:
        parser.error("the manual has no place for `compare`; leave out --write")
    if arguments.t is not None and not arguments.t > 0:
        parser.error("-t must be above 0")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    sys.stdout.reconfigure(encoding="utf-8")
    runs = Runs(arguments.o.resolve(), arguments.checker)
    for name in arguments.parts:
        part, names, limit, numbers = PARTS[name]
        data = None if name == "presets" else arguments.data
        months = find_months(arguments.months or names.split(), data, runs.folder)
        bench = Bench(
            runs,
            months,
            arguments.t or limit,
            arguments.seeds or numbers,
            arguments.methods,
            arguments.beside,
        )
        with published(name, arguments.write):
            print(f"Part `{name}`, with `-t {bench.limit:g}`:\n")
            part(bench)
        if arguments.write and part is methods:
            (PAGE.parent / CHART).write_bytes((runs.folder / CHART).read_bytes())


if __name__ == "__main__":
    main()
