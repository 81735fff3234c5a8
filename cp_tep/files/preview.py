"""What an import would do to a month, for the user to look over before anything is written."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from cp_tep.model import Instance


@dataclass(frozen=True)
class ColumnUse:
    """How a column was understood. Its `meaning` is None if it was passed over."""

    sheet: str
    title: str
    meaning: str | None
    example: str


@dataclass(frozen=True)
class ImportedEntry:
    """One change to one inspector, with a `text` in the current language."""

    action: Literal["added", "changed", "removed"]
    inspector: str
    text: str


@dataclass
class ImportPreview:
    """What an import read, and the month that it would give.

    Attributes
    ----------
    instance
        The month after the import, or None while there are `faults`.
    faults
        What stops the import, each with its place and its remedy.
    columns
        For each column its ``sheet``, ``title``, an ``example`` of its cells, and the ``meaning``
        that it was given, which is None if it was passed over.
    entries
        The changes to the month, each with ``action``, ``inspector`` and ``text``.
    passed_over
        The rows, sheets and dates in titles that were not used.
    warnings
        What was read with a doubt.
    meanings
        What a column can be said to mean, each with its title in the current language.
    unknown_codes, code_meanings
        The words that need a meaning, and what they can be said to mean.
    """

    instance: Instance | None = None
    faults: list[str] = field(default_factory=list)
    columns: list[ColumnUse] = field(default_factory=list)
    entries: list[ImportedEntry] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    meanings: dict[str, str] = field(default_factory=dict)
    unknown_codes: list[str] = field(default_factory=list)
    code_meanings: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """Give everything but the month as JSON data.

        Returns
        -------
        dict
            The attributes by name. Each of the ``meanings`` has a ``key`` and a ``label``.
        """
        return {name: value for name, value in vars(self).items() if name != "instance"} | {
            "columns": list(map(asdict, self.columns)),
            "entries": list(map(asdict, self.entries)),
            "meanings": [{"key": key, "label": label} for key, label in self.meanings.items()],
        }
