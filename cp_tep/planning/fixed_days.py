"""Edits of inspectors' fixed entries that leave at most one entry a day."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator

from cp_tep.model import Fixed, Inspector, Instance, clock_text
from cp_tep.model.units import Span

ONE_DAY = dt.timedelta(1)


def hours(amount: float) -> float:
    """Minutes as hours; two decimals are enough to get the same minutes back."""
    return round(round(amount) / 60, 2)


def dates_from(first: dt.date, last: dt.date) -> list[dt.date]:
    """The days from `first` to `last`, both included."""
    return [first + n * ONE_DAY for n in range((last - first).days + 1)]


def outside(entries: Iterable[Fixed], first: dt.date, last: dt.date) -> Iterator[Fixed]:
    """What is left of the entries before `first` and after `last`."""
    for entry in entries:
        if entry.last < first or entry.date > last:
            yield entry
            continue
        if entry.date < first:
            yield entry.model_copy(update={"until": first - ONE_DAY})
        if entry.last > last:
            yield entry.model_copy(update={"date": last + ONE_DAY})


def with_entry(inspector: Inspector, entry: Fixed) -> Inspector:
    """The inspector with this entry in the place of any others on its days."""
    others = outside(inspector.fixed, entry.date, entry.last)
    return inspector.model_copy(update={"fixed": (*others, entry)})


def with_inspectors(instance: Instance, changed: Iterable[Inspector]) -> Instance:
    """`instance` with these inspectors in the place of those with the same ids."""
    staff = {each.id: each for each in (*instance.inspectors, *changed)}
    return instance.model_copy(update={"inspectors": tuple(staff.values())})


def fixed_duty(date: dt.date, span: Span, paid: int) -> Fixed:
    """Work of those times that credits `paid` minutes."""
    start, end = map(clock_text, span)
    return Fixed(date=date, kind="duty", start=start, end=end, hours=hours(paid))
