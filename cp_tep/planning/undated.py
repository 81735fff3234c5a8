"""Changes of staff that lack their date: a kept tour must still have the crew that drove it.

Fixed crews follow from the instance. So a new inspector, or a changed `group`, would put people
on tours of days gone by, unless a date says from when the change holds.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator

from cp_tep.errors import InputError
from cp_tep.language import _
from cp_tep.model import Inspector, Plan, Tour
from cp_tep.model.month import Month


def require_same_crews(month: Month, published: Plan, keep_before: dt.date) -> None:
    """Raise an `InputError` with the entries to add if a crew before `keep_before` would change.

    An absence explains a difference, and so does a move to stand in for someone who is absent.
    Tours that do not name their inspectors cannot be compared.
    """
    if month.instance.crews:
        return
    past, faults = _KeptTours(month, published, keep_before), dict[str, str]()
    for tour in past.tours:
        for name, fault in past.differences(tour):
            faults.setdefault(name, fault)
    if faults:
        raise InputError(faults.values())


class _KeptTours:
    def __init__(self, month: Month, published: Plan, keep_before: dt.date) -> None:
        self.month, self.keep_before = month, keep_before
        named = sorted((t for t in published.tours if t.inspectors), key=lambda tour: tour.date)
        self.tours = [
            tour
            for tour in named
            if month.instance.start_date <= tour.date < keep_before and tour.group in month.groups
        ]
        self._groups: dict[str, list[str]] = {}
        for tour in named:
            for name in tour.inspectors or ():
                self._groups.setdefault(name, []).append(tour.group)
        self._drove = {name for tour in self.tours for name in tour.inspectors or ()}
        self._drove |= {each.id for tour in month.past_tours for each in tour.crew}
        self._short_handed = {
            (tour.group, tour.date)
            for tour in self.tours
            if any(self._absent(name, tour.date) for name in tour.inspectors or ())
        }

    def differences(self, tour: Tour) -> Iterator[tuple[str, str]]:
        """Each inspector who would be put on the tour or taken off it, with what to do."""
        crew = {each.id for each in self.month.crew_of(tour)}
        for name in sorted(crew ^ set(tour.inspectors or ())):
            if self._absent(name, tour.date) or self._stands_in(name, tour.date):
                continue
            if name in crew:
                fault = _("{who} would be put on the tour of {group} on {date}, which is past")
            else:
                fault = _("{who} would be taken off the tour of {group} on {date}, which is past")
            fault = fault.format(who=name, group=tour.group, date=tour.date)
            yield name, f"{fault}; {self._remedy(name, tour, added=name in crew)}"

    def _day(self, date: dt.date) -> int:
        return self.month.instance.day_of(date)

    def _absent(self, name: str, date: dt.date) -> bool:
        if (contract := self.month.contracts.get(name)) is None:
            return False
        fixed = contract.fixed.get(self._day(date))
        return bool(fixed and not fixed.part) or not contract.employed(self._day(date))

    def _stands_in(self, name: str, date: dt.date) -> bool:
        inspector = self.month.inspectors.get(name)
        if inspector is None or not _moved(inspector, date):
            return False
        return (inspector.group_on(date), date) in self._short_handed

    def _remedy(self, name: str, tour: Tour, added: bool) -> str:
        since, inspector = self.keep_before, self.month.inspectors.get(name)
        if inspector is None:
            line = f'"leaves": "{since - dt.timedelta(1)}"'
            return _("keep {who} among the inspectors, with {line}", who=name, line=line)
        if _moved(inspector, tour.date):
            return _("let the move begin on {date} or later", date=since)
        elsewhere = set(self._groups.get(name, ())) - {tour.group}
        if added and name not in self._drove and not (inspector.joins or elsewhere):
            line = f'"joins": "{since}"'
            return _("if {who} is new, enter {line}; else enter their absence", who=name, line=line)
        former = self._groups.get(name, [tour.group])[0] if added else tour.group
        if former != inspector.group:
            line = f'"moves": [{{"date": "{since}", "group": "{inspector.group}"}}]'
            return _("set group back to {group}, and enter {line}", group=former, line=line)
        if added:
            return _("enter the leave or the day off that kept {who} from it", who=name)
        return _("put weekdays back, and enter the new ones under changes from {date}", date=since)


def _moved(inspector: Inspector, date: dt.date) -> bool:
    return inspector.group_on(date) != inspector.group
