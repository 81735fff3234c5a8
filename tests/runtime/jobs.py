"""Functions that tests run as jobs, and helpers to watch them."""

import os
import subprocess
import sys
import time

import psutil

from cp_tep.errors import InputError
from cp_tep.runtime.processes.job import ENDED, Job

PATIENCE = 60


def job(function, payload=None, seconds=PATIENCE, preparation=None):
    return Job(f"{__name__}:{function.__name__}", payload, seconds, preparation)


def outcomes(executor, jobs, on_message=lambda message: None):
    found = {}
    for message in executor.run(jobs):
        if message.kind == ENDED:
            found[message.number] = message.data
        else:
            on_message(message)
    return [found[number] for number in sorted(found)]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def echo(payload, context):
    print("what a solver prints is no message", flush=True)
    context.emit("said", payload)
    return os.getpid()


def refuse(payload, context):
    raise InputError("too large")


def fail(payload, context):
    raise KeyError("oops")


def die(payload, context):
    psutil.Process().kill()


def say_much_and_die(payload, context):
    context.emit("said", [0.5] * payload)
    die(payload, context)


def hang(payload, context):
    """Starts a process that holds `payload` megabytes, and takes no notice of a stop."""
    code = f"import time; held = b'x' * {payload or 0}_000_000; print(flush=True); time.sleep(99)"
    child = subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE)
    child.stdout.readline()
    context.emit("pids", [os.getpid(), child.pid])
    time.sleep(PATIENCE)


def wait(payload, context):
    """Until it is stopped, or until the file `payload` is there."""
    context.emit("pids", [os.getpid(), os.getppid()])
    wait_until(lambda: context.stop.is_set() or (payload and os.access(payload, os.F_OK)))
    return "best so far"
