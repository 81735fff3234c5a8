"""What all chores share. static/chores.js draws any of them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, ClassVar

from pydantic import Field
from werkzeug.datastructures import FileStorage, MultiDict

from cp_tep.errors import InputError
from cp_tep.language import _
from cp_tep.validation import Record, validate
from cp_tep.web.desk import Desk
from cp_tep.web.draft import Draft
from cp_tep.web.forms import FormFault
from cp_tep.web.month_files import noting
from cp_tep.web.workspace import Workspace, received

Data = dict[str, Any]
TABLE_FILES = ".xlsx,.xlsm,.ods,.csv,.tsv"
_ROWS_SHOWN = 500


def asked(kind: str, label: str, default: Any = ..., help: str = "", **more: Any) -> Any:
    """A field of a chore's form. The kinds are those of static/fields.js, and "file"."""
    return Field(default, title=label, description=help, json_schema_extra={"kind": kind, **more})


@dataclass
class Proposal:
    """What a chore would do. `carry_out` does it, and returns what to tell the planner."""

    lines: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    titles: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    questions: list[Data] = field(default_factory=list)
    """Each asks for the entry `name` of the mapping `key`, among its `choices`."""
    carry_out: Callable[[], str] | None = None


class Chore(Record):
    """Its fields are the answers of its form. A `Path` among them is an upload."""

    title: ClassVar[str]
    text: ClassVar[str]
    action: ClassVar[str]

    @classmethod
    def offers(cls, workspace: Workspace) -> dict[str, Data]:
        """For some fields, the first `value` and the `choices`, where these depend on the desk."""
        return {}

    def proposal(self, workspace: Workspace) -> Proposal:
        raise NotImplementedError

    @classmethod
    def form(cls, workspace: Workspace) -> Data:
        offers = cls.offers(workspace)
        fields = [each | offers.get(each["key"], {}) for each in cls._fields()]
        return {
            "title": _(cls.title),
            "text": _(cls.text),
            "action": _(cls.action),
            "fields": fields,
        }

    @classmethod
    def answer(
        cls, workspace: Workspace, values: Data, uploads: MultiDict[str, FileStorage], do: bool
    ) -> Data:
        """The proposal for a filled form. With `do` it is carried out, if nothing stops it."""
        with TemporaryDirectory() as scratch:
            files = {each["key"] for each in cls._fields() if each["kind"] == "file"}
            values = {key: value for key, value in values.items() if key not in files}
            values |= {
                key: received(uploads[key], Path(scratch, key)) for key in files & {*uploads}
            }
            notes: list[str] = []
            chore = cls._validated(values)
            try:
                with noting(notes):
                    proposal = chore.proposal(workspace)
            except InputError as error:
                source = f"{error.source}: " if error.source else ""
                proposal = Proposal(faults=[source + fault for fault in error.faults])
            ready = proposal.carry_out if not proposal.faults else None
            with noting([]):
                done = ready() if do and ready else None

        def plain(texts: Iterable[str]) -> list[str]:
            return [cls._in_screen_words(text, scratch) for text in texts]

        return {
            "lines": plain(proposal.lines),
            "warnings": plain([*notes, *proposal.warnings]),
            "faults": plain(proposal.faults),
            "titles": proposal.titles,
            "rows": [[*map(str, row)] for row in proposal.rows[:_ROWS_SHOWN]],
            "more_rows": len(proposal.rows[_ROWS_SHOWN:]),
            "questions": proposal.questions,
            "ready": ready is not None,
            "done": done,
        }

    def changing(self, desk: Desk, draft: Draft) -> Callable[[], str]:
        """A `carry_out` that makes `draft` a step of the desk."""

        def carry_out() -> str:
            desk.history.add(draft, self.title)
            return _("Applied.")

        return carry_out

    @classmethod
    def _fields(cls) -> list[Data]:
        return [
            {"key": key, "label": _(str(info.title)), "help": _(str(info.description))}
            | {
                "required": info.is_required(),
                "default": None if info.is_required() else info.default,
            }
            | info.json_schema_extra
            for key, info in cls.model_fields.items()
            if isinstance(info.json_schema_extra, dict)
        ]

    @classmethod
    def _validated(cls, values: Data) -> Chore:
        try:
            return validate(cls, values)
        except InputError as error:
            raise InputError(FormFault.all_of(error)) from None

    @classmethod
    def _in_screen_words(cls, text: str, scratch: str) -> str:
        """The library names an upload by its whole path, and a field by its command's flag."""
        text = re.sub(rf"{re.escape(scratch + os.sep)}\w+{re.escape(os.sep)}", "", text)
        text = re.sub(r'--(column|code) ("[^"]*"|\S+)', _("the table below"), text)
        for each in cls._fields():
            flag = "--" + each["key"].replace("_", "-")
            text = re.sub(rf"{flag}\b(?!-)", f'"{each["label"]}"', text)
        return text
