"""The edit that every form makes: staff, contracts, rules and all other keys of the instance."""

from __future__ import annotations

from typing import Any, Literal

from cp_tep.errors import InputError, quote
from cp_tep.language import N_, _
from cp_tep.web.draft import Draft, data_of
from cp_tep.web.edits.base import Edit, with_data
from cp_tep.web.merging import ConflictError, merged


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
        try:
            return with_data(draft, merged(self.before, self.after, data))
        except ConflictError:
            fault = _("This was changed elsewhere while the form was open. Open it again.")
            raise InputError(fault) from None


def _ids(entries: Any) -> set[str]:
    listed = entries if isinstance(entries, list) else ()
    return {str(entry["id"]) for entry in listed if isinstance(entry, dict) and "id" in entry}
