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
from cp_tep.studies.naming import Member, Source, assign_names, distinct, member_of
from cp_tep.studies.solving import Attempt, Options, Runner, solve_all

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


def solve_many(
    instances: Iterable[Source],
    folder: StrPath,
    *,
    time_limit: float = DEFAULT_SECONDS,
    gap: float = 0.0,
    method: str = "auto",
    seed: int = 0,
    mip_solver: str = "highs",
    workers: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_progress: OnBatchProgress | None = None,
    stop: threading.Event | None = None,
) -> list[RegionResult]:
    """Plan `instances`, given as objects or paths, into `folder`; one result each, in order.

    Each has a process, `time_limit` seconds and `workers` cores. `jobs` of them run at once, on
    this machine or on the Dask cluster of `scheduler`. One that fails does not stop the rest.
    """
    options = Options(time_limit, method, seed, gap, mip_solver)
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
    sources: list[Source], folder: Folder, options: Options, stop: threading.Event
) -> list[_Region | RegionResult]:
    read: list[Member | RegionResult] = []
    for source in sources:
        name = source.name if isinstance(source, Instance) else Path(source).name
        try:
            if stop.is_set():
                read.append(RegionResult(name, "interrupted"))
            else:
                read.append(member_of(source, folder.path))
        except InputError as error:
            read.append(RegionResult(name, "refused", reason=str(error)))
    assign_names([each for each in read if isinstance(each, Member)], folder)
    return [_Region(each, folder, options) if isinstance(each, Member) else each for each in read]


class _Region:
    """One month and its file. `result` is set where there is nothing to solve, or no way to."""

    def __init__(self, member: Member, folder: Folder, options: Options) -> None:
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
            if attempt.plan:
                self._folder.write_json(self._file, attempt.plan.to_dict())
            self._enter(attempt.status)
            self.result = None
        except InputError as error:
            self.result = RegionResult(attempt.name, "refused", attempt.plan, reason=str(error))

    def report(self) -> RegionResult:
        attempt, path = self.attempt, self._path if self.attempt.plan else None
        fresh = RegionResult(attempt.name, attempt.status, attempt.plan, path, attempt.reason)
        return self.result or fresh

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
