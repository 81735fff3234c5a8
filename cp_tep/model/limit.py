"""What a limit is, declared once on its field. Explanations, forms and columns follow from it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import ClassVar, Literal

from cp_tep.validation import Record

_STEPS = {"hours": 1 / 60, "share": 0.01, "count": 1}


@dataclass(frozen=True)
class Limit:
    """Annotates a field whose value restricts the plans. Use `Minimum` or `Maximum`."""

    unit: Literal["hours", "share", "count"]
    titles: str
    """Its German title, then any others that a workbook may use, with commas between them."""
    help: str
    """What it means, for a planner."""
    _: KW_ONLY
    neutral: float | None = None
    """The value that restricts nothing."""
    claim: str = ""
    """What it asks for, with `{owner}` and `{amount}`, if a conflict can be told that way."""
    sign: ClassVar[int]
    """1 if a higher value is stricter, and -1 if a lower one is."""

    @property
    def step(self) -> float:
        """The smallest change that matters: a minute, a percent, or one."""
        return _STEPS[self.unit]

    def is_stricter(self, value: float | None, other: float | None) -> bool:
        """Whether `value` restricts more than `other`. None restricts nothing."""
        return value is not None and (other is None or self.sign * value > self.sign * other)


class Minimum(Limit):
    """A limit from below."""

    sign = 1


class Maximum(Limit):
    """A limit from above."""

    sign = -1


@cache
def limits_of(record: type[Record]) -> Mapping[str, Limit]:
    """The limits among a record's fields, by key and in their order."""
    fields = record.model_fields.items()
    return {
        key: mark for key, field in fields for mark in field.metadata if isinstance(mark, Limit)
    }
