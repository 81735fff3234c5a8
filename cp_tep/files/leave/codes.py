"""What the codes of a leave calendar, and the types and statuses of a list, mean."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from cp_tep.errors import InputError, quote
from cp_tep.files.column_mapping import IGNORE, cell_text
from cp_tep.files.tables.calendar import read_time
from cp_tep.files.tables.sheet import Cell, fold
from cp_tep.language import _

APPROVED = "approved"
KINDS = ("leave", "sick", "unpaid", "off", "duty")
MORNING, AFTERNOON, WHOLE, HALF = "morning", "afternoon", "whole", "half"
MEANINGS = (*KINDS, IGNORE, APPROVED, MORNING, AFTERNOON, WHOLE)
"""What a user can say that a word means."""
_GERMAN = (
    "urlaub krank unbezahlt frei dienst ignorieren genehmigt vormittags nachmittags ganztaegig"
)
_GERMAN_MEANINGS = dict(zip(_GERMAN.split(), MEANINGS, strict=True))
RESERVATION = re.compile(
    r"(?i)\bhalb|\bhalf|½|\b1/2\b|\b0[.,]5\b|mittag|morning|noon"
    r"|\d ?(?:uhr|std|stunden|hours?|h|[ap]m)\b"
    r"|\b(?:ab|bis|until|from) \d|\d:\d\d|storn|cancel|abgelehnt|abgesagt|reject|declined"
    r"|verschoben|postponed|nicht genehm|not approv|beantragt|geplant|requested|unbezahlt|unpaid"
)
"""What in free text could make an absence shorter, or none, or of another kind."""

_TYPES = {
    "leave": (
        "U, UL, EU, RU, SU, BU, Urlaub, Erholungsurlaub, Jahresurlaub, Resturlaub, Sonderurlaub, "
        "Urlaubstag, Tarifurlaub, Arbeitsbefreiung, Dienstbefreiung, "
        "Zusatzurlaub, Bildungsurlaub, bezahlter Urlaub, Mutterschutz, AL, PTO, leave, "
        "annual leave, paid leave, special leave, holiday, vacation, paid vacation, paid time off"
    ),
    "sick": (
        "K, KK, AU, krank, Krankheit, Krankmeldung, Krankschreibung, Krankenstand, Kind krank, "
        "arbeitsunfähig, Arbeitsunfähigkeit, Kur, Reha, SL, sick, sick leave, sick day, sickness, "
        "ill, illness, Krankheitstag, Erkrankung, Dienstunfähigkeit, krank mit Attest, "
        "krank ohne Attest, krank mit AU, krank ohne AU, Arbeitsunfall, Dienstunfall"
    ),
    "unpaid": (
        "UU, EZ, unbezahlt, unbezahlter Urlaub, Elternzeit, unpaid, unpaid leave, parental leave"
    ),
    "off": (
        "F, ZA, FZA, GZ, frei, Überstundenabbau, Überstundenausgleich, Zeitausgleich, Gleittag, "
        "Freizeitausgleich, Gleitzeit, TOIL, off, day off, time off in lieu, comp time, "
        "dienstfrei, Gleitzeittag, Gleitzeitausgleich, Ausgleichstag"
    ),
    IGNORE: "-, 0, FT, WE, Feiertag, Wochenende, BH, PH, public holiday, bank holiday, weekend",
}
# In a German calendar these letters stand for a late duty, training and much else.
_ENGLISH_LETTERS = {"leave": "L, V", "sick": "S", "off": "O"}
_REFUSALS = (
    "abgelehnt, storniert, zurückgezogen, widerrufen, gelöscht, nicht genehmigt, beantragt, "
    "geplant, in Prüfung, in Bearbeitung, eingereicht, unbestätigt, tentative, planned, "
    "offen, ausstehend, Entwurf, rejected, declined, denied, refused, cancelled, canceled, "
    "withdrawn, deleted, not approved, requested, pending, submitted, draft"
)
_STATUSES = {
    APPROVED: (
        "genehmigt, bewilligt, bestätigt, freigegeben, aktiv, gebucht, genommen, erfasst, "
        "gemeldet, abgeschlossen, approved, accepted, confirmed, active, booked, taken, completed, "
        "ja, yes, true, wahr, x, j, y, 1, ok, ✓, ✔"
    ),
    IGNORE: f"{_REFUSALS}, nein, no, false, falsch, n, 0",
}
_PARTS = {
    MORNING: (
        "vormittags, Vormittag, vorm, VM, morgens, erste Hälfte, 1. Hälfte, erste Tageshälfte, "
        "morning, AM, first half"
    ),
    AFTERNOON: (
        "nachmittags, Nachmittag, nachm, NM, zweite Hälfte, 2. Hälfte, zweite Tageshälfte, "
        "afternoon, PM, second half"
    ),
    WHOLE: "ganztägig, ganztags, ganzer Tag, ganze Tage, ganz, whole, whole day, full day, all day",
    HALF: "halbtägig, halbtags, halber Tag, halb, ½, half, half day",
}
_MEANING = re.compile(r"\s*(\w+)(?:\s+(?:([^\W\d]+)|([^-\s]+)\s*-\s*(\S+)))?\s*")
_LONGEST_CODE = 100


@dataclass(frozen=True)
class Meaning:
    """The `kind` of a fixed entry, perhaps with the times or the part of the day that it takes."""

    kind: str
    times: tuple[str, str] | None = None
    part: str = ""


class Codes:
    """The usual codes, and the user's own, such as `{"X": "leave", "FB": "duty 8:00-16:00"}`."""

    def __init__(self, own: Mapping[str, str] | None = None) -> None:
        self._exact = {word.strip(): _parsed(word, text) for word, text in (own or {}).items()}
        self._own = {_key(word): meaning for word, meaning in self._exact.items()}
        self._types, self._letters = _by_code(_TYPES), _by_code(_ENGLISH_LETTERS)
        self._statuses, self._parts = _by_code(_STATUSES), _by_code(_PARTS)

    def meaning(self, code: Cell, english: bool = False, legend: str = "") -> Meaning | None:
        """What a code or type stands for; None if it is unknown.

        A sheet's legend comes before the usual meaning, since F may be an early duty there.
        """
        # A legend may tell u from U.
        own = self._exact.get(cell_text(code)) or (None if legend else self._own.get(_key(code)))
        if own:
            return own if own.kind in (*KINDS, IGNORE) else None
        if legend:
            return self.meaning(legend, english) or self._confirmed(code, english, legend)
        kind = self._types.get(_key(code)) or (english and self._letters.get(_key(code)))
        return Meaning(kind) if kind else None

    def is_absence(self, code: Cell) -> bool:
        """Whether the user has said that a code stands for an absence."""
        return self._own_kind(code) in KINDS

    def status(self, word: Cell) -> str | None:
        """`APPROVED` or `IGNORE`; None if it is unknown."""
        own = self._own_kind(word)
        return own if own in (APPROVED, IGNORE) else self._statuses.get(_key(word))

    def part(self, word: Cell) -> str | None:
        """`MORNING`, `AFTERNOON`, `WHOLE` or `HALF`; None if it is unknown."""
        own = self._own_kind(word)
        return own if own in _PARTS else self._parts.get(_key(word))

    def _own_kind(self, word: Cell) -> str | None:
        return own.kind if (own := self._own.get(_key(word))) else None

    def _confirmed(self, code: Cell, english: bool, legend: str) -> Meaning | None:
        """The code's own meaning, if a legend such as "Urlaub (genehmigt)" only says it again."""
        meaning = self.meaning(code, english)
        said = {self.meaning(word) for word in re.findall(r"\w{3,}", legend)} - {None}
        return meaning if said == {meaning} and not RESERVATION.search(legend) else None


