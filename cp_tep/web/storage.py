"""A month's history against its files: opening, saving, and changes that other programs make.

One rule holds for every format. A file is replaced unasked only if the present draft descends from
all that the file holds. Otherwise the desk asks, and keeps a copy.
"""

from __future__ import annotations

from collections.abc import Collection
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import cp_tep
from cp_tep.errors import InputError
from cp_tep.language import N_, _
from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.web.draft import Draft, data_of
from cp_tep.web.forms import validated
from cp_tep.web.history import History
from cp_tep.web.journal import ROLES, Head, Journal, Role, Step, Stored
from cp_tep.web.merging import Collision, Settle, merged
from cp_tep.web.month_files import MonthFiles, noting

Saving = Literal["ask", "replace", "copy"]

_READ = N_("Read the changed file")
_OPENED = N_("Open the month")
_UNREAD = "unread"
"""In place of the fingerprint of a plan's file that could not be read when the month was opened."""


class ConsentNeededError(Exception):
    """Saving would replace these files. Each comes with what it would lose."""

    def __init__(self, losses: dict[Path, str]) -> None:
        super().__init__(losses)
        self.losses = losses


@dataclass(frozen=True)
class Clash:
    """A change from outside that was not taken in, as it stood at the desk's `revision`.

    The file has `faults`, or its `collisions` need an answer, or it is sound alone but has
    `joint_faults` together with the unsaved edits.
    """

    fingerprint: str | None
    revision: str | None = None
    faults: tuple[str, ...] = ()
    collisions: tuple[Collision, ...] = ()
    joint_faults: tuple[str, ...] = ()


