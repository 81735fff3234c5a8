"""Hour accounts carried from one month to the next."""

from __future__ import annotations

from statistics import fmean
from typing import NamedTuple

from cp_tep.checker.schedule import Roster
from cp_tep.model import Inspector, minutes
from cp_tep.model.contract import Contract
from cp_tep.model.month import Month
from cp_tep.planning.fixed_days import hours
from cp_tep.planning.next_month.scaling import Scaling


def carried_account(
    roster: Roster, new: Month, day_hours: float | None, scaling: Scaling
) -> dict[str, float]:
    """The new `account_hours`, `min_hours` and `max_hours`.

    The account is what was worked beyond the hours owed, and the limits move with those. They
    follow from the contract, else from `day_hours`, else from the middle of the limits.
    """
    inspector = roster.inspector
    given = {key: getattr(inspector, key) for key in ("min_hours", "max_hours")}
    bounds = {key: minutes(value) for key, value in given.items() if value is not None}
    owed: float = _owed(roster.month, inspector, day_hours)
    owing: float = _owed(new, inspector, day_hours)
    if inspector.contract_hours is None and day_hours is None:
        if not bounds:
            return {}
        days = (owed / 60, owing / 60) if owed else (roster.month.days, new.days)
        owed = fmean(bounds.values())
        owing = minutes(scaling.scaled("hours", inspector.id, hours(owed), days, _to_the_minute))
        if "min_hours" not in bounds:  # A maximum alone says what may be worked, not what is owed.
            return {"max_hours": hours(owing)}
    moved = {key: hours(bound + owing - round(owed)) for key, bound in bounds.items()}
    return moved | {"account_hours": hours(roster.account - owed)}


class WeeklyRoom(NamedTuple):
    """The most `duties` that the rules allow each week, the `longest`, and the time `owed`."""

    duties: int
    longest: int
    owed: int

    @property
    def spare(self) -> int:
        """By how many minutes a week the balance can rise."""
        return self.duties * self.longest - self.owed


def weekly_room(month: Month, inspector: Inspector) -> WeeklyRoom:
    """On the month's last day.

    With two days off in a row after at most six of work, k weeks between two free weekends hold at
    most 5k duties, for every k up to 6.
    """
    contract, allowed = month.contracts[inspector.id], inspector.duty_types
    rules, terms = contract.rules, contract.terms(month.days - 1)
    kinds = (k for k in month.instance.duty_types if allowed is None or k.id in allowed)
    longest = max([0, *map(month.paid, kinds), *map(month.paid, month.instance.other_work)])
    in_weeks = rules.min_free_weekends and rules.min_days_off >= 2 and rules.max_work_days <= 6
    duties = min(len(terms.weekdays), 5 if in_weeks else 7)
    return WeeklyRoom(duties, longest, minutes(terms.contract_hours or 0))


def _to_the_minute(_original: float, value: float) -> float:
    return hours(60 * value)


def _owed(month: Month, inspector: Inspector, day_hours: float | None) -> int:
    """In minutes. Who has no contract is given one of `day_hours`, or of one hour, a day."""
    if inspector.contract_hours is None:

        def week(weekdays: tuple[str, ...]) -> dict[str, float]:
            return {"contract_hours": (day_hours or 1) * min(5, len(set(weekdays)))}

        changes = tuple(c.model_copy(update=week(c.weekdays or ())) for c in inspector.changes)
        inspector = inspector.model_copy(update=week(inspector.weekdays) | {"changes": changes})
    return sum(map(Contract(month, inspector).owed, range(month.days)))
