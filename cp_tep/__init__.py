"""Control tours and duty rosters for toll enforcement, with a proven gap.

The names below are the public library; docs/library.md describes them. They are imported on first
use, so that the command line starts quickly.
"""

from typing import TYPE_CHECKING

from cp_tep.lazy import lazy_names

if TYPE_CHECKING:
    from cp_tep.checker import Finding as Finding
    from cp_tep.checker import Verdict as Verdict
    from cp_tep.checker import check as check
    from cp_tep.errors import InputError as InputError
    from cp_tep.errors import SolverError as SolverError
    from cp_tep.files.documents import read_instance as read_instance
    from cp_tep.files.documents import read_plan as read_plan
    from cp_tep.files.documents import write_instance as write_instance
    from cp_tep.files.documents import write_plan as write_plan
    from cp_tep.generator import generate as generate
    from cp_tep.mip.model_files import write_model as write_model
    from cp_tep.mip.verification import verify as verify
    from cp_tep.model import Instance as Instance
    from cp_tep.model import Plan as Plan
    from cp_tep.model import Tour as Tour
    from cp_tep.planning.changes import diff as diff
    from cp_tep.planning.explain.explaining import explain as explain
    from cp_tep.planning.explain.relaxing import relax as relax
    from cp_tep.planning.following import next_month as next_month
    from cp_tep.planning.replanning import replan as replan
    from cp_tep.report import export as export
    from cp_tep.runtime.progress import Progress as Progress
    from cp_tep.solver.driver import solve as solve
    from cp_tep.solver.result import Result as Result
    from cp_tep.studies.pareto import pareto as pareto
    from cp_tep.studies.regions import solve_many as solve_many

_NAMES = {
    "checker": ("Finding", "Verdict", "check"),
    "errors": ("InputError", "SolverError"),
    "files.documents": ("read_instance", "read_plan", "write_instance", "write_plan"),
    "generator": ("generate",),
    "model": ("Instance", "Plan", "Tour"),
    "mip.verification": ("verify",),
    "mip.model_files": ("write_model",),
    "planning.explain.explaining": ("explain",),
    "planning.explain.relaxing": ("relax",),
    "planning.replanning": ("replan",),
    "planning.changes": ("diff",),
    "planning.following": ("next_month",),
    "studies.pareto": ("pareto",),
    "studies.regions": ("solve_many",),
    "runtime.progress": ("Progress",),
    "report": ("export",),
    "solver.driver": ("solve",),
    "solver.result": ("Result",),
}
__all__, __getattr__, __dir__ = lazy_names(__name__, _NAMES)
