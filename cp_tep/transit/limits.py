"""The largest transit input that is accepted. docs/transit.md lists each figure."""

TASKS_A_DAY = 8_000
RELIEF_POINTS = 500
WEEKS = 12
MIX_ROWS = 20
ROWS = 10_000
CLOCK_MINUTES = 48 * 60
COST = 1_000
FEED_TRIPS = 500_000
FEED_BYTES = 512 * 2**20
