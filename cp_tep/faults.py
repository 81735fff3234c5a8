"""What is wrong with a record, and where, in a user's words."""

from __future__ import annotations

import types
import typing
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from cp_tep import limits
from cp_tep.errors import quote, suggest
from cp_tep.language import N_, _

Location = tuple[str | int, ...]

MORE_FAULTS = N_("there may be more faults; mend these first")

_names: ContextVar[Callable[[str], str]] = ContextVar("names", default=str)


@dataclass(frozen=True)
class Fault:
    """What is wrong at a location such as `("inspectors", 3, "group")`.

    The `message` reads on from the name of the last key: `"G9" does not exist; ...`.
    """

    location: Location
    message: str


class PlacedFault(str):
    """The whole text of a fault in an `InputError`, which still knows its `Fault`.

    A form can mark the field at `fault.location`, and show `fault.message` beside it.
    """

    fault: Fault

    @classmethod
    def of(cls, fault: Fault, text: str) -> PlacedFault:
        placed = cls(text)
        placed.fault = fault
        return placed


def named(key: str) -> str:
    """What the user calls a key or a choice that a message mentions. In JSON it is the key."""
    return _names.get()(key)


@contextmanager
def naming(name_of: Callable[[str], str]) -> Iterator[None]:
    """Inside the block, messages call keys as a workbook or a form does."""
    token = _names.set(name_of)
    try:
        yield
    finally:
        _names.reset(token)


class FaultsFoundError(ValueError):
    """Raised by a record's own validator for faults that span several of its fields."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__("; ".join(describe(fault, None) for fault in self.faults))


def refuse(faults: Iterable[Fault]) -> None:
    """Raise a `FaultsFoundError` if there are any faults."""
    if listed := list(islice(faults, limits.FAULTS_LISTED + 1)):
        raise FaultsFoundError(listed)


def faults_of(error: ValidationError, kind: type[BaseModel]) -> list[Fault]:
    """As many as are listed, and one more."""
    details = error.errors(include_url=False)
    # A list whose only entry is faulty is also called too short, which would mislead.
    details = [d for d in details if not (d["type"] == "too_short" and _long_enough(d))]
    faults = chain.from_iterable(_translate(detail, kind) for detail in details)
    return list(islice(faults, limits.FAULTS_LISTED + 1))


def describe(fault: Fault, data: Any) -> str:
    """A fault with its place in JSON: `inspectors[3] "P04": group "G9" does not exist; ...`."""
    location = fault.location
    last_key = max((i for i, step in enumerate(location) if isinstance(step, str)), default=0)
    place, node = "", data
    for step in location[:last_key]:
        node = _child(node, step)
        place += f"[{step}]" if isinstance(step, int) else f" {step}"
        if isinstance(step, int) and isinstance(name := _child(node, "id"), str):
            place += f" {quote(name)}"
    key = "".join(f"[{s}]" if isinstance(s, int) else s for s in location[last_key:])
    return (f"{place.strip()}: " if place else "") + f"{key} {fault.message}".strip()


def to_whole(value: object) -> object:
    """160, not 160.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _child(node: Any, step: str | int) -> Any:
    if isinstance(node, Mapping):
        return node.get(step)
    if isinstance(node, list | tuple) and isinstance(step, int) and step < len(node):
        return node[step]
    return None


def _long_enough(detail: ErrorDetails) -> bool:
    return bool(len(detail["input"]) >= detail["ctx"]["min_length"])


_MESSAGES = {
    "missing": N_("is missing; add it"),
    "string_type": N_("{value} must be text; put it in double quotes"),
    "string_unicode": N_("holds a broken character; type it again"),
    "string_too_short": N_("is empty; give it a name"),
    "string_too_long": N_("{value} is longer than {max_length} characters; shorten it"),
    "int_type": N_("{value} must be a whole number, without quotes"),
    "float_type": N_("{value} must be a number, without quotes and with a decimal point"),
    "bool_type": N_("{value} must be true or false"),
    "finite_number": N_("{value} must be a finite number"),
    "greater_than_equal": N_("{value} must be at least {ge}"),
    "greater_than": N_("{value} must be above {gt}"),
    "less_than_equal": N_("{value} must be at most {le}"),
    "less_than": N_("{value} must be below {lt}"),
    "tuple_type": N_("{value} must be a list, in square brackets"),
    "model_type": N_("{value} must be an object, in curly brackets"),
    "dict_type": N_("{value} must be an object, in curly brackets"),
    "too_short": N_("has {actual_length} entries; give at least {min_length}"),
    "too_long": N_("has more than the limit of {max_length} entries; remove some"),
    "literal_error": N_("{value} must be {expected}"),
    "value_error": "{value} {error}",
}


def _translate(detail: ErrorDetails, kind: type[BaseModel]) -> list[Fault]:
    location, context = tuple(detail["loc"]), detail.get("ctx", {})
    if isinstance(found := context.get("error"), FaultsFoundError):
        return [Fault(location + fault.location, fault.message) for fault in found.faults]
    if detail["type"] == "extra_forbidden":
        remedy = suggest(str(location[-1]), _keys_at(kind, location[:-1]))
        return [Fault(location, _("is not a known key; {remedy}", remedy=remedy))]
    plain = {key: to_whole(value) for key, value in context.items()}
    template = _(_MESSAGES.get(detail["type"], N_("{value} is not valid: {msg}")))
    value = "" if detail["type"] == "missing" else quote(detail["input"])
    return [Fault(location, template.format(value=value, msg=detail["msg"], **plain))]


def _keys_at(kind: type[BaseModel], location: Location) -> list[str]:
    for step in location:
        if isinstance(step, str) and step in kind.model_fields:
            kind = _record_in(kind.model_fields[step].annotation) or kind
    return [field.alias or key for key, field in kind.model_fields.items()]


def _record_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and not isinstance(annotation, types.GenericAlias):
        return annotation if issubclass(annotation, BaseModel) else None
    return next(filter(None, map(_record_in, typing.get_args(annotation))), None)
