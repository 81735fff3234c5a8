"""Starting Python, and the messages on its pipes: a length, a mark of the encoding, and a body."""

from __future__ import annotations

import pickle
import struct
import subprocess
import sys
from collections.abc import Iterator
from typing import IO, Any

import orjson

_HEAD = struct.Struct("<Q?")
_CREATE_NEW_PROCESS_GROUP = 0x200  # `subprocess` has this name only on Windows.


def start_python(*arguments: str, **streams: Any) -> subprocess.Popen[bytes]:
    """A Python process that reads from a pipe, and that the terminal's Ctrl-C does not reach."""
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": _CREATE_NEW_PROCESS_GROUP}
    command = [sys.executable, *arguments]
    return subprocess.Popen(command, stdin=subprocess.PIPE, **streams, **apart)


def to_json(data: Any) -> bytes:
    """numpy's numbers turn up among a method's statistics. An infinity becomes null."""
    return orjson.dumps(data, default=float, option=orjson.OPT_SERIALIZE_NUMPY)


def encode(message: Any, pickled: bool) -> bytes:
    body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL) if pickled else to_json(message)
    return _HEAD.pack(len(body), pickled) + body


def decode_all(pipe: IO[bytes]) -> Iterator[Any]:
    """The messages until the pipe ends, without one that a kill has cut short."""
    while len(head := pipe.read(_HEAD.size)) == _HEAD.size:
        size, pickled = _HEAD.unpack(head)
        if len(body := pipe.read(size)) == size:
            yield pickle.loads(body) if pickled else orjson.loads(body)
