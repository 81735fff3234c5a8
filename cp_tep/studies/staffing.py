"""The staffing curve: what the month achieves with more or fewer people, and where they belong.

Today's month is solved first. `planning.hiring` then puts the hires, or the vehicles that can go,
in order. Last, several of those staffings are solved as whole months, side by side, each from its
plan so far. That gives each a better plan and a bound. For a share of the toll, further rounds
solve the staffings between the last that misses it and the first that reaches it.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from numbers import Integral, Real

from cp_tep import limits
from cp_tep.checker import Schedule, check
from cp_tep.checker.blind_spots import blind_spots
from cp_tep.errors import InputError, quote, require_at_least
from cp_tep.files.atomic import StrPath
from cp_tep.language import _
from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.planning.hiring import HiringOrder, Staffing, staff_by_group
from cp_tep.planning.published import fitted
from cp_tep.planning.runs import without_figures
from cp_tep.runtime.budget import Budget
from cp_tep.runtime.executors.local import Executor
from cp_tep.runtime.progress import OnBatchProgress
from cp_tep.solver.arguments import make_settings
from cp_tep.solver.driver import drive, solve
from cp_tep.solver.run import Run
from cp_tep.studies.curve import FILES, StaffingCurve, StaffingPoint, write_curve
from cp_tep.studies.folder import open_folder
from cp_tep.studies.solving import Attempt, Runner, SolveOptions, solve_all

DEFAULT_SECONDS = 280.0
DEFAULT_HIRES = 4

_TODAY_SHARE, _ORDER_SHARE, _ROUND_SHARE = 0.15, 0.8, 0.6
"""Each of the time that is left by then."""
_POINT_SHARE = 0.25
"""Of the whole time, the most that one staffing gets."""
_GAP = 0.001
_POINTS_A_ROUND = 8
_SECONDS_A_POINT, _LEAST_SECONDS = 25.0, 3.0
_SECONDS_TO_END = 3.0
"""Of a round, for preparing the executor and for the jobs' last messages."""
_STEPS_PAST_THE_SHARE = 2


