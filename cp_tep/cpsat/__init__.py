"""The CP-SAT model on a list of tours, and its solver."""

from cp_tep.cpsat.engine import CpsatAnswer, solve_restricted
from cp_tep.linear import Restriction, RuleKind

__all__ = ["CpsatAnswer", "Restriction", "RuleKind", "solve_restricted"]
