"""A call in a child process, for code that may crash, hang or not heed a stop.

`parent.run_job` runs a `Job` to its `Outcome`, and `run_in_child` is its short form for engines.
Python's `multiprocessing` is not used, because it would run the user's main program again.
"""

from cp_tep.runtime.processes.calls import Report, run_in_child

__all__ = ["Report", "run_in_child"]
