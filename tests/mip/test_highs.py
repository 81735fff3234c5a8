import pytest
from ortools.math_opt.solvers.highs_pb2 import HighsOptionsProto

from cp_tep.mip.highs import HighsWatcher
from cp_tep.mip.reports import Bound, Figures

LOG = """\
 J    0    0    0   0.00%   inf        6963      Large     0    0    0       0     0.5s
      0    0    0   0.00%   723335     6963      Large     0    0    0       0     0.5s
 R    0    0    0   0.00%   723335     7000      Large     0    0    0       0     0.6s
      0    0    0   0.00%   57500.5    7000    721.44%     0    0    0       0     0.6s
   1234k  17  612k  99.10%  57495      57490     0.01%    12    3    4    2100k   90.0s
  Dual bound        57490"""


def test_bounds_are_rounded_up_and_the_root_lp_is_the_first_that_falls(tmp_path):
    reports = []
    HighsWatcher(HighsOptionsProto(), reports.append, tmp_path).read(LOG.splitlines())
    bounds = [report.value for report in reports if isinstance(report, Bound)]
    assert bounds == pytest.approx([723335, 723335, 57500.5, 57495], rel=1e-5)
    assert bounds[-1] > 57495
    assert [r.values["root_lp"] for r in reports if isinstance(r, Figures)] == [57500.5]


def test_a_solution_is_reported_once_and_only_when_it_is_whole(tmp_path):
    reports, options = [], HighsOptionsProto()
    watcher = HighsWatcher(options, reports.append, tmp_path)
    text = b"Objective 9\n# Columns -3\n 1 4\n 1e-09 7\n 0.9999999 12\nObjective 0\n# Columns 0\n"
    with open(options.string_options["mip_improving_solution_file"], "wb", 0) as file:  # noqa: PTH123
        for byte in text:
            file.write(bytes([byte]))
            watcher.read([])
    assert [report.chosen.tolist() for report in reports] == [[4, 12], []]
