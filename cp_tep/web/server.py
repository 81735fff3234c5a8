"""The desk's server: Waitress on the loopback address, with a new key at each start."""

from __future__ import annotations

import logging
import secrets
import socket

from waitress.server import create_server

from cp_tep.errors import InputError
from cp_tep.web.app import REQUEST_BYTES, create_app
from cp_tep.web.guard import LOOPBACK, Guard
from cp_tep.web.workspace import Workspace


class Server:
    """Listens on `port` from now on, or on any free one for 0. `run` answers the requests."""

    def __init__(self, workspace: Workspace, port: int) -> None:
        key, listener = secrets.token_urlsafe(24), _listen(port)
        self.address = f"http://{LOOPBACK}:{listener.getsockname()[1]}/{key}/"
        # A page that loads its scripts all at once is no reason for a warning.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._waitress = create_server(
            Guard(create_app(workspace), key),
            sockets=[listener],
            max_request_body_size=REQUEST_BYTES,
            ident="cp-tep",
        )

    def run(self) -> None:
        """Answer requests until Ctrl-C."""
        self._waitress.run()


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        fault = f"port {port} is in use, or not allowed; give another, or 0 for any free one"
        raise InputError(fault) from error
