"""What the codes of a leave calendar, and the types and statuses of a list, mean."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import cache

from cp_tep.errors import InputError, quote
from cp_tep.files.tables.calendar import read_time
from cp_tep.files.tables.sheet import Cell, fold

Meaning = dict[str, str]
"""The `kind` of a fixed entry, and its `start` and `end` if it has them."""

IGNORE = "ignore"
APPROVED = "approved"

_TYPES = {
    "leave": (
        "U, UL, EU, RU, SU, BU, Urlaub, Erholungsurlaub, Jahresurlaub, Resturlaub, Sonderurlaub, "
        "Zusatzurlaub, Bildungsurlaub, bezahlter Urlaub, Mutterschutz, AL, PTO, leave, "
        "annual leave, paid leave, special leave, holiday, vacation, paid vacation, paid time off"
    ),
    "sick": (
        "K, KK, AU, krank, Krankheit, Krankmeldung, Krankschreibung, Krankenstand, Kind krank, "
        "arbeitsunfähig, Arbeitsunfähigkeit, Kur, Reha, SL, sick, sick leave, sick day, sickness, "
        "ill, illness"
    ),
    "unpaid": (
        "UU, EZ, unbezahlt, unbezahlter Urlaub, Elternzeit, unpaid, unpaid leave, parental leave"
    ),
    "off": (
        "F, ZA, FZA, GZ, frei, Überstundenabbau, Überstundenausgleich, Zeitausgleich, Gleittag, "
        "Freizeitausgleich, Gleitzeit, TOIL, off, day off, time off in lieu, comp time"
    ),
    IGNORE: "-, 0, FT, WE, Feiertag, Wochenende, BH, PH, public holiday, bank holiday, weekend",
}
# In a German calendar these letters stand for a late duty, training and much else.
_ENGLISH_LETTERS = {"leave": "L, V", "sick": "S", "off": "O"}
_REFUSALS = (
    "abgelehnt, storniert, zurückgezogen, widerrufen, gelöscht, nicht genehmigt, beantragt, "
    "offen, ausstehend, Entwurf, rejected, declined, denied, refused, cancelled, canceled, "
    "withdrawn, deleted, not approved, requested, pending, submitted, draft"
)
_STATUSES = {
    APPROVED: (
        "genehmigt, bewilligt, bestätigt, freigegeben, aktiv, gebucht, genommen, erfasst, "
        "gemeldet, abgeschlossen, approved, accepted, confirmed, active, booked, taken, completed, "
        "ja, yes, true, wahr, x"
    ),
    IGNORE: f"{_REFUSALS}, nein, no, false, falsch",
}
_MAPPING = re.compile(r"(.+)=\s*(\w+)(?:\s+([^-\s]+)\s*-\s*(\S+))?\s*", re.DOTALL)
_KINDS = ("leave", "sick", "unpaid", "off", "duty")
_WITH_TIMES = ("leave", "sick", "off", "duty")
_LONGEST_CODE = 100


class Codes:
    """The usual codes, and the user's own, each given like `X=leave` or `FB=duty 8:00-16:00`."""

    def __init__(self, mappings: Iterable[str] = ()) -> None:
        self._own = dict(map(_parsed, mappings))
        self._types, self._letters = _by_code(_TYPES), _by_code(_ENGLISH_LETTERS)
        self._statuses = _by_code(_STATUSES)

    def meaning(self, code: Cell, english: bool) -> Meaning | None:
        """What a code or type stands for; None if it is unknown."""
        key = _key(code)
        if key in self._own:
            return self._own[key] if self._own[key]["kind"] != APPROVED else None
        kind = self._types.get(key) or (english and self._letters.get(key))
        return {"kind": kind} if kind else None

    def is_absence(self, code: Cell) -> bool:
        """Whether the user has said that a code stands for an absence."""
        return self._own.get(_key(code), {}).get("kind") in _KINDS

    def status(self, word: Cell) -> str | None:
        """`APPROVED` or `IGNORE`; None if it is unknown."""
        own = self._own.get(_key(word), {}).get("kind")
        return own if own in (APPROVED, IGNORE) else self._statuses.get(_key(word))


def is_refusal(cell: Cell) -> bool:
    """Whether a cell says that a row is not approved, whatever its column is called."""
    return _key(cell) in _keys(_REFUSALS)


def code_text(code: Cell) -> str:
    return f"{code:g}" if isinstance(code, float) else str(code)


def _key(code: Cell) -> str:
    """Without case and spacing, but with the marks that make `U?` or `U/2` another code than U."""
    text = unicodedata.normalize("NFKC", code_text(code)[:_LONGEST_CODE])
    return fold(text) + re.sub(r"[\w\s.\u2013\u2014-]", "", text)


@cache
def _keys(codes: str) -> frozenset[str]:
    return frozenset(map(_key, codes.split(",")))


def _by_code(table: dict[str, str]) -> dict[str, str]:
    return {code: meaning for meaning, codes in table.items() for code in _keys(codes)}


def _parsed(mapping: str) -> tuple[str, Meaning]:
    found = _MAPPING.fullmatch(mapping)
    if not found or (kind := found[2].lower()) not in (*_KINDS, IGNORE, APPROVED):
        remedy = f"write it like X=leave, with {', '.join(_KINDS)}, {IGNORE} or {APPROVED}"
        raise InputError(f"--code {quote(mapping)} is not understood; {remedy}")
    if not found[3] and kind != "duty":
        return _key(found[1]), {"kind": kind}
    if kind not in _WITH_TIMES:
        raise InputError(f"--code {quote(mapping)} takes no times; leave them out")
    try:
        start, end = read_time(found[3] or ""), read_time(found[4])
    except ValueError:
        remedy = f'write it like "X={kind} 08:00-12:00"'
        raise InputError(f"--code {quote(mapping)} needs its start and end; {remedy}") from None
    return _key(found[1]), {"kind": kind, "start": start, "end": end.replace("24:", "00:")}
