"""A benchmark as CSV, as JSON, and as a page with a plot of gap over time for each instance."""

from __future__ import annotations

from collections.abc import Sequence
from importlib.metadata import version
from itertools import groupby
from pathlib import Path

from markupsafe import Markup

from cp_tep.files.csv_text import format_csv
from cp_tep.report.charts import Series, xy_chart
from cp_tep.report.page import number, render
from cp_tep.runtime.progress import relative_gap
from cp_tep.studies.benchmark.records import ComparedRun, contradictions
from cp_tep.studies.folder import Folder

TABLE, DATA, PAGE = REPORTS = "bench.csv", "bench.json", "bench.html"

_TEMPLATE = Path(__file__).with_name("bench.html")
_COLUMNS = (
    *("instance", "method", "seed", "status", "first_plan_seconds", "objective", "bound"),
    *("best_bound", "gap", "auto_reached_seconds", "seconds", "peak_mb", "plan", "reason"),
)
_LEAST_PERCENT = 0.001
"""Where a smaller gap is drawn, since a logarithmic axis has no zero."""
_MOST_STEPS = 25


def write_reports(folder: Folder, rows: Sequence[ComparedRun]) -> None:
    settings = folder.ledger.settings.model_dump(include={"time_limit", "workers"})
    cells = ([getattr(row, column) for column in _COLUMNS] for row in rows)
    folder.write(TABLE, "\ufeff" + format_csv([_COLUMNS, *cells]))
    head = {"format": "cp-tep/bench", "version": 1, "cp_tep": version("cp-tep")}
    folder.write_json(DATA, head | settings | {"runs": [r.model_dump(mode="json") for r in rows]})
    groups = [(name, list(group)) for name, group in groupby(rows, lambda row: row.instance)]
    methods = list(dict.fromkeys(row.method for row in rows))
    page = render(
        _TEMPLATE,
        title="Benchmark",
        instances=[(name, runs, _plot(runs, methods)) for name, runs in groups],
        warnings=list(contradictions(rows)),
        least=_LEAST_PERCENT,
        **settings,
    )
    folder.write(PAGE, page)


def _plot(rows: Sequence[ComparedRun], methods: Sequence[str]) -> Markup | None:
    """Every method is in every plot, so that it keeps its colour."""
    series = [_series(method, [row for row in rows if row.method == method]) for method in methods]
    if not any(each.points for each in series):
        return None
    return xy_chart(series, x_label="seconds", y_label="gap to the best bound, %", log_y=True)


def _series(method: str, rows: Sequence[ComparedRun]) -> Series:
    """The run that ends in the middle among its seeds."""
    ranked = sorted((row for row in rows if row.gap is not None), key=lambda row: row.gap or 0)
    if not ranked:
        return Series(f"{method} (no plan)" if rows else f"{method} (not run)", [])
    row = ranked[len(ranked) // 2]
    assert row.best_bound is not None and row.objective is not None
    found: dict[float, float] = {}
    for at, objective, _ in row.trace:
        if objective is not None:
            found.setdefault(objective, at)
    steps = [(at, objective) for objective, at in found.items()]
    steps = steps[:-1][:: len(steps) // _MOST_STEPS + 1] + steps[-1:]
    steps.append((row.seconds, steps[-1][1] if steps else row.objective))
    gaps = [(at, 100 * relative_gap(objective, row.best_bound)) for at, objective in steps]
    labels = [f"seed {row.seed}, {number(gap, 3)} % at {number(at, 1)} s" for at, gap in gaps]
    return Series(method, [(at, max(gap, _LEAST_PERCENT)) for at, gap in gaps], "step", labels)
