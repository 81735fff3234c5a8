"""An instance as arrays and automata: the one place where rules become solver input."""

from cp_tep.compiler.anchor import Anchor
from cp_tep.compiler.assemble import compile_instance
from cp_tep.compiler.compiled import Compiled, InfeasibleError

__all__ = ["Anchor", "Compiled", "InfeasibleError", "compile_instance"]
