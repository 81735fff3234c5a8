"""Edits of the days that a planner has selected: absences, other work and wishes."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from typing import Any, Literal

from cp_tep.errors import InputError
from cp_tep.language import N_, _
from cp_tep.model import Fixed, Inspector, Instance
from cp_tep.planning.cover.absence import report_sick
from cp_tep.validation import Date, Id, Many
from cp_tep.web.draft import Draft, data_of
from cp_tep.web.edits.base import Edit, with_data

Data = dict[str, Any]

_ONE_DAY = dt.timedelta(days=1)


class _DaysEdit(Edit):
    """Changes some inspectors from the day `first` to the day `last`."""

    inspectors: Many[Id]
    first: Date
    last: Date

    def changes(self, instance: Instance, inspector: Inspector) -> Data:
        """The inspector's keys that get new values."""
        raise NotImplementedError

    def applied_to(self, draft: Draft) -> Draft:
        instance, data = draft.instance, data_of(draft.instance)
        self._require_in_month(draft)
        for inspector, entry in zip(instance.inspectors, data["inspectors"], strict=True):
            if inspector.id in self.inspectors:
                for key, entries in self.changes(instance, inspector).items():
                    entry[key] = entries
                    if not entries:
                        del entry[key]
        return with_data(draft, data).with_new_crews(self.inspectors, self.first, self.last)

    def _require_in_month(self, draft: Draft) -> None:
        known = set(self.inspectors) <= draft.month.inspectors.keys()
        first, last = map(draft.instance.day_of, (self.first, self.last))
        if not (known and 0 <= first <= last < draft.month.days):
            raise InputError(_("Select inspectors and days of this month."))

    def _fixed_around(self, inspector: Inspector, *, sick: bool) -> list[Data]:
        """The fixed entries, with the days cut out of the sick ones, or else out of the others."""
        return [
            piece.model_dump(exclude_none=True)
            for entry in inspector.fixed
            for piece in (self._pieces(entry) if (entry.kind == "sick") == sick else [entry])
        ]

    def _pieces(self, entry: Fixed) -> Iterator[Fixed]:
        """A piece keeps its `until` even if one day is left, since that decides what it credits."""
        if not self._touches(entry):
            yield entry
            return
        if entry.date < self.first:
            yield entry.model_copy(update={"until": self.first - _ONE_DAY})
        if entry.last > self.last:
            yield entry.model_copy(update={"date": self.last + _ONE_DAY})

    def _touches(self, entry: Fixed) -> bool:
        return entry.date <= self.last and self.first <= entry.last


class EnterFixed(_DaysEdit):
    """`entry` is a fixed entry without its dates. Sickness lies over others; they replace them."""

    label = N_("Enter an absence or other work")
    kind: Literal["fixed"]
    entry: Data

    def applied_to(self, draft: Draft) -> Draft:
        if self.entry != {"kind": "sick"}:
            return super().applied_to(draft)
        self._require_in_month(draft)
        instance = draft.instance
        for name in self.inspectors:  # It credits the planned hours, as a cover does.
            instance = report_sick(instance, draft.plan, name, self.first, self.last)
        return draft.with_instance(instance).with_new_crews(self.inspectors, self.first, self.last)

    def changes(self, instance: Instance, inspector: Inspector) -> Data:
        entry = self.entry | {"date": self.first}
        whole_days = entry.get("kind") in ("leave", "sick") and "start" not in entry
        if whole_days and "hours" not in entry and inspector.contract_hours is None:
            # Without a contract nothing would be credited, and the days would be worked off.
            entry |= {"hours": instance.tour.paid_minutes / 60, "until": self.last}
        elif self.last > self.first:
            entry |= {"until": self.last}
        return {"fixed": [*self._fixed_around(inspector, sick=entry.get("kind") == "sick"), entry]}


class AddWishes(_DaysEdit):
    """`entry` is a wish without its date. It replaces the wishes of these days."""

    label = N_("Enter wishes")
    kind: Literal["wish"]
    entry: Data

    def changes(self, instance: Instance, inspector: Inspector) -> Data:
        days = range(instance.day_of(self.first), instance.day_of(self.last) + 1)
        new = [self.entry | {"date": instance.date_of(day)} for day in days]
        return {"wishes": [*_other_wishes(inspector, self), *new]}


class ClearDays(_DaysEdit):
    """Removes the uppermost layer: sickness if there is any, else other entries and wishes."""

    label = N_("Remove entries")
    kind: Literal["clear_days"]

    def changes(self, instance: Instance, inspector: Inspector) -> Data:
        if any(entry.kind == "sick" and self._touches(entry) for entry in inspector.fixed):
            return {"fixed": self._fixed_around(inspector, sick=True)}
        fixed = self._fixed_around(inspector, sick=False)
        return {"fixed": fixed, "wishes": _other_wishes(inspector, self)}


def _other_wishes(inspector: Inspector, days: _DaysEdit) -> list[Data]:
    others = (wish for wish in inspector.wishes if not days.first <= wish.date <= days.last)
    return [wish.model_dump(exclude_none=True) for wish in others]
