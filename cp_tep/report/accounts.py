"""Each inspector's totals and their limits, as the columns of the page and of the workbook."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from cp_tep.checker import Finding
from cp_tep.checker.costs import COST_TERMS
from cp_tep.checker.schedule import Roster
from cp_tep.language import N_, _
from cp_tep.model import Inspector
from cp_tep.report.looks import scale


@dataclass(frozen=True, slots=True)
class Figure:
    """A total with its limits. Times are in hours, and None means that it does not apply."""

    value: float | None
    least: float | None = None
    most: float | None = None


@dataclass(frozen=True)
class Account:
    """`figures` has an entry for each column, and `broken` the names of the rules broken."""

    inspector: Inspector
    group: str
    figures: Mapping[str, Figure]
    broken: frozenset[str]


@dataclass(frozen=True)
class Column:
    """`key` is the name of the rule that limits it, if one does.

    `least` and `most` are the workbook's titles for the limits. The page leaves out a `detail`,
    and draws a `bar` for a column that has limits.
    """

    key: str
    title: str
    least: str | None = None
    most: str | None = None
    bar: bool = False
    detail: bool = False


COLUMNS = (
    Column("tours", N_("Tours")),
    Column("carried", N_("Carried in"), detail=True),
    Column("credited", N_("Credited"), detail=True),
    Column("driven", N_("On tours"), detail=True),
    Column("hours", N_("Hours"), N_("Min hours"), N_("Max hours"), bar=True),
    Column("owed", N_("Hours owed")),
    Column("balance", N_("Balance"), N_("Min balance"), N_("Max balance"), bar=True),
    Column("unsocial_hours", N_("Unsocial hours"), most=N_("Max unsocial"), bar=True),
    Column("nights", N_("Nights"), most=N_("Max nights")),
    Column("free_weekends", N_("Free weekends"), N_("Min free weekends")),
    Column("free_sundays", N_("Free Sundays"), N_("Min free Sundays")),
    Column("forward", N_("Forward rotations")),
    Column("backward", N_("Backward rotations")),
    Column("cost", N_("Cost")),
)
_COMPARED = "hours", "unsocial_hours", "cost"


def account_of(roster: Roster, findings: Iterable[Finding]) -> Account:
    """The checker's figures for one inspector, who is concerned by these `findings`."""
    month, who = roster.month, roster.inspector
    rules, horizon = month.rules_of(who), range(month.days)
    rotations = [roster.rotation(day) for day in roster.shifts]
    owed = balance = Figure(None)
    if roster.balance is not None:
        owed = Figure(roster.owed / 60)
        balance = Figure(roster.balance / 60, rules.min_balance_hours, rules.max_balance_hours)
    figures = {
        "tours": Figure(len(roster.shifts)),
        "carried": Figure(who.account_hours),
        "credited": Figure(roster.credited(horizon) / 60),
        "driven": Figure(roster.driven(horizon) / 60),
        "hours": Figure(roster.account / 60, who.min_hours, who.max_hours),
        "owed": owed,
        "balance": balance,
        "unsocial_hours": Figure(roster.unsocial / 60, most=who.max_unsocial_hours),
        "nights": Figure(roster.nights, most=rules.max_nights),
        "free_weekends": Figure(roster.free_weekends, rules.min_free_weekends or None),
        "free_sundays": Figure(roster.free_sundays, rules.min_free_sundays or None),
        "forward": Figure(sum(later > 0 for later in rotations)),
        "backward": Figure(sum(later < 0 for later in rotations)),
        "cost": Figure(sum(term(roster) for term in COST_TERMS)),
    }
    broken = frozenset(finding.rule for finding in findings)
    return Account(who, month.group_of(who, 0), figures, broken)


@dataclass(frozen=True)
class PageColumn:
    """A column as the page lays it out. Its bars run from `low` to `high`."""

    key: str
    title: str
    digits: int
    limited: bool
    compared: bool
    bar: bool
    low: float
    high: float


def page_columns(accounts: Sequence[Account]) -> list[PageColumn]:
    """The columns that apply to anybody, without the details."""
    columns = []
    for column in COLUMNS:
        figures = [account.figures[column.key] for account in accounts]
        values = [figure.value for figure in figures if figure.value is not None]
        if column.detail or not values:
            continue
        limits = [limit for f in figures for limit in (f.least, f.most) if limit is not None]
        low = min(0, *values, *limits)
        high = scale([*values, -low / 2, *(figure.least for figure in figures)], limits)
        compared, bar = column.key in _COMPARED, column.bar and bool(limits)
        digits = next((d for d in (0, 1) if all(round(v, d) == round(v, 2) for v in values)), 2)
        layout = digits, bool(limits), compared, bar, low, high
        columns.append(PageColumn(column.key, _(column.title), *layout))
    return columns
