"""A plan as a workbook: the roster for the wall, the tours, the accounts and the score."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from cp_tep.files.atomic import StrPath
from cp_tep.files.edits import watch
from cp_tep.files.tables.writing import HEADER_STYLE, add_sheet, fit_to_page
from cp_tep.files.xlsx import new_workbook
from cp_tep.language import _
from cp_tep.report.accounts import COLUMNS, CREW_COLUMNS, Account
from cp_tep.report.grid import Grid
from cp_tep.report.review import Review
from cp_tep.report.tours import tour_table
from cp_tep.report.wall import Wall

_WIDEST_COLUMN = 40


def write_workbook(review: Review, other: Review | None, path: StrPath) -> None:
    with new_workbook(path) as book:
        rosters = Wall(book, review, Grid(review, other)).add_sheets()
        table, rows = tour_table(review)
        add_sheet(book, table, rows).autofilter(0, 0, len(rows), len(table.columns) - 1)
        _add_accounts(book, review.accounts)
        _add_score(book, review, other)
        watch(book, rosters)


def _add_accounts(book: Any, accounts: Sequence[Account]) -> None:
    sheet = book.add_worksheet(_("Accounts"))
    texts: dict[str, list[Any]] = {
        _("Inspector"): [account.inspector.id for account in accounts],
        _("Name"): [account.inspector.name or "" for account in accounts],
        _("Group"): [account.group for account in accounts],
        _("Broken rules"): [", ".join(sorted(account.broken)) for account in accounts],
    }
    shares = [", ".join(_(c.title) for c in COLUMNS if a.figures[c.key].fair) for a in accounts]
    if any(shares):
        texts[_("Limit is a fair share")] = shares
    for column, (title, cells) in enumerate([*texts.items(), *_figure_columns(accounts)]):
        text = column < len(texts)
        look = {"align": "left" if text else "right", "bottom": 1, "bottom_color": "#D9DEE5"}
        width = max(map(len, [title, *cells] if text else [*title.split(), "-1234.56"])) + 2
        sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
        sheet.write(0, column, title, book.add_format(HEADER_STYLE | look | {"text_wrap": True}))
        sheet.write_column(1, column, cells, book.add_format(look))
    sheet.set_row(0, 46)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    fit_to_page(sheet)


def _figure_columns(accounts: Sequence[Account]) -> Iterator[tuple[str, list[Any]]]:
    """Each figure and each limit that applies to anybody, under its title."""
    for column in (*COLUMNS, *CREW_COLUMNS):
        for title, key in ((column.title, "value"), (column.least, "least"), (column.most, "most")):
            values = [getattr(account.figures[column.key], key) for account in accounts]
            if title and any(value is not None for value in values):
                yield _(title), [value and round(value, 2) for value in values]


def _add_score(book: Any, review: Review, other: Review | None) -> None:
    sheet, bold = book.add_worksheet(_("Score")), book.add_format({"bold": True})
    whole, percent = (book.add_format({"num_format": form}) for form in ("#,##0", "0.00%"))
    plans = {_("This plan"): review} | ({_("Other plan"): other} if other else {})
    names = [*review.score, _("Gap"), _("Broken rules")]
    sheet.set_column(0, len(plans), 26)
    sheet.write(0, 0, _("Score"), book.add_format(HEADER_STYLE))
    sheet.write_column(1, 0, names)
    for column, (title, each) in enumerate(plans.items(), 1):
        sheet.write(0, column, title, book.add_format(HEADER_STYLE | {"align": "right"}))
        sheet.write_column(1, column, each.score.values(), whole)
        sheet.write(len(names) - 1, column, each.gap, percent)
        sheet.write(len(names), column, len(each.verdict.violations), whole)
    line = len(names) + 2
    lists: dict[str, Sequence[object]] = {
        _("Toll secured"): [review.caveat] if review.caveat else [],
        **review.findings,
    }
    for title, entries in lists.items():
        if entries:
            sheet.write(line, 0, title, bold)
            sheet.write_column(line + 1, 0, map(str, entries))
            line += len(entries) + 2
    fit_to_page(sheet)
