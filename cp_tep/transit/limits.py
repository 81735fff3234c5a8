"""The largest transit input that is accepted. docs/transit.md lists each figure."""

TASKS_A_DAY = 8_000
RELIEF_POINTS = 500
WEEKS = 12
MIX_ROWS = 20
ROWS = 10_000
CLOCK_MINUTES = 48 * 60
COST = 1_000
TASK_TABLE_LINES = 100_000
FEED_LINES = {"trips.txt": 500_000, "stop_times.txt": 10_000_000}
OTHER_FEED_LINES = 2_000_000
FEED_COLUMNS = 256
FEED_CELLS = 20_000_000
"""In one table but stop_times.txt, of which few lines are kept whole."""
FEED_BYTES = 512 * 2**20
