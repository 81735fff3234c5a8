"""The limits and shares of the integer programming methods."""

SOLVERS = ("highs", "scip")

# Peak memory for each entry of the matrix, with room for a search tree.
BYTES_TO_SOLVE = 2_600
BYTES_TO_HOLD = 400

# Objectives are whole numbers, so a plan within ABSOLUTE_GAP of the bound is optimal. What is left
# of 1 absorbs a solver's rounding errors.
ABSOLUTE_GAP = 0.5
BOUND_TOLERANCE = 0.49
WIND_UP_SECONDS = 0.5  # for a solver to hand in its last bound

# On a whole month, HiGHS's presolve takes longer than the root LP and removes little.
MOST_ENTRIES_TO_PRESOLVE = 200_000

BLOCK_MINUTES = 120  # of a coarse node
PRICING_SHARE = 0.5  # of the time, at most, before the integer program starts
COLUMNS_A_CHOICE = 5  # tours, and arcs, that one round adds for each group and day
PENALTY_A_DAY = 10  # of an artificial column, in the largest objective coefficient
REDUCED_COST_TOLERANCE = 1e-7  # of the largest objective coefficient
FEASIBILITY_TOLERANCE = 1e-6

TOUR_PLANNING_SHARE = 0.4  # of the time, at most, for the first step of `sequential`
NAMES_LISTED = 8
