"""An inspector: the contract, the limits, and the days that are already spoken for."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

from pydantic import field_validator, model_validator

from cp_tep import limits
from cp_tep.faults import Fault, named, refuse, to_whole
from cp_tep.language import N_, _
from cp_tep.model.dates import reversed_dates
from cp_tep.model.limit import Maximum, Minimum
from cp_tep.model.settings import OwnRules
from cp_tep.model.units import (
    WEEKDAYS,
    Cost,
    Count,
    EndTime,
    Hours,
    Share,
    SignedHours,
    Time,
    Weekday,
    either,
    neither,
)
from cp_tep.validation import Date, Flag, Id, Many, Record, Text

WISH_SHARES = {"low": 0.1, "normal": 0.5, "high": 2.0}
"""What each word for a wish's cost means, in tours: see `Month.wish_cost`."""


class ShortDay(Record):
    """A date on which only a share of a contract day is owed, such as 24 December."""

    date: Date
    share: Share = 0


class Fixed(Record):
    """An absence, a day off, or other work. `duty_type` and `sections` mark a former tour."""

    date: Date
    until: Date | None = None
    kind: Literal["leave", "sick", "unpaid", "off", "duty"]
    start: Time | None = None
    end: EndTime | None = None
    hours: Hours | None = None
    duty_type: Id | None = None
    sections: Many[Id] | None = None
    title: Text | None = None

    @property
    def last(self) -> dt.date:
        """The last day that the entry covers."""
        return self.until or self.date

    @property
    def part_day(self) -> bool:
        """Whether the inspector is away only from `start` to `end`."""
        return self.kind != "duty" and self.start is not None

    @model_validator(mode="after")
    def _keys_fit_the_kind(self) -> Self:
        refuse(_fixed_faults(self))
        return self


class Wish(Record):
    """A date on which a tour, or a tour of one type, has a cost; if it is `wanted`, having none.

    `duty_type` may also name other work. Read the cost through `Month.wish_cost`.
    """

    date: Date
    cost: Annotated[
        Cost | Literal["low", "normal", "high"],
        either(
            N_('must be "low", "normal", "high" or a whole number from 0 to {most}'), limits.COST
        ),
    ]
    duty_type: Id | None = None
    wanted: Flag = False


class ContractChange(Record):
    """Other weekly hours or weekdays, from a date on."""

    date: Date
    contract_hours: Hours | None = None
    weekdays: Many[Weekday] | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.contract_hours is None and self.weekdays is None:
            refuse([neither("contract_hours", "weekdays")])
        return self


class Move(Record):
    """Days in another group; for good if there is no `until`."""

    date: Date
    until: Date | None = None
    group: Id

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        refuse(reversed_dates(self, "date", "until"))
        return self


class Carried(Record):
    """What `next` remembers of a limit that it shares out over the months.

    `limit` is this month's fair share. It binds where it is stricter than the inspector's own
    limit. Older releases put the share into the inspector's `rules`, and kept `written` and `own`.
    """

    rule: Literal["max_nights", "min_free_weekends", "max_unsocial_hours", "min_balance_hours"]
    limit: SignedHours | None = None
    ahead: SignedHours = 0
    written: Count | None = None
    own: Count | None = None

    @model_validator(mode="after")
    def _limit_fits(self) -> Self:
        if self.rule != "min_balance_hours" and (self.limit or 0) < 0:
            refuse(
                [
                    Fault(
                        ("limit",),
                        _("{value} must be at least {ge}", value=to_whole(self.limit), ge=0),
                    )
                ]
            )
        return self


_Dated = Move | ContractChange | ShortDay


