"""What every request must pass before the application sees it."""

from __future__ import annotations

import secrets
from collections.abc import Iterable
from typing import TYPE_CHECKING

from flask import Response

if TYPE_CHECKING:
    from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

LOOPBACK = "127.0.0.1"

HEADERS = {
    # The report's parts set the widths of their bars in style attributes.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "style-src-attr 'unsafe-inline'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

_REFUSAL = (
    "Open the address that cp-tep serve printed. It changes at each start.\n"
    "Öffnen Sie die Adresse, die cp-tep serve ausgegeben hat. Sie ändert sich bei jedem Start.\n"
)


class Guard:
    """Lets a request through only with the key, our own `Host`, and no foreign `Origin`.

    The key is the first part of the path. A cookie would not do, since a browser sends it to
    every other port of this computer too.
    """

    def __init__(self, application: WSGIApplication, key: str) -> None:
        self._application = application
        self._key = key

    def __call__(self, environ: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        key, slash, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if not (secrets.compare_digest(key.encode(), self._key.encode()) and _is_local(environ)):
            return Response(_REFUSAL, 403, HEADERS, "text/plain")(environ, respond)
        inside = {"SCRIPT_NAME": f"/{key}", "PATH_INFO": slash + rest}
        return self._application(environ | inside, respond)


def _is_local(environ: WSGIEnvironment) -> bool:
    host, port = environ.get("HTTP_HOST"), environ["SERVER_PORT"]
    suffix = "" if port == "80" else f":{port}"
    own_host = host in (LOOPBACK + suffix, "localhost" + suffix)
    return own_host and environ.get("HTTP_ORIGIN") in (None, f"http://{host}")
