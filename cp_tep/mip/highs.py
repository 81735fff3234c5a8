"""What HiGHS finds on its way. MathOpt has no callback for it, so its log and a file are read."""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

import math
import re
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from ortools.math_opt.solvers.highs_pb2 import HighsOptionsProto

from cp_tep.mip.child import Report
from cp_tep.mip.reports import Bound, Solution, root_lp

# The source of a new solution, nodes, queue, leaves, share explored, bound, and more.
_STATUS = re.compile(r" ([A-Za-z ]) +\d+\w? +\S+ +\S+ +[\d.]+% +(\S+) .*")
_SOLUTION = re.compile(rb"# Columns -?(\d+)\s")
_LOG_PRECISION = 1e-6


class HighsWatcher:
    """Call `read` with each part of the log."""

    def __init__(self, options: HighsOptionsProto, report: Report, folder: Path) -> None:
        self._report, self._path = report, folder / "solutions"
        self._started, self._bytes_read, self._has_root = time.monotonic(), 0, False
        self._before_root: float | None = None
        options.string_options["mip_improving_solution_file"] = str(self._path)
        options.bool_options["mip_improving_solution_save"] = True
        options.bool_options["mip_improving_solution_report_sparse"] = True
        options.double_options["mip_min_logging_interval"] = 0

    def read(self, lines: Iterable[str]) -> None:
        self._read_solutions()
        for line in lines:
            if (status := _STATUS.fullmatch(line)) and math.isfinite(bound := float(status[2])):
                if status[1] == " ":
                    self._watch_root(bound)
                self._report(Bound(bound + _LOG_PRECISION * abs(bound)))

    def _watch_root(self, bound: float) -> None:
        """One line without a source comes before the root LP, and one before the first cuts."""
        if self._before_root is None:
            self._before_root = bound
        elif bound < self._before_root and not self._has_root:
            self._has_root = True
            self._report(root_lp(bound, self._started))

    def _read_solutions(self) -> None:
        """Each is a count, and then as many lines that end in a value and a column."""
        if not self._path.exists():
            return
        with self._path.open("rb") as file:
            file.seek(self._bytes_read)
            while (line := file.readline()).endswith(b"\n"):
                if count := _SOLUTION.match(line):
                    lines = [file.readline() for _ in range(int(count[1]))]
                    if not all(each.endswith(b"\n") for each in lines):
                        return
                    entries = (each.split()[-2:] for each in lines)
                    chosen = [int(column) for value, column in entries if float(value) > 0.5]
                    self._report(Solution(np.array(chosen, np.int64)))
                self._bytes_read = file.tell()
