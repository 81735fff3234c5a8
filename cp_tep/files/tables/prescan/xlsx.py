"""The scan of an .xlsx file."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from cp_tep.files import limits
from cp_tep.files.tables.prescan.sheet_scan import (
    ERROR,
    SHORT_TEXT,
    Attributes,
    SheetScan,
    Spot,
    parse,
    refuse_long_text,
)
from cp_tep.files.tables.sheet import DAY_ZERO, DAY_ZERO_1904, NoValue
from cp_tep.language import N_

_ADDRESS = re.compile(rb'<c r="(\w+)"')
_UNCOMPUTED = NoValue(N_("has a formula but no result; recalculate and save it in a spreadsheet"))


@dataclass(frozen=True)
class _Shared:
    """What the sheets of a workbook have in common."""

    digits: dict[str, int]
    long_texts: dict[int, int]
    never_calculated: bool
    """A library that writes formulas gives 0 as their result, and asks for them to be run."""


def scan_xlsx(content: dict[str, bytes]) -> dict[str, SheetScan]:
    targets = {
        attributes["Id"]: attributes["Target"].lower().lstrip("/").removeprefix("xl/")
        for tag, attributes in _elements(content["xl/_rels/workbook.xml.rels"])
        if tag == "Relationship"
    }
    workbook = _elements(content["xl/workbook.xml"])
    switches = {key for _, given in workbook for key in given if given[key] in ("1", "true")}
    shared = _Shared(
        _padded_styles(content.get("xl/styles.xml")),
        _long_texts(content.get("xl/sharedstrings.xml", b"")),
        never_calculated="fullCalcOnLoad" in switches,
    )
    day_zero = DAY_ZERO_1904 if "date1904" in switches else DAY_ZERO
    sheets, room = {}, limits.CELLS
    for tag, attributes in workbook:
        if tag == "sheet":
            link = {_local(key): value for key, value in attributes.items()}["id"]
            name = attributes["name"]
            found = sheets[name] = SheetScan(name, room, day_zero=day_zero)
            _XlsxSheet(found, shared).read(content.pop(f"xl/{targets[link]}"))
            room -= found.height * found.width
    return sheets


def _padded_styles(data: bytes | None) -> dict[str, int]:
    """The number of digits by style, for the styles with a format such as 000."""
    formats: dict[str, int] = {}
    styles: list[int] = []
    for tag, attributes in _elements(data):
        if tag == "numFmt" and re.fullmatch("0{2,20}", code := attributes.get("formatCode", "")):
            formats.setdefault(attributes.get("numFmtId", ""), len(code))
        elif tag == "cellXfs":
            styles.clear()
        elif tag == "xf":
            styles.append(formats.get(attributes.get("numFmtId", "0"), 0))
    return {str(style): count for style, count in enumerate(styles) if count}


def _long_texts(data: bytes) -> dict[int, int]:
    """The size of each shared text that could fill the memory if every cell repeated it."""
    refuse_long_text(data)
    # Calamine reserves memory for as many strings as this part claims to have.
    claim = re.search(rb"uniqueCount\s*=\s*.(\d+)", data)
    if claim and int(claim[1]) > limits.XML_TAGS:
        raise ValueError("it claims more text than it holds")
    texts = re.split(rb"<(?:\w+:)?si[\s/>]", data)[1:]
    return {index: len(text) for index, text in enumerate(texts) if len(text) > SHORT_TEXT}


def _spot(reference: str) -> Spot:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("a cell's address is not valid")
    return sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(letters.upper()))) - 1


class _XlsxSheet:
    def __init__(self, found: SheetScan, shared: _Shared) -> None:
        self._found, self._shared = found, shared
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._awaits_result = self._in_value = False

    def read(self, data: bytes) -> None:
        # A stray cell far below the table is the last, and need not wait for all the others.
        last = data.rfind(b'<c r="', 0, data.rfind(b"</v>") + 1)
        if last >= 0 and (address := _ADDRESS.match(data, last)):
            self._found.reach(*_spot(address[1].decode()))
        # Looking at every value takes time, and only formulas and negative numbers need it.
        wanted = self._shared.long_texts or b"v>-" in data or re.search(rb"[<:]f[\s/>]", data)
        parse(data, self._start, self._text if wanted else None)

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag = _local(tag) if ":" in tag else tag
        self._in_value = tag == "v"
        if tag == "c":
            self._cell, self._awaits_result = attributes, False
            given = attributes.get("r")
            self._row, self._column = _spot(given) if given else (self._row, self._column + 1)
        elif tag in ("v", "is"):
            self._value()
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            self._awaits_result = False
        elif tag == "f" and self._cell:
            self._found.reach(self._row, self._column)
            self._found.no_value[self._row, self._column] = _UNCOMPUTED
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self._found.merged[_spot(first)] = _spot(last or first)
        elif tag == "extLst":
            self._cell = {}

    def _value(self) -> None:
        spot, found, kind = (self._row, self._column), self._found, self._cell.get("t")
        found.reach(*spot)
        if kind == "e":
            found.no_value[spot] = ERROR
        elif spot in found.no_value:
            self._awaits_result = True
            if kind == "str":  # A formula's result may be the empty text.
                self._text("")
        if digits := self._shared.digits.get(self._cell.get("s", "")):
            found.digits[spot] = digits

    def _text(self, text: str) -> None:
        if self._cell.get("t") == "s" and text.isdecimal():
            self._found.hold(self._shared.long_texts.get(int(text), 0))
        if text.startswith("-") and self._cell.get("t", "n") == "n" and self._in_value:
            self._found.negative[self._row, self._column] = text
        if self._awaits_result:
            self._awaits_result = False
            if text != "0" or not self._shared.never_calculated:
                del self._found.no_value[self._row, self._column]


def _elements(data: bytes | None) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    if data:
        parse(data, lambda tag, attributes: found.append((_local(tag), attributes)))
    return found


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]
