"""The rules and costs of duties and rosters, as data. docs/transit.md explains each key."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cp_tep.faults import Fault, FaultsFoundError
from cp_tep.limits import FAULTS_LISTED
from cp_tep.transit import limits
from cp_tep.transit.clock import DAY, WEEKDAYS, Clock, Weekday
from cp_tep.validation import Number, Record, Whole

Minutes = Annotated[Whole, Field(ge=0, le=DAY)]
Length = Annotated[Whole, Field(ge=1, le=DAY)]
Hours = Annotated[Number, Field(ge=0, le=168)]
Count = Annotated[Whole, Field(ge=0, le=limits.TASKS_A_DAY)]
Share = Annotated[Number, Field(ge=0, le=1)]
Cost = Annotated[Number, Field(ge=0, le=limits.COST)]
Kilometres = Annotated[Number, Field(ge=0, le=30_000)]
Flag = Annotated[bool, Field(strict=True)]
_SUNDAYS_A_YEAR = 52

RosterMeasure = Literal[
    "rows", "week_hours", "hours_under", "hours_over", "isolated_duties", "split_weekends",
    "reduced_rests", "jump_hours",
]  # fmt: skip


def minutes_of(hours: float) -> int:
    return int(hours * 60 + 0.5)


def refuse(faults: Iterator[Fault]) -> None:
    if found := list(islice(faults, FAULTS_LISTED + 1)):
        raise FaultsFoundError(found)


def _out_of_order(record: Record, *pairs: tuple[str, str]) -> Iterator[Fault]:
    for low, high in pairs:
        least, most = getattr(record, low), getattr(record, high)
        if least is not None and most is not None and least > most:
            yield Fault((low,), f"is above {high}; lower the one or raise the other")


class DrivingBreak(Record):
    """One way to end a stint of driving: `parts` breaks of at least `minutes` each."""

    parts: Annotated[Whole, Field(ge=1, le=4)]
    minutes: Length


class WorkBreak(Record):
    """More than `above_minutes` of work needs breaks of `minutes` in all."""

    above_minutes: Minutes
    minutes: Length


class DutyRules(Record):
    sign_on_minutes: Minutes = 10
    sign_off_minutes: Minutes = 10
    return_to_start: Flag = False
    min_span_minutes: Minutes = 0
    max_span_minutes: Length = 780
    max_driving_minutes: Length = 540
    max_work_minutes: Length = 600
    min_paid_minutes: Minutes = 240
    min_gap_minutes: Minutes = 0
    max_gap_minutes: Minutes = 240
    change_minutes: Minutes = 5
    max_changes: Count | None = 3
    max_travel_minutes: Minutes = 20
    split_minutes: Length = 120
    max_splits: Count | None = 1
    max_stint_minutes: Length = 270
    driving_breaks: Annotated[tuple[DrivingBreak, ...], Field(max_length=4)] = (
        DrivingBreak(parts=1, minutes=30),
        DrivingBreak(parts=2, minutes=20),
        DrivingBreak(parts=3, minutes=15),
    )
    one_sixth_rule: Flag = True
    one_sixth_minutes: Length = 10
    one_sixth_spacing_km: Kilometres | None = None
    full_stint_break_minutes: Length | None = None
    min_break_minutes: Length = 15
    max_stretch_minutes: Length = 360
    work_breaks: Annotated[tuple[WorkBreak, ...], Field(max_length=4)] = (
        WorkBreak(above_minutes=360, minutes=30),
        WorkBreak(above_minutes=540, minutes=45),
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        pairs = ("min_span_minutes", "max_span_minutes"), ("min_gap_minutes", "max_gap_minutes")
        refuse(_out_of_order(self, *pairs))
        return self


class RosterRules(Record):
    weeks: Annotated[Whole, Field(ge=1, le=limits.WEEKS)] = 3
    cyclic: Flag = False
    daily_rest_hours: Hours = 11
    weekly_rest_hours: Hours = 48
    reduced_rest_hours: Hours = 24
    target_week_hours: Annotated[Hours, Field(ge=1)] = 39
    max_week_hours: Hours = 48
    max_week_driving_hours: Hours | None = None
    max_fortnight_driving_hours: Annotated[Number, Field(ge=0, le=336)] | None = None
    max_days_in_a_row: Annotated[Whole, Field(ge=1, le=7 * limits.WEEKS)] | None = None
    min_free_sundays_a_year: Annotated[Whole, Field(ge=0, le=_SUNDAYS_A_YEAR)] | None = None
    free_jump_minutes: Minutes = 60

    @property
    def free_sundays(self) -> int:
        """The horizon's share of the year's, rounded up. One open week is too short to judge."""
        if self.weeks == 1 and not self.cyclic:
            return 0
        return -(-(self.min_free_sundays_a_year or 0) * self.weeks // _SUNDAYS_A_YEAR)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        refuse(_out_of_order(self, ("reduced_rest_hours", "weekly_rest_hours")))
        return self


class CostWeights(Record):
    duty: Cost = 0.25
    paid_hour: Cost = 0.15
    span_hour: Cost = 0.04
    split: Cost = 0.1
    change: Cost = 0.02
    row: Cost = 2
    hour_under: Cost = 1.5
    hour_over: Cost = 0.7
    isolated_duty: Cost = 1
    split_weekend: Cost = 2.5
    jump_hour: Cost = 0
    max_duty_gap: Annotated[Number, Field(ge=0, le=100)] = 0.02

    def by_measure(self) -> dict[RosterMeasure, float]:
        """What a unit of each measure of the roster costs."""
        return {
            "rows": self.row,
            "hours_under": self.hour_under,
            "hours_over": self.hour_over,
            "isolated_duties": self.isolated_duty,
            "split_weekends": self.split_weekend,
            "jump_hours": self.jump_hour,
        }


class DutyMix(Record):
    """Limits on one kind of duty, on each operating day that runs on one of `weekdays`."""

    weekdays: Annotated[tuple[Weekday, ...], Field(min_length=1)] = WEEKDAYS
    split: Flag | None = None
    start_from: Clock | None = None
    start_before: Clock | None = None
    end_from: Clock | None = None
    end_before: Clock | None = None
    min: Count | None = None
    max: Count | None = None
    min_share: Share | None = None
    max_share: Share | None = None
    min_average_paid_minutes: Minutes | None = None
    max_average_paid_minutes: Minutes | None = None

    @model_validator(mode="after")
    def _meaningful(self) -> Self:
        refuse(self._faults())
        return self

    def _faults(self) -> Iterator[Fault]:
        average = "min_average_paid_minutes", "max_average_paid_minutes"
        bounds = ("min", "max"), ("min_share", "max_share"), average
        times = ("start_from", "start_before"), ("end_from", "end_before")
        yield from _out_of_order(self, *bounds, *times)
        given = {key for key, value in self if value is not None}
        if given.isdisjoint(key for pair in bounds for key in pair):
            yield Fault(("max",), "is missing, and so is every other limit; add one")
        if not given.isdisjoint({"split", *times[0], *times[1]}):
            for key in sorted(given.intersection(average)):
                yield Fault((key,), "holds for all duties of a day; give it a row of its own")


class RosterMix(Record):
    """A cap on a sum over all rows: the paper's constraint (5)."""

    measure: RosterMeasure
    max: Annotated[Number, Field(ge=0, le=10**7)]


