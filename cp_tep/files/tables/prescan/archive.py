"""The scan of the zip that a workbook is."""

from __future__ import annotations

import io
import zipfile

from cp_tep.errors import InputError
from cp_tep.files import limits
from cp_tep.files.tables.prescan.ods import OdsScanner
from cp_tep.files.tables.prescan.sheet_scan import SheetScan
from cp_tep.files.tables.prescan.xlsx import scan_xlsx
from cp_tep.files.text import open_member
from cp_tep.language import _, number

_CELL_MARKS = (b"</v>", b"</is>", b"office:value-type")
_PART_MARK = b"PK\x01\x02"


def scan_workbook(data: bytes) -> dict[str, SheetScan]:
    """The scan of each sheet, by name. Raises `InputError`, without a source, past a limit."""
    content = _unpacked(data)
    # Counting is far quicker than parsing, so a file with too many cells is refused at once.
    if _count(content, b"<") > limits.XML_TAGS or _count(content, *_CELL_MARKS) > limits.CELLS:
        raise InputError(
            _(
                "has more than the limit of {limit} cells; remove unused ones",
                limit=number(limits.CELLS),
            )
        )
    if "xl/workbook.xml" in content:
        return scan_xlsx(content)
    return OdsScanner().read(content["content.xml"])


def _unpacked(data: bytes) -> dict[str, bytes]:
    if data.count(_PART_MARK) > limits.WORKBOOK_PARTS:
        raise _too_large()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > limits.WORKBOOK_BYTES:
            raise _too_large()
        # Reading each part proves its stated size, which calamine would not hold it to.
        content = {p.filename.replace("\\", "/").lower(): _read(archive, p) for p in parts}
    if len(content) < len(parts):
        raise ValueError("a part is there twice")
    return content


def _count(content: dict[str, bytes], *marks: bytes) -> int:
    return sum(part.count(mark) for part in content.values() for mark in marks)


def _read(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    with open_member(archive, part) as file:
        return file.read(part.file_size + 1)


def _too_large() -> InputError:
    fault = _(
        "unpacks to more than the limit of {size} MiB or {parts} parts; remove pictures and unused "
        "sheets"
    )
    return InputError(fault.format(size=limits.WORKBOOK_BYTES >> 20, parts=limits.WORKBOOK_PARTS))
