"""Whole `cp-tep solve` commands, timed from outside, with a line in a results file for each."""

from __future__ import annotations

import io
import json
import math
import os
import re
import shlex
import subprocess
import sys
import time
import zipfile
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

import cp_tep
from cp_tep.cli.running import EXIT_BAD_INPUT, EXIT_NO_PLAN
from cp_tep.runtime.processes.tree import ProcessTree
from cp_tep.runtime.progress import relative_gap
from cp_tep.runtime.threads import in_thread

ROOT = Path(__file__).resolve().parents[1]
CP_TEP = sys.executable, "-m", "cp_tep"

_PROGRESS = re.compile(r"objective (-?\d[\d,]*) +bound (-?\d[\d,]*)?")
_SAMPLE_SECONDS = 0.2

TracePoint = tuple[float, int, int | None]
"""Seconds since the command was started, objective and bound."""


@dataclass
class Run:
    """A command and what came of it. `version` names the code, unless that is this clone."""

    month: str
    flags: str
    version: str | None
    stop_at: float | None
    exit_code: int = 0
    seconds: float = 0.0
    peak_mb: float = 0.0
    plan: str | None = None
    trace: list[TracePoint] = field(default_factory=list)
    """The lines of progress that show a plan, and last, the plan that was written."""
    checked_outside: bool = False

    @property
    def key(self) -> tuple[object, ...]:
        return self.month, self.flags, self.version, self.stop_at

    @property
    def first_plan(self) -> float | None:
        return self.trace[0][0] if self.trace else None

    @property
    def objective(self) -> int | None:
        return self.trace[-1][1] if self.trace else None

    @property
    def bound(self) -> int | None:
        return self.trace[-1][2] if self.trace else None

    def gap(self) -> float | None:
        """The proven gap of the plan that was written."""
        return None if self.bound is None else relative_gap(self.objective, self.bound)


class Runs:
    """The runs of a folder. One that is in its `results.jsonl` is not repeated."""

    def __init__(self, folder: Path, checker: str | None) -> None:
        self.folder, self._checker, self._file = folder, checker, folder / "results.jsonl"
        (folder / "plans").mkdir(parents=True, exist_ok=True)
        lines = self._file.read_text("utf-8").splitlines() if self._file.exists() else []
        self._runs = {run.key: run for run in (Run(**json.loads(line)) for line in lines)}
        self._warm: set[tuple[Path, bool]] = set()
        if lines:
            _tell(f"Reusing what is in {self._file}; choose another folder to measure afresh.")

    def solve(
        self, month: Path, *flags: object, version: str | None = None, stop_at: float | None = None
    ) -> Run:
        """Solve the month. After `stop_at` seconds, the command is told to stop."""
        words = [str(flag) for flag in flags]
        run = Run(str(month), shlex.join(words), version, stop_at)
        if run.key not in self._runs:
            source = self._source(version, month)
            _tell(f"{version or 'cp-tep'} solve {month.name} {run.flags}")
            plan = self.folder / "plans" / f"{len(self._runs)}-{month.stem}.plan.json"
            _measure(run, source, words, plan)
            self._runs[run.key] = run
            self._judge(run)
            with self._file.open("a", encoding="utf-8") as file:
                file.write(json.dumps(asdict(run)) + "\n")
        return self._runs[run.key]

    def _source(self, version: str | None, month: Path) -> Path:
        """The folder of the code, with its bytecode and the month's kernels cached."""
        source = ROOT if version is None else Path(version).resolve()
        if not (source / "cp_tep").is_dir():
            source = self._checkout(version)
        if (key := (source, cp_tep.read_instance(month).crews is not None)) not in self._warm:
            _tell(f"Warming up the kernels in {source}")
            run = Run(str(month), "", None, None)
            _measure(
                run, source, ["--work-limit", "0.1"], self.folder / "plans" / "warm-up.plan.json"
            )
            self._warm.add(key)
        return source

    def _checkout(self, commit: str) -> Path:
        """The source of that commit, from git."""
        if not (folder := self.folder / "versions" / re.sub(r"\W", "_", commit)).exists():
            command = ["git", "archive", "--format=zip", commit, "cp_tep", "heuristics"]
            try:
                archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
            except (OSError, subprocess.CalledProcessError):
                sys.exit(f"{commit} is neither a folder that holds cp_tep, nor a commit of git.")
            zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        return folder

    def _judge(self, run: Run) -> None:
        """End the benchmark if the outside checker refuses the plan, or a plan beats a bound."""
        if self._checker and run.plan:
            command = [*shlex.split(self._checker, posix=os.name != "nt"), run.month, run.plan]
            done = subprocess.run(command, capture_output=True, text=True)
            if done.returncode:
                sys.exit(f"The checker refuses {run.plan}:\n{done.stdout}{done.stderr}")
            run.checked_outside = True
        ends = [each for each in self._runs.values() if each.month == run.month and each.plan]
        best = max((each.objective for each in ends), default=-math.inf)
        if wrong := [each.plan for each in ends if each.bound is not None and each.bound < best]:
            sys.exit(f"The bound in {wrong[0]} is below a plan of {best:,}.")


def _measure(run: Run, source: Path, flags: list[str], plan: Path) -> None:
    """Run the command on the code in `source`, and fill in `run`."""
    plan.unlink(missing_ok=True)
    paths = {"PYTHONPATH": str(source), "PYTHONDONTWRITEBYTECODE": "", "PYTHONUTF8": "1"}
    began = time.monotonic()
    with subprocess.Popen(
        [*CP_TEP, "solve", run.month, "-o", plan, *flags],
        cwd=source,
        env=os.environ | paths,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    ) as child:
        tree, stop_at = ProcessTree(child.pid), run.stop_at or math.inf
        lines = in_thread(lambda: [(time.monotonic() - began, line) for line in child.stderr])
        while child.returncode is None:
            tree.sample()
            if time.monotonic() - began >= stop_at:
                child.terminate()
                stop_at = math.inf
            try:
                child.wait(_SAMPLE_SECONDS)
            except subprocess.TimeoutExpired:
                continue
        run.seconds, run.trace = round(time.monotonic() - began, 2), _trace(lines.result())
    run.exit_code, run.peak_mb = child.returncode, round(tree.peak_bytes / 1e6)
    if run.exit_code == 0:
        written, run.plan = cp_tep.read_plan(plan), str(plan)
        run.trace.append((run.seconds, written.objective, written.bound))
    elif run.trace or run.exit_code not in (EXIT_BAD_INPUT, EXIT_NO_PLAN):
        sys.exit(f"{child.args} ended with {run.exit_code}:\n{lines.result()[-3:]}")


def _trace(lines: Iterable[tuple[float, str]]) -> list[TracePoint]:
    shown = ((at, _PROGRESS.search(line)) for at, line in lines)
    return [
        (round(at, 2), *(text and int(text.replace(",", "")) for text in found.groups()))
        for at, found in shown
        if found
    ]


def _tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
