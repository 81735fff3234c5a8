"""The lines of text files that may be in folders or zips, and too large to hold in memory."""

from __future__ import annotations

import codecs
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO

from cp_tep.errors import InputError
from cp_tep.files import limits
from cp_tep.files.atomic import StrPath
from cp_tep.files.endings import ending, is_folder
from cp_tep.files.text import declared_encoding, open_member

Lines = Iterator[tuple[int, bytes]]
"""In blocks of UTF-8, each with the number of its first line."""

_TEXT_ENDINGS = (".csv", ".txt")
_BLOCK = 2**21
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)


def text_files(paths: Iterable[StrPath]) -> Iterator[tuple[str, Lines]]:
    """The name and the lines of each file. Read the lines before asking for the next file."""
    for path in dict.fromkeys(file for given in paths for file in _files(Path(given))):
        with _reading(path):
            if ending(path) == ".zip":
                yield from _members(path)
            else:
                with path.open("rb") as file:
                    yield str(path), _lines(file, str(path))


def _files(path: Path) -> list[Path]:
    if not is_folder(path):
        return [path]
    files = sorted(f for f in path.glob("*") if ending(f) == ".zip" or _is_text(f.name))
    if not files:
        raise InputError("holds no .csv, .txt or .zip file; name the hourly files", path)
    return files


def _is_text(name: str) -> bool:
    """The station table may lie among the hourly files."""
    hidden = Path(name).name.lower().startswith((".", "~", "jawe"))
    return ending(name) in _TEXT_ENDINGS and not hidden


def _members(path: Path) -> Iterator[tuple[str, Lines]]:
    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if _is_text(member.filename)]
        if not members:
            raise InputError("holds no .csv or .txt file; name the hourly files", path)
        unpacked = sum(member.file_size for member in members)
        plausible = max(limits.HOURLY_COMPRESSION * path.stat().st_size, 2**20)
        if unpacked > min(limits.HOURLY_ZIP_BYTES, plausible):
            raise InputError(
                f"unpacks to more than the limit of {limits.HOURLY_ZIP_BYTES >> 30} GiB or "
                f"{limits.HOURLY_COMPRESSION} times its size; unpack it yourself",
                path,
            )
        for member in members:
            source = f"{path}, {member.filename}"
            with open_member(archive, member) as file:
                yield source, _lines(file, source)


def _lines(file: IO[bytes], source: str) -> Lines:
    number, rest = 1, b""
    with _reading(source):
        for chunk in _chunks(file):
            cut = chunk.rfind(b"\n") + 1 or chunk.rfind(b"\r") + 1
            if cut:
                block, rest = rest + chunk[:cut], b""
                yield number, _within_limit(block, number, source)
                number += block.count(b"\n") or block.count(b"\r")
            rest = _within_limit(rest + chunk[cut:], number, source)
        yield number, rest


def _within_limit(block: bytes, number: int, source: str) -> bytes:
    """Lines from that `number` on. The limit on their length is one on their cells, too."""
    begin = 0
    while (limit := begin + limits.HOURLY_LINE_LENGTH + 1) <= len(block):
        end = max(block.rfind(b"\n", begin, limit), block.rfind(b"\r", begin, limit))
        if end < 0:
            number += block.count(b"\n", 0, begin) or block.count(b"\r", 0, begin)
            raise InputError(f"line {number} is too long; name an hourly file", source)
        begin = end + 1
    return block


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    """Only ASCII matters in these files, so any 8-bit encoding may pass for UTF-8."""
    first = file.read(_BLOCK)
    chunks = chain([first], iter(partial(file.read, _BLOCK), b""))
    if (encoding := declared_encoding(first)) in (None, "utf-8"):
        return chunks
    return map(str.encode, codecs.iterdecode(chunks, str(encoding), "replace"))


@contextmanager
def _reading(source: object) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, *_DAMAGE) as error:
        fault = "is damaged or has a password; download it again"
        if isinstance(error, NotImplementedError):
            fault = "is packed in an unusual way; unpack it yourself"
        elif isinstance(error, OSError) and error.strerror:
            fault = f"cannot be read ({error.strerror}); check the path"
        raise InputError(fault, source) from error
