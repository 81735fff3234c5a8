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
PRICING_SHARE = 0.15  # of the time, at most, for the first columns and again for the LP
FIRST_ROSTERS = 20  # the last steps of the subgradient run whose rosters are the first columns
SMOOTHING = 0.8  # the weight of the best prices so far, against the LP's duals
PENALTY = 10  # of an artificial column, in good controls for each unit of its row
FEASIBILITY_TOLERANCE = 1e-6
# An LP with more tours than this is given up once it is this close to the bound.
TOURS_OF_AN_EXACT_LP = 500
LP_GAP = 0.01
ROUNDS_UNUSED = 2  # after which it drops a column
LIST_GROWTH = 2  # of a list of tours that holds no plan

ROUNDS_A_PART = 10  # of pricing, at most
WORTHWHILE_GAIN = 0.1  # in good controls, from one such round
DUALS_IN_A_PART = 0.3  # their weight in each round, against the prices so far

DIVING_SHARE = 0.3  # of the time that is left, at most
SHARE_FIXED = 0.15  # of the free groups, after each LP
PULL = 0.15  # in good controls, the reward for a duty or tour that the LP chooses wholly
LIKELY = 0.1  # a tour that the LP chooses less than this gets no reward
BEAM = 512  # the width of the roster DP

PARTS_SHARE = 0.9  # of the time that is left, at most; the whole integer program gets the rest
# A part gets a group more after one that gained nothing, and one less after one that was slow.
FIRST_GROUPS_A_PART, MOST_GROUPS_A_PART = 2, 3
SECONDS_A_PART = 4.0
PART_GAP = 1e-3

# The method `sequential`: each step's share of the time that is left, and the gap that ends it.
TOUR_PLANNING_SHARE = 0.4
ROSTERING_SHARE = 0.95
STEP_GAP = 1e-4
KEPT_TOUR_WORTH = 4  # good tours, so that a planned tour is given up only where it must be
