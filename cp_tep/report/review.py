"""A plan with the checker's figures, arranged as every export needs them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from cp_tep.checker import Finding, Schedule, check
from cp_tep.checker.costs import COST_TERMS
from cp_tep.checker.schedule import Roster, Shift
from cp_tep.model import DAY, Inspector, Instance, Plan, clock_text
from cp_tep.model.month import Month, Span
from cp_tep.runtime.progress import relative_gap


@dataclass(frozen=True)
class Account:
    """One inspector's totals. Time is in hours; `hours` includes the account carried in."""

    inspector: Inspector
    tours: int
    credited: float
    driven: float
    hours: float
    unsocial: float
    forward: int
    backward: int
    cost: int
    broken: frozenset[str]


class Review:
    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance = instance
        self.plan = plan
        self.verdict = check(instance, plan)
        self.schedule = Schedule(instance, plan)
        self.month = self.schedule.month

    @property
    def bound(self) -> int | None:
        """The plan's own, unless the plan is illegal or was scored under other data."""
        stale = any(warning.rule == "stated_score" for warning in self.verdict.warnings)
        return self.plan.bound if self.verdict.legal and not stale else None

    @property
    def gap(self) -> float | None:
        return None if self.bound is None else relative_gap(self.verdict.objective, self.bound)

    @property
    def score(self) -> dict[str, int | None]:
        verdict = self.verdict
        terms = {name.replace("_", " ").capitalize(): cost for name, cost in verdict.costs.items()}
        totals = {"Total cost": verdict.cost, "Objective": verdict.objective, "Bound": self.bound}
        return {"Profit": verdict.profit, **terms, **totals}

    @property
    def period(self) -> str:
        return f"{self.month.day_name(0)} to {self.month.day_name(self.month.days - 1)}"

    @cached_property
    def rosters(self) -> list[Roster]:
        """Group by group, so that partners stand together."""
        members = self.month.members.values()
        return [self.schedule.rosters[member.id] for group in members for member in group]

    @cached_property
    def shifts(self) -> list[Shift]:
        """By day, then in the order of the groups."""
        order = {name: index for index, name in enumerate(self.month.groups)}
        return sorted(self.schedule.shifts, key=lambda shift: (shift.day, order[shift.tour.group]))

    @cached_property
    def broken(self) -> dict[str, dict[int | None, list[Finding]]]:
        """The violations that concern each inspector, by day; None stands for no day inside."""
        found: dict[str, dict[int | None, list[Finding]]] = {n: {} for n in self.month.inspectors}
        for finding in self.verdict.violations:
            day = self.instance.day_of(finding.date) if finding.date else None
            inside = day if day in range(self.month.days) else None
            for name in self._concerned(finding, day):
                found[name].setdefault(inside, []).append(finding)
        return found

    @cached_property
    def broken_by_tour(self) -> dict[tuple[str, int], list[Finding]]:
        """The violations of each group and day."""
        found = defaultdict(list)
        for finding in self.verdict.violations:
            if finding.group and finding.date:
                found[finding.group, self.instance.day_of(finding.date)].append(finding)
        return dict(found)

    @cached_property
    def accounts(self) -> list[Account]:
        return [self._account(roster) for roster in self.rosters]

    def _concerned(self, finding: Finding, day: int | None) -> list[str]:
        """For a group's finding, that day's crew; all its members if none is free."""
        if finding.inspector:
            return [finding.inspector]
        if finding.group is None or day is None:
            return []
        crew = self.month.crew(finding.group, day) or self.month.members[finding.group]
        return [member.id for member in crew]

    def _account(self, roster: Roster) -> Account:
        horizon = range(self.month.days)
        rotations = [roster.rotation(day) for day in roster.shifts]
        findings = self.broken[roster.inspector.id].values()
        return Account(
            inspector=roster.inspector,
            tours=len(roster.shifts),
            credited=roster.credited(horizon) / 60,
            driven=roster.driven(horizon) / 60,
            hours=roster.account / 60,
            unsocial=roster.unsocial / 60,
            forward=sum(later > 0 for later in rotations),
            backward=sum(later < 0 for later in rotations),
            cost=sum(term(roster) for term in COST_TERMS),
            broken=frozenset(finding.rule for of_day in findings for finding in of_day),
        )


def full_name(inspector: Inspector) -> str:
    return f"{inspector.id} {inspector.name}" if inspector.name else inspector.id


def times(span: Span) -> str:
    """`22:00-06:30 (+1)` for work that ends on the next day."""
    later = " (+1)" if (span[1] - 1) // DAY > span[0] // DAY else ""
    return f"{clock_text(span[0])}\u2013{clock_text(span[1])}{later}"


def stops(shift: Shift) -> list[str]:
    """The route, without repeating a section on which the crew stays."""
    route = shift.tour.sections
    return [name for index, name in enumerate(route) if not index or name != route[index - 1]]


def itinerary(month: Month, shift: Shift) -> list[str]:
    """One line for each control, and one for the crew."""
    lines = []
    for control in shift.controls:
        name = month.sections[control.section].name
        begin, end = map(clock_text, control.span)
        lines.append(f"{begin}\u2013{end}  {control.section}" + (f" ({name})" if name else ""))
    return [*lines, "Crew: " + (", ".join(map(full_name, shift.crew)) or "nobody")]
