"""The requests that the page makes. Each reads its arguments, makes one call and answers."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar
from urllib.parse import quote

import orjson
from flask import Blueprint, Response, abort, current_app, request, send_file
from pydantic import Field

from cp_tep.errors import InputError
from cp_tep.files.limits import FILE_BYTES
from cp_tep.language import _, catalogue, current_language
from cp_tep.planning.next_month.cautions import objection
from cp_tep.report import parts
from cp_tep.validation import Record, validate
from cp_tep.web import views
from cp_tep.web.chores import CHORES
from cp_tep.web.desk import Desk, StaleError
from cp_tep.web.downloads import DOWNLOADS, download
from cp_tep.web.edits import AnyEdit
from cp_tep.web.forms import FormFault, instance_fields, screen_names
from cp_tep.web.journal import Role
from cp_tep.web.overview import month_state
from cp_tep.web.storage import Saving
from cp_tep.web.tasks import AnyTask
from cp_tep.web.workspace import Workspace

Data = dict[str, Any]

routes = Blueprint("desk", __name__)

_CHORE = f"/api/chore/<any({', '.join(CHORES)}):name>"
_REQUEST_BYTES = 4 * 2**20
"""For all but uploads."""


class _Change(Record):
    """`revision` is that of the draft which the page showed."""

    revision: str


class _Editing(_Change):
    edit: Annotated[AnyEdit, Field(discriminator="kind")]


class _Starting(_Change):
    task: Annotated[AnyTask, Field(discriminator="kind")]


class _Taking(_Change):
    outcome: str
    offer: Annotated[int, Field(ge=0)]


class _Moving(_Change):
    steps: Literal[-1, 1]


class _Saving(_Change):
    how: Saving = "ask"


class _Reading(_Change):
    role: Role
    keep: tuple[str, ...] | None = None
    """The collisions that end with the desk's value. Without it, the whole file is taken."""


class _Returning(_Change):
    version: Annotated[int, Field(ge=0)]


class _GoingOn(_Change):
    existing: str | None = None


class _Opening(Record):
    """A `path` from the list of months, or the name of an `earlier` upload, or else the sample."""

    path: str | None = None
    earlier: str | None = None


R = TypeVar("R", bound=Record)
C = TypeVar("C", bound=_Change)


@routes.get("/")
def page() -> Response:
    return current_app.send_static_file("desk.html")


@routes.get("/parts.css")
def stylesheet() -> Response:
    return Response(parts.stylesheet(), mimetype="text/css")


@routes.get("/api/words")
def words() -> Data:
    """All that depends only on the language."""
    return {
        "language": current_language(),
        "messages": catalogue("desk"),
        "fields": instance_fields(),
        "downloads": [(ending, _(label)) for ending, label in DOWNLOADS.items()],
        "file_bytes": FILE_BYTES,
    }


@routes.get("/api/state")
def state() -> Data:
    """The status, with the month unless the page has this revision of it."""
    if (desk := _workspace().desk) is None:
        return {"earlier": _workspace().earlier_months()}
    desk.look_outside()
    return _state(desk, request.args.get("revision"))


@routes.get("/api/instance")
def instance() -> Data:
    return _desk().draft.instance.to_dict()


@routes.get("/api/part/<any(accounts, map, blind_spots, totals):name>")
def part(name: str) -> Data:
    desk = _desk()
    with desk.lock:
        return {"html": str(parts.part(name, desk.review, private=True))}


@routes.get("/download/<ending>")
def exported(ending: str) -> Response:
    if ending not in DOWNLOADS:
        abort(404)
    draft = _desk().draft
    if request.args.get("changes") != "true":
        draft = replace(draft, published=None)
    inspector = request.args.get("inspector") or None
    name, content = download(draft, ending, inspector, _desk().storage.files.folder)
    response = send_file(io.BytesIO(content), as_attachment=True, download_name=name)
    response.headers["File-Name"] = quote(name)
    return response


@routes.post("/api/edit")
def edit() -> Data:
    with _changing(_Editing) as (desk, asked):
        desk.history.add(asked.edit.result(desk.draft), asked.edit.label)
        return _state(desk, asked.revision)


@routes.post("/api/history")
def undo_or_redo() -> Data:
    with _changing(_Moving) as (desk, asked):
        desk.history.move(asked.steps)
        return _state(desk, asked.revision)


@routes.get("/api/versions")
def versions() -> Data:
    return {"versions": views.versions(_desk().history)}


@routes.post("/api/version")
def go_back() -> Data:
    with _changing(_Returning) as (desk, asked):
        if asked.version >= len(desk.history.versions):
            abort(404)
        desk.history.go_back_to(desk.history.versions[asked.version])
        return _state(desk, asked.revision)


