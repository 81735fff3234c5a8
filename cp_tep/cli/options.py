"""The arguments and options that several commands take."""

from __future__ import annotations

import datetime as dt
import math
from pathlib import Path
from typing import Annotated, Any

import typer

from cp_tep.solver.methods import METHODS

INSTANCE_FORMS = "JSON, .xlsx, .ods or a folder of CSV files."


def positive(value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise typer.BadParameter("give a number above 0")
    return value


def listed(text: str) -> list[str]:
    """The items of a list with commas or spaces between them."""
    return list(dict.fromkeys(text.replace(",", " ").split()))


def _date(text: str) -> dt.date:
    from cp_tep.validation import to_date

    try:
        return to_date(text)
    except ValueError as error:
        raise typer.BadParameter(f"{text!r} {error}") from None


def date_option(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="DATE", parser=_date, help=text)


def output_option(metavar: str, text: str) -> Any:
    return typer.Option("-o", "--output", metavar=metavar, help=text)


def time_option(text: str) -> Any:
    return typer.Option("-t", "--time-limit", metavar="SECONDS", callback=positive, help=text)


def workers_option(text: str) -> Any:
    return typer.Option(min=1, max=256, metavar="N", help=text)


InstancePath = Annotated[Path, typer.Argument(metavar="INSTANCE", help=INSTANCE_FORMS)]
InstancePaths = Annotated[list[Path], typer.Argument(metavar="INSTANCE...", help=INSTANCE_FORMS)]
PlanPath = Annotated[Path, typer.Argument(metavar="PLAN", help="JSON, or an exported tour list.")]
TimeLimit = Annotated[float, time_option("For the whole command.")]
Gap = Annotated[
    float, typer.Option(min=0, max=1, metavar="FRACTION", help="Stop at this gap: 0.01 is 1 %.")
]
Method = Annotated[str, typer.Option(metavar="M", help=f"{', '.join(METHODS)}.")]
Seed = Annotated[int, typer.Option(min=0, max=2**31 - 1, metavar="N", help="Random seed.")]
MonthSeed = Annotated[
    int | None,
    typer.Option(
        min=0, max=2**31 - 1, metavar="N", help="Default: 0, or with deterrence a new draw."
    ),
]
Workers = Annotated[int | None, workers_option("Cores to use (default: all).")]
JobWorkers = Annotated[
    int | None, workers_option("Cores for each run (default: all; 1 on a cluster).")
]
Jobs = Annotated[int | None, typer.Option(min=1, max=4096, metavar="N", help="Runs at once.")]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, as tcp://HOST:PORT."),
]
