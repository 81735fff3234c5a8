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
from cp_tep.language import _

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
    (("inspectors", "wishes"), "duty_type", "duties"),
    (("inspectors", "moves"), "group", "groups"),
    (("targets",), "sections", "sections"),
    (("trips",), "sections", "sections"),
    (("pinned",), "group", "groups"),
    (("pinned",), "duty_type", "duty_types"),
    (("pinned",), "sections", "sections"),
    (("pinned",), "inspectors", "inspectors"),
    (("inspectors",), "never_with", "inspectors"),
    (("groups",), "depot", "depots"),
    (("depots",), "travel", "sections"),
    (("closures",), "sections", "sections"),
    (("closures",), "groups", "groups"),
    (("traffic_changes",), "sections", "sections"),
    (("past", "tours"), "group", "groups"),
    (("past", "tours"), "duty_type", "duty_types"),
    (("past", "tours"), "sections", "sections"),
    (("past", "tours"), "inspectors", "inspectors"),
)
_REQUIRED = ("duty_types", "sections", "groups", "inspectors")
# The lists that share each set of ids.
_ID_SETS = {name: (name,) for name in (*_REQUIRED[1:], "depots")} | {
    "duties": ("duty_types", "other_work")
}
_MOST_COMPARISONS = 10_000


class KnownIds:
    """The ids of one table."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = dict.fromkeys(ids)
        self._remedies: dict[str, str] = {}

    def faults(self, location: Location, value: Any) -> Iterator[Fault]:
        """For an id that is not among them, be it alone, in a list or an object's key."""
        if isinstance(value, list | tuple):
            for index, item in enumerate(value):
                if isinstance(item, str) and item not in self.ids:
                    yield from self.faults((*location, index), item)
        elif isinstance(value, Mapping):
            for name in value:
                yield from self.faults(location, name)
        elif isinstance(value, str) and value and value not in self.ids:
            text = _("{name} does not exist; {remedy}")
            yield Fault(location, text.format(name=quote(value), remedy=self._remedy(value)))

    def _remedy(self, name: str) -> str:
        """Comparing hundreds of unknown ids with thousands of known ones would take a minute."""
        if name not in self._remedies and len(self._remedies) * len(self.ids) < _MOST_COMPARISONS:
            self._remedies[name] = suggest(name, self.ids)
        return self._remedies.get(name, _("check its spelling"))


def reference_faults(data: Data) -> list[Fault]:
    """The repeated and the unknown ids in the data of an instance."""
    return list(islice(chain(_repeated_ids(data), _unknown_ids(data)), limits.FAULTS_LISTED + 1))


def _entries(data: Data, *way: str, at: Location = ()) -> Iterator[tuple[Location, Data]]:
    rows = data.get(way[0])
    if isinstance(rows, Mapping) and len(way) > 1:
        yield from _entries(rows, *way[1:], at=(*at, way[0]))
    for index, row in enumerate(rows if isinstance(rows, list | tuple) else ()):
        if isinstance(row, Mapping) and len(way) == 1:
            yield (*at, way[0], index), row
        elif isinstance(row, Mapping):
            yield from _entries(row, *way[1:], at=(*at, way[0], index))


def _ids(data: Data, tables: Iterable[str]) -> Iterator[tuple[Location, str]]:
    for location, row in chain.from_iterable(_entries(data, table) for table in tables):
        if isinstance(row.get("id"), str):
            yield (*location, "id"), row["id"]


def _repeated_ids(data: Data) -> Iterator[Fault]:
    for tables in _ID_SETS.values():
        seen: set[str] = set()
        for location, name in _ids(data, tables):
            if name in seen:
                text = _("{name} is used twice; give each entry its own id", name=quote(name))
                yield Fault(location, text)
            seen.add(name)


def _unknown_ids(data: Data) -> Iterator[Fault]:
    id_sets = _ID_SETS | {"duty_types": ("duty_types",)}
    known = {key: KnownIds(n for _at, n in _ids(data, tables)) for key, tables in id_sets.items()}
    for way, key, table in _REFERENCES:
        # A required list without ids is a fault of its own.
        if known[table].ids or id_sets[table][0] not in _REQUIRED:
            for location, row in _entries(data, *way):
                yield from known[table].faults((*location, key), row.get(key))
