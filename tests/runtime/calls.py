"""Jobs for a child process, which imports them by name."""

import os
import signal
import time


def chatty(report, _folder):
    os.write(1, b"a solver's banner\n")
    report("half")
    return "done"


def hanging(report, folder):
    report((os.getpid(), folder))
    time.sleep(600)


def killed(_report, _folder):
    os.write(2, b"ERROR: what SCIP prints in every run\n")
    os.kill(os.getpid(), signal.SIGKILL)


def crashing(_report, _folder):
    os.write(2, b"std::bad_alloc\n")
    os._exit(134)
