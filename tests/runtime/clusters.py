"""A real Dask scheduler and workers, each a process in a folder of its own, on loopback only."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.runtime.jobs import wait_until

# Dask serves its health pages even without a dashboard, so they too are kept to loopback.
_LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


class Cluster:
    def __init__(self, folder):
        self._folder, self.processes = folder, []
        self.address = None

    def start_scheduler(self):
        file = self._folder / "scheduler.json"
        self._start("dask_scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        assert self.address.startswith("tcp://127.0.0.1:")

    def start_worker(self):
        self._start("dask_worker", self.address, "--nthreads", "1", "--no-nanny")

    def kill(self, pid, number):
        next(each for each in self.processes if each.pid == pid).send_signal(number)

    def _start(self, program, *arguments):
        home = self._folder / str(len(self.processes))
        home.mkdir()
        env = {"PYTHONPATH": str(Path(__file__).parents[2]), "DASK_TEMPORARY_DIRECTORY": str(home)}
        command = [sys.executable, "-m", f"distributed.cli.{program}", *arguments, *_LOOPBACK]
        with (home / "log").open("w") as log:
            self.processes.append(
                subprocess.Popen(command, cwd=home, env=os.environ | env, stdout=log, stderr=log)
            )


@contextmanager
def cluster_in(folder, workers):
    cluster = Cluster(folder)
    try:
        cluster.start_scheduler()
        for _ in range(workers):
            cluster.start_worker()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()
