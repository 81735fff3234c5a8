"""What all edits share."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, ClassVar

from cp_tep.validation import Record
from cp_tep.web.draft import Draft, entries_of
from cp_tep.web.forms import validated


class QuestionError(Exception):
    """A change would do more than the planner may expect. It is made once it is `confirmed`."""

    def __init__(self, text: str, answer: str) -> None:
        super().__init__(text, answer)
        self.text, self.answer = text, answer


class Edit(Record):
    """`label` names it beside Undo. It may break rules, but it leaves a valid instance."""

    label: ClassVar[str]
    confirmed: bool = False

    def applied_to(self, draft: Draft) -> Draft:
        raise NotImplementedError

    def result(self, draft: Draft) -> Draft:
        return marked(draft, self.applied_to(draft))


def marked(old: Draft, new: Draft) -> Draft:
    """The first edit that changes a tour or its crew begins the marking of changes."""
    if old.plan.tours and entries_of(new.plan) != entries_of(old.plan):
        return replace(new, published=old.marking_changes().published)
    return new


def with_data(draft: Draft, data: dict[str, Any]) -> Draft:
    """With the instance that `data` describes, or an `InputError` in the words of the forms."""
    return draft.with_instance(validated(data))
