"""A plan with the checker's figures, arranged as every export needs them."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from functools import cached_property
from itertools import chain

from cp_tep.checker import Finding, Schedule
from cp_tep.checker.blind_spots import BlindSpots, blind_spots
from cp_tep.checker.judge import judge
from cp_tep.checker.schedule import Roster, Shift
from cp_tep.language import N_, _, day_text
from cp_tep.model import Inspector, Instance, Plan, clock_text
from cp_tep.model.month import Month, with_crews
from cp_tep.report.accounts import Account, account_of
from cp_tep.report.changes import Change, plan_changes
from cp_tep.runtime.progress import relative_gap

_COST_NAMES = {
    "duty_cost": N_("duty cost"),
    "wishes": N_("wishes"),
    "forward_rotation": N_("forward rotation"),
    "backward_rotation": N_("backward rotation"),
    "isolated_duty": N_("isolated duty"),
    "split_weekend": N_("split weekend"),
    "targets": N_("targets"),
}


class Review:
    """Its findings are worded in the language that is current when it is made."""

    def __init__(self, instance: Instance, plan: Plan, month: Month | None = None) -> None:
        self.instance = instance
        self.plan = plan
        self.schedule = Schedule(instance, plan, month)
        self.verdict = judge(self.schedule)
        self.month = self.schedule.month
        self._order = {name: index for index, name in enumerate(self.month.groups)}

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
        """The profit, each cost, their total, the objective and the bound, by their titles."""
        verdict = self.verdict
        profit = {_("Toll secured") if self.instance.deterrence else _("Profit"): verdict.profit}
        names = map(cost_name, verdict.costs)
        titles = (name[0].upper() + name[1:] for name in names)
        terms = dict(zip(titles, verdict.costs.values(), strict=True))
        totals = {_("Total cost"): verdict.cost, _("Objective"): verdict.objective}
        return {**profit, **terms, **totals, _("Bound"): self.bound}

    @property
    def caveat(self) -> str:
        """What has to be said wherever the toll secured is shown."""
        if not self.instance.deterrence:
            return ""
        return _(
            "The toll secured rests on a curve of how many drivers pay at a given risk. "
            "That curve is an assumption, not a measurement."
        )

    @property
    def period(self) -> str:
        return period(self.instance.start_date, self.instance.date_of(self.month.days - 1))

    @cached_property
    def rosters(self) -> list[Roster]:
        """By their group on the first day, so that partners stand together."""
        rosters = self.schedule.rosters.values()
        return sorted(rosters, key=lambda r: self._order[self.month.group_of(r.inspector, 0)])

    @cached_property
    def shifts(self) -> list[Shift]:
        """By day, then in the order of the groups."""
        return sorted(self.schedule.shifts, key=lambda s: (s.day, self._order[s.tour.group]))

    def changes_since(self, other: Review) -> tuple[Change, ...]:
        """The days that differ from another plan of the month."""
        return plan_changes(other.plan, with_crews(self.month, self.plan), self.month).days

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
    def blind_spots(self) -> BlindSpots:
        return blind_spots(self.schedule)

    @cached_property
    def accounts(self) -> list[Account]:
        return [account_of(r, chain(*self.broken[r.inspector.id].values())) for r in self.rosters]

    def _concerned(self, finding: Finding, day: int | None) -> list[str]:
        """For a group's finding, the crew of that day's tour, or else its members."""
        if finding.inspector:
            return [finding.inspector]
        if finding.group is None or day is None:
            return []
        month, group = self.month, finding.group
        shifts = self.schedule.by_group_and_day.get((group, day), ())
        members = (each for each in month.members[group] if month.group_of(each, day) == group)
        crew = [member for shift in shifts for member in shift.crew] or members
        return list(dict.fromkeys(member.id for member in crew))


def cost_name(term: str) -> str:
    """The words for a key of `Verdict.costs`."""
    return _(_COST_NAMES.get(term, term.replace("_", " ")))


def full_name(inspector: Inspector) -> str:
    return f"{inspector.id} {inspector.name}" if inspector.name else inspector.id


def period(first: dt.date, last: dt.date) -> str:
    return _("{first} to {last}", first=day_text(first), last=day_text(last))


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
    crew = ", ".join(map(full_name, shift.crew)) or _("nobody")
    return [*lines, _("Crew: {names}", names=crew)]
