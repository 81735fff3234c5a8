"""How large the compiler lets a group's automaton grow."""

FOLDED_NODES_A_DAY = 120
"""Past this size of an automaton, the DP is faster with a resource left to its labels."""
PRODUCT_NODES_A_DAY = 1500
"""Folding a resource in is not even tried if all pairs of nodes would be more than this."""
