"""The methods, the search loop that joins heuristics and CP-SAT, and `solve`."""
