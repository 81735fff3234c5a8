"""An instance, key by key. docs/formats.md says what each key means."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Mapping
from itertools import chain
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import (
    AfterValidator,
    Field,
    ModelWrapValidatorHandler,
    ValidationError,
    WrapValidator,
    model_validator,
)

from cp_tep import limits
from cp_tep.errors import suggest
from cp_tep.faults import Fault, FaultsFoundError, faults_of, refuse, to_whole
from cp_tep.language import N_, _
from cp_tep.model.clashes import clashes
from cp_tep.model.crews import Crews, Depot, OtherWork
from cp_tep.model.dates import Closure, TrafficChange
from cp_tep.model.limit import Maximum, Minimum
from cp_tep.model.references import reference_faults
from cp_tep.model.regions import known_region
from cp_tep.model.settings import Costs, OwnTour, Rules, TourShape
from cp_tep.model.staff import Inspector, ShortDay
from cp_tep.model.targets import Deterrence, Target, Trip
from cp_tep.model.tours import Crew, Past
from cp_tep.model.units import (
    WEEKDAYS,
    Count,
    DutyCost,
    Position,
    Positive,
    Share,
    Time,
    Weekday,
    either,
)
from cp_tep.validation import (
    BoundedList,
    Date,
    Flag,
    Id,
    Many,
    Number,
    Record,
    Text,
    Whole,
    validate,
)

_Evasion = Annotated[Number, Field(ge=0, le=limits.WEIGHT)]
_MinCrew = Annotated[
    Whole,
    Field(ge=1, le=limits.INSPECTORS),
    Minimum("count", "Mindestbesatzung", N_("The smallest crew of a tour. Empty: 1."), neutral=1),
]


class DutyType(Record):
    """A start time for tours, with the days on which it runs, its cost and its limits."""

    id: Id
    start: Time
    weekdays: Many[Weekday] = WEEKDAYS
    cost: DutyCost = 0
    min_share: Annotated[
        Share,
        Minimum(
            "share",
            "Min. Anteil,Mindestanteil",
            N_("Its least share of all duties, such as 0.1 or 10 %."),
            neutral=0,
            claim=N_("{owner} must be at least {amount} of the duties"),
        ),
    ] = 0
    max_share: Annotated[
        Share,
        Maximum(
            "share",
            "Max. Anteil,Höchstanteil",
            N_("Its largest share."),
            neutral=1,
            claim=N_("{owner} may be at most {amount} of the duties"),
        ),
    ] = 1
    max_per_week: Annotated[
        Count | None, Maximum("count", "Max. pro Woche", N_("For one person in a calendar week."))
    ] = None
    tour: OwnTour | None = None
    on_holidays: Flag = True
    min_crew: _MinCrew = 1


class Section(Record):
    """A stretch of road on which a control takes place, with its trucks in each hour."""

    id: Id
    name: Text | None = None
    neighbours: Many[Id] = ()
    min_controls: Annotated[
        Count,
        Minimum(
            "count",
            "Mindestkontrollen,Min. Kontrollen",
            N_("The fewest controls in the month. Empty: 0."),
            neutral=0,
            claim=N_("section {owner} needs {amount}"),
        ),
    ] = 0
    weight: Annotated[Number, Field(ge=0, le=limits.WEIGHT)] = 1
    position: Position | None = None
    length_km: Annotated[Positive, Field(le=limits.LENGTH_KM)] = 50
    traffic: Many[Annotated[Number, Field(ge=0, le=limits.TRAFFIC)]]
    evasion: Annotated[
        _Evasion | Many[_Evasion],
        either(N_("must be one number from 0 to {most}, or 24 or 168 of them"), limits.WEIGHT),
    ] = 1
    gantry_chance: Share = 0

    def evasion_at(self, week_hour: int) -> float:
        """The evasion in an hour counted from Monday 00:00."""
        rates = self.evasion
        return rates[week_hour % len(rates)] if isinstance(rates, tuple) else rates

    @property
    def peak_profit(self) -> float:
        """No hour of control is worth more, unless the traffic changes."""
        evasion = max(self.evasion) if isinstance(self.evasion, tuple) else self.evasion
        return max(self.traffic) * self.weight * max(evasion, 1)

    @property
    def week_traffic(self) -> float:
        """The trucks that pass in a week without a public holiday."""
        return sum(self.traffic) * 168 / len(self.traffic)

    @model_validator(mode="after")
    def _traffic_fits(self) -> Self:
        for key, values in ("traffic", self.traffic), ("evasion", self.evasion):
            if isinstance(values, tuple) and len(values) not in (24, 168):
                text = _("has {n} numbers; give 24 for a day or 168 from Monday 00:00")
                refuse([Fault((key,), text.format(n=len(values)))])
        if self.peak_profit > limits.HOURLY_PROFIT:
            message = _("times the traffic exceeds {n}; scale it down", n=limits.HOURLY_PROFIT)
            too_heavy = max(self.traffic) * self.weight > limits.HOURLY_PROFIT
            refuse([Fault(("weight" if too_heavy else "evasion",), message)])
        return self


class Group(Record):
    """Inspectors who share a vehicle, and the area that they control."""

    id: Id
    sections: Annotated[tuple[Id, ...], BoundedList(1)]
    min_crew: _MinCrew = 1
    depot: Id | None = None


class Pin(Record):
    """A tour that the plan must hold."""

    group: Id
    date: Date
    duty_type: Id | None = None
    sections: Many[Id] | None = None
    inspectors: Crew | None = None


class Scaled(Record):
    """A value as the user set it for a month of `days`, from which `next` scales it anew."""

    key: Text
    owner: Text
    value: Number
    days: Positive


class FileName(str):
    """The name of a month that states none: that of its file."""


def _keep_file_name(value: object, check: Callable[[object], str]) -> str:
    text = check(value)
    return value if isinstance(value, FileName) else text


def _known_timezone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        remedy = suggest(name, ["Europe/Berlin", *sorted(available_timezones())])
        raise ValueError(_("is not an IANA time zone; {remedy}", remedy=remedy)) from None
    return name


class Instance(Record):
    """One region's month: the network, the staff and the rules.

    It has one attribute for each key of the instance file, which the manual's page on formats
    explains. Lists are tuples, and dates are `datetime.date`. An instance never changes: to vary
    it, edit the result of `to_dict` and pass that to `from_dict`.
    """

    format: Literal["cp-tep/instance"]
    version: Literal[1]
    name: Annotated[Text, WrapValidator(_keep_file_name)] = "instance"
    note: Annotated[str, Field(strict=True)] | None = None
    start_date: Date
    days: Annotated[Whole, Field(ge=1, le=limits.DAYS)]
    timezone: Annotated[Text, AfterValidator(_known_timezone)] | None = None
    public_holidays: Many[Date] = ()
    holiday_region: Annotated[Text, AfterValidator(known_region)] | None = None
    short_days: Many[ShortDay] = ()
    tour: TourShape = TourShape()
    rules: Rules = Rules()
    costs: Costs = Costs()
    duty_types: Annotated[tuple[DutyType, ...], BoundedList(1, limits.DUTY_TYPES)]
    sections: Annotated[tuple[Section, ...], BoundedList(1, limits.SECTIONS)]
    groups: Annotated[tuple[Group, ...], BoundedList(1, limits.INSPECTORS)]
    inspectors: Annotated[tuple[Inspector, ...], BoundedList(1, limits.INSPECTORS)]
    pinned: Many[Pin] = ()
    targets: Annotated[tuple[Target, ...], BoundedList(None, limits.TARGETS)] = ()
    deterrence: Deterrence | None = None
    trips: Annotated[tuple[Trip, ...], BoundedList(None, limits.TRIPS)] = ()
    crews: Crews | None = None
    depots: Annotated[tuple[Depot, ...], BoundedList(None, limits.INSPECTORS)] = ()
    other_work: Annotated[tuple[OtherWork, ...], BoundedList(None, limits.DUTY_TYPES)] = ()
    closures: Annotated[tuple[Closure, ...], BoundedList(None, limits.CLOSURES)] = ()
    traffic_changes: Annotated[
        tuple[TrafficChange, ...], BoundedList(None, limits.TRAFFIC_CHANGES)
    ] = ()
    past: Past | None = None
    scaled: Many[Scaled] = ()

    @model_validator(mode="wrap")
    @classmethod
    def _with_references(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        """Report faults between entries together with the faults in them."""
        if isinstance(data, cls):
            return data
        try:
            instance = handler(data)
        except ValidationError as error:
            faults = faults_of(error, cls)
            # Lists that were too long or too faulty to go through are not gone through now.
            given_up = any(detail["type"] == "too_long" for detail in error.errors())
            if isinstance(data, Mapping) and not given_up and len(faults) <= limits.FAULTS_LISTED:
                faults += reference_faults(data)
            raise FaultsFoundError(faults) from None
        refuse(chain(reference_faults(instance.model_dump()), clashes(instance)))
        return instance

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Make an instance from the data of its JSON file.

        Parameters
        ----------
        data
            The file's keys. Dates may be ISO text or `datetime.date`.

        Returns
        -------
        Instance
            The validated month.

        Raises
        ------
        InputError
            With all the faults found, each with its place and its remedy.
        """
        return validate(cls, data)

    def to_dict(self) -> dict[str, Any]:
        """Give the data of the instance's JSON file.

        Returns
        -------
        dict
            A fresh copy with only the keys that were given, and dates as ISO text.
        """
        data: dict[str, Any] = _tidy(
            self.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
        )
        if "name" in data:
            data["name"] = self.name  # It may be a `FileName`.
        return data

    def date_of(self, day: int) -> dt.date:
        """Give the date of a day.

        Parameters
        ----------
        day
            Days since `start_date`. It may lie outside the horizon.

        Returns
        -------
        datetime.date
        """
        return self.start_date + dt.timedelta(days=day)

    def day_of(self, date: dt.date) -> int:
        """Give the day of a date.

        Parameters
        ----------
        date
            Any date.

        Returns
        -------
        int
            Days since `start_date`. The horizon is ``range(days)``.
        """
        return (date - self.start_date).days


def _tidy(data: Any) -> Any:
    """Write 160, not 160.0."""
    if isinstance(data, dict):
        return {key: _tidy(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_tidy(value) for value in data]
    return to_whole(data)
