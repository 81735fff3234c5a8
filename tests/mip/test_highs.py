from ortools.math_opt.solvers.highs_pb2 import HighsOptionsProto

from cp_tep.mip.highs import SolutionFile


def test_a_solution_is_reported_once_and_only_when_it_is_whole(tmp_path):
    reports, options = [], HighsOptionsProto()
    watcher = SolutionFile(options, reports.append, tmp_path)
    text = b"Objective 9\n# Columns -3\n 1 4\n 1e-09 7\n 0.9999999 12\nObjective 0\n# Columns 0\n"
    with open(options.string_options["mip_improving_solution_file"], "wb", 0) as file:  # noqa: PTH123
        for byte in text:
            file.write(bytes([byte]))
            watcher.read()
    assert [report.chosen.tolist() for report in reports] == [[4, 12], []]
