"""What all edits share."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, ClassVar

from cp_tep.model import Instance
from cp_tep.validation import Record, validate
from cp_tep.web.draft import Draft
from cp_tep.web.forms import fault_text


class QuestionError(Exception):
    """A change would do more than the planner may expect. It is made once it is `confirmed`."""


class Edit(Record):
    """`label` names it beside Undo. It may break rules, but it leaves a valid instance."""

    label: ClassVar[str]
    confirmed: bool = False

    def applied_to(self, draft: Draft) -> Draft:
        raise NotImplementedError

    def result(self, draft: Draft) -> Draft:
        """The first edit that changes a tour or its crew begins the marking of changes."""
        new = self.applied_to(draft)
        if draft.plan.tours and new.plan.tours != draft.plan.tours:
            return replace(new, published=draft.marking_changes().published)
        return new


def with_data(draft: Draft, data: dict[str, Any]) -> Draft:
    """With the instance that `data` describes, or an `InputError` in the words of the forms."""
    return draft.with_instance(validate(Instance, data, word=fault_text))
