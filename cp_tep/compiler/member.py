"""An inspector, as the families of rules see them."""

from __future__ import annotations

import numpy as np

from cp_tep.compiler.timetable import Timetable
from cp_tep.model import Inspector
from heuristics.problem import NO_GROUP


class Member:
    """An inspector's rules and fixed days, and whose crew they are in."""

    def __init__(self, timetable: Timetable, inspector: Inspector) -> None:
        self.timetable, self.inspector = timetable, inspector
        self.month = month = timetable.month
        self.rules, self.fixed = month.rules_of(inspector), month.fixed[inspector.id]
        self.available = {day: month.available(inspector, day) for day in month.reach}
        days, contract = range(month.days), month.contracts[inspector.id]
        self.in_crew = np.array([contract.in_crew(day) for day in days])  # [D]
        group = [timetable.group_index[month.group_of(inspector, day)] for day in days]
        self.group = np.where(self.in_crew, group, NO_GROUP)
        """[D] whose tour they would go on."""
        self.groups: list[int] = sorted(set(self.group[self.in_crew].tolist()))

    @property
    def is_mover(self) -> bool:
        """Whether they are in the crews of several groups."""
        return len(self.groups) > 1
