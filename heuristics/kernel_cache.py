"""numba's disk cache, made safe to rely on.

On its own it misses a change in any file but the kernel's, so an upgrade could run old code. It
also ends the program if the disk is full or a cached file is damaged. Here a kernel's files are
named after the source of its module and of all that this imports from its own package.
"""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

from numba.core.caching import FunctionCache, NullCache

_IMPORT = re.compile(rb"^ *(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)


def cache_for(function: Callable[..., Any]) -> Any:
    try:
        return _Cache(function)
    except RuntimeError:  # Neither the package nor the user's cache folder is writable.
        return NullCache()


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        source = Path(function.__code__.co_filename)
        digest = _digest(source, source.parents[function.__module__.count(".")])
        # numba names the files after the function.
        named = FunctionType(function.__code__, {}, closure=function.__closure__)
        named.__qualname__ = f"{function.__qualname__}-{digest}"
        super().__init__(named)
        self._prefix, self._digest = f"{source.stem}.{function.__qualname__}-", digest

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            for path in Path(self.cache_path).glob(f"{self._prefix}*"):
                if self._digest not in path.name:
                    path.unlink()
        with suppress(Exception):
            super().save_overload(signature, compiled)


@cache
def _digest(source: Path, root: Path) -> str:
    """`root` is the folder that holds the top package of `source`."""
    package, texts, waiting = source.relative_to(root).parts[0], {}, [source]
    while waiting:
        if (path := waiting.pop()) not in texts:
            texts[path], names = _read(path)
            for name in (each for each in names if each[0] in (package, "heuristics")):
                module = root.joinpath(*name)
                waiting += filter(Path.is_file, (module.with_suffix(".py"), module / "__init__.py"))
    return hashlib.sha256(b"".join(sorted(texts.values()))).hexdigest()[:12]


@cache
def _read(path: Path) -> tuple[bytes, list[list[str]]]:
    """A module's source, and the parts of each dotted name in its imports that may be a module."""
    text, names = path.read_bytes(), []
    for origin, listed in _IMPORT.findall(text):
        words = re.findall(rb"\b[a-z_][\w.]*", listed)
        names += [origin, *(origin + b"." + word for word in words)] if origin else words
    return text, [name.decode().split(".") for name in names]
