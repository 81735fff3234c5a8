"""Chores that read the planner's files: a region from its depots, its staff, and their leave."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import cp_tep
from cp_tep.files.preview import ImportPreview
from cp_tep.language import N_, _, ngettext
from cp_tep.validation import Date, Flag, Number, Text, Whole
from cp_tep.web import draft as drafts
from cp_tep.web.chores.base import TABLE_FILES, Chore, Data, Proposal, asked
from cp_tep.web.edits.base import marked
from cp_tep.web.workspace import Workspace

_ACTIONS = {"added": N_("added"), "changed": N_("changed"), "removed": N_("removed")}


class NewRegion(Chore):
    title = N_("A region from your depots")
    text = N_(
        "The roads within reach of your depots become the sections of a new month, with their "
        "traffic from BASt's counts."
    )
    action = N_("Create the month")

    depots: Path = asked(
        "file",
        N_("List of depots"),
        help=N_("A table with Name, Latitude, Longitude and Vehicles."),
        accept=TABLE_FILES,
    )
    traffic: Path = asked(
        "file",
        N_("Traffic counts"),
        help=N_("BASt's yearly table, such as Jawe2023.csv."),
        accept=".csv",
    )
    month: Date = asked("date", N_("First day"))
    reach: Whole = asked("number", N_("Reach in minutes"), 45)
    holiday_region: Text | None = asked(
        "text", N_("State for the holidays"), None, N_("Such as HE. Empty: that of the depots.")
    )
    federal_roads: Flag = asked("flag", N_("With federal roads"), True)
    deterrence: Flag = asked("flag", N_("Score by the toll secured"), False)

    @classmethod
    def offers(cls, workspace: Workspace) -> dict[str, Data]:
        return {"month": {"value": drafts.coming_month()}}

    def proposal(self, workspace: Workspace) -> Proposal:
        from cp_tep.files.bast.importing import Remark, import_bast

        def in_words(remark: Remark) -> str:
            return "\n".join([remark.text, *remark.items])

        def create() -> str:
            name = f"{region.instance.depots[0].id}-{self.month:%Y-%m}"
            path = workspace.open_new(region.instance.model_copy(update={"name": name}))
            return _("The desk now shows {file}.", file=path)

        region = import_bast(self.traffic, **self.model_dump(exclude={"traffic"}))
        notes, warnings = ([*map(in_words, each)] for each in (region.notes, region.warnings))
        return Proposal(notes, warnings, carry_out=create)


class _Import(Chore):
    """A list about the staff, whose columns the planner can give other meanings."""

    action = N_("Import")

    file: Path = asked("file", N_("File"), accept=TABLE_FILES + ",.ics")
    columns: dict[str, str] = {}  # noqa: RUF012 (pydantic copies it)

    def preview(self, month: cp_tep.Instance, **options: Any) -> ImportPreview:
        raise NotImplementedError

    def proposal(self, workspace: Workspace) -> Proposal:
        draft = workspace.open_desk.draft
        seen = self.preview(draft.instance, **self.model_dump(exclude={"file"}))
        meanings, codes = list(seen.meanings.items()), [(c, c) for c in seen.code_meanings]
        columns = {use.title: use for use in seen.columns}
        questions = [
            {"key": "columns", "name": title, "example": use.example}
            | {"value": use.meaning, "choices": meanings}
            for title, use in columns.items()
        ]
        words = dict.fromkeys(seen.unknown_codes) | getattr(self, "codes", {})
        questions += [
            {"key": "codes", "name": word, "example": "", "value": meaning, "choices": codes}
            for word, meaning in words.items()
        ]
        proposal = Proposal(seen.passed_over, seen.warnings, seen.faults, questions=questions)
        if seen.instance:
            count = ngettext("{n} change", "{n} changes", len(seen.entries))
            proposal.lines = [count, *proposal.lines]
            proposal.titles = _("Inspector"), "", ""
            proposal.rows = [(e.inspector, _(_ACTIONS[e.action]), e.text) for e in seen.entries]
            new = draft.with_instance(seen.instance).without_absent()
            proposal.carry_out = self.changing(workspace.open_desk, marked(draft, new))
        return proposal


class ImportStaff(_Import):
    title = N_("Import staff")
    text = N_("A list with each person's name, depot, contract hours and weekdays.")

    replace: Flag = asked("flag", N_("Remove those who are not in the list"), False)

    def preview(self, month: cp_tep.Instance, **options: Any) -> ImportPreview:
        return cp_tep.import_staff(self.file, month, **options)


class ImportLeave(_Import):
    title = N_("Import leave")
    text = N_("A list, a grid of days or a calendar with leave and other absences.")

    replace: Flag = asked("flag", N_("Replace the leave that the month has"), False)
    skip_unknown: Flag = asked("flag", N_("Pass over people whom the month lacks"), False)
    hours: Number | None = asked(
        "number", N_("Hours credited a day"), None, N_("Empty: what the contract owes.")
    )
    codes: dict[str, str] = {}  # noqa: RUF012

    def preview(self, month: cp_tep.Instance, **options: Any) -> ImportPreview:
        return cp_tep.import_leave(self.file, month, **options)