class Inspector(Record):
    """A member of staff."""

    id: Id
    name: Text | None = None
    group: Id
    contract_hours: Hours | None = None
    weekdays: Many[Weekday] = WEEKDAYS
    joins: Date | None = None
    leaves: Date | None = None
    account_hours: SignedHours = 0
    min_hours: Annotated[
        SignedHours | None,
        Minimum(
            "hours",
            "Min. Stunden,Mindeststunden",
            N_("The least that account, credited hours and tours add up to."),
            claim=N_("{owner} needs {amount}"),
        ),
    ] = None
    max_hours: Annotated[
        SignedHours | None,
        Maximum("hours", "Max. Stunden,Höchststunden", N_("The most they add up to.")),
    ] = None
    min_week_hours: Annotated[
        Hours | None,
        Minimum(
            "hours",
            "Min. Wochenstunden",
            N_("In each whole calendar week."),
            claim=N_("{owner} needs {amount} every week"),
        ),
    ] = None
    max_week_hours: Annotated[
        Hours | None, Maximum("hours", "Max. Wochenstunden", N_("In each calendar week."))
    ] = None
    max_unsocial_hours: Annotated[
        Hours | None,
        Maximum(
            "hours",
            "Max. ungünstige Stunden,Max. DuZ",
            N_("The most at night, at weekends and on public holidays."),
        ),
    ] = None
    duty_types: Many[Id] | None = None
    sections: Many[Id] | None = None
    drives_alone: Flag = True
    never_with: Many[Id] = ()
    rules: OwnRules | None = None
    changes: Many[ContractChange] = ()
    moves: Many[Move] = ()
    fixed: Many[Fixed] = ()
    wishes: Many[Wish] = ()
    carried: Many[Carried] = ()

    def employed_on(self, date: dt.date) -> bool:
        """Whether the date lies from `joins` to `leaves`."""
        return (self.joins or date) <= date <= (self.leaves or date)

    def group_on(self, date: dt.date) -> str:
        """The group on that date. Of moves that overlap, the one that begins later wins."""
        moves = [move for move in self.moves if move.date <= date <= (move.until or date)]
        return max(moves, key=lambda move: move.date).group if moves else self.group

    @field_validator("fixed")
    @classmethod
    def _one_entry_a_day(cls, entries: tuple[Fixed, ...]) -> tuple[Fixed, ...]:
        refuse(_overlaps(entries))
        return entries

    @field_validator("moves", "changes")
    @classmethod
    def _one_a_date(cls, entries: Sequence[_Dated]) -> Sequence[_Dated]:
        refuse(repeated_dates(entries))
        return entries

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        refuse(_inspector_faults(self))
        return self


def _inspector_faults(inspector: Inspector) -> Iterator[Fault]:
    yield from reversed_dates(inspector, "joins", "leaves")
    if inspector.id in inspector.never_with:
        yield Fault(("never_with",), _("names the inspector themselves; name only colleagues"))
    for index, change in enumerate(inspector.changes if inspector.contract_hours is None else ()):
        if change.contract_hours is not None:
            text = _("can only change for somebody with a contract; give the inspector's {key}")
            yield Fault(
                ("changes", index, "contract_hours"), text.format(key=named("contract_hours"))
            )


def repeated_dates(entries: Sequence[_Dated]) -> Iterator[Fault]:
    """A fault for each entry that has the date of an earlier one."""
    seen = set()
    for index, entry in enumerate(entries):
        if entry.date in seen:
            text = _('"{date}" is given twice; keep one of the entries', date=entry.date)
            yield Fault((index, "date"), text)
        seen.add(entry.date)


def _fixed_faults(entry: Fixed) -> Iterator[Fault]:
    def given(*keys: str) -> list[str]:
        return [key for key in keys if getattr(entry, key) is not None]

    yield from reversed_dates(entry, "date", "until")
    if (entry.last - entry.date).days > limits.FIXED_SPAN_DAYS:
        text = _('"{last}" is over {n} days after {key}; shorten the entry')
        yield Fault(
            ("until",), text.format(last=entry.last, n=limits.FIXED_SPAN_DAYS, key=named("date"))
        )
    if entry.kind != "duty":
        for key in given("duty_type", "sections", "title"):
            text = _('belongs to {kind} "{duty}"; remove it or change {kind}')
            yield Fault((key,), text.format(kind=named("kind"), duty=named("duty")))
    if entry.kind == "unpaid":
        for key in given("start", "end", "hours"):
            text = _('does not go with {kind} "{unpaid}", which is a whole day; remove it')
            yield Fault((key,), text.format(kind=named("kind"), unpaid=named("unpaid")))
    elif entry.kind == "duty" or given("start", "end"):
        text = _("is missing; a duty needs its start and end")
        if entry.kind != "duty":
            text = _("is missing; a part day needs its start and end")
        for key in ("start", "end"):
            if not given(key):
                yield Fault((key,), text)


def _overlaps(entries: Sequence[Fixed]) -> Iterator[Fault]:
    """Only whole days of sickness may overlap other entries, and not each other."""
    longest: dict[str, Fixed] = {}
    for index, entry in sorted(enumerate(entries), key=lambda pair: (pair[1].date, pair[1].last)):
        # Entries clash if they share a layer.
        layers = ["sick"] if entry.kind == "sick" else ["other"]
        if entry.kind == "sick" and entry.part_day:
            layers.append("other")
        earlier = [longest[layer] for layer in layers if layer in longest]
        if clash := next((other for other in earlier if entry.date <= other.last), None):
            text = _('"{date}" is already covered by the entry from {other}; keep one entry a day')
            yield Fault((index, "date"), text.format(date=entry.date, other=clash.date))
        for layer in layers:
            longest[layer] = max(longest.get(layer, entry), entry, key=lambda each: each.last)
