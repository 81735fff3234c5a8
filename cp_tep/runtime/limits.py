"""How long the runtime waits, in seconds. docs/batches.md gives the figures that users meet."""

POLL_SECONDS = 0.05

# A run.
PROGRESS_SECONDS = 0.5
"""The longest time between two reports of progress."""
PLAN_SECONDS = 1.0
"""The shortest time between two plans that are handed to the caller on the way."""
PLAN_SHARE = 0.04
"""The largest share of the time that goes into checking and saving those plans."""
GRACE_SECONDS = 0.5
"""For an engine to stop, before it is left behind."""

# A child process.
MEMORY_SAMPLE_SECONDS = 0.2
OVERRUN_SECONDS = 5.0
OVERRUN_SHARE = 0.1
"""A job is stopped once it is past its limit by both of these together."""
KILL_SECONDS = 1.3
"""From asking a process to stop until it is killed."""
LAST_WORD_SECONDS = 1.5
"""From Ctrl-C until a job that has not answered is given up."""
COMPILE_SECONDS = 900.0

# A Dask cluster.
CONNECT_SECONDS = 4.0
CENSUS_SECONDS = 0.5
"""How often the workers' threads are counted."""
WANTED_SECONDS = 0.2
"""How often a job asks the scheduler whether it is still wanted."""
NO_WORKER_SECONDS = 60.0
CLOSE_SECONDS = 0.2
