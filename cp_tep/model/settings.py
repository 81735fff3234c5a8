"""The shape of a tour, the working-time rules and the costs of an instance."""

from __future__ import annotations

from typing import Annotated, TypeVar

from pydantic import Field

from cp_tep import limits
from cp_tep.language import N_
from cp_tep.model.limit import Maximum, Minimum
from cp_tep.model.units import DAY, Cost, Days, Hours, Minutes, SignedHours, Time, Weekday
from cp_tep.validation import Many, Number, Record, Whole

Controls = Annotated[Whole, Field(ge=1, le=limits.CONTROLS)]
ControlMinutes = Annotated[Whole, Field(ge=1, le=DAY)]
LongRest = Annotated[Number, Field(ge=0, le=24 * limits.DAYS)]


class TourShape(Record):
    """Set-up, controls with one break after the first half of them, wrap-up."""

    controls: Controls = 2
    control_minutes: ControlMinutes = 240
    break_minutes: Minutes = 30
    setup_minutes: Minutes = 0
    wrapup_minutes: Minutes = 0

    @property
    def paid_minutes(self) -> int:
        """The tour's length without its break."""
        return self.setup_minutes + self.controls * self.control_minutes + self.wrapup_minutes

    @property
    def span_minutes(self) -> int:
        """The tour's length with its break."""
        return self.paid_minutes + self.break_minutes

    @property
    def minutes_before_break(self) -> int:
        """The set-up and the first half of the controls, rounded up."""
        return self.setup_minutes + -(-self.controls // 2) * self.control_minutes


class OwnTour(Record):
    """The keys of `TourShape` in which a duty type differs from the instance."""

    controls: Controls | None = None
    control_minutes: ControlMinutes | None = None
    break_minutes: Minutes | None = None
    setup_minutes: Minutes | None = None
    wrapup_minutes: Minutes | None = None


class Rules(Record):
    """The limits on working time, and the hours that count as unsocial or as night."""

    min_rest_hours: Annotated[
        Hours, Minimum("hours", "Min. Ruhestunden,Ruhezeit", N_("Between two duties."), neutral=0)
    ] = 11
    max_work_days: Annotated[
        Days,
        Maximum("count", "Max. Arbeitstage", N_("Working days in a row."), neutral=limits.DAYS),
    ] = 6
    min_days_off: Annotated[
        Days, Minimum("count", "Min. freie Tage", N_("Free days in a row."), neutral=0)
    ] = 2
    unsocial_from: Time = "20:00"
    unsocial_to: Time = "06:00"
    unsocial_weekdays: Many[Weekday] = ("sat", "sun")
    night_from: Time = "23:00"
    night_to: Time = "06:00"
    max_nights_in_row: Annotated[
        Days | None, Maximum("count", "Max. Nächte in Folge", N_("Nights in a row."))
    ] = None
    max_nights: Annotated[
        Days | None, Maximum("count", "Max. Nächte", N_("Nights in the month."))
    ] = None
    rest_after_nights_hours: Annotated[
        LongRest,
        Minimum(
            "hours",
            "Ruhestunden nach Nächten",
            N_("Rest after the last night in a row."),
            neutral=0,
        ),
    ] = 0
    min_free_sundays: Annotated[
        Days, Minimum("count", "Min. freie Sonntage", N_("Sundays without work."), neutral=0)
    ] = 0
    min_free_weekends: Annotated[
        Days,
        Minimum(
            "count", "Min. freie Wochenenden", N_("Weekends without work on either day."), neutral=0
        ),
    ] = 0
    min_balance_hours: Annotated[
        SignedHours,
        Minimum(
            "hours",
            "Min. Saldo",
            N_("The lowest balance at the month's end, for those with a contract."),
            neutral=-limits.HOURS,
            claim=N_("{owner} needs a balance of {amount}"),
        ),
    ] = -16
    max_balance_hours: Annotated[
        SignedHours,
        Maximum("hours", "Max. Saldo", N_("The highest balance."), neutral=limits.HOURS),
    ] = 8


class OwnRules(Record):
    """The keys of `Rules` in which an inspector differs from the instance: its limits."""

    min_rest_hours: Hours | None = None
    max_work_days: Days | None = None
    min_days_off: Days | None = None
    max_nights_in_row: Days | None = None
    max_nights: Days | None = None
    rest_after_nights_hours: LongRest | None = None
    min_free_sundays: Days | None = None
    min_free_weekends: Days | None = None
    min_balance_hours: SignedHours | None = None
    max_balance_hours: SignedHours | None = None


class Costs(Record):
    """What each unwelcome pattern in a roster costs."""

    forward_rotation: Cost = 0
    backward_rotation: Cost = 0
    isolated_duty: Cost = 0
    split_weekend: Cost = 0


Settings = TypeVar("Settings", TourShape, Rules)


def overridden(general: Settings, own: OwnTour | OwnRules | None) -> Settings:
    """The instance's settings, with the keys that `own` gives in their place."""
    return general if own is None else general.model_copy(update=own.model_dump(exclude_none=True))
