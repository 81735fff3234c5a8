"""Each inspector's totals and their limits, as the columns of the page and of the workbook."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from cp_tep.checker import Finding
from cp_tep.checker.costs import COST_TERMS
from cp_tep.checker.schedule import Roster, Shift
from cp_tep.language import N_, _
from cp_tep.model import Inspector
from cp_tep.report.looks import full_name, scale
from cp_tep.report.tables import Amount, TextTable


@dataclass(frozen=True, slots=True)
class Figure:
    """A total with its limits. Times are in hours, and None means that it does not apply.

    A limit is `fair` if it is a fair share from earlier months, and not what the user set.
    """

    value: float | None
    least: float | None = None
    most: float | None = None
    fair: bool = False


@dataclass(frozen=True)
class Account:
    """`figures` has an entry for each column, and `broken` the names of the rules broken."""

    inspector: Inspector
    group: str
    figures: Mapping[str, Figure]
    broken: frozenset[str]


@dataclass(frozen=True)
class AccountColumn:
    """`key` is the name of the rule that limits it, if one does.

    `least` and `most` are the workbook's titles for the limits. The page draws a `bar` for a column
    that has limits.
    """

    key: str
    title: str
    least: str | None = None
    most: str | None = None
    bar: bool = False


COLUMNS = (
    AccountColumn("tours", N_("Tours")),
    AccountColumn("carried", N_("Carried in")),
    AccountColumn("credited", N_("Credited")),
    AccountColumn("driven", N_("On tours")),
    AccountColumn("other_hours", N_("On other work")),
    AccountColumn("hours", N_("Hours"), N_("Min hours"), N_("Max hours"), bar=True),
    AccountColumn("owed", N_("Hours owed")),
    AccountColumn("balance", N_("Balance"), N_("Min balance"), N_("Max balance"), bar=True),
    AccountColumn("unsocial_hours", N_("Unsocial hours"), most=N_("Max unsocial"), bar=True),
    AccountColumn("nights", N_("Nights"), most=N_("Max nights")),
    AccountColumn("free_weekends", N_("Free weekends"), N_("Min free weekends")),
    AccountColumn("free_sundays", N_("Free Sundays"), N_("Min free Sundays")),
    AccountColumn("forward", N_("Forward rotations")),
    AccountColumn("backward", N_("Backward rotations")),
    AccountColumn("cost", N_("Cost")),
)
CREW_COLUMNS = (
    AccountColumn("with_partner", N_("With own partner")),
    AccountColumn("with_guest", N_("With a guest")),
    AccountColumn("as_guest", N_("As a guest")),
    AccountColumn("alone", N_("Alone")),
    AccountColumn("other_days", N_("Days of other work")),
)
"""They apply where crews are chosen."""

_IF_ANY = "carried", "credited", "other_hours"
_COMPARED = "hours", "unsocial_hours", "cost"


def account_of(roster: Roster, findings: Iterable[Finding]) -> Account:
    """The checker's figures for one inspector, who is concerned by these `findings`."""
    month, who = roster.month, roster.inspector
    rules, fair = roster.rules, roster.contract.fair_shares
    on_tours = sum(shift.paid for shift in roster.tours.values())
    on_other_work = sum(duty.paid for duty in roster.other_work.values())
    owed = balance = Figure(None)
    if roster.balance is not None:
        owed, limits = Figure(roster.owed / 60), (rules.min_balance_hours, rules.max_balance_hours)
        balance = Figure(roster.balance / 60, *limits, "min_balance_hours" in fair)
    most_unsocial, least_weekends = roster.contract.max_unsocial_hours, rules.min_free_weekends
    figures = {
        "tours": Figure(len(roster.tours)),
        "carried": Figure(who.account_hours),
        "credited": Figure((roster.worked - on_tours - on_other_work) / 60),
        "driven": Figure(on_tours / 60),
        "other_hours": Figure(on_other_work / 60 if month.other_work else None),
        "hours": Figure(roster.account / 60, who.min_hours, who.max_hours),
        "owed": owed,
        "balance": balance,
        "unsocial_hours": Figure(
            roster.unsocial / 60, None, most_unsocial, "max_unsocial_hours" in fair
        ),
        "nights": Figure(roster.nights, None, rules.max_nights, "max_nights" in fair),
        "free_weekends": Figure(
            roster.free_weekends, least_weekends or None, None, "min_free_weekends" in fair
        ),
        "free_sundays": Figure(roster.free_sundays, rules.min_free_sundays or None),
        "forward": Figure(sum(later > 0 for later in roster.rotations)),
        "backward": Figure(sum(later < 0 for later in roster.rotations)),
        "cost": Figure(sum(term(roster) for term in COST_TERMS)),
    }
    company = Counter(key for shift in roster.tours.values() for key in _company(roster, shift))
    company["other_days"] = len(roster.other_work)
    figures |= {
        c.key: Figure(company[c.key] if month.instance.crews else None) for c in CREW_COLUMNS
    }
    broken = frozenset(finding.rule for finding in findings)
    return Account(who, month.group_of(who, 0), figures, broken)


def _company(roster: Roster, shift: Shift) -> list[str]:
    """The columns in which a tour counts."""
    month = roster.month
    own = month.group_of(roster.inspector, shift.day)
    others = [
        month.group_of(each, shift.day) for each in shift.crew if each is not roster.inspector
    ]
    applies = {
        "with_partner": own in others,
        "with_guest": shift.tour.group == own and any(group != own for group in others),
        "as_guest": shift.tour.group != own,
        "alone": not others,
    }
    return [key for key, holds in applies.items() if holds]


def crew_table(accounts: Sequence[Account]) -> TextTable:
    columns = [COLUMNS[0], *CREW_COLUMNS]
    counts = [
        [account.figures[column.key].value or 0 for column in columns] for account in accounts
    ]
    rows = [
        [full_name(account.inspector), account.group, *map(Amount, row)]
        for account, row in zip(accounts, counts, strict=True)
    ]
    rows.insert(0, [_("Total"), "", *(Amount(sum(each)) for each in zip(*counts, strict=True))])
    headings = [_("Inspector"), _("Group"), *(_(column.title) for column in columns)]
    hint = _(
        "An own partner is of the same group, and a guest drives in another group's vehicle. "
        "A tour may count twice, as that of a guest who drives alone does."
    )
    return TextTable(_("Crews"), hint, headings, rows, left=2, sums=1)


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
    """The columns that apply to anybody."""
    columns = []
    for column in COLUMNS:
        figures = [account.figures[column.key] for account in accounts]
        values = [figure.value for figure in figures if figure.value is not None]
        if not values or (column.key in _IF_ANY and not any(values)):
            continue
        limits = [limit for f in figures for limit in (f.least, f.most) if limit is not None]
        low = min(0, *values, *limits)
        high = scale([*values, -low / 2, *(figure.least for figure in figures)], limits)
        compared, bar = column.key in _COMPARED, column.bar and bool(limits)
        digits = next((d for d in (0, 1) if all(round(v, d) == round(v, 2) for v in values)), 2)
        layout = digits, bool(limits), compared, bar, low, high
        columns.append(PageColumn(column.key, _(column.title), *layout))
    return columns
