"""The survey of the zip that a workbook is."""

from __future__ import annotations

import zipfile

from cp_tep.errors import InputError
from cp_tep.files.tables import limits
from cp_tep.files.tables.survey.findings import Findings
from cp_tep.files.tables.survey.ods import OdsSurvey
from cp_tep.files.tables.survey.xlsx import survey_xlsx

_COUNTS = ((b"<", limits.XML_TAGS), (b"</v>", limits.CELLS), (b"office:value-type", limits.CELLS))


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
    # Counting is far quicker than parsing, so a file with too many cells is refused at once.
    if any(sum(data.count(mark) for data in content.values()) > most for mark, most in _COUNTS):
        raise InputError(f"has more than the limit of {limits.CELLS:,} cells; remove unused ones")
    if "xl/workbook.xml" in content:
        return survey_xlsx(content)
    return OdsSurvey().read(content["content.xml"])


def _read(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    with archive.open(part) as file:
        return file.read(part.file_size + 1)
