"""The Flask application: its page, its language, and how an error becomes an answer."""

from __future__ import annotations

import mimetypes
from contextlib import ExitStack
from typing import Any

import orjson
from flask import Flask, Response, g, request
from flask.json.provider import JSONProvider
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from cp_tep.errors import InputError
from cp_tep.files.limits import FILE_BYTES
from cp_tep.language import LANGUAGES, _, speaking
from cp_tep.web.desk import StaleError
from cp_tep.web.edits.base import QuestionError
from cp_tep.web.forms import FormFault
from cp_tep.web.guard import HEADERS
from cp_tep.web.routes import routes
from cp_tep.web.storage import ConsentNeededError
from cp_tep.web.workspace import Workspace

REQUEST_BYTES = 2 * FILE_BYTES + 2**16
"""An instance and a plan at the readers' limit, with the upload's own lines."""

Answer = tuple[dict[str, Any], int]


class _Orjson(JSONProvider):
    def dumps(self, obj: Any, **options: Any) -> str:
        return orjson.dumps(obj).decode()

    def loads(self, s: str | bytes, **options: Any) -> Any:
        return orjson.loads(s)


def create_app(workspace: Workspace) -> Flask:
    """The application for one workspace. It must stand behind a `Guard`."""
    # The Windows registry may call scripts plain text, and a browser then refuses to run them.
    for ending, kind in {
        ".js": "text/javascript",
        ".css": "text/css",
        ".svg": "image/svg+xml",
    }.items():
        mimetypes.add_type(kind, ending)
    app = Flask(__name__)
    app.json = _Orjson(app)
    app.config.update(MAX_CONTENT_LENGTH=REQUEST_BYTES, WORKSPACE=workspace)
    app.register_blueprint(routes)
    app.before_request(_speak)
    app.teardown_request(lambda error: g.pop("contexts", ExitStack()).close())
    app.after_request(_protected)
    app.register_error_handler(InputError, _refused)
    app.register_error_handler(StaleError, lambda error: ({"error": "stale"}, 409))
    app.register_error_handler(ConsentNeededError, _asking)
    app.register_error_handler(QuestionError, _questioning)
    app.register_error_handler(HTTPException, _failed)
    return app


def _speak() -> None:
    """The page's choice of language, or else the browser's, holds for the whole request."""
    chosen = request.args.get("language")
    preferred = request.accept_languages.best_match(LANGUAGES, LANGUAGES[0])
    g.contexts = ExitStack()
    g.contexts.enter_context(speaking(chosen if chosen in LANGUAGES else preferred))


def _protected(response: Response) -> Response:
    response.headers.update(HEADERS)
    return response


def _refused(error: InputError) -> Answer:
    prefix = f"{error.source}: " if error.source else ""
    faults = [prefix + fault for fault in error.faults]
    places = [fault.place if isinstance(fault, FormFault) else None for fault in error.faults]
    return {"error": "refused", "faults": faults, "places": places}, 422


def _questioning(error: QuestionError) -> Answer:
    return {"error": "question", "faults": [error.text], "answer": error.answer}, 409


def _asking(error: ConsentNeededError) -> Answer:
    files = [path.name for path in error.losses]
    return {"error": "consent", "files": files, "faults": list(error.losses.values())}, 409


def _failed(error: HTTPException) -> Answer:
    fault = _("That failed unexpectedly ({error}). Your edits are kept.", error=error.name)
    if isinstance(error, RequestEntityTooLarge):
        fault = _("That is too large. A file may have {size} MiB.", size=FILE_BYTES >> 20)
    return {"error": "refused", "faults": [fault]}, error.code or 500
