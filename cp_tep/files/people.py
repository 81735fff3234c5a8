"""Which inspector a row means, by id or by name."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from cp_tep.errors import quote, suggest
from cp_tep.files.tables.columns import Column
from cp_tep.files.tables.kinds import WORD
from cp_tep.files.tables.places import loose_id
from cp_tep.files.tables.sheet import fold
from cp_tep.language import _
from cp_tep.model import Inspector

_WORD = re.compile(r"[^\s,;:()\[\]/-]+")
_LONGEST_NAME = 6
_MOST_WORDS = 50
_MOST_SUGGESTIONS = 20


PERSON_COLUMNS = (
    Column(
        "staff_number",
        (
            "Personalnummer,Personal-Nr,Pers-Nr,PNr,Mitarbeiternummer,Mitarbeiter-Nr,"
            "Mitarbeiter-ID,Kennung,Kürzel,Id,Employee id,Employee number,Employee no,"
            "Staff id,Staff no,Personnel number,Personnel no,PerNr,MA-Nr,Personnel id"
        ),
        WORD,
    ),
    Column(
        "employee",
        (
            "Mitarbeiter,Mitarbeiterin,MA,Mitarbeitende,Kontrolleur,Kontrolleurin,Person,"
            "Inspector,Staff,Mitarbeitername,Employee name,Full name,Beschäftigte,Beschäftigter,"
            "Arbeitnehmer,Mitarbeiter/in,Name des Mitarbeiters"
        ),
        WORD,
    ),
    Column("first_name", "Vorname,Given name", WORD),
    Column("name", "Name,Name Vorname,Nachname Vorname,Vorname Nachname,Vor- und Nachname", WORD),
    Column("last_name", "Nachname,Familienname,Surname,Family name", WORD),
)
PERSON_KEYS = ("employee", "staff_number", "name", "first_name", "last_name")


@dataclass(frozen=True)
class Who:
    """A person as a row names them. An id may stand for the name."""

    number: str
    name: str

    @classmethod
    def of(cls, values: dict[str, str]) -> Who:
        """From the values under `PERSON_COLUMNS`."""
        number, *names = (values.get(column.key, "") for column in PERSON_COLUMNS)
        return cls(number, " ".join(dict.fromkeys(filter(None, names))))

    def __str__(self) -> str:
        return f"{self.number} {self.name}".strip()


class UnknownPersonError(ValueError):
    """Nobody in the month has that id or name."""


class StaffIndex:
    """Ids match in any case and without leading zeros; the words of a name in any order."""

    def __init__(self, inspectors: Sequence[Inspector]) -> None:
        self._names = {each.id: each.name or "" for each in inspectors}
        self._remedies: dict[str, str] = {}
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
            raise ValueError(_("names nobody; fill in the person"))
        if not found:
            remedy = self._remedy(who.name or who.number)
            fault = _("{who} is not in the month; {remedy}", who=quote(str(who)), remedy=remedy)
            raise UnknownPersonError(fault)
        if len(found) > 1:
            ids = _(" or ").join(map(quote, sorted(found)))
            raise ValueError(_("{who} may be {ids}; give the id", who=quote(str(who)), ids=ids))
        (key,) = found
        name = self._names[key]
        if (
            who.name
            and key not in named
            and (named or (name and not _words(name) & _words(who.name)))
        ):
            fault = _(
                "{number} is {known} in the month, not {name}; correct one",
                number=quote(who.number),
                known=quote(name) if name else _("someone else"),
                name=quote(who.name),
            )
            raise ValueError(fault)
        return key

    def split(self, text: str) -> tuple[list[Who], str]:
        """The people that a text such as "Alt, Anna: Urlaub" names, and its other words."""
        words = list(_WORD.finditer(text))[:_MOST_WORDS]
        people, rest, at = [], text, 0
        while at < len(words):
            ends = range(min(at + _LONGEST_NAME, len(words)), at, -1)
            spans = ((end, text[words[at].start() : words[end - 1].end()]) for end in ends)
            at, name = next(((n, name) for n, name in spans if self._matches(name)), (at + 1, ""))
            if name:
                people.append(Who("", name))
                rest = rest.replace(name, " ", 1)
        rest = re.sub(r"\(\s*\)|\[\s*\]|\b(?:und|and)\b", " ", rest) if people else rest
        return people, " ".join(rest.split()).strip(" ,;:&/|-\u2013")

    def _remedy(self, name: str) -> str:
        """Comparing a whole firm's names with those of the month would take minutes."""
        if name not in self._remedies and len(self._remedies) < _MOST_SUGGESTIONS:
            known = [*self._names, *filter(None, self._names.values())]
            self._remedies[name] = suggest(name, known)
        return self._remedies.get(name) or _("check its spelling")

    def _matches(self, text: str) -> set[str]:
        if text in self._names:
            return {text}
        return self._ids.get(loose_id(text)) or self._ids.get(_words(text), set())


def _words(name: str) -> frozenset[str]:
    return frozenset(filter(None, map(fold, _WORD.findall(name))))
