"""Tours as the files hold them: those of a plan, and those that were driven."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from cp_tep.faults import Fault, named, refuse
from cp_tep.language import _
from cp_tep.model.units import Count, EndTime, Time, each_once
from cp_tep.validation import BoundedList, Date, Id, Many, Record

Crew = Annotated[tuple[Id, ...], BoundedList(1), AfterValidator(each_once)]


class Tour(Record):
    """One group's working day.

    Attributes
    ----------
    group, duty_type
        Ids from the instance.
    date
        The day on which the tour starts.
    sections
        The route: one section for each control.
    inspectors
        The crew. It may be None in a month without `crews`, where it follows from the groups.
    """

    group: Id
    date: Date
    duty_type: Id
    sections: Many[Id]
    inspectors: Many[Id] | None = None


class PastTour(Tour):
    """A tour that was driven, perhaps with its real times and each control's results."""

    inspectors: Crew
    start: Time | None = None
    end: EndTime | None = None
    checked: Many[Count] | None = None
    caught: Many[Count] | None = None

    @model_validator(mode="after")
    def _results_fit(self) -> Self:
        refuse(_result_faults(self))
        return self


class Past(Record):
    """The days gone by, up to and including `until`, and the tours driven on them."""

    until: Date
    tours: Many[PastTour] = ()


def _result_faults(tour: PastTour) -> Iterator[Fault]:
    for key, counts in ("checked", tour.checked), ("caught", tour.caught):
        if counts is not None and len(counts) != len(tour.sections):
            text = _("has {given} numbers; give one for each of the {n} sections")
            yield Fault((key,), text.format(given=len(counts), n=len(tour.sections)))
    if tour.caught is not None and tour.checked is None:
        yield Fault(("checked",), _("is missing; {key} needs it", key=named("caught")))
    pairs = zip(tour.checked or (), tour.caught or (), strict=False)
    for index, (checked, caught) in enumerate(pairs):
        if caught > checked:
            text = _("{caught} is more than the {checked} checked; correct one of them")
            yield Fault(("caught", index), text.format(caught=caught, checked=checked))