class _ClashError(Exception):
    def __init__(self, clash: Clash) -> None:
        self.clash = clash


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
            with noting(self.notes):
                self.history = History(journal, journal.head() or _first_head(files, journal))
            before = self.history.head.files
            self.look_outside()
        except BaseException:
            journal.close(keep=had_journal)
            raise
        now = self.history.head.files
        self.read_at_opening = [role for role in ROLES if now[role].changes > before[role].changes]
        """The files that were changed while no desk had them open."""

    @property
    def unsaved(self) -> list[Role]:
        return [role for role in ROLES if not self.history.is_saved(role) or role in self.clashes]

    @property
    def continued_in(self) -> Path | None:
        """The copy in which the planner went on, as long as it exists."""
        name = self.history.head.continued_in
        return self.files.folder / name if name and (self.files.folder / name).exists() else None

    def look_outside(self) -> None:
        """Take in what other programs have changed, or note why that cannot be done."""
        for role in ROLES:
            fingerprint = None
            try:
                fingerprint = self.files.fingerprint(role)
                if fingerprint == self.history.head.files[role].fingerprint:
                    self.clashes.pop(role, None)
                elif not self._clash_stands(role, fingerprint):
                    self.take_file(role, {})
            except _ClashError as error:
                self.clashes[role] = error.clash
            except InputError as error:
                self.clashes[role] = Clash(fingerprint, faults=error.faults)

    def settle(self, role: Role, kept: Collection[str]) -> None:
        """Take in a file's change. The collisions named in `kept` end with the desk's value."""
        clash = self.clashes.get(role)
        asked = clash.collisions if clash else ()
        try:
            self.take_file(role, {c.name: c.ours if c.name in kept else c.theirs for c in asked})
        except _ClashError as error:
            again = _("The file has changed again. Look at it once more.")
            raise InputError(error.clash.joint_faults or again) from None

    def take_file(self, role: Role, answers: dict[str, Any] | None) -> None:
        """Read a file as a new step: joined with the unsaved edits, or for None in their place.

        `answers` has a value for each collision, by its name.
        """
        history, draft = self.history, self.history.draft
        fingerprint = self.files.fingerprint(role)
        if fingerprint is None:
            raise InputError(_("The file is gone. Saving writes it again."))
        with noting(self.notes):
            theirs = self._read(role)
        joined = theirs if answers is None else self._joined(role, theirs, fingerprint, answers)
        if isinstance(joined, Instance):
            draft = draft.with_instance(joined)
        else:
            # The file's bound is for the instance in the file, which the desk may have left behind.
            bound = theirs.bound if isinstance(theirs, Plan) else None
            keys = {"bound": bound if history.is_saved("instance") else None}
            draft = replace(draft, plan=joined.model_copy(update=keys), shelved=None)
            draft = draft.with_instance(draft.instance)
        old, document = history.head.files[role], history.journal.add(theirs)
        known = max(old.changes, *(step.changes_read(role) for step in history.versions))
        changes = old.changes if document == old.document else old.changes | 1 << known.bit_length()
        stored = Stored(fingerprint=fingerprint, document=document, changes=changes, by="other")
        history.add(draft, _READ, read={role: stored}, whole=answers is None)
        self.clashes.pop(role, None)

    def save(self, how: Saving) -> list[Path]:
        """Write what is unsaved, and return the copies that were kept of replaced files.

        A file that would lose something needs `how` to be "replace". With "copy", the month moves
        to new files and leaves the old ones as they are.
        """
        if how == "copy":
            self._move_to(self.files.sibling(self.files.instance.stem))
            return []
        self.look_outside()
        files, roles = self.files, self.unsaved
        if roles == ["instance"] and files.plan.exists() and not files.is_table("plan"):
            roles.append("plan")  # Its totals follow from the instance.
        existing = [role for role in roles if files.path(role).exists()]
        losses = {role: loss for role in existing if (loss := self._loss(role))}
        if losses and how == "ask":
            raise ConsentNeededError({files.path(role): loss for role, loss in losses.items()})
        copies = []
        for role in roles:
            changed_outside = role in existing and self.history.head.files[role].by == "other"
            with files.set_aside(role) if role in losses or changed_outside else nullcontext() as c:
                files.write(role, self.history.draft, files.language)
            copies += [c] if c else []
            self._note_written(role)
        return copies

    def close(self) -> None:
        """The journal stays only while it knows something that the files do not tell."""
        history = self.history
        own_table = any(history.head.files[r].by == "desk" for r in ROLES if self.files.is_table(r))
        knows = self.unsaved or history.draft.published or self.continued_in or own_table
        history.journal.close(keep=bool(knows))

    def _loss(self, role: Role) -> str | None:
        """What replacing the file would lose, in words."""
        history = self.history
        if role in self.clashes:
            return _("It was changed outside the desk, and that change has not been read.")
        if history.is_behind(role):
            return _("It was changed outside the desk, and you have undone that change here.")
        if role == "plan" and history.draft.misfits(Plan.from_dict(self._base(role))):
            return _("It holds tours that no longer fit the month.")
        if self.files.is_table(role) and history.head.files[role].by != "desk":
            return _("Its formatting, formulas and remarks would be lost.")
        return None

    def _clash_stands(self, role: Role, fingerprint: str | None) -> bool:
        clash = self.clashes.get(role)
        if clash is None or clash.fingerprint != fingerprint:
            return False
        return clash.revision in (None, self.history.revision)

    def _read(self, role: Role) -> Instance | Plan:
        if role == "instance":
            return cp_tep.read_instance(self.files.instance)
        return self.files.read_plan(self.history.draft.month)

    def _base(self, role: Role) -> Any:
        """What the file held when it was last read or written."""
        return self.history.journal.document(self.history.head.files[role].document)

    def _joined(
        self, role: Role, theirs: Instance | Plan, fingerprint: str, answers: dict[str, Any]
    ) -> Instance | Plan:
        if self.history.is_saved(role):
            return theirs
        open_questions: list[Collision] = []

        def settle(collision: Collision) -> Any:
            if collision.name not in answers:
                open_questions.append(collision)
            return answers.get(collision.name, collision.theirs)

        data = self._merged(theirs, settle)
        clash = Clash(fingerprint, self.history.revision)
        if open_questions:
            raise _ClashError(replace(clash, collisions=tuple(open_questions)))
        try:
            return validated(data) if role == "instance" else Plan.from_dict(data)
        except InputError as error:
            raise _ClashError(replace(clash, joint_faults=error.faults)) from error

    def _merged(self, theirs: Instance | Plan, settle: Settle) -> Any:
        draft = self.history.draft
        if isinstance(theirs, Instance):
            return merged(self._base("instance"), data_of(draft.instance), data_of(theirs), settle)
        base = Plan.from_dict(self._base("plan"))
        was, ours, other = map(draft.decisions, (base, draft.whole_plan, theirs))
        data = merged(was, ours, other, settle)
        crews = {(tour.group, tour.date.isoformat()): tour.inspectors for tour in theirs.tours}
        tours = [{"inspectors": crews.get((t["group"], t["date"]))} | t for t in data["tours"]]
        return data | {"tours": tours}

    def _move_to(self, files: MonthFiles) -> None:
        """The old journal is left with the old files' own state, and the name of the copy."""
        history = self.history
        for role in ROLES:
            files.write(role, history.draft, self.files.language)
        old, stored = history.journal, history.head.files
        history.journal, self.files = old.copy(files.journal), files
        for role in ROLES:
            self._note_written(role)
        head = _head_of(old, Instance.from_dict(old.document(stored["instance"].document)), stored)
        old.commit(head.model_copy(update={"continued_in": files.instance.name}))
        old.close(keep=True)

    def _note_written(self, role: Role) -> None:
        head = self.history.head
        stored = Stored(
            fingerprint=self.files.fingerprint(role),
            document=getattr(head.step, role),
            changes=head.step.changes_read(role),
            by="desk",
        )
        self.history.note(files={**head.files, role: stored}, continued_in=None)
        self.clashes.pop(role, None)


def _first_head(files: MonthFiles, journal: Journal) -> Head:
    # Fingerprints come first, so that a change during the reading is noticed afterwards.
    fingerprints = {role: files.fingerprint(role) for role in ROLES}
    instance = cp_tep.read_instance(files.instance)
    try:
        plan = files.read_plan(Month(instance))
    except InputError:
        if files.plan_is_chosen:
            raise
        plan, fingerprints["plan"] = Plan(instance=instance.name, tours=()), _UNREAD
    documents = {"instance": journal.add(instance), "plan": journal.add(plan)}
    stored = {r: Stored(fingerprint=fingerprints[r], document=documents[r]) for r in ROLES}
    head = _head_of(journal, instance, stored)
    journal.commit(head)
    return head


def _head_of(journal: Journal, instance: Instance, files: dict[Role, Stored]) -> Head:
    """One step with what the files hold. The plan may be older than the instance, and is fitted."""
    plan = Plan.from_dict(journal.document(files["plan"].document))
    draft = Draft(Month(instance), plan).with_instance(instance)
    step = Step(
        label=_OPENED,
        instance=files["instance"].document,
        plan=journal.add(draft.plan),
        shelved=draft.shelved and journal.add(draft.shelved),
        instance_changes=files["instance"].changes,
        plan_changes=files["plan"].changes,
    )
    return Head(steps=(step,), position=0, files=files)
