"""Python processes that work for this one, and talk to it through their standard streams."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from typing import IO, BinaryIO

_LAST_WORDS_BYTES = 300


def start_process(module: str, log: IO[bytes]) -> subprocess.Popen[bytes]:
    """Run `main` of `module`, which finds the modules that we find but never our main program.

    It has a session of its own, so that Ctrl-C reaches it only through us.
    """
    code = f"import sys; sys.path[:] = sys.argv[1:]; from {module} import main; main()"
    command, pipe = [sys.executable, "-c", code, *map(str, sys.path)], subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=log, start_new_session=True)


def take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """The child's ends of the pipes, kept from solvers that print and from further children."""
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return streams


def cause_of_death(code: int, log: IO[bytes]) -> str:
    if code < 0 and -code == signal.SIGKILL:
        # It had no chance of last words, so the log would only mislead.
        return f"its process was killed (signal {-code}), perhaps for want of memory"
    cause = f"its process ended with code {code}"
    if code < 0:
        cause = f"its process died of signal {-code} ({signal.strsignal(-code)})"
    log.seek(max(0, log.seek(0, os.SEEK_END) - _LAST_WORDS_BYTES))
    last_words = log.read().decode(errors="replace").strip().splitlines()
    return ": ".join([cause, *last_words[-1:]])
