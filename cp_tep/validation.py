"""Checked records and their kinds of field, shared by every file format."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import CoreSchema, PydanticKnownError, core_schema

from cp_tep import limits
from cp_tep.errors import InputError
from cp_tep.faults import MORE_FAULTS, Fault, PlacedFault, describe, faults_of, to_whole
from cp_tep.language import _


class Record(BaseModel):
    """An immutable part of a file, in which an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


R = TypeVar("R", bound=Record)
T = TypeVar("T")


@dataclass(frozen=True)
class BoundedList:
    """Annotates a list of any length, so that it is given up once it has faults enough to list.

    Pydantic alone would collect millions of faults, or stop at the first.
    """

    least: int | None = None
    most: int | None = None

    def __get_pydantic_core_schema__(self, source: Any, schema_of: Any) -> CoreSchema:
        lengths = {"min_length": self.least, "max_length": self.most}
        schema = schema_of(source) | {key: n for key, n in lengths.items() if n is not None}
        return core_schema.no_info_wrap_validator_function(self._validate, schema)

    def _validate(self, entries: Any, check: Callable[[Any], Any]) -> Any:
        if not isinstance(entries, list | tuple) or not entries:
            return check(entries)
        if self.most is not None and len(entries) > self.most:
            sizes = {"field_type": "List", "max_length": self.most, "actual_length": len(entries)}
            raise PydanticKnownError("too_long", sizes)
        step = 1 if isinstance(entries[0], dict) else limits.FAULTS_LISTED
        if len(entries) <= step:
            return check(entries)
        valid, faults = [], 0
        for end in range(step, len(entries) + step, step):
            try:
                valid += check(entries[end - step : end])
            except ValidationError as error:
                if (faults := faults + error.error_count()) > limits.FAULTS_LISTED:
                    break
        # Checking them together gives each fault its index.
        return check(entries[:end]) if faults else tuple(valid)


def to_date(value: object) -> dt.date:
    if isinstance(value, dt.date) and not isinstance(value, dt.datetime):
        day = value
    elif isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        try:
            day = dt.date.fromisoformat(value)
        except ValueError:
            raise ValueError(_("is not a day of the calendar; write it as YYYY-MM-DD")) from None
    else:
        raise ValueError(_('is not a date; write it like "2027-03-01"'))
    if not 1900 <= day.year <= 2999:
        raise ValueError(_("must lie in the years 1900 to 2999"))
    return day


Date = Annotated[dt.date, BeforeValidator(to_date)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(to_whole)]
Number = Annotated[float, Field(strict=True)]
Flag = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(strict=True, max_length=limits.TEXT_LENGTH)]
Id = Annotated[Text, Field(min_length=1)]
Many = Annotated[tuple[T, ...], BoundedList()]


def validate(
    kind: type[R],
    data: Any,
    source: object = None,
    word: Callable[[Fault, Any], str] | None = None,
) -> R:
    """`data` as a record, or an `InputError` with all its faults, each a `PlacedFault`.

    `word` puts a fault in words; a workbook passes one that names sheet, row and column.
    """
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        found = faults_of(error, kind)
        listed: list[str] = [
            PlacedFault.of(f, (word or describe)(f, data)) for f in found[: limits.FAULTS_LISTED]
        ]
        if len(found) > limits.FAULTS_LISTED:
            listed.append(_(MORE_FAULTS))
        raise InputError(listed, source) from None
