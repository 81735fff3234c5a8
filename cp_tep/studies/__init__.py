"""Many solves at once: regions, trade-offs and benchmarks."""
