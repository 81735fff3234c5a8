"""A plan, key by key. Only its tours are needed to check it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any, Literal, Self

from cp_tep import limits
from cp_tep.errors import InputError, quote
from cp_tep.faults import Fault, describe
from cp_tep.language import _
from cp_tep.model.instance import Instance
from cp_tep.model.references import KnownIds
from cp_tep.model.tours import Tour as Tour
from cp_tep.validation import Date, Id, Many, Number, Record, Text, Whole, validate


class OtherWorkDay(Record):
    """A day on which an inspector has other work in place of a tour.

    Attributes
    ----------
    inspector, work
        Ids from the instance's `inspectors` and `other_work`.
    date
        The day on which the work starts.
    """

    inspector: Id
    date: Date
    work: Id


class Plan(Record):
    """The tours of a month, with their score and a bound for the whole instance.

    Only `tours` is required. The other attributes are None in a plan that was made by hand.

    Attributes
    ----------
    instance
        The name of the instance that it was made for.
    status
        ``"optimal"`` if the objective equals the bound, ``"relaxed"`` if limits were missed to get
        a plan at all, and otherwise ``"feasible"``.
    profit, cost, objective
        The score. The objective is the profit less the cost.
    bound
        A proven value that no legal plan exceeds, or None.
    gap
        ``(bound - objective) / max(1, abs(objective))``.
    tours
        At most one for each group and day.
    other_work
        The days of other work, each with `inspector`, `date` and `work`. Only a month with `crews`
        has any.
    """

    format: Literal["cp-tep/plan"] = "cp-tep/plan"
    version: Literal[1] = 1
    instance: Text | None = None
    status: Literal["optimal", "feasible", "relaxed"] | None = None
    profit: Whole | None = None
    cost: Whole | None = None
    objective: Whole | None = None
    bound: Whole | None = None
    gap: Number | None = None
    tours: Many[Tour]
    other_work: Many[OtherWorkDay] = ()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Make a plan from the data of its JSON file.

        Parameters
        ----------
        data
            The file's keys, of which only ``tours`` is required.

        Returns
        -------
        Plan
            The plan. Whether it is legal is for `check` to say.

        Raises
        ------
        InputError
            With all the faults found, each with its place and its remedy.
        """
        return validate(cls, data)

    def to_dict(self) -> dict[str, Any]:
        """Give the data of the plan's JSON file.

        Returns
        -------
        dict
            The keys that have a value. A scored plan without a bound says so with a None.
        """
        scored = self.objective is not None
        data = self.model_dump(mode="json", exclude={"tours", "other_work"})
        kept = {
            k: v for k, v in data.items() if v is not None or (scored and k in ("bound", "gap"))
        }
        kept["tours"] = [tour.model_dump(mode="json", exclude_none=True) for tour in self.tours]
        if self.other_work:
            kept["other_work"] = [each.model_dump(mode="json") for each in self.other_work]
        return kept


def require_known_ids(instance: Instance, plan: Plan, source: object = "the plan") -> None:
    """Raise an `InputError` if `plan` names what `instance` does not have."""
    faults = [describe(f, None) for f in islice(_unknown_ids(instance, plan), limits.FAULTS_LISTED)]
    if faults and plan.instance not in (None, instance.name):
        text = _(
            "was made for {other}, not {name}; give the plan of this instance (the first misfit "
            "is {fault})"
        )
        faults = [
            text.format(other=quote(plan.instance), name=quote(instance.name), fault=faults[0])
        ]
    if faults:
        raise InputError(faults, source)


def _unknown_ids(instance: Instance, plan: Plan) -> Iterator[Fault]:
    """The ids in `plan` that `instance` does not have."""
    references = (
        ("tours", "group", instance.groups),
        ("tours", "duty_type", instance.duty_types),
        ("tours", "sections", instance.sections),
        ("tours", "inspectors", instance.inspectors),
        ("other_work", "inspector", instance.inspectors),
        ("other_work", "work", instance.other_work),
    )
    for part, key, table in references:
        ids = KnownIds(each.id for each in table)
        # A large plan has few different values, so each is tried once before any is placed.
        values = [getattr(entry, key) for entry in getattr(plan, part)]
        unknown = {value for value in set(values) if any(ids.faults((), value))}
        for index, value in enumerate(values if unknown else ()):
            if value in unknown:
                yield from ids.faults((part, index, key), value)
