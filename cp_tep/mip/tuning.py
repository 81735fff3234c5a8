"""The limits and shares of the integer programming methods."""

SOLVERS = ("highs", "scip")

# Peak memory for each entry of the matrix, with room for a search tree.
BYTES_TO_SOLVE = 2_600
BYTES_TO_HOLD = 400
BYTES_TO_RANK = 50

# Objectives are whole numbers, so a plan within ABSOLUTE_GAP of the bound is optimal. What is left
# of 1 absorbs a solver's rounding errors.
ABSOLUTE_GAP = 0.5
BOUND_TOLERANCE = 0.49
WIND_UP_SECONDS = 0.5  # for a solver to hand in its last bound

# On a whole month, HiGHS's presolve takes longer than the root LP and removes little.
MOST_ENTRIES_TO_PRESOLVE = 200_000

BLOCK_MINUTES = 120  # of a coarse node
PRICING_SHARE = 0.25  # of the time, at most, for the first columns and again for the LP
FIRST_ROSTERS = 20  # the last steps of the subgradient run whose rosters are the first columns
SMOOTHING = 0.8  # the weight of the best prices so far, against the LP's duals
PENALTY = 10  # of an artificial column, in good controls for each unit of its row
FEASIBILITY_TOLERANCE = 1e-6
# An LP with more tours than this is given up once it is this close to the bound.
TOURS_OF_AN_EXACT_LP = 500
LP_GAP = 0.003
LIST_GROWTH = 2  # of a list of tours that holds no plan

# The method `sequential`: each step's share of the time that is left, and the gap that ends it.
TOUR_PLANNING_SHARE = 0.4
ROSTERING_SHARE = 0.95
STEP_GAP = 1e-4
KEPT_TOUR_WORTH = 4  # good tours, so that a planned tour is given up only where it must be
