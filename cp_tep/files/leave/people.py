"""Which inspector a row means, by id or by name."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from cp_tep.errors import quote
from cp_tep.files.leave.records import Who
from cp_tep.files.tables.places import loose_id
from cp_tep.files.tables.sheet import fold
from cp_tep.model import Inspector
from cp_tep.model.references import KnownIds


class UnknownPersonError(ValueError):
    """Nobody in the month has that id or name."""


class Staff:
    """Ids match in any case and without leading zeros; the words of a name in any order."""

    def __init__(self, inspectors: Sequence[Inspector]) -> None:
        self._names = {each.id: each.name or "" for each in inspectors}
        self._known = KnownIds([*self._names, *filter(None, self._names.values())])
        self._ids: defaultdict[object, set[str]] = defaultdict(set)
        for key, name in self._names.items():
            for spelling in filter(None, (loose_id(key), _words(name), _words(f"{key} {name}"))):
                self._ids[spelling].add(key)

    def knows(self, who: Who) -> bool:
        return bool(self._matches(who.number) or self._matches(who.name))

    def id_of(self, who: Who) -> str:
        """The inspector's id, or a `ValueError` that says why there is not exactly one."""
        numbered, named = self._matches(who.number), self._matches(who.name)
        found = numbered & named or numbered or named
        if not str(who):
            raise ValueError("names nobody; fill in the person")
        if not found:
            fault = next(self._known.faults((), who.name or who.number))
            remedy = fault.message.rpartition(" does not exist; ")[2]
            raise UnknownPersonError(f"{quote(str(who))} is not in the month; {remedy}")
        if len(found) > 1:
            ids = " or ".join(map(quote, sorted(found)))
            raise ValueError(f"{quote(str(who))} may be {ids}; give the id")
        (key,) = found
        name = self._names[key]
        if (
            who.name
            and key not in named
            and (named or (name and not _words(name) & _words(who.name)))
        ):
            other = f"is {quote(name)} in the month" if name else "is someone else in the month"
            raise ValueError(f"{quote(who.number)} {other}, not {quote(who.name)}; correct one")
        return key

    def _matches(self, text: str) -> set[str]:
        if text in self._names:
            return {text}
        return self._ids.get(loose_id(text)) or self._ids.get(_words(text), set())


def _words(name: str) -> frozenset[str]:
    return frozenset(filter(None, map(fold, re.split(r"[\s,;()/-]+", name))))
