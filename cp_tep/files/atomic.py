"""Writing files whole or not at all."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from functools import partial
from itertools import count
from pathlib import Path

from cp_tep.errors import InputError
from cp_tep.language import N_, _

StrPath = str | os.PathLike[str]

ALSO_AN_INPUT = N_("is also an input and would be lost; choose another path")
RETRIES = 4
RETRY_SECONDS = 0.25
"""Long enough for a virus scanner to let go of a file, though not for a person to close it."""
_REMEDIES = {
    errno.ENOSPC: N_("free some space or choose another disk"),
    errno.EDQUOT: N_("free some space or choose another disk"),
    errno.EFBIG: N_("raise the limit on file size or choose another disk"),
    errno.ENOENT: N_("create its folder or choose another path"),
    errno.EPIPE: N_("keep its reader running, or write to a file"),
    errno.EACCES: N_("close it if a program has it open, or choose another path"),
    errno.EISDIR: N_("name a file, not a folder"),
}


class FileInUseError(InputError):
    """A file cannot be replaced, as happens on Windows while Excel has it open."""


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Replace `path` in one step; text is written as UTF-8. A failure leaves the old file whole."""
    try:
        if is_stream(path):
            Path(path).write_bytes(_encoded(content))
        else:
            _replace({Path(path): content})
    except OSError as error:
        raise _unwritable(path, error) from error


def write_together(folder: StrPath, files: Mapping[str, str | bytes]) -> None:
    """Replace all these files of a folder, or none. A folder is made if there is none."""
    is_new = not os.path.lexists(folder)
    try:
        if is_new:
            Path(folder).mkdir()
        for name in files:
            ensure_writable(Path(folder, name))
        _replace({Path(folder, name): content for name, content in files.items()})
    except OSError as error:
        raise _unwritable(folder, error) from error
    finally:
        if is_new:
            with suppress(OSError):
                Path(folder).rmdir()  # Only an empty one goes.


def write_or_divert(write: Callable[[Path], object], path: StrPath) -> Path:
    """Write a result that must not be lost, under another name if its file stays in use.

    Parameters
    ----------
    write
        Writes the result to the path that it is given.
    path
        Where the result should go. It is tried for a second.

    Returns
    -------
    Path
        `path`, or the first free name like ``plan (2).xlsx`` beside it.

    Raises
    ------
    InputError
        If writing fails for another reason, or under the other name too.
    """
    path = Path(path)
    if _succeeds_soon(partial(write, path), FileInUseError):
        return path
    ending = ".plan.json" if path.name.endswith(".plan.json") else path.suffix
    names = (path.with_name(f"{path.name.removesuffix(ending)} ({n}){ending}") for n in count(2))
    write(other := next(name for name in names if not os.path.lexists(name)))
    return other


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
                raise InputError(_(ALSO_AN_INPUT), path)
            if not os.access(target, os.W_OK):
                raise OSError(errno.EACCES, "It is read-only")
        probe = _draft_of(target)
        try:
            probe.touch(exist_ok=False)
        finally:
            probe.unlink(missing_ok=True)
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


def _replace(files: Mapping[Path, str | bytes]) -> None:
    """Write drafts, then move them into place. If a move fails, those before it are undone."""
    with ExitStack() as litter, ExitStack() as undo:

        def draft(target: Path, content: bytes) -> Path:
            with (path := _draft_of(target)).open("xb") as file:
                litter.callback(_discard, path)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, path)
            return path

        targets = {Path(os.path.realpath(path)): content for path, content in files.items()}
        new = {target: draft(target, _encoded(content)) for target, content in targets.items()}
        several = len(new) > 1
        old = {t: draft(t, t.read_bytes()) for t in targets if several and t.exists()}
        for target in targets:
            if several:
                undo.callback(_restore, target, new[target], old.get(target))
            try:
                new[target].replace(target)
            except PermissionError as error:
                remedy = _("close it in the program that has it open, or choose another path")
                message = _(
                    "cannot be replaced ({reason}); {remedy}",
                    reason=error.strerror or "access denied",
                    remedy=remedy,
                )
                raise FileInUseError(message, target) from error
        undo.pop_all()


def _restore(target: Path, draft: Path, old: Path | None) -> None:
    if draft.exists():  # It has not been moved.
        return
    put_back = partial(old.replace, target) if old else target.unlink
    if not _succeeds_soon(put_back, PermissionError):
        put_back()


def _succeeds_soon(action: Callable[[], object], busy: type[Exception]) -> bool:
    for _try in range(RETRIES):
        with suppress(busy):
            action()
            return True
        time.sleep(RETRY_SECONDS)
    return False


def _discard(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()


def _encoded(content: str | bytes) -> bytes:
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def _draft_of(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")


def _unwritable(path: StrPath, error: OSError) -> InputError:
    remedy = _(_REMEDIES.get(error.errno or 0, N_("choose another path")))
    return InputError(
        _("cannot be written ({reason}); {remedy}", reason=error.strerror, remedy=remedy), path
    )
