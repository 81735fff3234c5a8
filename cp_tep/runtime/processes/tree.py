"""A process and all that it has started: their memory, and their end."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path

import psutil


class ProcessTree:
    """The process `pid` with its descendants, also those that have lost their parent since."""

    def __init__(self, pid: int) -> None:
        self._root = psutil.Process(pid)
        self._descendants: set[psutil.Process] = set()
        self.peak_bytes = 0

    def sample(self) -> None:
        """Note who belongs to it now, and the memory that they hold together."""
        with suppress(psutil.Error):
            self._descendants.update(self._root.children(recursive=True))
        self._descendants = {each for each in self._descendants if each.is_running()}
        sizes = [_memory(each) for each in (self._root, *self._descendants)]
        together = sum(now for now, _ in sizes)
        self.peak_bytes = max(self.peak_bytes, together, *(peak for _, peak in sizes))

    def kill(self) -> None:
        """End the descendants, and then the root."""
        self.sample()
        for each in (*self._descendants, self._root):
            with suppress(psutil.Error):
                each.kill()


def _memory(process: psutil.Process) -> tuple[int, int]:
    """The resident bytes now, and the peak that Linux and Windows keep between two samples."""
    now = peak = 0
    with suppress(psutil.Error, OSError):
        memory = process.memory_info()
        now, peak = memory.rss, getattr(memory, "peak_wset", 0)
        status = Path(f"/proc/{process.pid}/status").read_bytes()
        if found := re.search(rb"VmHWM:\s*(\d+)", status):
            peak = 1024 * int(found[1])
    return now, peak
