"""The JSON Schema of the instance and the plan, for editors and other programs."""

from __future__ import annotations

from typing import Any, Literal

from pydantic.json_schema import GenerateJsonSchema

from cp_tep.model.instance import Instance
from cp_tep.model.plan import Plan

# Pydantic leaves bounds that follow a validator under its own names, which no validator knows.
_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}


def json_schema(document: Literal["instance", "plan"]) -> dict[str, Any]:
    """All that a schema can say. References between entries are left to the reader."""
    model = Instance if document == "instance" else Plan
    schema = _standard(model.model_json_schema())
    if model is Instance:
        _add_validators(schema)
    return {"$schema": GenerateJsonSchema.schema_dialect} | dict(schema)


def _standard(node: Any) -> Any:
    if isinstance(node, list):
        return [_standard(item) for item in node]
    if not isinstance(node, dict):
        return node
    standard = {_BOUNDS.get(key, key): _standard(value) for key, value in node.items()}
    if node.get("format") == "date":
        # Most validators take "format" as a comment only.
        standard["pattern"] = r"^(19|2[0-9])[0-9]{2}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])$"
    return standard


def _add_validators(schema: dict[str, Any]) -> None:
    """What the model checks in functions of its own."""
    del schema["properties"]["name"]["default"]  # It is the file's name.
    parts = schema["$defs"]
    section = parts["Section"]["properties"]
    for hourly in section["traffic"], section["evasion"]["anyOf"][-1]:
        hourly["oneOf"] = [{"minItems": hours, "maxItems": hours} for hours in (24, 168)]
    parts["Closure"]["anyOf"] = [_given("sections"), _given("groups")]
    parts["ContractChange"]["anyOf"] = [_given("contract_hours"), _given("weekdays")]
    parts["Target"] |= {"if": _given("until"), "then": _given("date")}
    parts["PastTour"] |= {"if": _given("caught"), "then": _given("checked")}
    schema["if"] = {"required": ["other_work"], "properties": {"other_work": {"minItems": 1}}}
    schema["then"] = _given("crews")
    parts["Target"]["anyOf"] = [_given("min_hours"), _given("max_hours")]
    parts["Fixed"]["allOf"] = [
        {
            "if": _of_kind("duty"),
            "then": _given("start"),
            "else": _absent("duty_type", "sections", "title"),
        },
        {"if": _of_kind("unpaid"), "then": _absent("start", "hours")},
        {"if": _given("start"), "then": _given("end"), "else": _absent("end")},
    ]


def _of_kind(kind: str) -> dict[str, Any]:
    return {"properties": {"kind": {"const": kind}}}


def _given(key: str) -> dict[str, Any]:
    return {"required": [key], "properties": {key: {"not": {"type": "null"}}}}


def _absent(*keys: str) -> dict[str, Any]:
    return {"properties": {key: {"type": "null"} for key in keys}}
