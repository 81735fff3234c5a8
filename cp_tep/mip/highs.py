"""The solutions that HiGHS finds on its way.

MathOpt has no callback for HiGHS, and gives nothing before the end. So that a stop or a crash keeps
the best plan, HiGHS is asked to write each improving solution to a file, which is read as it grows.
"""

# mypy: disable-error-code="import-untyped"

from __future__ import annotations

import re
from pathlib import Path

import numpy as np
from ortools.math_opt.solvers.highs_pb2 import HighsOptionsProto

from cp_tep.mip.reports import Solution
from cp_tep.runtime.processes import Report

_COUNT = re.compile(rb"# Columns -?(\d+)\s")


class SolutionFile:
    """It sets the `options` that make HiGHS write it into `folder`."""

    def __init__(self, options: HighsOptionsProto, report: Report, folder: Path) -> None:
        self._report, self._path, self._bytes_read = report, folder / "solutions", 0
        options.string_options["mip_improving_solution_file"] = str(self._path)
        options.bool_options["mip_improving_solution_save"] = True
        options.bool_options["mip_improving_solution_report_sparse"] = True

    def read(self) -> None:
        """Report new solutions. Each is a count, then lines that end in a value and a column."""
        if not self._path.exists():
            return
        with self._path.open("rb") as file:
            file.seek(self._bytes_read)
            while (line := file.readline()).endswith(b"\n"):
                if count := _COUNT.match(line):
                    lines = [file.readline() for _ in range(int(count[1]))]
                    if not all(each.endswith(b"\n") for each in lines):
                        return
                    entries = (each.split()[-2:] for each in lines)
                    chosen = [int(column) for value, column in entries if float(value) > 0.5]
                    self._report(Solution(np.array(chosen, np.int64)))
                self._bytes_read = file.tell()
