"""What holds on some dates only: closures, and changes of traffic."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from cp_tep import limits
from cp_tep.faults import Fault, named, refuse
from cp_tep.language import _
from cp_tep.model.units import Sections, neither
from cp_tep.validation import Date, Id, Many, Number, Record


class Period(Record):
    """The days from `date` to `until`, or that one day."""

    date: Date
    until: Date | None = None

    @property
    def last(self) -> dt.date:
        """The last day that the entry covers."""
        return self.until or self.date

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        refuse(reversed_dates(self, "date", "until"))
        return self


class Closure(Period):
    """Days on which sections cannot be controlled, or groups have no vehicle."""

    sections: Many[Id] = ()
    groups: Many[Id] = ()

    @model_validator(mode="after")
    def _closes_something(self) -> Self:
        if not self.sections and not self.groups:
            refuse([neither("sections", "groups")])
        return self


class TrafficChange(Period):
    """A factor on the traffic of some days, on some sections or on all."""

    factor: Annotated[Number, Field(ge=0, le=limits.WEIGHT)]
    sections: Sections | None = None


def reversed_dates(record: Record, first_key: str, last_key: str) -> Iterator[Fault]:
    """A fault if both dates are given, and the last is before the first."""
    first, last = getattr(record, first_key), getattr(record, last_key)
    if first and last and last < first:
        text = _('"{last}" is before {key} "{first}"; swap them')
        yield Fault((last_key,), text.format(last=last, key=named(first_key), first=first))
