"""Every method on every instance with every seed, into a folder that a rerun completes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath
from cp_tep.solver.methods import METHODS
from cp_tep.studies.benchmark.records import ComparedRun, RunRecord, compared, record_of
from cp_tep.studies.benchmark.reports import REPORTS, write_reports
from cp_tep.studies.folder import Folder, FolderSettings, open_folder
from cp_tep.studies.naming import BatchMonth, Source, assign_names, distinct, member_of
from cp_tep.studies.solving import Attempt, Runner, SolveOptions, solve_all
from cp_tep.validation import validate

_CUT_SHORT = ("interrupted", "lost")
"""Such a run says nothing of its method, so it is no row, and a rerun repeats it."""


@dataclass(frozen=True)
class Benchmark:
    rows: list[ComparedRun]
    """All runs in the folder, also those of earlier commands."""
    missing: int


def run_benchmark(
    instances: Iterable[Source],
    folder: StrPath,
    *,
    methods: Sequence[str],
    seeds: Sequence[int],
    time_limit: float,
    runner: Runner,
) -> Benchmark:
    grid = {seed: [SolveOptions(time_limit, each, seed) for each in methods] for seed in seeds}
    sources = distinct(instances)
    members = [member_of(source, folder) for source in sources if not runner.stop.is_set()]
    unread = (len(sources) - len(members)) * len(grid) * len(methods)
    with runner.open(useful=1) as executor, open_folder(folder, "bench") as store:
        runs = _RunFiles(
            store, FolderSettings(time_limit=time_limit, workers=executor.workers), members
        )
        # Seed by seed, so that a benchmark that is cut short covers every instance and method.
        for row, member in product(grid.values(), members):
            for options in row:
                runs.want(member, options)
        attempts = [attempt for _, attempt in runs.missing.values()]
        runner.announce(runs.missing)
        for attempt, ended in solve_all(executor, attempts, runner.show):
            runs.save(attempt, ended)
        rows = runs.rows()
        write_reports(store, rows)
    return Benchmark(rows, len(runs.missing) + unread)


class _RunFiles:
    """The runs of a folder: each has a file in `runs/`, and its plan in `plans/`."""

    def __init__(self, folder: Folder, settings: FolderSettings, members: list[BatchMonth]) -> None:
        self._folder = folder
        self.missing: dict[str, tuple[str, Attempt]] = {}
        names = [each for each in folder.ledger.files if Path(each).parent.name == "runs"]
        self._records = {
            path.stem: validate(RunRecord, folder.read_json(name), path)
            for name in names
            if (path := folder.path / name).is_file()
        }
        folder.claim(*REPORTS)
        self._settle(settings)
        assign_names(members, folder)
        for member in members:
            if member.changed:
                self._retire(member.name)
            folder.ledger.instances[member.name] = member.entry
        folder.save()

    def want(self, member: BatchMonth, options: SolveOptions) -> None:
        name = f"{member.name}.{options.method}.{options.seed}"
        if name not in self._records:
            self._folder.claim(*_files(name))
            self._folder.remove(_files(name)[1])
            self.missing[name] = member.name, Attempt(name, member.instance, options)

    def save(self, attempt: Attempt, ended: bool) -> None:
        run_file, plan_file = _files(attempt.name)
        if attempt.plan:
            self._folder.write_json(plan_file, attempt.plan.to_dict())
        if ended and attempt.status not in _CUT_SHORT:
            record = record_of(self.missing.pop(attempt.name)[0], attempt, plan_file)
            self._folder.write_json(run_file, record.model_dump(mode="json"))
            self._records[attempt.name] = record

    def rows(self) -> list[ComparedRun]:
        rank = {method: index for index, method in enumerate(METHODS)}
        runs = sorted(self._records.values(), key=lambda r: (rank.get(r.method, 0), r.seed))
        return [
            row
            for name in self._folder.ledger.instances
            for row in compared([run for run in runs if run.instance == name])
        ]

    def _settle(self, settings: FolderSettings) -> None:
        """Runs under other limits would not be comparable."""
        held = self._folder.ledger.settings
        if self._records and held != settings:
            raise InputError(
                f"holds runs with -t {held.time_limit or 0:g} and --workers {held.workers}; "
                "give the same, or choose another folder",
                self._folder.path,
            )
        self._folder.settle(settings)

    def _retire(self, instance: str) -> None:
        names = [name for name, run in self._records.items() if run.instance == instance]
        files = [file for name in names for file in _files(name)]
        self._folder.claim(*files)
        for file in files:
            self._folder.set_aside(file)
        for name in names:
            del self._records[name]


def _files(name: str) -> tuple[str, str]:
    return f"runs/{name}.json", f"plans/{name}.plan.json"
