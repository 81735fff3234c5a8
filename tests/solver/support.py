from functools import partial

from cp_tep.solver.arguments import make_budget
from cp_tep.solver.driver import drive
from cp_tep.solver.pipeline import auto
from cp_tep.solver.run import Run, Settings


def new_run(month, work=100, **settings):
    return Run(month, make_budget(None, work, None), Settings(**settings))


def solved(month, params, work, method=auto, **settings):
    """The result of a method with these parameters."""
    return drive(new_run(month, work, **settings), partial(method, params=params))
