"""A compiled instance: its arrays, and the way between them and plans."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cp_tep.compiler.timetable import Timetable
from cp_tep.model import Plan, Tour
from heuristics.problem import NO_TOUR, Problem, Rosters


class InfeasibleError(Exception):
    """A proof that the instance has no legal plan; the message says where it fails."""


@dataclass(frozen=True)
class Compiled:
    """Groups and sections keep the instance's order; duty types that of `timetable.duty_types`."""

    timetable: Timetable
    problem: Problem

    def plan(self, rosters: Rosters) -> Plan:
        """The tours of `rosters` by date, without a score."""
        month = self.timetable.month
        instance = month.instance
        duty_types, routes = rosters.duty_type.tolist(), rosters.route.tolist()
        tours = []
        for day, group in np.argwhere(rosters.duty_type.T != NO_TOUR).tolist():
            name = instance.groups[group].id
            tours.append(
                Tour(
                    group=name,
                    date=instance.date_of(day),
                    duty_type=self.timetable.duty_types[duty_types[group][day]].id,
                    sections=tuple(instance.sections[s].id for s in routes[group][day]),
                    inspectors=tuple(member.id for member in month.crew(name, day)),
                )
            )
        return Plan(instance=instance.name, tours=tuple(tours))

    def rosters(self, plan: Plan) -> Rosters:
        """The tours of `plan`, legal or not, that lie in the horizon and have all controls."""
        rosters = Rosters.empty(self.problem)
        self.timetable.lay_out(plan, rosters.duty_type, rosters.route)
        return rosters
