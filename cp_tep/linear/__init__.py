"""The integer linear program on a list of tours, which CP-SAT and the MIP solvers share."""

from cp_tep.linear.formulation import Formulation
from cp_tep.linear.program import Program
from cp_tep.linear.restriction import Restriction
from cp_tep.linear.rosters import RuleKind

__all__ = ["Formulation", "Program", "Restriction", "RuleKind"]
