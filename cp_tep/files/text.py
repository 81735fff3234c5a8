"""The one place where a user's file becomes bytes, and bytes become text."""

from __future__ import annotations

import codecs
import warnings
import zipfile
from pathlib import Path
from typing import IO

from cp_tep.errors import InputError, InputWarning, quote
from cp_tep.files import limits
from cp_tep.files.atomic import StrPath
from cp_tep.files.code_pages import garbled_word
from cp_tep.language import _, number

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Without a mark, the zero bytes among the first four give a wide encoding away.
_UNMARKED = {"x0x0": "utf-16-le", "0x0x": "utf-16-be", "x000": "utf-32-le", "000x": "utf-32-be"}
_BLOCK = 2**20
_BOUNDED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def warn(message: str, source: object) -> None:
    """Say that a file was read, but perhaps not as its author meant."""
    warnings.warn(InputWarning(f"{source}: {message}"), stacklevel=2)


def read_bytes(path: StrPath, most: int = limits.FILE_BYTES) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(most + 1)
    except FileNotFoundError:
        raise InputError(_("no such file; check the path"), path) from None
    except PermissionError as error:
        remedy = _("close it if a program has it open, or check the path")
        raise InputError(
            _("cannot be read ({reason}); {remedy}", reason=error.strerror, remedy=remedy), path
        ) from error
    except OSError as error:
        raise InputError(
            _("cannot be read ({reason}); check the path", reason=error.strerror), path
        ) from error
    if len(data) > most:
        raise InputError(
            _("is larger than the limit of {most} MiB; split it", most=most >> 20), path
        )
    return data


def open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    """Python unpacks bzip2 and LZMA a block at a time, to whatever size, so these are refused."""
    if member.compress_type not in _BOUNDED:
        raise NotImplementedError("it is packed in an unusual way")
    return archive.open(member)


def read_lines(file: IO[bytes], most: int, source: object) -> bytes:
    """Up to `most` bytes of a table. An overlong line is refused before the rest is unpacked."""
    blocks: list[bytes] = []
    length = 0
    while block := file.read(min(most, _BLOCK)):
        most -= len(block)
        end = max(block.rfind(b"\n"), block.rfind(b"\r"))
        length = length + len(block) if end < 0 else len(block) - end
        if length > limits.LINE_LENGTH:
            raise long_line(sum(each.count(b"\n") for each in blocks) + 1, source)
        blocks.append(block)
    return b"".join(blocks)


def long_line(line: int, source: object) -> InputError:
    fault = _(
        "line {line}: is longer than the limit of {limit} characters; check its line breaks and "
        "quotes",
        line=line,
        limit=number(limits.LINE_LENGTH),
    )
    return InputError(fault, source)


def read_text(path: StrPath, most: int = limits.FILE_BYTES) -> str:
    return decode(read_bytes(path, most), path)


def decode(data: bytes, source: object) -> str:
    """UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else Windows-1252."""
    declared = declared_encoding(data)
    try:
        return data.decode(declared or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        fault = error.start
    # A file with UTF-8 characters and stray bytes is damaged: Windows-1252 would garble it.
    if not declared and not _has_utf8_letters(data):
        try:
            return _western(data.decode("cp1252"), source)
        except UnicodeDecodeError as error:
            fault = error.start
    line = data.count(b"\n", 0, fault) + 1
    message = _("line {line}: byte {byte} does not fit the file's encoding; save the file as UTF-8")
    raise InputError(message.format(line=line, byte=f"0x{data[fault]:02X}"), source)


def declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    return _UNMARKED.get("".join("x" if byte else "0" for byte in data[:4]))


def _western(text: str, source: object) -> str:
    for sure in (True, False):
        if garbled := garbled_word(text, sure):
            at, word = garbled
            line = text.count("\n", 0, at) + 1
            if sure:
                fault = _(
                    "line {line}: {word} looks like another code page than Windows-1252; save the "
                    "file as UTF-8"
                )
                raise InputError(fault.format(line=line, word=quote(word)), source)
            doubt = _("line {line}: if {word} is not what you typed, save the file as UTF-8")
            warn(doubt.format(line=line, word=quote(word)), source)
    return text


def _has_utf8_letters(data: bytes) -> bool:
    return any(letter.encode() in data for letter in "äöüßÄÖÜéèçćčğłşš")
