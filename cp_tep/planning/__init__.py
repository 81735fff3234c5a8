"""A planner's month: why it is impossible, re-planning, the next month, trade-offs."""
