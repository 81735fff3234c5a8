"""A look at a workbook's XML before calamine reads it.

Calamine lays a sheet out as a full rectangle, so one far cell can exhaust the memory. It also
gives an error such as #REF! as an empty cell, a merged cell only once, and 7 where a sheet shows
007. The survey refuses the first and notes the others.
"""

from __future__ import annotations

import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from xml.parsers import expat

from cp_tep.errors import InputError, quote
from cp_tep.files.tables import limits
from cp_tep.files.tables.sheet import NoValue, column_letters

Attributes = dict[str, str]
Spot = tuple[int, int]
"""A row and a column, both from 0."""

_ERROR = NoValue("shows an error instead of a value; mend its formula or type the value")
_UNCOMPUTED = NoValue("has a formula but no result; open the file in a spreadsheet and save it")
_ODS_CONTENT = "content.xml"


@dataclass
class Findings:
    """What calamine does not tell about one sheet."""

    name: str
    room: int
    """The cells that the sheets before it have left."""
    height: int = 0
    width: int = 0
    no_value: dict[Spot, NoValue] = field(default_factory=dict)
    digits: dict[Spot, int] = field(default_factory=dict)
    """Where a number is shown with leading zeros, and to how many digits."""
    merged_down: dict[Spot, int] = field(default_factory=dict)
    """The top of each merged cell, and its last row."""

    def reach(self, row: int, column: int) -> None:
        if row < self.height and column < self.width:
            return
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height * self.width > self.room:
            raise InputError(
                f"sheet {quote(self.name)} reaches to row {self.height}, column "
                f"{column_letters(min(self.width, 2**20) - 1)}, past the limit of "
                f"{limits.CELLS:,} cells; delete the stray cells far from the table"
            )


def survey(archive: zipfile.ZipFile) -> dict[str, Findings]:
    """The findings by sheet name. Raises `InputError`, without a source, past a limit."""
    parts = archive.infolist()
    if len(parts) > limits.PARTS or sum(p.file_size for p in parts) > limits.UNPACKED_BYTES:
        raise InputError(
            f"unpacks to more than the limit of {limits.UNPACKED_BYTES >> 20} MiB or "
            f"{limits.PARTS} parts; remove pictures and unused sheets"
        )
    # Reading each part proves its stated size, which calamine would not hold it to.
    content = {part.filename.replace("\\", "/").lower(): _read(archive, part) for part in parts}
    if len(content) < len(parts):
        raise ValueError("a part is there twice")
    if sum(data.count(b"<") for data in content.values()) > limits.XML_TAGS:
        raise InputError(f"has more than the limit of {limits.CELLS:,} cells; remove unused ones")
    if "xl/workbook.xml" in content:
        return _survey_xlsx(content)
    return _Ods().read(content[_ODS_CONTENT])


def _read(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    with archive.open(part) as file:
        return file.read(part.file_size + 1)


def _parse(
    data: bytes,
    start: Callable[[str, Attributes], None],
    text: Callable[[str], None] | None = None,
    end: Callable[[str], None] | None = None,
) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("it declares a document type")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.Parse(data, True)


def _elements(data: bytes | None) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    if data:
        _parse(data, lambda tag, attributes: found.append((_local(tag), attributes)))
    return found


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _survey_xlsx(content: dict[str, bytes]) -> dict[str, Findings]:
    targets = {
        attributes["Id"]: attributes["Target"].lower().lstrip("/").removeprefix("xl/")
        for tag, attributes in _elements(content["xl/_rels/workbook.xml.rels"])
        if tag == "Relationship"
    }
    # Calamine reserves memory for as many strings as this part claims to have.
    claim = re.search(rb"uniqueCount\s*=\s*.(\d+)", content.get("xl/sharedstrings.xml", b""))
    if claim and int(claim[1]) > limits.XML_TAGS:
        raise ValueError("it claims more text than it holds")
    digits = _padded_styles(content.get("xl/styles.xml"))
    sheets, room = {}, limits.CELLS
    for tag, attributes in _elements(content["xl/workbook.xml"]):
        if tag == "sheet":
            link = {_local(key): value for key, value in attributes.items()}["id"]
            found = sheets[attributes["name"]] = Findings(attributes["name"], room)
            _XlsxSheet(found, digits).read(content.pop(f"xl/{targets[link]}"))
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


def _spot(reference: str) -> Spot:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("a cell's address is not valid")
    return sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(letters.upper()))) - 1


class _XlsxSheet:
    def __init__(self, found: Findings, digits: dict[str, int]) -> None:
        self._found, self._digits = found, digits
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._awaits_result = False

    def read(self, data: bytes) -> None:
        has_formulas = re.search(rb"[<:]f[\s/>]", data)
        _parse(data, self._start, self._text if has_formulas else None)

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag = _local(tag) if ":" in tag else tag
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
            self._found.merged_down[_spot(first)] = _spot(last or first)[0]
        elif tag == "extLst":
            self._cell = {}

    def _value(self) -> None:
        spot, found, kind = (self._row, self._column), self._found, self._cell.get("t")
        found.reach(*spot)
        if kind == "e":
            found.no_value[spot] = _ERROR
        elif spot in found.no_value:
            self._awaits_result = True
            if kind == "str":  # A formula's result may be the empty text.
                self._text("")
        if self._digits and (digits := self._digits.get(self._cell.get("s", ""))):
            found.digits[spot] = digits

    def _text(self, _: str) -> None:
        if self._awaits_result:
            self._awaits_result = False
            del self._found.no_value[self._row, self._column]


class _Ods:
    _CELLS = ("table:table-cell", "table:covered-table-cell")

    def __init__(self) -> None:
        self._sheets: dict[str, Findings] = {}
        self._found = Findings("", limits.CELLS)
        self._rows = self._columns = range(0)
        self._awaits_digits = False

    def read(self, data: bytes) -> dict[str, Findings]:
        _parse(data, self._start, self._text)
        return self._sheets

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag in self._CELLS:
            self._columns = _next(self._columns, attributes.get("table:number-columns-repeated"))
            self._cell(attributes)
        elif tag == "table:table-row":
            self._rows = _next(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(0)
        elif tag == "table:table":
            name, last = attributes.get("table:name", ""), self._found
            self._found = self._sheets[name] = Findings(name, last.room - last.height * last.width)
            self._rows = range(0)

    def _cell(self, attributes: Attributes) -> None:
        found, kind = self._found, attributes.get("office:value-type")
        self._awaits_digits = kind == "float"
        if not any(key.startswith(("office:", "table:formula")) for key in attributes):
            return
        found.reach(self._rows.stop - 1, self._columns.stop - 1)
        if attributes.get("calcext:value-type") == "error":
            found.no_value.update(dict.fromkeys(self._spots(), _ERROR))
        if spanned := attributes.get("table:number-rows-spanned"):
            top = self._rows.start
            found.merged_down[top, self._columns.start] = top + int(spanned) - 1

    def _text(self, text: str) -> None:
        if self._awaits_digits and text.startswith("0") and re.fullmatch(r"0\d{1,19}", text):
            self._found.digits.update(dict.fromkeys(self._spots(), len(text)))
            self._awaits_digits = False

    def _spots(self) -> list[Spot]:
        return [(row, column) for row in self._rows for column in self._columns]


def _next(last: range, repeated: str | None) -> range:
    if (count := int(repeated or 1)) < 1:
        raise ValueError("a cell is repeated less than once")
    return range(last.stop, last.stop + count)
