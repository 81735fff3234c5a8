"""The entries of an instance that restrict its plans, and the instance with other values for them.

Leaving an entry out never makes a legal plan illegal. That is not so for fixed days, contracts and
moves, which credit hours and change crews; they and the rest rules are taken as given.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

from cp_tep.model import (
    Carried,
    DutyType,
    Group,
    Inspector,
    Instance,
    OtherWork,
    OwnRules,
    Pin,
    Rules,
    Section,
    Target,
)
from cp_tep.model.limit import Limit, limits_of
from cp_tep.model.settings import overridden
from cp_tep.validation import Record

QUOTAS = ("min_controls",)
MAY_MISS = (
    ("min_hours", "min_week_hours", "min_balance_hours"),
    QUOTAS,
    ("target_min_hours", "target_max_hours"),
    ("min_share", "max_share"),
)
"""What `relax` may miss. It first misses the first of these least, then the next, and so on."""

REST_RULES = ("min_rest_hours", "max_work_days", "min_days_off")
"""The limits that are taken as given."""

_TABLES: dict[str, type[Record]] = {
    "sections": Section,
    "targets": Target,
    "inspectors": Inspector,
    "rules": Rules,
    "groups": Group,
    "duty_types": DutyType,
    "other_work": OtherWork,
}
_SWITCHES = {
    "inspectors": ("duty_types", "sections", "drives_alone", "never_with"),
    "duty_types": ("weekdays", "on_holidays"),
}
"""Keys that restrict without being a number. Their defaults restrict nothing."""


class _Field(NamedTuple):
    table: str
    name: str
    limit: Limit | None


def _fields() -> dict[str, _Field]:
    """By an entry's key, in the order in which a planner would rather change them."""
    declared = [(table, *item) for table in _TABLES for item in limits_of(_TABLES[table]).items()]
    personal = {**limits_of(Inspector), **limits_of(Rules)}
    shared_out = get_args(Carried.model_fields["rule"].annotation)
    fields = {f"fair_{name}": _Field("carried", name, personal[name]) for name in shared_out}
    for table, name, limit in declared:
        if name not in REST_RULES:
            ambiguous = table == "targets" or name in fields
            fields[f"{table[:-1]}_{name}" if ambiguous else name] = _Field(table, name, limit)
    first = *(key for key in fields if fields[key].table == "carried"), *sum(MAY_MISS[1:], ())
    return {key: fields[key] for key in (*first, *fields)} | {
        key: _Field(t, key, None) for t, keys in _SWITCHES.items() for key in keys
    }


_FIELDS = _fields()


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
        return "groups" if self.pin else _FIELDS[self.key].table

    @property
    def field(self) -> str:
        """The key within the owner."""
        return self.key if self.pin else _FIELDS[self.key].name

    @property
    def limit(self) -> Limit | None:
        """Its declaration, if its value is a number."""
        return None if self.pin else _FIELDS[self.key].limit

    @property
    def is_limit(self) -> bool:
        """Whether its value is a number."""
        return self.limit is not None

    @property
    def is_personal(self) -> bool:
        """Whether the owner is an inspector."""
        return self.table in ("inspectors", "rules", "carried")

    @property
    def is_fair_share(self) -> bool:
        """Whether `next` set it, and not the user."""
        return self.table == "carried"

    @property
    def scale(self) -> Levels:
        """The levels of a limit: minutes, percent or whole numbers."""
        assert self.limit
        return Levels(self.limit.sign, self.limit.step)

    @property
    def unit(self) -> str | None:
        """That of a limit: hours, share or count."""
        return self.limit.unit if self.limit else None

    @property
    def neutral(self) -> Any:
        """The value that restricts nothing."""
        if self.pin or self.is_fair_share:
            return None
        if self.limit:
            return self.limit.neutral
        return _TABLES[self.table].model_fields[self.field].default

    @property
    def may_miss(self) -> bool:
        """Whether `relax` may miss it."""
        return self.is_fair_share or any(self.key in keys for keys in MAY_MISS)


Entries = Mapping[InstanceEntry, Any]
"""Entries with their values; that of a pin is the pin."""


def entries_of(instance: Instance, *, soft_targets: bool = False) -> dict[InstanceEntry, Any]:
    """All that restrict something. A target with a cost does not, but can be asked for."""
    entries: dict[InstanceEntry, Any] = {
        InstanceEntry("pinned", pin.group, pin): pin
        for pin in instance.pinned
        if not (instance.past and instance.start_date <= pin.date <= instance.past.until)
    }
    for key, (table, field, _limit) in _FIELDS.items():
        if table == "carried":
            shares = ((p.id, c) for p in instance.inspectors for c in p.carried if c.rule == field)
            entries |= {InstanceEntry(key, n): c.limit for n, c in shares if c.limit is not None}
            continue
        for owner, row in _rows(instance, table):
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
        if shares := changes["carried", each.id]:
            carried = (
                c.model_copy(update={"limit": shares.get(c.rule, c.limit)}) for c in each.carried
            )
            changes["inspectors", each.id]["carried"] = tuple(carried)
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
    unbound = {
        key: limits_of(Rules)[key].neutral for key in ("min_balance_hours", "max_balance_hours")
    }
    return rules.model_copy(update=unbound if inspector.contract_hours is None else None)
