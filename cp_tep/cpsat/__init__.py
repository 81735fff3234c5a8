"""The CP-SAT model on a list of tours, and its solver."""

from cp_tep.cpsat.engine import Answer, solve_core
from cp_tep.cpsat.variables import Core

__all__ = ["Answer", "Core", "solve_core"]
