"""What passes between a caller and a job's process."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

Emit = Callable[[str, Any], object]
"""Takes the kind of a message, and its data."""

STARTED = "started"
"""The first message of a job. It comes again if a cluster starts the job afresh."""
ENDED = "ended"
"""The last message of a job; its data are the fields of an `Outcome`."""
NOTE = "note"
"""Something to tell the user once, as text."""
EXCUSED = "excused"
"""From a job to its parent: the seconds that come on top of its limit."""


@dataclass(frozen=True)
class Job:
    """A call of `function`, named as `module:name`, with `payload` and a `Context`.

    The payload, the messages and the result travel as JSON, and name no file, so that the job can
    run on another machine.
    """

    function: str
    payload: Any
    seconds: float
    preparation: Job | None = None
    """Runs before it and off its clock, once on each machine; its outcome does not count."""
    pickled: bool = False
    """They travel as pickles instead: for arrays and infinities, and only on this machine."""

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Job:
        preparation = data["preparation"] and cls.from_dict(data["preparation"])
        return cls(data["function"], data["payload"], data["seconds"], preparation)


@dataclass(frozen=True)
class Outcome:
    """How a job ended. `lost` is no fault of the job: the cluster went away."""

    state: Literal["finished", "refused", "crashed", "overran", "interrupted", "lost"]
    value: Any = None
    """What the function returned, which it may also have done after being asked to stop."""
    reason: str | None = None
    seconds: float = 0.0
    peak_bytes: int = 0


@dataclass(frozen=True)
class Context:
    """A job's view of its caller. `started` is the `time.monotonic()` of its process's start."""

    emit: Emit
    stop: threading.Event
    started: float
    folder: Path
    """For scratch files; it is removed with the process."""

    def elapsed(self) -> float:
        return time.monotonic() - self.started
