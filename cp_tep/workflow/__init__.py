"""From a month to a saved plan, for every front: `steps` works in memory, and `job` on files."""