def staffing_curve(
    instance: Instance,
    plan: Plan | None = None,
    folder: StrPath | None = None,
    *,
    hires: int | None = None,
    share: float | None = None,
    time_limit: float = DEFAULT_SECONDS,
    seed: int = 0,
    workers: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_progress: OnBatchProgress | None = None,
    stop: threading.Event | None = None,
) -> StaffingCurve:
    """Find where the next hires should go, or how many people a share of the toll needs.

    Parameters
    ----------
    instance
        The month with today's staff.
    plan
        A plan to start from.
    folder
        If given, it gets a table, a plot, a page, and the answer's month with its plan.
    hires
        How many people to place; by default 4. With `share`, the most that may be hired.
    share
        Of the toll due, from 0 to 1. The month needs `deterrence`. If today's staff secure it
        already, the curve leads to fewer people.
    time_limit
        In seconds, for the whole curve.
    seed, workers, jobs, scheduler, on_progress, stop
        As for `solve_many`.

    Returns
    -------
    StaffingCurve
        Its `points` run from the fewest people to the most. Each has `people`, `vehicles`, the
        `change` that leads to it, `instance`, `plan` and `share`. `today` and `answer` are two of
        them, and `by_site` sums the changes between these.

    Raises
    ------
    InputError
        If an argument is wrong, the folder cannot be used, or the scheduler does not answer.
    SolverError
        If an engine fails before today's month has a plan.
    """
    options = SolveOptions(time_limit, seed=seed, gap=_GAP)
    _require_question(instance, hires, share)
    start = plan and fitted(instance, plan)
    runner = Runner(workers, jobs, scheduler, on_progress, stop)
    study = _CurveStudy(instance, options, runner, share)
    if hires is None:
        hires = limits.INSPECTORS - len(instance.inspectors) if share else DEFAULT_HIRES
    with ExitStack() as stack:
        store = None if folder is None else stack.enter_context(open_folder(folder, "worth"))
        if store:
            store.claim(*FILES)
        executor = stack.enter_context(runner.open(useful=min(hires, _POINTS_A_ROUND) // 2 or 1))
        curve = study.conduct(start, hires, workers, executor)
        if store and curve.points:
            write_curve(store, curve)
    return curve


def _require_question(instance: Instance, hires: int | None, share: float | None) -> None:
    require_at_least("hires", 1 if hires is None else hires, Integral, 1)
    if (hires or 0) + len(instance.inspectors) > limits.INSPECTORS:
        raise InputError(f"hires {hires} would pass the limit of {limits.INSPECTORS:,} inspectors")
    if share is not None and not (isinstance(share, Real) and 0 < share <= 1):
        raise InputError(f"share {quote(share)} must be above 0 and at most 1, like 0.85")
    if share and instance.deterrence is None:
        raise InputError(
            _("a share of the toll needs a month with deterrence; add that, or ask for hires")
        )
    if not Month(instance).open_days:
        raise InputError(_("the whole month is past; give one with days left to plan"))


class _CurveStudy:
    """`_steps` begins with today's staffing. `_attempts` has the best that is known of each."""

    def __init__(
        self, instance: Instance, options: SolveOptions, runner: Runner, share: float | None
    ) -> None:
        self._instance, self._options, self._runner, self._share = instance, options, runner, share
        self._budget = Budget(options.time_limit, stop=runner.stop)
        self._steps: list[Staffing] = []
        self._attempts: list[Attempt] = []
        self._solved = {0}
        self._due: float | None = None
        self._goal = math.inf
        self._hours: float | None = None
        self._trouble: str | None = None

    def conduct(
        self, start: Plan | None, hires: int, workers: int | None, executor: Executor
    ) -> StaffingCurve:
        today = solve(
            self._instance,
            time_limit=_TODAY_SHARE * self._budget.remaining(),
            gap=_GAP,
            seed=self._options.seed,
            workers=workers,
            start=start,
            on_progress=partial(self._runner.show, _("today")),
            stop=self._runner.stop,
        )
        if today.plan is None:
            return StaffingCurve(today.status == "infeasible", reason=today.reason)
        if toll := blind_spots(Schedule(self._instance, today.plan)).toll:
            self._due = toll.toll_due
            self._goal = math.inf if self._share is None else self._share * toll.toll_due
        self._order(Staffing.of(self._instance, today.plan), hires)
        while self._solve_some(executor):
            pass
        return self._curve(hires)

    def _order(self, today: Staffing, hires: int) -> None:
        budget = self._budget.part(_ORDER_SHARE * self._budget.remaining())
        run = Run(self._instance, budget, make_settings(budget, self._options.seed or 0, 1))
        order, steps = HiringOrder(run, today), [today]
        self._hours, run.phase = order.hire.max_hours, "ranking"

        finished = threading.Event()

        def walk(_run: Run) -> None:
            shrinks = today.profit >= self._goal
            for step in order.shrinking() if shrinks else order.growing(hires, self._goal):
                steps.append(step)
                # Solved as a whole, the others take over much of what a vehicle leaves.
                enough = sum(each.profit >= self._goal for each in steps)
                if shrinks and len(steps) >= 2 * enough + _STEPS_PAST_THE_SHARE:
                    break
            if not budget.expired():
                finished.set()

        drive(run, walk, without_figures(partial(self._runner.show, _("order of the changes"))))
        self._steps = steps.copy()
        if not finished.is_set():
            self._trouble = _("the run ended before the curve did; allow more time")
        for step in self._steps:
            name = _("{people} people", people=self._people(step))
            self._attempts.append(attempt := Attempt(name, step.instance, self._options, step.plan))
            if check(step.instance, step.plan).legal:
                attempt.offer(step.plan)

    def _solve_some(self, executor: Executor) -> bool:
        """One round. Returns whether there was anything to solve, and the time for it."""
        open_steps, slots = self._undecided(), executor.capacity()
        seconds = self._budget.remaining() - _SECONDS_TO_END
        if self._share and len(open_steps) > slots and seconds > 2 * _SECONDS_A_POINT:
            seconds *= _ROUND_SHARE
        if not open_steps or seconds < _LEAST_SECONDS:
            return False
        most = min(slots * max(1, int(seconds / _SECONDS_A_POINT)), max(slots, _POINTS_A_ROUND))
        chosen = _spread(open_steps, most)
        seconds /= math.ceil(len(chosen) / slots)
        seconds = min(seconds, max(_LEAST_SECONDS, _POINT_SHARE * self._options.time_limit))
        attempts = [self._attempts[step] for step in chosen]
        for attempt in attempts:
            attempt.options = replace(attempt.options, time_limit=seconds)
        self._solved.update(chosen)
        self._runner.announce(each.name for each in attempts)
        for attempt, ended in solve_all(executor, attempts, self._runner.show):
            if ended and attempt.status in ("refused", "crashed", "lost"):
                self._trouble = attempt.summary
        return True

    def _undecided(self) -> list[int]:
        """The steps worth solving, by rising staff: after the first round, those near the share."""
        steps = self._by_staff()
        if self._share and len(self._solved) > 1:
            enough = next((n for n, step in enumerate(steps) if self._reaches(step)), len(steps))
            missed = max((n for n in range(enough) if steps[n] in self._solved), default=-1)
            steps = steps[missed + 1 : enough + 1]
        return [step for step in steps if step not in self._solved]

    def _by_staff(self) -> list[int]:
        return sorted(range(len(self._steps)), key=lambda step: self._people(self._steps[step]))

    def _reaches(self, step: int) -> bool:
        plan = self._attempts[step].plan
        return plan is not None and (plan.profit or 0) >= self._goal

    def _people(self, step: Staffing) -> int:
        last_day = step.instance.date_of(step.instance.days - 1)
        return sum(each.employed_on(last_day) for each in step.instance.inspectors)

    def _curve(self, hires: int) -> StaffingCurve:
        points, vehicles = [], len(staff_by_group(Month(self._instance)))
        for number, (step, attempt) in enumerate(zip(self._steps, self._attempts, strict=True)):
            vehicles += step.change.vehicles if step.change else 0
            gain = step.objective - self._steps[number - 1].objective if number else None
            plan = attempt.plan
            share = min(1.0, (plan.profit or 0) / self._due) if plan and self._due else None
            counts = self._people(step), vehicles
            points.append(StaffingPoint(*counts, step.change, gain, step.instance, plan, share))
        steps, hired = self._by_staff(), points[-1].people - points[0].people
        while steps[0] not in self._solved and points[steps[0]].plan is None:
            del steps[0]  # So few people were not worth a solve.
        answer = next(filter(self._reaches, steps), None) if self._share else steps[-1]
        complete = answer is not None if self._share else hired == hires
        reason = self._trouble
        if not (complete or reason):
            limited = _("no more people may be hired")
            reason = limited if hired == hires else _("no further hire was found to gain anything")
        return StaffingCurve(
            points=tuple(points[step] for step in steps),
            today=points[0],
            answer=None if answer is None else points[answer],
            share=self._share,
            toll_due=self._due,
            hours=self._hours,
            reason=reason,
        )


def _spread(steps: Sequence[int], most: int) -> list[int]:
    """Evenly spaced, with the last."""
    count = min(most, len(steps))
    return [steps[math.ceil(len(steps) * (n + 1) / count) - 1] for n in range(count)]
