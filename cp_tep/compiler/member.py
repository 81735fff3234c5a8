"""An inspector, as the families of rules see them."""

from __future__ import annotations

import numpy as np

from cp_tep.compiler.timetable import Timetable
from cp_tep.model import Inspector
from heuristics.problem import NO_GROUP


class Member:
    """An inspector's rules and fixed days, and whose crew they are in.

    With chosen crews, they are the one member of a group of their `own`.
    """

    def __init__(self, timetable: Timetable, inspector: Inspector, own: int | None = None) -> None:
        self.timetable, self.inspector = timetable, inspector
        self.month = month = timetable.month
        self.rules, self.fixed = month.rules_of(inspector), month.fixed[inspector.id]
        contract, days = month.contracts[inspector.id], range(month.days if inspector.moves else 1)
        self.unavailable = {day for day in month.reach if not contract.available(day)}
        self.in_crew = np.arange(month.days) >= month.first_day  # [D]
        for day in self.unavailable.union(self.fixed).intersection(month.open_days):
            self.in_crew[day] = contract.in_crew(day)
        group = [timetable.group_index[month.group_of(inspector, day)] for day in days]
        self.belongs = np.where(self.in_crew, group, NO_GROUP)
        """[D] the instance's group that they belong to on the days on which they are free."""
        self.home = timetable.group_index[inspector.group] if own is None else own
        self.group = self.belongs if own is None else np.where(self.in_crew, own, NO_GROUP)
        """[D] whose duty they would have."""
        self.groups: list[int] = sorted(set(self.group[self.in_crew].tolist()))

    @property
    def is_mover(self) -> bool:
        """Whether they are in the crews of several groups."""
        return len(self.groups) > 1