@routes.post("/api/start")
def start() -> Data:
    with _changing(_Starting) as (desk, asked):
        desk.start(asked.task)
        return _state(desk, asked.revision)


@routes.post("/api/stop")
def stop() -> Data:
    desk = _desk()
    if desk.job:
        desk.job.stop.set()
    return views.status(desk)


@routes.post("/api/take")
def take() -> Data:
    """Take a way to cover an absence, or a remedy."""
    with _changing(_Taking) as (desk, asked):
        outcome = desk.outcome
        if not (outcome and desk.job and desk.job.id == asked.outcome):
            raise StaleError
        if asked.offer >= len(outcome.offers):
            abort(404)
        label, draft = outcome.offers[asked.offer]
        desk.history.add(draft, label)
        desk.job = None
        return _state(desk, asked.revision)


@routes.post("/api/save")
def save() -> Data:
    with _changing(_Saving) as (desk, asked):
        copies = desk.storage.save(asked.how)
        if asked.how == "copy":
            _workspace().announce(desk.storage.files)
        return _state(desk, asked.revision) | {"copies": [copy.name for copy in copies]}


@routes.post("/api/take-file")
def take_file() -> Data:
    with _changing(_Reading) as (desk, asked):
        if asked.keep is None:
            desk.storage.take_file(asked.role, None)
        else:
            desk.storage.settle(asked.role, asked.keep)
        return _state(desk, asked.revision)


@routes.get("/api/next")
def before_next_month() -> Data:
    """What the planner should be asked first."""
    draft = _desk().draft
    with _workspace().lock:
        existing = [(str(path), path.name) for path in _workspace().next_months()]
    return {"objection": objection(draft.instance, draft.plan), "existing": existing}


@routes.post("/api/next")
def next_month() -> Data:
    with _workspace().lock, _changing(_GoingOn) as (_old, asked), screen_names():
        cautions = _workspace().open_next(Path(asked.existing) if asked.existing else None)
    return _state(_desk(), None) | {"cautions": cautions}


@routes.get(_CHORE)
def chore_form(name: str) -> Data:
    return CHORES[name].form(_workspace())


@routes.post(_CHORE)
def chore(name: str) -> Data:
    """The preview of a chore. With `do` it is carried out, on the revision that the page showed."""
    workspace, form = _workspace(), request.form
    try:
        values = dict(orjson.loads(form.get("values", "{}")))
    except (TypeError, ValueError):
        abort(400)
    with workspace.lock:
        desk = workspace.desk
        with desk.changing(form.get("revision", "")) if desk else nullcontext():
            shown = CHORES[name].answer(workspace, values, request.files, form.get("do") == "true")
    return shown | (_state(workspace.desk, form.get("revision")) if workspace.desk else {})


@routes.post("/api/open")
def open_month() -> Data:
    """Unsaved edits of the month that was on the desk stay in its journal."""
    workspace = _workspace()
    with workspace.lock:
        if "instance" in request.files:
            workspace.open_upload(request.files["instance"], request.files.get("plan") or None)
        elif (asked := _asked(_Opening)).path:
            workspace.open_listed(Path(asked.path))
        elif asked.earlier:
            workspace.open_listed(workspace.home / asked.earlier)
        else:
            workspace.open_sample()
    return _state(_desk(), None)


@routes.post("/api/close")
def close_month() -> Data:
    with _workspace().lock:
        _workspace().close()
    return state()


@routes.get("/api/months")
def months() -> Data:
    """The months that can be opened, each with its state."""
    workspace = _workspace()
    with workspace.lock:  # It looks into journals, which must not be opened meanwhile.
        listed = [month_state(workspace.files_of(p), workspace.desk) for p in workspace.months()]
    last = workspace.last and str(workspace.last)
    return {"folder": str(workspace.home.parent), "last": last, "months": listed}


def _workspace() -> Workspace:
    workspace: Workspace = current_app.config["WORKSPACE"]
    return workspace


def _desk() -> Desk:
    return _workspace().open_desk


def _asked(kind: type[R]) -> R:
    request.max_content_length = _REQUEST_BYTES
    try:
        return validate(kind, request.get_json())
    except InputError as error:
        raise InputError(FormFault.all_of(error)) from None


@contextmanager
def _changing(kind: type[C]) -> Iterator[tuple[Desk, C]]:
    desk, asked = _desk(), _asked(kind)
    with desk.changing(asked.revision):
        yield desk, asked


def _state(desk: Desk, known_revision: str | None) -> Data:
    with desk.lock:
        shown = {"status": views.status(desk)}
        if known_revision != desk.history.revision:
            shown["month"] = views.month_view(desk)
        return shown
