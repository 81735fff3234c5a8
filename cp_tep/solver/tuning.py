"""The tuned numbers of the search loop. Seconds stand for units of work in a repeatable run."""

FIRST_PRICE_STEPS = 40
"""Before the first attempt at a plan; each further attempt gets that many more."""
FIRST_PLAN_WORK = 2.0
"""Where those steps, or the attempt's rounds, would take more work than this, there are fewer."""
WHOLE_PLAN_SHARE = 0.4
"""Of what is left of the budget: a descent of the whole plan is hurried to fit into that."""
ANNEALING_SHARE = 0.15
"""The same for the annealing after a descent."""
ROUND_TO_PRICE_STEP = 2.0
"""How much more work a descent's round is than a price step."""
GROUPS_OF_A_LARGE_MONTH = 64
LARGE_MONTH_PHASES = ((2, 0.15, 90, 0.25), (3, 0.3, 130, 0.7))
"""The passes of the prices up to then, and the share of the budget left that each may take; the
rounds of the descent, and its share."""
LARGE_MONTH_SPARE = 4.0
"""The prices go on after these phases only if this many times their time is left."""
PRICING_SLICE_SECONDS = 0.4
FEWEST_GROUPS_A_BATCH = 12
"""Threads take the groups in batches. For fewer, a thread does not pay."""
BATCHES_A_HELPER = 8
"""For each thread after the first, so that all end at about the same time."""

PART_SIZES = (120, 1000)
"""Group-days in one part of the LNS."""
LARGE_MONTH_PART_SIZES, LARGE_MONTH_DESCENTS = (200, 700), 4
"""In a large month, getting round to all parts gains more than being thorough on some."""
MODEL_SECONDS = 1.5
FIRST_MODEL_TOURS = 800
MODEL_GROWTH = 1.15
"""After CP-SAT has finished a restricted model that was full."""
MODEL_SHRINKAGE = 0.75
"""After it has run out of time."""

STAGES_BEFORE_REFINING = 2
MOST_TOURS_OF_A_GROUP, MOST_PENALISED_ROWS = 2_000_000, 300
"""With more tours on average, shortlists take too long. With more such rows, CP-SAT does."""
SHORTLIST_SECONDS = 0.4
"""Shortlists grow only while CP-SAT is as quick as this."""
REFINING_SHARE = 0.4
"""Of the time that is spent on improving the plan."""
REFINED_PART_SIZES = (130, 260)
IDLE_PARTS_OF_THE_INCUMBENT, IDLE_PARTS_OF_A_RESTART = 8, 3
"""A plan counts as refined after that many parts in a row have gained nothing."""
GAPS_OF_A_POOR_RESTART = 2.5
"""A restart is not refined if its gap is this many times the incumbent's."""

STAGES_BEFORE_ZONES = 2
WORTH_A_ZONE = 0.15
"""In good controls: what the cut of a zone must promise for the search to begin anew."""

MOST_TOURS_IN_A_MODEL = 250_000
MOST_TOURS_RANKED = 1_500_000
WORK_TO_RANK_A_TOUR = 5e-7
FIRST_PROOF_TOURS = 2_500
PROOF_REACH = 2
"""A proof takes this many times its tours if that is all that can beat the incumbent."""
PROOF_PROMISE = 0.25
"""The share of the gap that a proof must be able to close."""
FIRST_PROOF_LATEST = 10.0
"""After that many seconds, a first proof is tried if it could lower the bound at all."""
FIRST_PROOF_SECONDS = 3.0
PROOF_PATIENCE = 3
"""A proof that ran out of time gets this many times as much, on one worker only after a pause."""
