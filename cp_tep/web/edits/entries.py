"""The edit that every form makes: staff, contracts, rules and all other keys of the instance."""

from __future__ import annotations

from typing import Any, Literal

from cp_tep.errors import InputError, quote
from cp_tep.language import N_, _, ngettext
from cp_tep.web.draft import Draft, data_of
from cp_tep.web.edits.base import Edit, QuestionError, with_data
from cp_tep.web.merging import Collision, merged


class ChangeEntries(Edit):
    """A part of the instance's data, as the form found it and as it left it.

    Only the difference is applied, so what another tab changed while the form was open stays.
    """

    label = N_("Change a form")
    kind: Literal["entries"]
    before: dict[str, Any]
    after: dict[str, Any]

    def applied_to(self, draft: Draft) -> Draft:
        data = data_of(draft.instance)
        for key, entries in self.after.items():
            for name in (_ids(entries) - _ids(self.before.get(key))) & _ids(data.get(key)):
                raise InputError(_("The id {id} is taken. Choose another.", id=quote(name)))
        self._mind_the_past(draft)
        return with_data(draft, merged(self.before, self.after, data, _refuse))

    def _mind_the_past(self, draft: Draft) -> None:
        gone = _ids(self.before.get("inspectors")) - _ids(self.after.get("inspectors"))
        past = [tour for tour in draft.plan.tours if tour.date < draft.first_open_date]
        for name in sorted(gone):
            count = sum(name in (tour.inspectors or ()) for tour in past)
            if count and not self.confirmed:
                raise QuestionError(
                    ngettext(
                        "{id} has driven {n} tour this month, and would be taken off it. "
                        "For somebody who leaves, enter their last day instead.",
                        "{id} has driven {n} tours this month, and would be taken off them. "
                        "For somebody who leaves, enter their last day instead.",
                        count,
                        id=name,
                    ),
                    _("Remove"),
                )


def _refuse(collision: Collision) -> Any:
    raise InputError(_("This was changed elsewhere while the form was open. Open it again."))


def _ids(entries: Any) -> set[str]:
    listed = entries if isinstance(entries, list) else ()
    return {str(entry["id"]) for entry in listed if isinstance(entry, dict) and "id" in entry}
