"""The pages of a published folder: for each inspector and vehicle, the wall, and the changes."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from cp_tep.checker.schedule import Roster, Shift
from cp_tep.language import _, date_text, day_text
from cp_tep.report.accounts import crew_table
from cp_tep.report.changes import Assignment, times
from cp_tep.report.grid import DayColumn, Grid
from cp_tep.report.looks import Look, full_name, own_title
from cp_tep.report.page import TEMPLATES, render
from cp_tep.report.parts import grid_part
from cp_tep.report.publication import Edition, PublishedChange, PublishedDuty
from cp_tep.report.review import Review, closure_text, dates_of, itinerary, title_of
from cp_tep.report.staff_tables import council_table, hours_account
from cp_tep.report.tables import Amount, TextTable


@dataclass(frozen=True)
class OwnDay:
    """A line of an inspector's page. `remarks` are a part day, wishes and what was there before."""

    day: DayColumn
    duty: str
    look: Look | None
    times: str
    vehicle: str
    partners: str
    hours: float
    remarks: Sequence[str]
    changed: bool


class Handouts:
    """Only a vehicle's sheets have routes, and no page has anybody else's reason for an absence."""

    def __init__(self, review: Review, editions: Sequence[Edition]) -> None:
        self._review = review
        self._editions = editions
        self.grid = Grid(review, public=True, changes=(c.change for c in editions[-1].changes))
        self._tours = defaultdict[str, list[Shift]](list)
        for shift in review.shifts:
            self._tours[shift.tour.group].append(shift)
        # Somebody may have missed an edition, so each day keeps its latest change.
        self._changes = {(c.inspector, c.date): (e, c) for e in editions for c in e.changes}

    def inspector(self, roster: Roster) -> str:
        account = {
            title: Amount(v, 2) for title, v in hours_account(roster).items() if v is not None
        }
        days = [self._own_day(roster, day) for day in self.grid.days]
        return self._page("inspector", full_name(roster.inspector), days=days, account=account)

    def vehicle(self, group: str) -> str:
        """The sheets of the tours that are still to be driven."""
        month = self._review.month
        area = set(month.groups[group].sections)
        closed = (
            (each, [s for s in each.sections if s in area], [group] * (group in each.groups))
            for each in month.instance.closures
        )
        return self._page(
            "vehicle",
            _("Tour sheets of {group}", group=group),
            shifts=self._tours[group],
            closures=[
                f"{dates_of(each)}: {closure_text(*what)}" for each, *what in closed if any(what)
            ],
            briefing=self._briefing,
            times=times,
        )

    def wall(self) -> str:
        roster = grid_part("roster", self._review, None, self.grid)
        return self._page("wall", _("Roster"), roster=roster)

    def payroll(self, table: TextTable) -> str:
        return self._page("tables", _("Payroll"), tables=[table], headed=False)

    def council(self) -> str:
        short = Counter(
            change.inspector
            for edition in self._editions
            for change in edition.changes
            if edition.is_short(change) and not self._is_absent(change)
        )
        table = council_table(self._review, short)
        crews = [crew_table(self._review.accounts)] if self._review.instance.crews else []
        return self._page("tables", table.title, tables=[table, *crews], headed=False)

    def changes(self) -> str:
        """Every edition's, the latest first."""
        numbered = reversed(list(enumerate(self._editions, 1)))
        tables = [self.change_table(number, edition) for number, edition in numbered]
        return self._page("tables", _("Changes"), tables=tables, headed=True)

    def change_table(self, number: int, edition: Edition) -> TextTable:
        """An edition's changes, the most urgent first, under who must be told."""
        changes = sorted(edition.changes, key=lambda change: change.date)
        rows = [
            [
                self._name(change.inspector),
                day_text(change.date),
                self.duty_text(change.old),
                self.duty_text(change.new),
                "! " * edition.is_short(change) + str(edition.notice(change)),
            ]
            for change in changes
        ]
        names = ", ".join(map(self._name, dict.fromkeys(each.inspector for each in changes)))
        lines = {
            _("The first edition goes to everybody."): number == 1,
            _("Must be told: {names}", names=names): names,
            _(
                "New tour sheets for: {groups}", groups=", ".join(edition.vehicles)
            ): edition.vehicles,
            _("! marks less notice than {days} days.", days=edition.notice_days): any(
                map(edition.is_short, changes)
            ),
        }
        notes = [line for line, applies in lines.items() if applies]
        headings = [_("Inspector"), _("Day"), _("Before"), _("Now"), _("Days of notice")]
        return TextTable(_edition_text(number, edition), "", headings, rows, left=4, notes=notes)

    def duty_text(self, duty: PublishedDuty | None) -> str:
        if duty is None:
            return _("no duty")
        people = self._review.month.inspectors
        partners = tuple((name in people and people[name].name) or name for name in duty.partners)
        return str(Assignment(duty.name or _("Other work"), duty.times, duty.group, partners))

    def _page(self, template: str, title: str, **context: object) -> str:
        edition = _edition_text(len(self._editions), self._editions[-1])
        context |= {"review": self._review, "grid": self.grid, "edition": edition}
        return render(TEMPLATES / "published" / f"{template}.html", title=title, **context)

    def _briefing(self, shift: Shift) -> list[str]:
        lines = itinerary(self._review.month, shift, routes=False)
        return [
            *lines,
            *[_("Break {times}", times=times(shift.pause))] * (len(set(shift.pause)) > 1),
        ]

    def _own_day(self, roster: Roster, day: DayColumn) -> OwnDay:
        month, own = roster.month, roster.day(day.number)
        shift, remarks = own.shift, []
        duty = shift.kind if shift else title_of(own) or ""
        if own.fixed and (part := roster.fixed[day.number].part):
            remarks.append(f"{own_title(own.fixed)} {times(part)}")
        elif own.fixed:
            duty = duty or own_title(own.fixed)
        changed = (roster.inspector.id, day.number) in self.grid.changes
        if not (duty or roster.contract.employed(day.number)):
            duty = _("Not employed")
        if day.holiday:
            remarks.append(_("Public holiday"))
        for wish in roster.inspector.wishes:
            if wish.date == day.date:
                remarks.append(_("Wish not granted") if roster.misses(wish) else _("Wish granted"))
        if last := self._changes.get((roster.inspector.id, day.date)):
            values = {"date": date_text(last[0].date), "duty": self.duty_text(last[1].old)}
            remarks.append(_("Changed on {date}; before: {duty}", **values))
        others = [each for each in shift.crew if each is not roster.inspector] if shift else []
        depot = shift and month.depots.get(month.groups[shift.tour.group].depot or "")
        place = f", {depot.name}" if depot and depot.name else ""
        return OwnDay(
            day=day,
            duty=duty or (_("Free") if changed else ""),
            look=self.grid.looks[shift.kind] if shift else None,
            times=times(own.span) if own.span else "",
            vehicle=shift.tour.group + place if shift else "",
            partners=", ".join(p.name or p.id for p in others) or (_("alone") if shift else ""),
            hours=own.paid / 60,
            remarks=remarks,
            changed=changed,
        )

    def _name(self, inspector: str) -> str:
        person = self._review.month.inspectors.get(inspector)
        return full_name(person) if person else inspector

    def _is_absent(self, change: PublishedChange) -> bool:
        fixed = self._review.month.fixed.get(change.inspector, {})
        day = self._review.instance.day_of(change.date)
        return day in fixed and fixed[day].absent


def _edition_text(number: int, edition: Edition) -> str:
    return _("Edition {number} of {date}", number=number, date=date_text(edition.date))
