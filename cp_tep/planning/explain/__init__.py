"""A month without a plan: the entries in conflict, remedies, and the plan that misses least."""
