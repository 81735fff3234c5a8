"""The rules and the score of a plan, without a solver and without the compiler."""

from cp_tep.checker.findings import Finding, Verdict
from cp_tep.checker.judge import check
from cp_tep.checker.schedule import Schedule

__all__ = ["Finding", "Schedule", "Verdict", "check"]
