"""A month's history against its files: opening, saving, and changes that other programs make."""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import cp_tep
from cp_tep.errors import InputError
from cp_tep.language import N_, _
from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.planning.changes import changed_tours
from cp_tep.web.history import History
from cp_tep.web.journal import ROLES, Head, Journal, Role, Step, Stored
from cp_tep.web.merging import ConflictError, merged
from cp_tep.web.month_files import MonthFiles, noting

Saving = Literal["ask", "replace", "copy"]

_READ = N_("Read the changed file")


class ConsentNeededError(Exception):
    """Saving would replace these files, and lose something of them."""

    def __init__(self, paths: list[Path]) -> None:
        super().__init__(paths)
        self.paths = paths


@dataclass(frozen=True)
class Clash:
    """A change from outside that was not taken in. Without `faults`, it collides with an edit."""

    role: Role
    fingerprint: str | None
    faults: tuple[str, ...] = ()


class Storage:
    """Opens a month where its journal left off, or else from its files."""

    def __init__(self, files: MonthFiles) -> None:
        self.files = files
        self.clashes: dict[Role, Clash] = {}
        self.notes: list[str] = []
        """What the readers had to say about the files."""
        had_journal = files.journal.exists()
        journal = Journal(files.journal)
        try:
            head = journal.head()
            with noting(self.notes):
                self.history = History(journal, head or _first_head(files, journal))
        except BaseException:
            journal.close(keep=had_journal)
            raise
        if head is None:
            _start_from_fitted_plan(self.history)
        self.look_outside()

    @property
    def unsaved(self) -> list[Role]:
        return [role for role in ROLES if not self.history.is_saved(role) or role in self.clashes]

    def look_outside(self) -> None:
        """Take in what other programs have changed, or note why that cannot be done."""
        for role in ROLES:
            fingerprint = None
            try:
                fingerprint = self.files.fingerprint(role)
                clash = self.clashes.get(role)
                if fingerprint == self.history.head.files[role].fingerprint:
                    self.clashes.pop(role, None)
                elif clash is None or clash.fingerprint != fingerprint:
                    self.take_file(role, merge=True)
            except ConflictError:
                self.clashes[role] = Clash(role, fingerprint)
            except InputError as error:
                self.clashes[role] = Clash(role, fingerprint, error.faults)

    def take_file(self, role: Role, *, merge: bool) -> None:
        """Read a file as a new step: with the unsaved edits, or else in their place."""
        history, draft = self.history, self.history.draft
        fingerprint = self.files.fingerprint(role)
        if fingerprint is None:
            raise InputError(_("The file is gone. Saving writes it again."))
        theirs: Instance | Plan
        if role == "instance":
            with noting(self.notes):
                theirs = cp_tep.read_instance(self.files.instance)
            draft = draft.with_instance(self._merged(theirs) if merge else theirs)
        elif merge and self._tours_are_edited():
            raise ConflictError
        else:
            with noting(self.notes):
                theirs = self.files.read_plan(draft.month)
            # The file's bound is for the instance in the file, which the desk may have left behind.
            bound = theirs.bound if history.is_saved("instance") else None
            draft = replace(draft, plan=theirs.model_copy(update={"bound": bound}))
            draft = draft.with_instance(draft.instance)
        stored = Stored(fingerprint=fingerprint, document=history.journal.add(theirs))
        history.add(draft, _READ, files={role: stored})
        self.clashes.pop(role, None)

    def save(self, how: Saving) -> list[Path]:
        """Write what is unsaved, and return the copies that were kept of replaced files.

        A workbook, or a file with a change that was not taken in, needs `how` to be "replace".
        With "copy", the month moves to new files and leaves the old ones as they are.
        """
        if how == "copy":
            self._move_to(self.files.sibling(self.files.instance.stem))
            return []
        self.look_outside()
        roles = self.unsaved
        if roles == ["instance"] and self.files.plan.exists() and not self.files.is_table("plan"):
            roles.append("plan")  # Its totals follow from the instance.
        precious = [
            role
            for role in roles
            if self.files.path(role).exists()
            and (self.files.is_table(role) or role in self.clashes)
        ]
        if precious and how == "ask":
            raise ConsentNeededError([self.files.path(role) for role in precious])
        copies = []
        for role in roles:
            with self.files.set_aside(role) if role in precious else nullcontext() as copy:
                self.files.write(role, self.history.draft, self.files.language)
            copies += [copy] if copy else []
            self._note_written(role)
        return copies

    def close(self) -> None:
        """The journal stays only while it holds something that the files do not."""
        marks = self.history.draft.published is not None
        self.history.journal.close(keep=bool(self.unsaved) or marks)

    def _tours_are_edited(self) -> bool:
        """A new crew or a lost bound only follows from the instance, and is no edit."""
        history = self.history
        saved = Plan.from_dict(history.journal.document(history.head.files["plan"].document))
        return changed_tours(saved, history.draft.plan) > 0

    def _merged(self, theirs: Instance) -> Instance:
        history = self.history
        if history.is_saved("instance"):
            return theirs
        base = history.journal.document(history.head.files["instance"].document)
        data = merged(base, history.draft.instance.to_dict(), theirs.to_dict())
        try:
            return Instance.from_dict(data)
        except InputError as error:
            raise ConflictError from error

    def _move_to(self, files: MonthFiles) -> None:
        for role in ROLES:
            files.write(role, self.history.draft, self.files.language)
        old = self.history.journal
        self.history.journal, self.files = old.copy(files.journal), files
        old.close(keep=False)
        for role in ROLES:
            self._note_written(role)

    def _note_written(self, role: Role) -> None:
        document = getattr(self.history.head.step, role)
        stored = Stored(fingerprint=self.files.fingerprint(role), document=document)
        self.history.note_files({role: stored})
        self.clashes.pop(role, None)


def _first_head(files: MonthFiles, journal: Journal) -> Head:
    # Fingerprints come first, so that a change during the reading is noticed afterwards.
    fingerprints = {role: files.fingerprint(role) for role in ROLES}
    instance = cp_tep.read_instance(files.instance)
    plan = files.read_plan(Month(instance))
    step = Step(label=_READ, instance=journal.add(instance), plan=journal.add(plan))
    stored = {r: Stored(fingerprint=fingerprints[r], document=getattr(step, r)) for r in ROLES}
    return Head(steps=(step,), position=0, files=stored)


def _start_from_fitted_plan(history: History) -> None:
    """The plan may be older than the instance, so its first step is the fitted plan."""
    history.add(history.draft.with_instance(history.draft.instance), _READ, amend=True)
