"""How the planning commands share out their time. Seconds stand for work in a repeatable run."""

PATIENCE_SECONDS = 2.0
"""A search has stalled after this long without a better plan, or as long as its best one took."""

SHARE_BEFORE_SETTLING = 0.75
"""Of a re-plan with chosen crews. The rest is for putting partners and routes back."""

QUESTION_SECONDS = 2.0
QUESTION_SHARE = 0.05
"""One question to the solver gets this share of what is left, but at least `QUESTION_SECONDS`."""
UNSCORED_SHARE = 0.3
"""Of a question's time, for a first try without profit and costs."""
WORK_TO_COMPILE_A_GROUP = 0.01

QUICK_PROOF_SECONDS = 1.0
EXPLAINING_SHARE = 0.95
"""The rest is for putting what is known into words."""
ENTRIES_SHARE = 0.85
OTHER_REMEDIES_SECONDS = 20.0
"""What the entries leave, up to so long, is for trying chosen crews and a joiner's date."""
SHRINKING_SHARE = 0.4
FIGURE_SHARE = 0.25
SINGLE_QUOTA_SHARE = 0.3
"""For changes to one entry, where several quotas are in conflict."""
FOLLOW_UP_SECONDS = 1.5
"""For further conflicts; or as long as the first one took, if that is longer."""
MOST_REMEDIES = 3
PLAIN_ENTRIES = 2
PLAIN_SECONDS = 5.0
"""For the figures of a conflict of so few entries; or as long as it took to find."""
ROUGH_GAP = 0.03

DECIDING_SHARE = 0.25
LESSENING_SHARE = 0.6
"""Of what is left, for each kind of miss; the objective gets what remains after the last."""
MISS_IN_TOURS = 3
"""Beside the profit, missing a limit by one control, duty or tour costs so many tours."""
EARLIER_MISS_WEIGHT = 4.0
SCORED_GAP = 0.005

TRIAL_WORK = 10.0
"""For one try of a new month."""
TRIALS_BY_GROUP = 30
"""After so many tries, everybody's fair shares give way and not just one group's."""
TRIAL_EXPLAINING_WORK = 15.0
