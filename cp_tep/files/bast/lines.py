"""The lines of text files that may be in folders or zips, and too large to hold in memory."""

from __future__ import annotations

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath
from cp_tep.files.endings import ending, is_folder
from cp_tep.files.text import declared_encoding

Lines = Iterator[tuple[int, list[str]]]
"""In blocks, each with the number of its first line."""

_TEXT_ENDINGS = (".csv", ".txt")
_BLOCK = 2**18
_LONGEST_LINE = 10_000
_MOST_UNPACKED = 8 * 2**30
_MOST_COMPRESSION = 100
"""Counts pack to about a tenth. Only what repeats itself endlessly packs to a hundredth."""
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)


def text_files(paths: Iterable[StrPath]) -> Iterator[tuple[str, Lines]]:
    """The name and the lines of each file. Read the lines before asking for the next file."""
    for path in dict.fromkeys(file for given in paths for file in _files(Path(given))):
        try:
            if ending(path) == ".zip":
                yield from _members(path)
            else:
                with path.open("rb") as file:
                    yield str(path), _lines(file, str(path))
        except InputError:
            raise
        except (OSError, *_DAMAGE) as error:
            raise _unreadable(error, path) from error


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
        if unpacked > min(_MOST_UNPACKED, max(_MOST_COMPRESSION * path.stat().st_size, 2**20)):
            raise InputError(
                f"unpacks to more than the limit of {_MOST_UNPACKED >> 30} GiB or "
                f"{_MOST_COMPRESSION} times its size; unpack it yourself",
                path,
            )
        for member in members:
            source = f"{path}, {member.filename}"
            with archive.open(member) as file:
                yield source, _lines(file, source)


def _lines(file: IO[bytes], source: str) -> Lines:
    try:
        buffered = io.BufferedReader(file)  # type: ignore[type-var]
        # Only ASCII matters in these files, so any 8-bit encoding may be read as UTF-8.
        encoding = declared_encoding(buffered.peek(4)) or "utf-8"
        with io.TextIOWrapper(buffered, encoding, errors="replace") as text:
            number = 1
            while block := text.read(_BLOCK) + text.readline(_LONGEST_LINE):
                lines = block.removesuffix("\n").split("\n")
                if len(longest := max(lines, key=len)) >= _LONGEST_LINE:
                    number += lines.index(longest)
                    raise InputError(f"line {number} is too long; name an hourly file", source)
                yield number, lines
                number += len(lines)
    except InputError:
        raise
    except (OSError, *_DAMAGE) as error:
        raise _unreadable(error, source) from error


def _unreadable(error: Exception, source: object) -> InputError:
    if isinstance(error, OSError) and error.strerror:
        return InputError(f"cannot be read ({error.strerror}); check the path", source)
    return InputError("is damaged or has a password; download it again", source)
