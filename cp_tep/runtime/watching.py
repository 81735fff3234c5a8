"""A method works in a thread of its own, while the caller's thread keeps the clock.

So the callbacks run in the caller's thread, and a run ends on time even if an engine hangs.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import Future, wait

from cp_tep.runtime import limits
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.runtime.progress import OnProgress
from cp_tep.runtime.run import BaseRun, Best
from cp_tep.runtime.threads import in_thread


def watch(
    run: BaseRun[Best],
    method: Callable[[], object],
    on_progress: OnProgress | None = None,
    on_best: Callable[[Best], object] | None = None,
    grace: float = limits.GRACE_SECONDS,
) -> BaseException | None:
    """Call `method`, and return when it has ended, or `grace` seconds after the run's budget has.

    `on_best` gets the first solution at once, and then better ones, about one a second unless it
    is slow. The last solution is left to the caller, in `run.best`. Returns the method's error, if
    it raised one; for a method that was left behind, that is an `OutOfBudgetError`.
    """
    work = in_thread(method)
    work.add_done_callback(lambda _: run.changed.set())
    try:
        _report_until_end(run, work, on_progress, on_best)
    finally:
        run.budget.close()
        run.halt[0] = True
        wait([work], grace)
    return work.exception() if work.done() else OutOfBudgetError()


def _report_until_end(
    run: BaseRun[Best],
    work: Future[object],
    on_progress: OnProgress | None,
    on_best: Callable[[Best], object] | None,
) -> None:
    budget = run.budget
    reported, handed_over, next_handover, handover_seconds = 0.0, -math.inf, 0.0, 0.0
    while not (work.done() or budget.cancelled or budget.overdue()):
        changed = run.changed.wait(limits.POLL_SECONDS)
        run.changed.clear()
        run.halt[0] = budget.expired()
        now, best = budget.elapsed(), run.best
        if on_progress and (changed or run.notes or now - reported >= limits.PROGRESS_SECONDS):
            reported = now
            on_progress(run.progress(run.notes.pop(0) if run.notes else None))
        due = now >= next_handover and budget.remaining() > handover_seconds and not work.done()
        if on_best and best and due and run.sense * best.objective > handed_over:
            on_best(best)
            handed_over, handover_seconds = run.sense * best.objective, budget.elapsed() - now
            next_handover = now + max(limits.PLAN_SECONDS, handover_seconds / limits.PLAN_SHARE)
        wait([work], limits.POLL_SECONDS)
