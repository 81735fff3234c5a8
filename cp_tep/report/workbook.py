"""A plan as a workbook: the roster for the wall, the tours, the accounts and the score."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from cp_tep.files.atomic import StrPath
from cp_tep.files.tables.writing import HEADER_STYLE, add_sheet, fit_to_page
from cp_tep.files.xlsx import new_workbook
from cp_tep.report.review import Account, Review
from cp_tep.report.tours import TOUR_TABLE, tour_rows
from cp_tep.report.wall import Wall

_ACCOUNT_TITLES = (
    *("Inspector", "Name", "Group", "Broken rules"),
    *("Tours", "Carried in", "Credited", "On tours", "Hours", "Min hours", "Max hours"),
    *("Unsocial hours", "Max unsocial", "Forward rotations", "Backward rotations", "Cost"),
)
_TEXT_COLUMNS = 4
_WIDEST_COLUMN = 40


def write_workbook(review: Review, other: Review | None, path: StrPath) -> None:
    with new_workbook(path) as book:
        Wall(book, review, other).add_sheets()
        rows = tour_rows(review)
        add_sheet(book, TOUR_TABLE, rows).autofilter(0, 0, len(rows), len(TOUR_TABLE.columns) - 1)
        _add_accounts(book, review.accounts)
        _add_score(book, review, other)


def _add_accounts(book: Any, accounts: Sequence[Account]) -> None:
    sheet, rows = book.add_worksheet("Accounts"), [_account_row(each) for each in accounts]
    for column, cells in enumerate(zip(_ACCOUNT_TITLES, *rows, strict=True)):
        text = column < _TEXT_COLUMNS
        look = {"align": "left" if text else "right", "bottom": 1, "bottom_color": "#D9DEE5"}
        width = max(len(cell or "") for cell in cells) + 2 if text else 10.5
        sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
        sheet.write(0, column, cells[0], book.add_format(HEADER_STYLE | look | {"text_wrap": True}))
        sheet.write_column(1, column, cells[1:], book.add_format(look))
    sheet.set_row(0, 32)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    fit_to_page(sheet)


def _account_row(account: Account) -> list[Any]:
    who = account.inspector
    hours = (
        *(who.account_hours, account.credited, account.driven, account.hours),
        *(who.min_hours, who.max_hours, account.unsocial, who.max_unsocial_hours),
    )
    return [
        *(who.id, who.name, who.group, ", ".join(sorted(account.broken)), account.tours),
        *(None if each is None else round(each, 2) for each in hours),
        *(account.forward, account.backward, account.cost),
    ]


def _add_score(book: Any, review: Review, other: Review | None) -> None:
    sheet, bold = book.add_worksheet("Score"), book.add_format({"bold": True})
    whole, percent = (book.add_format({"num_format": form}) for form in ("#,##0", "0.00%"))
    plans = {"This plan": review} | ({"Other plan": other} if other else {})
    names = [*review.score, "Gap", "Broken rules"]
    sheet.set_column(0, len(plans), 20)
    sheet.write(0, 0, "Score", book.add_format(HEADER_STYLE))
    sheet.write_column(1, 0, names)
    for column, (title, each) in enumerate(plans.items(), 1):
        sheet.write(0, column, title, book.add_format(HEADER_STYLE | {"align": "right"}))
        sheet.write_column(1, column, each.score.values(), whole)
        sheet.write(len(names) - 1, column, each.gap, percent)
        sheet.write(len(names), column, len(each.verdict.violations), whole)
    line = len(names) + 2
    verdict = review.verdict
    for title, findings in (("Broken rules", verdict.violations), ("Warnings", verdict.warnings)):
        if findings:
            sheet.write(line, 0, title, bold)
            sheet.write_column(line + 1, 0, map(str, findings))
            line += len(findings) + 2
    fit_to_page(sheet)
