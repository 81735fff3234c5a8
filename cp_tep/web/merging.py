"""A three-way merge of JSON data, for two changes that were made without seeing each other."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

Data = dict[str, Any]
Place = tuple[str | Data, ...]
"""Keys, and `{"id": ...}` for an entry of a list."""


@dataclass(frozen=True)
class Collision:
    """A value to which the two sides gave different new contents. None is a missing value."""

    place: Place
    ours: Any
    theirs: Any

    @property
    def name(self) -> str:
        """Stays the same for as long as the question does."""
        return hashlib.sha256(repr(self).encode()).hexdigest()[:12]


Settle = Callable[[Collision], Any]


def merged(base: Any, ours: Any, theirs: Any, settle: Settle, place: Place = ()) -> Any:
    """`base` with the changes of both sides. `settle` gives the value for each `Collision`.

    Objects merge key by key, and lists of objects entry by entry. Any other list is one value.
    """
    if ours in (base, theirs):
        return theirs
    if theirs == base:
        return ours
    if isinstance(ours, dict) and isinstance(theirs, dict):
        return _merged_keys(base if isinstance(base, dict) else {}, ours, theirs, settle, place)
    if not all(map(_holds_entries, (base, ours, theirs))):
        return settle(Collision(place, ours, theirs))
    sides = [_by_identity(side or ()) for side in (base, ours, theirs)]
    if any("id" in entry for side in sides for entry in side.values()):
        return list(_merged_keys(sides[0], sides[1], sides[2], settle, place).values())
    return _merged_nameless(sides[0], sides[1], sides[2], settle, place)


def _merged_keys(
    base: dict[Any, Any], ours: dict[Any, Any], theirs: dict[Any, Any], settle: Settle, place: Place
) -> dict[Any, Any]:
    values = {}
    for key in theirs | ours:
        step = key if isinstance(key, str) else {"id": (ours.get(key) or theirs[key]).get("id")}
        values[key] = merged(base.get(key), ours.get(key), theirs.get(key), settle, (*place, step))
    return {key: value for key, value in values.items() if value is not None}


def _merged_nameless(
    base: dict[Any, Data],
    ours: dict[Any, Data],
    theirs: dict[Any, Data],
    settle: Settle,
    place: Place,
) -> list[Data]:
    """An entry without an id is known by all that it holds, so an edit removes one and adds one.

    Such changes are first joined into matters, such as one leave, and each is merged as a whole.
    """
    entries = base | theirs | ours
    changed = [key for key in entries if not (key in base and key in ours and key in theirs)]

    def related(first: Any, second: Any) -> bool:
        one, other = entries[first], entries[second]
        old, new = (first, second) if first in base else (second, first)
        edited = old in base and new not in base
        edited = edited and any(new in side and old not in side for side in (ours, theirs))
        return _overlap(one, other) and (edited or (_fills_days(one) and _fills_days(other)))

    result = dict(theirs)
    for matter in _connected(changed, related):
        was, mine, other = ([key for key in matter if key in side] for side in (base, ours, theirs))
        if mine in (was, other):
            continue
        kept = [entries[key] for key in mine]
        if other != was:
            kept = settle(Collision(place, kept, [entries[key] for key in other]))
        for key in other:
            del result[key]
        result |= {(matter[0], number): entry for number, entry in enumerate(kept)}
    return list(result.values())


def _overlap(one: Data, other: Data) -> bool:
    """Whether two entries concern the same group or person on a common day, or have no dates."""
    if any(one.get(key) != other.get(key) for key in ("group", "inspector")):
        return False
    if (one.get("kind") == "sick") != (other.get("kind") == "sick"):
        return False
    firsts = [str(entry.get("date", "")) for entry in (one, other)]
    lasts = [str(entry.get("until", entry.get("date", ""))) for entry in (one, other)]
    return max(firsts) <= min(lasts)


def _fills_days(entry: Data) -> bool:
    """A day holds one fixed entry, tour or pin, but any number of wishes or closures."""
    return "date" in entry and not entry.keys().isdisjoint(("kind", "group", "inspector"))


def _connected(keys: list[Any], related: Callable[[Any, Any], bool]) -> Iterator[list[Any]]:
    while keys:
        component, keys = keys[:1], keys[1:]
        for member in component:
            near = [key for key in keys if related(member, key)]
            component += near
            keys = [key for key in keys if key not in near] if near else keys
        yield component


def _holds_entries(value: Any) -> bool:
    return value is None or (isinstance(value, list) and all(isinstance(v, dict) for v in value))


def _by_identity(entries: Any) -> dict[Any, Data]:
    """Entries that are equal, such as a wish given twice, are told apart by their number."""
    found: dict[Any, Data] = {}
    for entry in entries:
        name, number = repr(entry.get("id") or sorted(entry.items())), 0
        while (name, number) in found:
            number += 1
        found[name, number] = entry
    return found
