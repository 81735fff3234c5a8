"""Every tuned number of the pipeline. Seconds stand for units of work in a repeatable run."""

FIRST_PRICE_STEPS = 40
PRICING_SLICE_SECONDS = 0.25

PART_SIZES = (100, 450)
"""Group-days in one negotiation of the LNS."""
WHOLE_SHARE = 0.3
NEGOTIATIONS_A_CORE = 5
CORE_SECONDS = 1.5

MOST_TOURS_RANKED = 3_000_000
WORK_TO_RANK_A_TOUR = 1e-6
FIRST_PROOF_TOURS = 1_500
PROOF_REACH = 1.5
FIRST_PROOF_SECONDS = 3.0
PROOF_PAUSE = 1.0

MOST_TOURS_IN_A_MODEL = 250_000
GREEDY_TRIES = 5
