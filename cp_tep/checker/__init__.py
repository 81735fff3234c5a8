"""The rules and the score of a plan, without a solver and without the compiler.

Each family of rules has a module, and each rule is a function that bears the rule's name.
"""

from cp_tep.checker.advice import instance_warnings
from cp_tep.checker.findings import Finding, Verdict
from cp_tep.checker.judge import check
from cp_tep.checker.schedule import Schedule

__all__ = ["Finding", "Schedule", "Verdict", "check", "instance_warnings"]
