"""The drafts of a month in their order, with undo and redo. Each move is on the disk at once."""

from __future__ import annotations

import secrets
from collections.abc import Mapping
from dataclasses import replace

from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.web.draft import Draft
from cp_tep.web.journal import Head, Journal, Role, Step, Stored

STEPS_KEPT = 200
_DRAFTS_IN_MEMORY = 4


class History:
    def __init__(self, journal: Journal, head: Head) -> None:
        self.journal = journal
        self.head = head
        self.draft: Draft = self._load(head.step)
        self.revision = secrets.token_hex(8)
        """Names the present draft to the page, which sends it back with each edit."""
        self._recent: dict[Step, Draft] = {}

    @property
    def undo_label(self) -> str | None:
        return self.head.step.label if self.head.position else None

    @property
    def redo_label(self) -> str | None:
        return next((step.label for step in self.head.steps[self.head.position + 1 :]), None)

    def is_saved(self, role: Role) -> bool:
        return bool(getattr(self.head.step, role) == self.head.files[role].document)

    def add(
        self,
        draft: Draft,
        label: str,
        *,
        amend: bool = False,
        files: Mapping[Role, Stored] | None = None,
    ) -> bool:
        """Make `draft` the newest step, or with `amend` put it in the place of the present one.

        `files` are those that it was read from. Returns whether it differs from the present draft.
        """
        head, step = self.head, self._step(draft, label)
        differs = step != head.step.model_copy(update={"label": label})
        if differs:
            steps = (*head.steps[: head.position + (not amend)], step)[-STEPS_KEPT:]
            stored = {**head.files, **(files or {})}
            head = Head(steps=steps, position=len(steps) - 1, files=stored)
            self.journal.commit(head)
            self._arrive(head, draft)
        else:
            self.note_files(files or {})
        return differs

    def move(self, steps: int) -> None:
        """Undo for -1 and redo for 1, if there is such a step."""
        position = self.head.position + steps
        if 0 <= position < len(self.head.steps):
            head = self.head.model_copy(update={"position": position})
            draft = self._recent.get(head.step) or self._load(head.step, like=self.head.step)
            self.journal.commit(head)
            self._arrive(head, draft)

    def note_files(self, files: Mapping[Role, Stored]) -> None:
        head = self.head.model_copy(update={"files": {**self.head.files, **files}})
        self.journal.commit(head)
        self.head = head

    def _arrive(self, head: Head, draft: Draft) -> None:
        self._recent.pop(self.head.step, None)
        self._recent[self.head.step] = replace(self.draft, left_out=0)
        self._recent = dict(list(self._recent.items())[-_DRAFTS_IN_MEMORY:])
        self.head, self.draft, self.revision = head, draft, secrets.token_hex(8)

    def _step(self, draft: Draft, label: str) -> Step:
        """Only the documents that have changed are stored again."""
        old, step, add = self.draft, self.head.step, self.journal.add
        published = step.published
        if draft.published is not old.published:
            published = add(draft.published) if draft.published else None
        return Step(
            label=label,
            instance=step.instance if draft.instance is old.instance else add(draft.instance),
            plan=step.plan if draft.plan is old.plan else add(draft.plan),
            published=published,
            keep_before=draft.keep_before,
        )

    def _load(self, step: Step, like: Step | None = None) -> Draft:
        read = self.journal.document
        same = like is not None and like.instance == step.instance
        return Draft(
            self.draft.month if same else Month(Instance.from_dict(read(step.instance))),
            Plan.from_dict(read(step.plan)),
            Plan.from_dict(read(step.published)) if step.published else None,
            step.keep_before,
        )