def is_refusal(cell: Cell) -> bool:
    """Whether a cell says that a row is not approved, whatever its column is called."""
    return _key(cell) in _keys(_REFUSALS)


def _key(code: Cell) -> str:
    """Without case and spacing, but with the marks that make `U?` or `U/2` another code than U."""
    text = unicodedata.normalize("NFKC", cell_text(code)[:_LONGEST_CODE])
    return fold(text) + re.sub(r"[\w\s.\u2013\u2014-]", "", text)


@cache
def _keys(codes: str) -> frozenset[str]:
    return frozenset(map(_key, codes.split(",")))


def _by_code(table: dict[str, str]) -> dict[str, str]:
    return {code: meaning for meaning, codes in table.items() for code in _keys(codes)}


def _parsed(word: str, text: str) -> Meaning:
    english = " ".join(_GERMAN_MEANINGS.get(fold(each), each) for each in text.lower().split())
    found, shown = _MEANING.fullmatch(english), quote(f"{word}={text}")
    if not found or found[1] not in MEANINGS or found[2] not in (None, MORNING, AFTERNOON):
        fault = _("--code {code} is not understood; write it like X=leave, with {meanings}")
        raise InputError(fault.format(code=shown, meanings=", ".join(MEANINGS)))
    kind, part, start, end = found.groups("")
    if (part or start) and kind not in ("leave", "sick", "off", "duty" if start else ""):
        raise InputError(_("--code {code} takes no such times; leave them out", code=shown))
    try:
        times = (read_time(start), read_time(end).replace("24:", "00:")) if start else None
    except ValueError:
        fault = _('--code {code} needs its start and end; write it like "X={kind} 08:00-12:00"')
        raise InputError(fault.format(code=shown, kind=kind)) from None
    return Meaning(kind, times, part)
