import os
import signal
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from cp_tep.checker import check
from cp_tep.errors import InputError
from cp_tep.files.documents import read_plan, write_instance
from cp_tep.runtime import limits
from cp_tep.runtime.executors.choice import open_executor
from cp_tep.studies.regions import solve_many
from tests import builders
from tests.runtime import jobs
from tests.runtime.clusters import cluster_in
from tests.runtime.jobs import is_gone, job, outcomes, wait_until

pytest.importorskip("distributed")

CALLER = """
import logging, signal, sys
from cp_tep.runtime.executors.choice import open_executor
from tests.runtime import jobs

def settings():
    loggers = map(logging.getLogger, ["", *logging.root.manager.loggerDict])
    return (
        {each.name: (each.level, each.propagate, each.handlers[:]) for each in loggers
         if each.level or each.handlers or not each.propagate},
        [signal.getsignal(number) for number in signal.valid_signals()],
    )

logging.getLogger("tornado").setLevel(logging.INFO)
before = settings()
with open_executor(sys.argv[1], jobs=1, workers=1, useful=1, stop=None) as executor:
    for message in executor.run([jobs.job(jobs.wait, seconds=600)]):
        if message.kind == "pids":
            print(message.data[0], settings() == before, flush=True)
"""


def on(address, stop=None):
    return open_executor(address, jobs=None, workers=None, useful=1, stop=stop)


@pytest.mark.skipif(os.name != "posix", reason="stops and kills workers by signals")
@pytest.mark.slow
def test_a_cluster_through_the_death_of_a_worker_a_stop_and_its_own_end(tmp_path):
    with cluster_in(tmp_path, workers=3) as cluster:
        a_worker_that_is_shut_down_hands_its_job_on(cluster, tmp_path / "on")
        a_killed_worker_loses_no_job(cluster, tmp_path / "go")
        a_stop_brings_back_the_result(cluster)
        regions_come_back_as_checked_plans(cluster, tmp_path / "plans")
        a_caller_keeps_its_logging_and_signals_and_its_death_ends_the_job(cluster)
        a_stop_does_not_wait_for_a_frozen_scheduler(cluster)
        a_dead_scheduler_loses_the_jobs(cluster)


def a_worker_that_is_shut_down_hands_its_job_on(cluster, go):
    started = []

    def on_message(message):
        if message.kind == "pids":
            started.append(message.data)
            if len(started) == 1:
                cluster.kill(message.data[1], signal.SIGTERM)
            else:
                wait_until(lambda: is_gone(started[0][0]))
                go.touch()

    with on(cluster.address) as executor:
        (ended,) = outcomes(executor, [job(jobs.wait, str(go))], on_message)
    assert ended.state == "finished" and started[0][1] != started[1][1]


def a_killed_worker_loses_no_job(cluster, go):
    started = []

    def on_message(message):
        if message.kind == "pids":
            started.append(message.data)
            if len(started) == 2:
                cluster.kill(started[1][1], signal.SIGKILL)
                go.touch()

    with on(cluster.address) as executor:
        ended = outcomes(executor, [job(jobs.wait, str(go))] * 2 + [job(jobs.die)], on_message)
    assert [each.state for each in ended] == ["finished", "finished", "crashed"]
    first, killed, again = (worker for _, worker in started)
    assert first == again != killed
    wait_until(lambda: all(is_gone(pid) for pid, _ in started))


def a_stop_brings_back_the_result(cluster):
    stop = threading.Event()
    with on(cluster.address, stop) as executor:
        ended = outcomes(executor, [job(jobs.wait)], lambda m: m.kind == "pids" and stop.set())
    assert [(each.state, each.value) for each in ended] == [("interrupted", "best so far")]


def regions_come_back_as_checked_plans(cluster, folder):
    month = builders.instance(days=7)
    (result,) = solve_many([month], folder, method="greedy", scheduler=cluster.address)
    verdict = check(month, read_plan(folder / "test.plan.json"))
    assert verdict.legal and verdict.objective == result.plan.objective > 0


def a_caller_keeps_its_logging_and_signals_and_its_death_ends_the_job(cluster):
    command = [sys.executable, "-c", CALLER, cluster.address]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE) as caller:
        pid, untouched = caller.stdout.readline().split()
        caller.kill()
    assert untouched == b"True"
    wait_until(lambda: is_gone(int(pid)))


def a_stop_does_not_wait_for_a_frozen_scheduler(cluster):
    stop, pids, scheduler = threading.Event(), [], cluster.processes[0]

    def on_message(message):
        if message.kind == "pids":
            pids.append(message.data[0])
            scheduler.send_signal(signal.SIGSTOP)
            stop.set()

    with on(cluster.address, stop) as executor:
        (ended,) = outcomes(executor, [job(jobs.wait)], on_message)
    assert ended.state == "interrupted"
    scheduler.send_signal(signal.SIGCONT)
    wait_until(lambda: is_gone(pids[0]))


def a_dead_scheduler_loses_the_jobs(cluster):
    def on_message(message):
        if message.kind == "pids":
            cluster.processes[0].kill()

    with on(cluster.address) as executor:
        (ended,) = outcomes(executor, [job(jobs.wait)], on_message)
    assert ended.state == "lost" and "scheduler is gone" in ended.reason


def test_a_cluster_without_workers_is_not_waited_for_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "NO_WORKER_SECONDS", 0.2)
    with cluster_in(tmp_path, workers=0) as cluster, on(cluster.address) as executor:
        ended = outcomes(executor, [job(jobs.echo)] * 2)
    assert [each.state for each in ended] == ["lost", "lost"]
    assert "no worker" in ended[0].reason


def test_a_malformed_address_is_one_line_of_error(tmp_path):
    write_instance(builders.instance(), tmp_path / "a.json")
    done = builders.run("pareto", "a.json", "--scheduler", "tcp://127.0.0.1:port", cwd=tmp_path)
    assert done.returncode == 2 and done.stderr.count("\n") == 1 and "HOST:PORT" in done.stderr


@pytest.mark.parametrize("listening", [False, True])
def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch, listening):
    monkeypatch.setattr(limits, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        with pytest.raises(InputError, match="does not answer"):
            on(f"tcp://127.0.0.1:{ours.getsockname()[1]}")
