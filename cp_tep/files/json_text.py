"""JSON as text: parsed without losing anything, and written for people to edit."""

from __future__ import annotations

import json
from collections import Counter
from typing import Any

import orjson

from cp_tep.errors import InputError, quote
from cp_tep.files import limits
from cp_tep.files.atomic import StrPath, write_atomically
from cp_tep.files.text import read_text
from cp_tep.language import N_, _, number
from cp_tep.limits import FAULTS_LISTED

_LINE_WIDTH = 160
_OPTIONS = orjson.OPT_INDENT_2 | orjson.OPT_NON_STR_KEYS | orjson.OPT_SERIALIZE_NUMPY
_OUR_FORMAT = N_("check that it is our format")


def read_json(path: StrPath) -> Any:
    text = read_text(path)
    if not text.strip():
        raise InputError(_("is empty; it should hold a JSON object"), path)
    _refuse_too_many_values(text, path)
    try:
        too_deep = _deeper_than(orjson.loads(text), limits.JSON_DEPTH)
    except orjson.JSONDecodeError as error:
        raise InputError(_syntax_fault(error), path) from None
    if too_deep:
        fault = _("is nested more than {limit} levels deep; {remedy}")
        raise InputError(fault.format(limit=limits.JSON_DEPTH, remedy=_(_OUR_FORMAT)), path)
    return _with_unique_keys(text, path)


def write_json(path: StrPath, data: Any) -> None:
    try:
        write_atomically(path, format_json(data) + "\n")
    except orjson.JSONEncodeError as error:
        raise InputError(
            _("cannot be written as JSON ({error}); change that value", error=error), path
        ) from None


def format_json(data: Any, indent: str = "") -> str:
    """Indented JSON in which a short object, or a list of plain values, takes one line."""
    inner = indent + "  "
    if isinstance(data, list | tuple) and any(isinstance(item, dict) for item in data):
        return "[\n" + ",\n".join(inner + format_json(v, inner) for v in data) + f"\n{indent}]"
    if not isinstance(data, dict) or not data:
        return _one_line(data)
    if indent and len(line := _one_line(data)) <= _LINE_WIDTH:
        return line
    lines = [f"{inner}{_one_line(str(k))}: {format_json(v, inner)}" for k, v in data.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _one_line(data: Any) -> str:
    """With a space after each comma and colon, which orjson gives only to indented text."""
    lines = orjson.dumps(data, option=_OPTIONS).replace(b",\n", b", \n").split(b"\n")
    return b"".join(map(bytes.lstrip, lines)).decode()


def _refuse_too_many_values(text: str, path: StrPath) -> None:
    """Parsed, 64 MiB of `{},` would take gigabytes. Counting the marks in text too is quick."""
    containers = text.count("{") + text.count("[")
    if containers > limits.JSON_CONTAINERS or text.count(",") > limits.JSON_VALUES:
        fault = _(
            "has more than the limit of {containers} objects and lists or {values} values; "
            "split it",
            containers=number(limits.JSON_CONTAINERS),
            values=number(limits.JSON_VALUES),
        )
        raise InputError(fault, path)


def _with_unique_keys(text: str, path: StrPath) -> Any:
    """orjson keeps the last of a repeated key in silence, so this needs the standard library."""
    repeated: list[str] = []

    def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(pairs) > limits.JSON_KEYS:
            fault = _("has an object with more than the limit of {limit} keys; {remedy}")
            limit = number(limits.JSON_KEYS)
            raise InputError(fault.format(limit=limit, remedy=_(_OUR_FORMAT)), path)
        found = dict(pairs)
        if len(found) < len(pairs):
            repeated.extend(_repeated_keys(pairs))
            if len(repeated) >= FAULTS_LISTED:
                raise InputError(repeated[:FAULTS_LISTED], path)
        return found

    data = json.loads(text, object_pairs_hook=to_object)
    if repeated:
        raise InputError(repeated, path)
    return data


def _repeated_keys(pairs: list[tuple[str, Any]]) -> list[str]:
    where = _("the object that begins {first}", first=": ".join(map(quote, pairs[0])))
    counts = Counter(key for key, _value in pairs)
    fault = _("{where} has {key} {n} times; keep one")
    return [fault.format(where=where, key=quote(key), n=n) for key, n in counts.items() if n > 1]


def _syntax_fault(error: json.JSONDecodeError) -> str:
    found = error.doc[error.pos : error.pos + 1]
    if not found:
        remedy = _("the file ends too early; close its brackets or restore it")
    elif "trailing comma" in error.msg:
        remedy = _("remove the comma before the closing bracket")
    elif "surrogate" in error.msg:
        remedy = _("that is half a character, so type it again")
    elif "depth" in error.msg or "infinity" in error.msg:
        remedy = _(_OUR_FORMAT)
    elif found == "`":
        remedy = _("remove the lines with ``` around the data")
    elif found in "/#":
        remedy = _("remove the comment")
    elif found in "'\u201c\u201d\u201e":
        remedy = _('use straight double quotes (")')
    else:
        remedy = _("check the commas, quotes and brackets there")
    fault = _("line {line}, column {column}: not valid JSON ({error}); {remedy}")
    return fault.format(line=error.lineno, column=error.colno, error=error.msg, remedy=remedy)


def _deeper_than(data: Any, depth: int) -> bool:
    level = [data] if isinstance(data, dict | list) else []
    for _level in range(depth):
        level = [
            child
            for node in level
            for child in (node.values() if isinstance(node, dict) else node)
            if type(child) is dict or type(child) is list
        ]
    return bool(level)
