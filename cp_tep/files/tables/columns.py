"""What a table and its columns are called, in English and German, and what they hold."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

from cp_tep.files import limits
from cp_tep.files.tables.kinds import Kind
from cp_tep.files.tables.sheet import Cell, fold, in_both_languages, in_german

REMARKS = frozenset(
    {"comment", "comments", "remark", "remarks", "note", "notes", "help"}
    | {"kommentar", "bemerkung", "bemerkungen", "anmerkung", "anmerkungen", "notiz", "notizen"}
    | {"hinweis", "hinweise", "hilfe"}
)
"""The names of columns and sheets that are for people only. So is one that begins with #."""
_UNIT = re.compile(r"[(\[][^()\[\]]*[)\]]$")


@dataclass(frozen=True, eq=False)
class Titled:
    """Titles are part of the file format, so they stand here and not in a message catalogue."""

    key: str
    """As in the JSON file. A dot leads into an object: `tour.controls`."""
    aliases: str
    """The German title, then any others that are understood, with commas between them."""
    _: KW_ONLY
    english: str = ""
    """The English title, unless it is the key spelled as words."""

    @cached_property
    def title(self) -> str:
        return self.english or self.location[-1].replace("_", " ").capitalize()

    @property
    def german(self) -> str:
        return self.aliases.partition(",")[0]

    @property
    def heading(self) -> str:
        """The title in the current language."""
        return self.german if in_german() else self.title

    @cached_property
    def names(self) -> set[str]:
        """All its titles, folded."""
        return set(map(fold, [self.key, self.title, *self.aliases.split(",")]))

    @property
    def location(self) -> tuple[str, ...]:
        return tuple(self.key.split("."))

    def value_in(self, data: Any) -> Any:
        """What some JSON data holds under the key, or None."""
        for step in self.location:
            data = (data or {}).get(step)
        return data


@dataclass(frozen=True, eq=False)
class Column(Titled):
    kind: Kind
    help: str = ""
    required: bool = False

    def cell_of(self, data: Any) -> Cell:
        return "" if (value := self.value_in(data)) is None else self.kind.write(value)


@dataclass(frozen=True, eq=False)
class Table(Titled):
    columns: tuple[Column, ...]
    help: str = ""
    unread: frozenset[str] = frozenset()
    """The folded titles of columns that only inform."""
    closed: bool = True
    """Whether a column of unknown title is a fault."""
    most_rows: int = limits.CELLS

    def passes_over(self, heading: Cell) -> bool:
        if heading == "" or is_remark(heading) or not self.closed:
            return True
        return fold(str(heading)) in self.unread

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {name: column for column in self.columns for name in column.names}

    def column_of(self, heading: Cell) -> Column | None:
        if isinstance(heading, dt.time):
            heading = f"{heading:%H:%M}"
        name = f"{heading:g}" if isinstance(heading, float) else str(heading)
        if name.startswith("#"):
            return None
        without_unit = _UNIT.sub("", name) if name.endswith((")", "]")) else name
        return self.by_name.get(fold(name)) or self.by_name.get(fold(without_unit))

    def row_of(self, entry: dict[str, Any]) -> list[Cell]:
        return [column.cell_of(entry) for column in self.columns]


def is_remark(name: Cell) -> bool:
    return isinstance(name, str) and (name.startswith("#") or fold(name) in REMARKS)


def all_titles(parts: tuple[Titled, ...]) -> list[str]:
    """What to suggest for an unknown title."""
    return in_both_languages((part.title for part in parts), (part.german for part in parts))
