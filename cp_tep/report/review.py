"""A plan with the checker's figures, arranged as every export needs them."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import chain

from cp_tep.checker import Finding, Schedule
from cp_tep.checker.blind_spots import BlindSpots, blind_spots
from cp_tep.checker.findings import names_text
from cp_tep.checker.judge import judge
from cp_tep.checker.schedule import Roster, RosterDay, Shift
from cp_tep.language import N_, _, day_text, number, percent
from cp_tep.model import Instance, PastTour, Plan, clock_text
from cp_tep.model.dates import Period
from cp_tep.model.month import Month, with_crews
from cp_tep.model.units import overlap
from cp_tep.report.accounts import Account, account_of
from cp_tep.report.changes import Change, after_the_past, plan_changes
from cp_tep.report.looks import full_name
from cp_tep.runtime.progress import relative_gap

_COST_NAMES = {
    "duty_cost": N_("duty cost"),
    "wishes": N_("wishes"),
    "guests": N_("guests"),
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
        """The plan's tours, by day and then in the order of the groups."""
        return [shift for shift in self.tours if not shift.past]

    @cached_property
    def tours(self) -> list[Shift]:
        """The past's and the plan's, in the same order."""
        return sorted(self.schedule.tours, key=lambda s: (s.day, self._order[s.tour.group]))

    @property
    def recorded(self) -> str:
        """Which days are the past, or nothing."""
        if not self.month.first_day:
            return ""
        return _("As driven up to {day}", day=self.month.day_name(self.month.first_day - 1))

    @cached_property
    def notes(self) -> list[Finding]:
        """The warnings that are breaches in the past. They block nothing."""
        past = {self.instance.date_of(day) for day in range(self.month.first_day)}
        return [each for each in self.verdict.warnings if each.inspector and each.date in past]

    @property
    def findings(self) -> dict[str, Sequence[Finding]]:
        """All of the checker's, under those headings that have any."""
        notes = set(self.notes)
        lists: dict[str, Sequence[Finding]] = {
            _("Broken rules"): self.verdict.violations,
            _("Warnings"): [each for each in self.verdict.warnings if each not in notes],
            _("Notes on the past"): self.notes,
        }
        return {heading: found for heading, found in lists.items() if found}

    @property
    def closures(self) -> list[str]:
        """The month's closures and changes of traffic, one a line."""
        instance = self.instance
        lines = [(each, closure_text(each.sections, each.groups)) for each in instance.closures]
        return [f"{dates_of(each)}: {text}" for each, text in lines] + [
            _(
                "{dates}: {share} of the usual traffic on {where}",
                dates=dates_of(each),
                share=percent(each.factor, 0),
                where=names_text(each.sections) if each.sections else _("all sections"),
            )
            for each in instance.traffic_changes
        ]

    def changes_since(self, other: Review) -> tuple[Change, ...]:
        """The days that differ from another plan of the month."""
        return plan_changes(other.plan, with_crews(self.month, self.plan), self.month).days

    @cached_property
    def broken(self) -> dict[str, dict[int | None, list[Finding]]]:
        """The violations that concern each inspector, by day; None stands for no day inside."""
        found: dict[str, dict[int | None, list[Finding]]] = {n: {} for n in self.month.inspectors}
        for finding in self.verdict.violations:
            day = self.instance.day_of(finding.date) if finding.date else None
            for name, own_day in self._concerned(finding, day):
                inside = own_day if own_day in range(self.month.days) else None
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

    def _concerned(self, finding: Finding, day: int | None) -> set[tuple[str, int | None]]:
        """Whose days. A group's finding is that of its crew, or without a tour of its members."""
        if finding.inspector:
            return {(finding.inspector, day)}
        if finding.group is None or day is None:
            return set()
        month, group = self.month, finding.group
        shifts = self.schedule.by_group_and_day.get((group, day), [])
        if finding.rule == "section_overlap" and finding.section:  # It takes two tours.
            own = [
                c.span for shift in shifts for c in shift.controls if c.section == finding.section
            ]
            there = self.schedule.controls[finding.section]
            shifts = [s for c, s in there if any(overlap(c.span, span) for span in own)]
        members = (each for each in month.members[group] if month.group_of(each, day) == group)
        crews: set[tuple[str, int | None]] = {(m.id, s.day) for s in shifts for m in s.crew}
        return crews or {(member.id, day) for member in members}


def review_so_far(instance: Instance, plan: Plan) -> Review:
    """The past with the rest of a plan, which may be older than the last recording."""
    month = Month(instance)
    return Review(instance, after_the_past(month, plan), month)


def cost_name(term: str) -> str:
    """The words for a key of `Verdict.costs`."""
    return _(_COST_NAMES.get(term, term.replace("_", " ")))


def period(first: dt.date, last: dt.date) -> str:
    return _("{first} to {last}", first=day_text(first), last=day_text(last))


def dates_of(entry: Period) -> str:
    return period(entry.date, entry.last) if entry.last > entry.date else day_text(entry.date)


def closure_text(sections: Sequence[str], groups: Sequence[str]) -> str:
    parts = [_("{sections} closed", sections=", ".join(sections))] if sections else []
    parts += [_("no vehicle for {groups}", groups=", ".join(groups))] if groups else []
    return "; ".join(parts)


def title_of(own: RosterDay) -> str | None:
    """The name of a day's other work or fixed duty."""
    if own.other_work:
        return own.other_work.work.name or own.other_work.kind
    return own.fixed.title if own.fixed else None


def stops(shift: Shift) -> list[str]:
    """The route, without repeating a section on which the crew stays."""
    route = shift.tour.sections
    return [name for index, name in enumerate(route) if not index or name != route[index - 1]]


def departure(month: Month, shift: Shift) -> str:
    """When to leave and when checking begins, if the vehicle has a depot."""
    depot = month.groups[shift.tour.group].depot
    if not (depot and shift.controls):
        return ""
    values = {"depot": month.depots[depot].name or depot}
    values["time"] = clock_text(shift.controls[0].span[0])
    checking = [begin for begin, end in (c.checking for c in shift.controls) if end > begin]
    if not checking:
        return _("Leave {depot} at {time}; the drive leaves no time to check", **values)
    return _(
        "Leave {depot} at {time}; checking begins at {begin}",
        **values,
        begin=clock_text(checking[0]),
    )


def itinerary(month: Month, shift: Shift, routes: bool = True) -> list[str]:
    """A line for the departure, one for each control if the `routes` may be told, and the crew."""
    lines = [_("As driven") if shift.past else departure(month, shift)]
    for index, control in enumerate(shift.controls if routes else ()):
        name = month.sections[control.section].name
        begin, end = map(clock_text, control.checking)
        line = f"{begin}\u2013{end}  {control.section}" + (f" ({name})" if name else "")
        if isinstance(tour := shift.tour, PastTour) and tour.checked:
            line += _(", {count} checked", count=number(tour.checked[index]))
            line += _(", {count} caught", count=number(tour.caught[index])) if tour.caught else ""
        lines.append(line)
    crew = ", ".join(map(full_name, shift.crew)) or _("nobody")
    return [*filter(None, lines), _("Crew: {names}", names=crew)]
