"""Unknown and repeated ids in an instance.

These checks read plain data and pass over whatever has the wrong type, so that they can run on a
file that has other faults too, and the user sees all of them at once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any

from cp_tep import limits
from cp_tep.errors import quote, suggest
from cp_tep.faults import Fault, Location

Data = Mapping[str, Any]

# The way to each list of entries, the key that refers, and the table that it refers to.
_REFERENCES = (
    (("sections",), "neighbours", "sections"),
    (("groups",), "sections", "sections"),
    (("inspectors",), "group", "groups"),
    (("inspectors",), "duty_types", "duty_types"),
    (("inspectors",), "sections", "sections"),
    (("inspectors", "fixed"), "duty_type", "duty_types"),
    (("inspectors", "fixed"), "sections", "sections"),
    (("inspectors", "wishes"), "duty_type", "duty_types"),
    (("inspectors", "moves"), "group", "groups"),
    (("targets",), "sections", "sections"),
    (("trips",), "sections", "sections"),
    (("pinned",), "group", "groups"),
    (("pinned",), "duty_type", "duty_types"),
    (("pinned",), "sections", "sections"),
)
_TABLES = ("duty_types", "sections", "groups", "inspectors")
_MOST_COMPARISONS = 10_000


class KnownIds:
    """The ids of one table."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = dict.fromkeys(ids)
        self._remedies: dict[str, str] = {}

    def faults(self, location: Location, value: Any) -> Iterator[Fault]:
        """For an id, or for each of a list of ids, that is not among them."""
        if isinstance(value, list | tuple):
            for index, item in enumerate(value):
                if isinstance(item, str) and item not in self.ids:
                    yield from self.faults((*location, index), item)
        elif isinstance(value, str) and value and value not in self.ids:
            yield Fault(location, f"{quote(value)} does not exist; {self._remedy(value)}")

    def _remedy(self, name: str) -> str:
        """Comparing hundreds of unknown ids with thousands of known ones would take a minute."""
        if name not in self._remedies and len(self._remedies) * len(self.ids) < _MOST_COMPARISONS:
            self._remedies[name] = suggest(name, self.ids)
        return self._remedies.get(name, "check its spelling")


def reference_faults(data: Data) -> list[Fault]:
    """The repeated and the unknown ids in the data of an instance."""
    return list(islice(chain(_repeated_ids(data), _unknown_ids(data)), limits.FAULTS_LISTED + 1))


def _entries(data: Data, *way: str, at: Location = ()) -> Iterator[tuple[Location, Data]]:
    rows = data.get(way[0])
    for index, row in enumerate(rows if isinstance(rows, list | tuple) else ()):
        if isinstance(row, Mapping) and len(way) == 1:
            yield (*at, way[0], index), row
        elif isinstance(row, Mapping):
            yield from _entries(row, *way[1:], at=(*at, way[0], index))


def _ids(data: Data, table: str) -> Iterator[tuple[Location, str]]:
    for location, row in _entries(data, table):
        if isinstance(row.get("id"), str):
            yield (*location, "id"), row["id"]


def _repeated_ids(data: Data) -> Iterator[Fault]:
    for table in _TABLES:
        seen: set[str] = set()
        for location, name in _ids(data, table):
            if name in seen:
                yield Fault(location, f"{quote(name)} is used twice; give each entry its own id")
            seen.add(name)


def _unknown_ids(data: Data) -> Iterator[Fault]:
    known = {table: KnownIds(n for _, n in _ids(data, table)) for table in _TABLES}
    for way, key, table in _REFERENCES:
        if known[table].ids:
            for location, row in _entries(data, *way):
                yield from known[table].faults((*location, key), row.get(key))
