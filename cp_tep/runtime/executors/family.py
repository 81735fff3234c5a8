"""A process and all that it has started: their memory, and their end."""

from __future__ import annotations

import os
import re
import signal
from contextlib import suppress
from pathlib import Path

import psutil


class Family:
    """The process `pid`, which must lead a session of its own, with its descendants."""

    def __init__(self, pid: int) -> None:
        self._head = psutil.Process(pid)
        self._descendants: set[psutil.Process] = set()
        self.peak_bytes = 0

    def sample(self) -> None:
        """Note who belongs to it now, and the memory that they hold together."""
        with suppress(psutil.Error):
            self._descendants.update(self._head.children(recursive=True))
        self._descendants = {each for each in self._descendants if each.is_running()}
        members = self._head, *self._descendants
        together = sum(map(_resident_bytes, members))
        self.peak_bytes = max(self.peak_bytes, together, *map(_high_water_bytes, members))

    def kill(self) -> None:
        """End the descendants, also those that left the session, and then the head."""
        self.sample()
        for each in self._descendants:
            with suppress(psutil.Error):
                each.kill()
        with suppress(OSError, psutil.Error):
            if hasattr(os, "killpg"):
                os.killpg(self._head.pid, signal.SIGKILL)
            else:
                self._head.kill()


def _resident_bytes(process: psutil.Process) -> int:
    try:
        return process.memory_info().rss
    except psutil.Error:
        return 0


def _high_water_bytes(process: psutil.Process) -> int:
    """The peak that Linux keeps, which also covers the time between two samples."""
    try:
        status = Path(f"/proc/{process.pid}/status").read_bytes()
    except OSError:
        return 0
    return 1024 * int(found[1]) if (found := re.search(rb"VmHWM:\s*(\d+)", status)) else 0
