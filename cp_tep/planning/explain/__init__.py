"""Why a month has no plan, and the plan that misses its limits least."""
