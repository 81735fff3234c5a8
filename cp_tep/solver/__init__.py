"""The pipeline: budget, incumbent, bound, progress and cancelling."""
