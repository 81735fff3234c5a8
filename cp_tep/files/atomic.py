"""Writing a file whole or not at all."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from cp_tep.errors import InputError

StrPath = str | os.PathLike[str]

_REMEDIES = {
    errno.ENOSPC: "free some space or choose another disk",
    errno.EDQUOT: "free some space or choose another disk",
    errno.ENOENT: "create its folder or choose another path",
    errno.EISDIR: "name a file, not a folder",
}


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Replace `path` in one step; text is written as UTF-8. A failure leaves the old file whole."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    try:
        if is_stream(path):
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _unwritable(path, error) from error


def ensure_writable(path: StrPath, inputs: Iterable[StrPath] = ()) -> None:
    """Fail now, not after a long run, if `path` cannot be written or is one of the `inputs`."""
    target = Path(os.path.realpath(path))
    try:
        if is_stream(path):
            return
        if target.is_dir():
            raise OSError(errno.EISDIR, "It is a folder")
        if target.exists():
            if any(_is_read_from(target, Path(source)) for source in inputs):
                raise InputError("is also an input and would be lost; choose another path", path)
            if not os.access(target, os.W_OK):
                raise OSError(errno.EACCES, "It is read-only")
        probe = _draft_of(target)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _unwritable(path, error) from error


def is_stream(path: StrPath) -> bool:
    """Whether `path` is a device or a pipe, which must be written to and never replaced."""
    return Path(path).is_char_device() or Path(path).is_fifo()


def _is_read_from(target: Path, source: Path) -> bool:
    """A folder as an input stands for the tables in it."""
    if source.is_dir():
        return target.suffix.lower() in (".csv", ".tsv") and target.parent.samefile(source)
    return source.exists() and target.samefile(source)


def _replace(target: Path, data: bytes) -> None:
    draft = _draft_of(target)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _draft_of(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")


def _unwritable(path: StrPath, error: OSError) -> InputError:
    remedy = _REMEDIES.get(error.errno or 0, "choose another path")
    return InputError(f"cannot be written ({error.strerror}); {remedy}", path)
