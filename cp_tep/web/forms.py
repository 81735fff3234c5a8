"""The fields of the forms: their kinds from the instance's schema, their words from the workbook.

A new key of the model therefore needs nothing here. static/fields.js draws each kind of field.
"""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from cp_tep.errors import InputError
from cp_tep.faults import Fault, PlacedFault, naming
from cp_tep.files.tables.columns import Column, Titled
from cp_tep.files.workbook.layout import SINGLE_VALUES, TABLES, title_of
from cp_tep.language import N_, _, date_text, number, weekday_text
from cp_tep.model import WEEKDAYS, Instance
from cp_tep.model.schema import json_schema
from cp_tep.report.looks import signs
from cp_tep.validation import to_date, validate
from cp_tep.web.merging import Collision

Data = dict[str, Any]
Keys = tuple[str, ...]

_LONGEST_VALUE = 300
_WITHOUT_COLUMN = {
    "tours": N_("Tours"),
    "tour": N_("Tour"),
    "rules": N_("Rules"),
    "costs": N_("Costs"),
    "deterrence": N_("Deterrence"),
    "crews": N_("Crews"),
    "past": N_("Past"),
    "position": N_("Latitude and longitude"),
}


_WORDS = {"low": N_("low"), "normal": N_("normal"), "high": N_("high")}


def instance_fields() -> list[Data]:
    """One field for each key of an instance, in the current language."""
    return _fields(_schema(), ())


class FormFault(str):
    """A fault in the forms' words, with the `place` at which the page marks it."""

    place: Data

    @classmethod
    def at(cls, text: str, fault: Fault, path: list[Any] | None = None) -> FormFault:
        placed = cls(text)
        placed.place = {"path": path or fault.location, "message": fault.message}
        return placed

    @classmethod
    def all_of(cls, error: InputError) -> list[str]:
        """The faults of a form whose fields are those of the record that was validated."""
        return [cls.at(f, f.fault) if isinstance(f, PlacedFault) else f for f in error.faults]


def screen_names() -> AbstractContextManager[None]:
    """Inside the block, the library's messages call keys as the forms do."""
    return naming(_screen_name)


def validated(data: Data) -> Instance:
    """The instance that `data` describes, or an `InputError` of `FormFault`s."""
    try:
        with screen_names():
            return validate(Instance, data)
    except InputError as error:
        faults = [_placed(f.fault, data) if isinstance(f, PlacedFault) else f for f in error.faults]
        raise InputError(faults) from None


def _placed(fault: Fault, data: Any) -> FormFault:
    """`P04 > Moves 2027-03-05 > Group: "G9" does not exist`."""
    steps: list[str] = []
    path: list[Any] = []
    keys: Keys = ()
    for step in fault.location:
        if isinstance(step, str):
            keys += (step,)
            data = data.get(step) if isinstance(data, Mapping) else None
            steps.append(_words(keys)[0])
        elif steps:
            data = data[step] if isinstance(data, list) and step < len(data) else None
            entry = data if isinstance(data, Mapping) else {}
            if isinstance(entry.get("id"), str):
                steps[-1] = entry["id"]
            elif entry.get("date"):
                steps[-1] += f" {_value_text((), entry['date'])}"
        is_named = isinstance(step, int) and isinstance(data, Mapping) and "id" in data
        path.append({"id": data["id"]} if is_named else step)
    text = f"{' > '.join(steps)}: {fault.message}" if steps else fault.message
    return FormFault.at(text, fault, path)


def _screen_name(key: str) -> str:
    """The label of a key or of a choice, wherever it stands."""
    if key in _WITHOUT_COLUMN:
        return _(_WITHOUT_COLUMN[key])
    return _choice(key) if _choice(key) != key else title_of(key)


def collision_texts(collision: Collision) -> Data:
    """Where a collision lies and what each side has there, in the forms' words."""
    steps: list[str] = []
    keys: Keys = ()
    for step in collision.place:
        if isinstance(step, str):
            keys += (step,)
            steps.append(_words(keys)[0])
        else:
            steps[-1] = str(step["id"])
    desk, file = (_value_text(keys, side) for side in (collision.ours, collision.theirs))
    return {"name": collision.name, "place": " > ".join(steps), "desk": desk, "file": file}


