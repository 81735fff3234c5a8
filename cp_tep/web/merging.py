"""A three-way merge of JSON data, for two changes that were made without seeing each other."""

from __future__ import annotations

from typing import Any


class ConflictError(Exception):
    """Both sides gave one value different new contents."""


def merged(base: Any, ours: Any, theirs: Any) -> Any:
    """`base` with the changes of both sides, or a `ConflictError`. None is a missing value.

    Objects merge key by key, and lists of objects entry by entry. An entry is known by its `id`,
    or else by all that it holds. Any other list is one value.
    """
    if ours in (base, theirs):
        return theirs
    if theirs == base:
        return ours
    if isinstance(ours, dict) and isinstance(theirs, dict):
        return _merged_keys(base if isinstance(base, dict) else {}, ours, theirs)
    if all(map(_holds_entries, (base, ours, theirs))):
        return list(_merged_keys(*map(_by_identity, (base, ours, theirs))).values())
    raise ConflictError


def _merged_keys(
    base: dict[Any, Any], ours: dict[Any, Any], theirs: dict[Any, Any]
) -> dict[Any, Any]:
    values = {key: merged(base.get(key), ours.get(key), theirs.get(key)) for key in theirs | ours}
    return {key: value for key, value in values.items() if value is not None}


def _holds_entries(value: Any) -> bool:
    return value is None or (isinstance(value, list) and all(isinstance(v, dict) for v in value))


def _by_identity(entries: list[dict[str, Any]] | None) -> dict[Any, Any]:
    """Entries that are equal, such as a wish given twice, are told apart by their number."""
    found: dict[Any, Any] = {}
    for entry in entries or ():
        name, number = repr(entry.get("id") or sorted(entry.items())), 0
        while (name, number) in found:
            number += 1
        found[name, number] = entry
    return found
