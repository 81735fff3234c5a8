"""The drafts of a month in their order, with undo and redo. Each move is on the disk at once."""

from __future__ import annotations

import datetime as dt
import secrets
from collections.abc import Mapping

from cp_tep.language import N_
from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.web.draft import Draft
from cp_tep.web.journal import Head, Journal, Role, Step, Stored

STEPS_KEPT = 200
_DRAFTS_IN_MEMORY = 4
_PLANS = "plan", "published", "shelved"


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

    @property
    def versions(self) -> tuple[Step, ...]:
        """All steps that are kept, with those that Redo no longer reaches."""
        return *self.head.abandoned, *self.head.steps

    def is_saved(self, role: Role) -> bool:
        return bool(getattr(self.head.step, role) == self.head.files[role].document)

    def is_behind(self, role: Role) -> bool:
        """Whether the file holds a change from outside that the present draft has undone."""
        return bool(self.head.files[role].changes & ~self.head.step.changes_read(role))

    def add(
        self,
        draft: Draft,
        label: str,
        *,
        amend: bool = False,
        read: Mapping[Role, Stored] | None = None,
        whole: bool = False,
    ) -> bool:
        """Make `draft` the newest step, or with `amend` put it in the place of the present one.

        `read` has the files that it has taken in: their last change, or else the `whole` of them.
        Returns whether it differs from the present draft.
        """
        step = self._step(draft)
        for role, stored in (read or {}).items():
            taken = stored.changes if whole else stored.changes & ~self.head.files[role].changes
            step = step.model_copy(update={f"{role}_changes": step.changes_read(role) | taken})
        differs = step != self.head.step
        if differs:
            self._append(step, draft, label, amend, read or {})
        else:
            self.note(files={**self.head.files, **(read or {})})
        return differs

    def move(self, steps: int) -> None:
        """Undo for -1 and redo for 1, if there is such a step."""
        position = self.head.position + steps
        if 0 <= position < len(self.head.steps):
            head = self.head.model_copy(update={"position": position})
            draft = self._recent.get(head.step) or self._load(head.step, like=self.head.step)
            self.journal.commit(head)
            self._arrive(head, draft)

    def go_back_to(self, step: Step) -> None:
        """Make one of the `versions` the newest step."""
        draft = self._load(step, like=self.head.step)
        self._append(step, draft, N_("Go back to an earlier version"), False, {})

    def note(self, **keys: object) -> None:
        """Change keys of the `Head` that are no part of a step."""
        head = self.head.model_copy(update=keys)
        self.journal.commit(head)
        self.head = head

    def _append(
        self, step: Step, draft: Draft, label: str, amend: bool, read: Mapping[Role, Stored]
    ) -> None:
        old = self.head
        step = step.model_copy(update={"label": label, "time": dt.datetime.now()})
        steps = (*old.steps[: old.position + (not amend)], step)[-STEPS_KEPT:]
        abandoned = (*old.abandoned, *old.steps[old.position + 1 :])[-STEPS_KEPT:]
        keys = {"steps": steps, "position": len(steps) - 1, "abandoned": abandoned}
        head = old.model_copy(update=keys | {"files": {**old.files, **read}})
        self.journal.commit(head)
        self._arrive(head, draft)

    def _arrive(self, head: Head, draft: Draft) -> None:
        self._recent.pop(self.head.step, None)
        self._recent[self.head.step] = self.draft
        self._recent = dict(list(self._recent.items())[-_DRAFTS_IN_MEMORY:])
        self.head, self.draft, self.revision = head, draft, secrets.token_hex(8)

    def _step(self, draft: Draft) -> Step:
        """The present step with the documents of `draft`. Only new ones are stored."""
        keys: dict[str, object] = {"keep_before": draft.keep_before}
        for key in ("instance", *_PLANS):
            if (document := getattr(draft, key)) is not getattr(self.draft, key):
                keys[key] = document and self.journal.add(document)
        return self.head.step.model_copy(update=keys)

    def _load(self, step: Step, like: Step | None = None) -> Draft:
        read = self.journal.document
        same = like is not None and like.instance == step.instance
        with self.journal.explained():
            month = self.draft.month if same else Month(Instance.from_dict(read(step.instance)))
            plan, published, shelved = (getattr(step, key) for key in _PLANS)
            draft = Draft(
                month,
                Plan.from_dict(read(plan)),
                Plan.from_dict(read(published)) if published else None,
                step.keep_before,
                Plan.from_dict(read(shelved)) if shelved else None,
            )
            if draft.misfits(draft.plan):
                raise ValueError("The plan names what its instance lacks.")
        return draft
