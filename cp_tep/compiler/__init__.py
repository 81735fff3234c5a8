"""An instance as a `heuristics.problem.Problem`, in which no rule is known by name.

The modules `tours`, `sequences`, `accounts`, `coverage`, `costs` and `deterrence` hold the same
families of rules as the checker's modules of those names. They turn them into masks, automata,
resources and rows. The other modules put these together, and know no rule.
"""

from cp_tep.compiler.assemble import compile_instance
from cp_tep.compiler.compiled import Compiled, InfeasibleError
from cp_tep.compiler.options import Anchor, Entry, Goal

__all__ = ["Anchor", "Compiled", "Entry", "Goal", "InfeasibleError", "compile_instance"]
