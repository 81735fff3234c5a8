"""Many months into one folder. A rerun skips what is finished and resumes what is not."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from cp_tep.checker import check
from cp_tep.checker.scoring import scored
from cp_tep.errors import InputError, SolverError
from cp_tep.files.atomic import StrPath
from cp_tep.files.documents import read_plan
from cp_tep.model import Instance, Plan
from cp_tep.runtime.budget import DEFAULT_SECONDS
from cp_tep.runtime.progress import OnBatchProgress
from cp_tep.studies.folder import Folder, open_folder
from cp_tep.studies.naming import BatchMonth, Source, assign_names, distinct, member_of
from cp_tep.studies.solving import Attempt, Runner, SolveOptions, solve_all

_FINISHED = ("optimal", "feasible", "infeasible")


@dataclass(frozen=True)
class RegionResult:
    """What became of one month of `solve_many`."""

    name: str
    status: str
    """As in a `Result`; or `interrupted`, `refused`, `crashed`, `overran` or `lost`."""
    plan: Plan | None = None
    path: Path | None = None
    """The file of `plan`."""
    reason: str | None = None
    skipped: bool = False
    """Whether an earlier run had finished it."""
    seed: int | None = None
    """The seed of a month with `deterrence`; None for others, and for one that was skipped."""


def solve_many(
    instances: Iterable[Source],
    folder: StrPath,
    *,
    time_limit: float = DEFAULT_SECONDS,
    gap: float = 0.0,
    method: str = "auto",
    seed: int | None = None,
    mip_solver: str = "highs",
    workers: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_progress: OnBatchProgress | None = None,
    stop: threading.Event | None = None,
) -> list[RegionResult]:
    """Plan several months into one folder, each in a process of its own.

    A month that fails does not stop the rest. A second call skips those that are finished, and
    goes on with the others from their best plans.

    Parameters
    ----------
    instances
        `Instance` objects, or paths of files.
    folder
        Gets ``NAME.plan.json`` for each month. It is made if need be.
    time_limit
        In seconds, for each month.
    gap, method, seed, mip_solver
        As for `solve`.
    workers
        The processor cores for each month. By default the machine's are shared out.
    jobs
        How many months are solved at once; by default as many as fit the cores.
    scheduler
        The address of a Dask cluster to run on, as ``tcp://HOST:PORT``.
    on_progress
        Gets a month's name and its `Progress`, in the caller's thread.
    stop
        Setting this event ends all months with their best plans.

    Returns
    -------
    list of RegionResult
        One for each month, in order, with `name`, `status`, `plan`, `path`, `reason`, `skipped`
        and `seed`.

    Raises
    ------
    InputError
        If an argument is wrong, the folder cannot be used, or the scheduler does not answer.
    """
    options = SolveOptions(time_limit, method, seed, gap, mip_solver)
    sources = distinct(instances)
    runner = Runner(workers, jobs, scheduler, on_progress, stop)
    with open_folder(folder, "solve") as store:
        regions = _regions(sources, store, options, runner.stop)
        todo = {each.member.name: each for each in regions if isinstance(each, _Region)}
        attempts = [each.attempt for each in todo.values() if each.result is None]
        if attempts:
            with runner.open(useful=len(attempts)) as executor:
                runner.announce(each.name for each in attempts)
                for attempt, _ in solve_all(executor, attempts, runner.show):
                    todo[attempt.name].save()
    return [each.report() if isinstance(each, _Region) else each for each in regions]


def _regions(
    sources: list[Source], folder: Folder, options: SolveOptions, stop: threading.Event
) -> list[_Region | RegionResult]:
    read: list[BatchMonth | RegionResult] = []
    for source in sources:
        name = source.name if isinstance(source, Instance) else Path(source).name
        try:
            if stop.is_set():
                read.append(RegionResult(name, "interrupted"))
            else:
                read.append(member_of(source, folder.path))
        except InputError as error:
            read.append(RegionResult(name, "refused", reason=str(error)))
    assign_names([each for each in read if isinstance(each, BatchMonth)], folder)
    return [
        _Region(each, folder, options) if isinstance(each, BatchMonth) else each for each in read
    ]


class _Region:
    """One month and its file. `result` is set where there is nothing to solve, or no way to."""

    def __init__(self, member: BatchMonth, folder: Folder, options: SolveOptions) -> None:
        self.member, self._folder = member, folder
        self._file = f"{member.name}.plan.json"
        self._path = folder.path / self._file
        self.attempt = Attempt(member.name, member.instance, options)
        try:
            self.result = self._earlier_result()
            if self.result is None:
                self._take_over()
        except (InputError, SolverError) as error:
            self.result = RegionResult(member.name, "refused", reason=str(error))

    def save(self) -> None:
        attempt = self.attempt
        try:
            saved = not attempt.plan or self._folder.write_json(self._file, attempt.plan.to_dict())
            self._enter(attempt.status if saved else "interrupted")
            self.result = None
        except InputError as error:
            self.result = RegionResult(attempt.name, "refused", attempt.plan, reason=str(error))

    def report(self) -> RegionResult:
        if self.result:
            return self.result
        attempt = self.attempt
        path = self._folder.diverted.get(self._file, self._path) if attempt.plan else None
        seed = attempt.options.seed if attempt.instance.deterrence else None
        return RegionResult(
            attempt.name, attempt.status, attempt.plan, path, attempt.reason, seed=seed
        )

    def _earlier_result(self) -> RegionResult | None:
        name, instance, entry = self.member.name, self.member.instance, self.member.entry
        if entry.infeasible is not None:
            return RegionResult(name, "infeasible", reason=entry.infeasible, skipped=True)
        if not (entry.finished and self._path.is_file()):
            return None
        plan = read_plan(self._path, instance)
        if not self._folder.owns(self._file):
            if broken := check(instance, plan).violations:
                fault = f"was edited and breaks a rule ({broken[0]}); mend it or move it away"
                raise InputError(fault, self._path)
            plan = scored(instance, plan, None)
        return RegionResult(name, plan.status or "feasible", plan, self._path, skipped=True)

    def _take_over(self) -> None:
        """Start from the plan in the folder; it counts as a result only for the same instance."""
        self._folder.claim(self._file)
        with suppress(InputError):
            self.attempt.start = read_plan(self._path, self.member.instance)
        if self.member.changed:
            self._folder.set_aside(self._file)
        elif self.attempt.start:
            self.attempt.offer(self.attempt.start)
        self._enter("interrupted")

    def _enter(self, status: str) -> None:
        infeasible = (self.attempt.reason or "") if status == "infeasible" else None
        state = {"finished": status in _FINISHED, "infeasible": infeasible}
        self._folder.ledger.instances[self.member.name] = self.member.entry.model_copy(update=state)
        self._folder.save()
