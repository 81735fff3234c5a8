"""The entries of an instance that restrict its plans, and the instance with other values for them.

Every key `min_...` or `max_...` of the model is such an entry, so a new limit needs no line here.
Leaving an entry out never makes a legal plan illegal. That is not so for fixed days, contracts and
moves, which credit hours and change crews; they and the rest rules are taken as given.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from cp_tep import limits
from cp_tep.model import DutyType, Group, Inspector, Instance, OwnRules, Pin, Rules, Section, Target
from cp_tep.model.settings import overridden
from cp_tep.validation import Record

MINIMUM, MAXIMUM = 1, -1

QUOTAS = ("min_controls",)
MAY_MISS = (
    ("min_hours", "min_week_hours", "min_balance_hours"),
    QUOTAS,
    ("target_min_hours", "target_max_hours"),
    ("min_share", "max_share"),
)
"""What `relax` may miss. It first misses the first of these least, then the next, and so on."""

_TABLES: dict[str, type[Record]] = {
    "sections": Section,
    "targets": Target,
    "inspectors": Inspector,
    "rules": OwnRules,
    "duty_types": DutyType,
    "groups": Group,
}
_REST_RULES = ("min_rest_hours", "max_work_days", "min_days_off")
_OTHER_KEYS = {
    "rest_after_nights_hours": "rules",
    "duty_types": "inspectors",
    "sections": "inspectors",
    "weekdays": "duty_types",
    "on_holidays": "duty_types",
}
_TARGET = "target_"
_TABLE_OF = {
    _TARGET * (table == "targets") + key: table
    for table, record in _TABLES.items()
    for key in record.model_fields
    if key.startswith(("min_", "max_")) and key not in _REST_RULES
} | _OTHER_KEYS
_KEYS = sorted(_TABLE_OF, key=lambda key: (key not in sum(MAY_MISS[1:], ()), key in _OTHER_KEYS))
"""In the order in which a planner would rather change them: the region's demands come first."""


@dataclass(frozen=True)
class Levels:
    """The values of a limit as whole levels; a higher level is stricter."""

    sign: int
    step: float

    def level(self, value: float) -> int:
        """The loosest level that is at least as strict as `value`."""
        return math.ceil(self.sign * value / self.step - (0.5 if self.step == 1 / 60 else 1e-6))

    def value(self, level: int) -> float:
        """The level as it is written in an instance."""
        value = round(self.sign * level * self.step, 2)
        return int(value) if value == int(value) else value

    def eased(self, value: float, amount: float) -> float:
        """`value`, made looser by `amount`."""
        return self.value(self.level(value) - round(amount / self.step))


@dataclass(frozen=True)
class InstanceEntry:
    """A pin, or a `key` of the inspector, group, section or duty type with the id `owner`.

    A key of `rules` belongs to each inspector. A target's `owner` is its index, counted from 0.
    """

    key: str
    owner: str
    pin: Pin | None = None

    @property
    def table(self) -> str:
        """The list of the instance that holds the owner, or `rules`."""
        return "groups" if self.pin else _TABLE_OF[self.key]

    @property
    def field(self) -> str:
        """The key within the owner."""
        return self.key.removeprefix(_TARGET)

    @property
    def is_limit(self) -> bool:
        """Whether its value is a number."""
        return self.field.startswith(("min_", "max_")) or self.key.endswith("_hours")

    @property
    def is_personal(self) -> bool:
        """Whether the owner is an inspector."""
        return self.table in ("inspectors", "rules")

    @property
    def scale(self) -> Levels:
        """The levels of a limit: minutes, percent or whole numbers."""
        sign = MAXIMUM if self.field.startswith("max_") else MINIMUM
        return Levels(sign, {"hours": 1 / 60, "share": 0.01}.get(self.key.rpartition("_")[2], 1))

    @property
    def neutral(self) -> Any:
        """The value that restricts nothing."""
        if self.table != "rules":
            return None if self.pin else _TABLES[self.table].model_fields[self.field].default
        default = Rules.model_fields[self.key].default
        return default and math.copysign(limits.HOURS, default)

    @property
    def may_miss(self) -> bool:
        """Whether `relax` may miss it."""
        return any(self.key in keys for keys in MAY_MISS)


Entries = Mapping[InstanceEntry, Any]
"""Entries with their values; that of a pin is the pin."""


def entries_of(instance: Instance, *, soft_targets: bool = False) -> dict[InstanceEntry, Any]:
    """All that restrict something. A target with a cost does not, but can be asked for."""
    entries: dict[InstanceEntry, Any] = {
        InstanceEntry("pinned", pin.group, pin): pin for pin in instance.pinned
    }
    for key in _KEYS:
        for owner, row in _rows(instance, _TABLE_OF[key]):
            entry = InstanceEntry(key, owner)
            is_soft = isinstance(row, Target) and row.cost is not None
            if getattr(row, entry.field) != entry.neutral and (soft_targets or not is_soft):
                entries[entry] = getattr(row, entry.field)
    return entries


def without(
    entries: Entries, unwanted: Callable[[InstanceEntry], bool]
) -> dict[InstanceEntry, Any]:
    """The other entries."""
    return {entry: value for entry, value in entries.items() if not unwanted(entry)}


def with_only(instance: Instance, entries: Entries) -> Instance:
    """`instance` with these values, and with every other entry left out."""
    values = {entry: entry.neutral for entry in entries_of(instance)} | {**entries}
    # A personal rule of None falls back on the general one, so that has to go too.
    lifted = {
        entry.key: None for entry in values if entry.table == "rules" and entry.neutral is None
    }
    general = instance.model_copy(update={"rules": instance.rules.model_copy(update=lifted)})
    return amended(general, values)


def amended(instance: Instance, entries: Entries) -> Instance:
    """`instance` with these values. None for a pin removes it."""
    changes = defaultdict[tuple[str, str], dict[str, Any]](dict)
    for entry, value in without(entries, lambda entry: bool(entry.pin)).items():
        changes[entry.table, entry.owner][entry.field] = value
    for each in instance.inspectors:
        if own := changes["rules", each.id]:
            rules = (each.rules or OwnRules()).model_copy(update=own)
            changes["inspectors", each.id]["rules"] = rules
    tables: dict[str, Any] = {
        table: tuple(row.model_copy(update=changes[table, n]) for n, row in _rows(instance, table))
        for table in _TABLES
        if table != "rules" and getattr(instance, table)
    }
    if pins := instance.pinned:
        tables["pinned"] = tuple(
            p for p in pins if entries.get(InstanceEntry("pinned", p.group, p), p)
        )
    return instance.model_copy(update=tables)


def _rows(instance: Instance, table: str) -> Iterator[tuple[str, Record]]:
    if table == "rules":
        return ((each.id, _rules_of(instance, each)) for each in instance.inspectors)
    return ((getattr(row, "id", str(n)), row) for n, row in enumerate(getattr(instance, table)))


def _rules_of(instance: Instance, inspector: Inspector) -> Rules:
    """The limits of the balance bind only those with a contract."""
    rules = overridden(instance.rules, inspector.rules)
    unbound = {"min_balance_hours": -limits.HOURS, "max_balance_hours": limits.HOURS}
    return rules.model_copy(update=unbound if inspector.contract_hours is None else None)
