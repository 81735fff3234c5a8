import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from cp_tep.errors import InputError
from cp_tep.runtime import limits
from cp_tep.runtime.executors import choice
from cp_tep.runtime.executors.choice import open_executor
from tests.runtime import jobs
from tests.runtime.jobs import is_gone, job, outcomes, wait_until


def local(at_once=1, stop=None):
    return open_executor(None, jobs=at_once, workers=1, useful=1, stop=stop)


def test_each_job_has_its_own_process_and_its_own_fate():
    functions = jobs.die, jobs.echo, jobs.refuse, jobs.fail, jobs.echo
    said = []
    with local(2) as executor:
        ended = outcomes(executor, [job(each, "Grüße") for each in functions], said.append)
    states = [each.state for each in ended]
    assert states == ["crashed", "finished", "refused", "crashed", "finished"]
    assert ended[0].reason.startswith("its process ")
    assert (ended[2].reason, ended[3].reason) == ("too large", "KeyError: 'oops'")
    assert ended[1].value != ended[4].value and is_gone(ended[1].value)
    assert sorted((m.number, m.data) for m in said if m.kind == "said") == [
        (1, "Grüße"),
        (4, "Grüße"),
    ]


def test_a_job_that_cannot_be_started_still_ends():
    with local() as executor:
        (ended,) = outcomes(executor, [job(jobs.echo, {"no", "JSON"})])
    assert ended.state == "crashed" and "could not be run (TypeError" in ended.reason


def test_what_a_job_sent_just_before_its_death_arrives():
    sizes = []
    with local() as executor:
        on_message = lambda m: m.kind == "said" and sizes.append(len(m.data))  # noqa: E731
        (ended,) = outcomes(executor, [job(jobs.say_much_and_die, 2_000_000)], on_message)
    assert (ended.state, sizes) == ("crashed", [2_000_000])


def test_two_batches_at_once_have_a_stop_each():
    stop = threading.Event()
    with local(stop=stop) as stopped, local() as other, ThreadPoolExecutor() as pool:
        first = pool.submit(outcomes, stopped, [job(jobs.wait)])
        second = outcomes(other, [job(jobs.echo)] * 2, lambda m: m.kind == "said" and stop.set())
    assert [each.state for each in first.result() + second] == ["interrupted"] + ["finished"] * 2


def test_an_overrun_is_killed_with_its_children_whose_memory_counts(monkeypatch):
    monkeypatch.setattr(limits, "OVERRUN_SECONDS", 0)
    monkeypatch.setattr(limits, "KILL_SECONDS", 0.1)
    with local() as executor:
        (ended,) = outcomes(executor, [job(jobs.hang, seconds=0.1)])
    assert ended.state == "overran"

    monkeypatch.setattr(limits, "LAST_WORD_SECONDS", jobs.PATIENCE)
    stop, pids = threading.Event(), []
    with local(stop=stop) as executor:
        on_message = lambda m: m.kind == "pids" and (pids.extend(m.data), stop.set())  # noqa: E731
        (ended,) = outcomes(executor, [job(jobs.hang, 150)], on_message)
    assert ended.state == "interrupted" and ended.peak_bytes > 150e6
    wait_until(lambda: all(map(is_gone, pids)))


def test_a_stop_keeps_what_the_job_returns_and_starts_no_other():
    stop = threading.Event()
    with local(stop=stop) as executor:
        ended = outcomes(executor, [job(jobs.wait)] * 3, lambda m: m.kind == "pids" and stop.set())
    assert [(each.state, each.value) for each in ended] == [("interrupted", "best so far")]


def test_a_preparation_runs_once_and_first(tmp_path):
    prepared = job(jobs.echo, "job", preparation=job(jobs.echo, str(tmp_path)))
    said = []
    with local(2) as executor:
        outcomes(executor, [prepared] * 2, said.append)
    assert [m.data for m in said if m.kind == "said"] == [str(tmp_path), "job", "job"]


def test_a_script_needs_no_main_guard_and_its_death_leaves_no_process(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"""
import sys
sys.path.append({str(Path(__file__).parents[2])!r})
from cp_tep.runtime.executors.choice import open_executor
from tests.runtime import jobs
with open_executor(None, jobs=1, workers=1, useful=1, stop=None) as executor:
    for message in executor.run([jobs.job(jobs.hang)]):
        if message.kind == "pids":
            print(*message.data, flush=True)
""")
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE) as caller:
        pids = [int(each) for each in caller.stdout.readline().split()]
        assert len(pids) == 2 and not any(map(is_gone, pids))
        caller.kill()
    wait_until(lambda: all(map(is_gone, pids)))


@pytest.mark.parametrize(
    ("at_once", "workers", "useful", "expected"),
    [(None, None, 1, 8), (None, None, 3, 2), (None, None, 21, 1), (2, None, 1, 4), (2, 7, 1, 7)],
)
def test_the_cores_are_shared_out(monkeypatch, at_once, workers, useful, expected):
    monkeypatch.setattr(choice, "available_cores", lambda: 8)
    with open_executor(None, jobs=at_once, workers=workers, useful=useful, stop=None) as executor:
        assert executor.workers == expected


def test_a_scheduler_without_dask_names_the_extra(monkeypatch):
    monkeypatch.setattr(choice, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"cp-tep\[dask\]"):
        open_executor("tcp://127.0.0.1:0", jobs=None, workers=None, useful=1, stop=None)
