"""What the checker reports, and the wording that its messages share."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cp_tep.language import _, weekday_text
from cp_tep.model import WEEKDAYS, Window

_NAMES_LISTED = 5


@dataclass(frozen=True)
class Finding:
    """A broken rule or a warning.

    Attributes
    ----------
    rule
        The rule's name, as the manual lists it.
    message
        Who is concerned, on which day, and by how much the rule is missed.
    date, inspector, group, section, duty_type
        The day and the ids that it concerns, or None.
    """

    rule: str
    message: str
    date: dt.date | None = None
    inspector: str | None = None
    group: str | None = None
    section: str | None = None
    duty_type: str | None = None

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    """A plan's broken rules and its score.

    Attributes
    ----------
    violations
        The rules that the plan breaks.
    warnings
        What the past and fixed entries break by themselves, doubtful input, and stale totals
        in the plan.
    profit
        The weighted trucks that pass the controls or, with deterrence, the toll secured.
    costs
        The amount of each term of the cost, by its name.
    """

    violations: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    profit: int
    costs: Mapping[str, int]

    @property
    def legal(self) -> bool:
        """Whether the plan breaks no rule."""
        return not self.violations

    @property
    def cost(self) -> int:
        """The sum of `costs`."""
        return sum(self.costs.values())

    @property
    def objective(self) -> int:
        """Profit less cost."""
        return self.profit - self.cost


class Breach(NamedTuple):
    """What a rule's function yields: a `Finding` without the rule's name.

    It is not `binding`, and so only a warning, if no duty of the plan has a part in it.
    """

    message: str
    date: dt.date | None = None
    inspector: str | None = None
    group: str | None = None
    section: str | None = None
    duty_type: str | None = None
    binding: bool = True


Breaches = Iterator[Breach]


def hours_text(minutes: int) -> str:
    """`8 h` or `7 h 30 min`."""
    hours, rest = divmod(abs(minutes), 60)
    parts = [f"{hours} h"] * (hours > 0 or not rest) + [f"{rest} min"] * (rest > 0)
    return "-" * (minutes < 0) + " ".join(parts)


def missed_limits(total: int, least: int | None, most: int | None) -> Iterator[tuple[str, bool]]:
    """For each limit that an amount of minutes misses: the words, and whether it is the minimum."""
    if least is not None and total < least:
        text = _("{total}, {miss} under the minimum of {limit}")
        yield text.format(**_amounts(total, least)), True
    if most is not None and total > most:
        text = _("{total}, {miss} over the maximum of {limit}")
        yield text.format(**_amounts(total, most)), False


def names_text(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    listed, more = ", ".join(names[:_NAMES_LISTED]), len(names) - _NAMES_LISTED
    return _("{listed} and {more} more", listed=listed, more=more) if more > 0 else listed


def weekdays_text(weekdays: Sequence[str]) -> str:
    """`Mon-Fri` or `Sat, Sun`."""
    days = [index for index, name in enumerate(WEEKDAYS) if name in weekdays]
    if len(days) > 2 and days[-1] - days[0] == len(days) - 1:
        return f"{weekday_text(days[0])}\u2013{weekday_text(days[-1])}"
    return ", ".join(map(weekday_text, days)) or _("no day")


def window_text(window: Window) -> str:
    """`Mon-Fri 06:00-10:00`, or `Sun` for a whole day."""
    return f"{weekdays_text(window.weekdays)} {times_text(window)}".rstrip()


def times_text(window: Window) -> str:
    """`06:00-10:00`, or nothing for a whole day."""
    return "" if window.from_ == window.to else f"{window.from_}\u2013{window.to}"


def _amounts(total: int, limit: int) -> dict[str, str]:
    amounts = {"total": total, "miss": abs(total - limit), "limit": limit}
    return {name: hours_text(minutes) for name, minutes in amounts.items()}