class Terms(Record):
    """What an operator sets, as opposed to what its timetable says.

    Attributes
    ----------
    duty_rules, roster_rules
        What makes a duty and a row legal.
    costs
        The weights of the objective.
    duty_mix, roster_mix
        Limits on kinds of duties, and on sums over all rows.
    """

    duty_rules: DutyRules = DutyRules()
    roster_rules: RosterRules = RosterRules()
    costs: CostWeights = CostWeights()
    duty_mix: Annotated[tuple[DutyMix, ...], Field(max_length=limits.MIX_ROWS)] = ()
    roster_mix: Annotated[tuple[RosterMix, ...], Field(max_length=limits.MIX_ROWS)] = ()


RECOMMENDED: dict[str, dict[str, object]] = {
    "duty_rules": {
        "return_to_start": True,
        "one_sixth_spacing_km": 3,  # Fahrpersonalverordnung, section 1(3), number 2
        "full_stint_break_minutes": 45,  # the same
    },
    "roster_rules": {
        "cyclic": True,
        "max_week_driving_hours": 56,  # Regulation (EC) 561/2006, article 6(2)
        "max_fortnight_driving_hours": 90,  # article 6(3)
        "max_days_in_a_row": 6,
        "min_free_sundays_a_year": 15,  # Arbeitszeitgesetz, section 11(1)
    },
    "costs": {"jump_hour": 0.25},
}
"""The rules that are off when their key is missing, with the values that an import gives them."""

STATUTORY = {
    "full_stint_break": ("duty_rules", "full_stint_break_minutes"),
    "free_sundays": ("roster_rules", "min_free_sundays_a_year"),
}
"""The rules that the checker warns of where a week does not mention them, with their keys."""