def _value_text(keys: Keys, value: Any) -> str:
    if value is None or value == []:
        return _("nothing")
    if isinstance(value, dict):
        parts = {(*keys, key): inner for key, inner in value.items()}
        text = ", ".join(f"{_words(k)[0]} {_value_text(k, inner)}" for k, inner in parts.items())
    elif isinstance(value, list):
        text = ("; " if isinstance(value[0], dict) else " ").join(
            _value_text(keys, v) for v in value
        )
    elif isinstance(value, bool):
        text = _("yes") if value else _("no")
    elif isinstance(value, int | float):
        text = number(value, 3)
    else:
        try:
            text = date_text(to_date(value))
        except ValueError:
            text = _choice(str(value))
    return textwrap.shorten(text, _LONGEST_VALUE, placeholder="\u2026")


@cache
def _schema() -> Data:
    return json_schema("instance")


def _fields(record: Data, keys: Keys) -> list[Data]:
    fields = []
    for key, schema in record["properties"].items():
        if "const" not in schema:
            label, help_text = _words((*keys, key))
            field = {
                "key": key,
                "label": label,
                "help": help_text,
                "default": schema.get("default"),
            }
            field["required"] = key in record.get("required", ())
            field |= _kind(schema, (*keys, key))
            # The workbook's help says how to type a choice, which a form offers instead.
            fields.append(
                field | {"help": ""} if field["kind"].startswith(("choice", "words")) else field
            )
    return fields


def _kind(schema: Data, keys: Keys) -> Data:
    options = [_resolved(o) for o in schema.get("anyOf", [schema]) if o.get("type") != "null"]
    value = options[-1]
    is_list = value.get("type") == "array"
    item = _resolved(value.get("items") or value["prefixItems"][0]) if is_list else value
    column = _titled(keys)
    if "properties" in item:
        switch = _titled((*keys, "chosen"))  # The setting that stands for the record itself.
        fields = {"fields": _fields(item, keys), "switch": switch and switch.heading}
        return {"kind": "records" if is_list else "record"} | fields
    if item.get("type") == "object":
        return {"kind": "mapping", "refers_to": ["sections"]}
    if "enum" in item:
        choices = [(name, _choice(name)) for name in item["enum"]]
        if len(options) > 1:
            return {"kind": "words", "words": choices}
        return {"kind": "choices" if is_list else "choice", "choices": choices}
    if isinstance(column, Column) and column.kind.refers_to:
        tables = [column.kind.refers_to] + ["other_work"] * (keys[-2:] == ("wishes", "duty_type"))
        return {"kind": "ids" if is_list else "choice", "refers_to": tables}
    if is_list:
        return {"kind": "list", "of": _plain_kind(item), "or_one": len(options) > 1}
    return {"kind": _plain_kind(item)}


def _plain_kind(schema: Data) -> str:
    if schema.get("format") == "date":
        return "date"
    if ":" in schema.get("pattern", ""):
        return "time"
    kinds = {"integer": "number", "number": "number", "boolean": "flag", "array": "numbers"}
    return kinds.get(schema.get("type", ""), "text")


def _resolved(schema: Data) -> Data:
    name = schema.get("$ref", "").rpartition("/")[2]
    found: Data = _schema()["$defs"][name] if name else schema
    return found


def _choice(name: str) -> str:
    if name in WEEKDAYS:
        return weekday_text(WEEKDAYS.index(name))
    sign = signs(private=True).get(name)
    return sign.name if sign else _(_WORDS[name]) if name in _WORDS else name


def _words(keys: Keys) -> tuple[str, str]:
    """The label and the help text of a key."""
    titled = _titled(keys)
    help_text = _(getattr(titled, "help", ""))
    if keys[-1] in _WITHOUT_COLUMN:
        return _(_WITHOUT_COLUMN[keys[-1]]), help_text
    if titled is None:
        return keys[-1].replace("_", " ").capitalize(), ""
    return titled.heading, help_text


def _titled(keys: Keys) -> Titled | None:
    """The sheet or column of a key. Lists inside an entry have sheets of their own."""
    endings = (".".join(keys[start:]) for start in range(len(keys)))
    return next(filter(None, map(_layout().get, endings)), None)


@cache
def _layout() -> dict[str, Titled]:
    columns = {f"{table.key}.{column.key}": column for table in TABLES for column in table.columns}
    return {**{part.key: part for part in (*TABLES, *SINGLE_VALUES)}, **columns}
