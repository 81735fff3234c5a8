import threading

from cp_tep import check, solve
from tests.mip.months import hard_month


def test_a_stopped_run_keeps_the_plan_that_the_solver_had():
    month, stop = hard_month(), threading.Event()

    def stop_at_first_plan(progress):
        if progress.objective is not None:
            stop.set()

    result = solve(month, method="mip", time_limit=600, on_progress=stop_at_first_plan, stop=stop)
    assert result.status == "feasible"
    assert check(month, result.plan).legal
