"""The roster for the wall, as sheets of a workbook."""

from __future__ import annotations

from functools import cache
from typing import Any

from cp_tep.files.tables.writing import HEADER_STYLE, fit_to_page
from cp_tep.language import _
from cp_tep.report.grid import Cell, DayColumn, Grid, GridRow
from cp_tep.report.looks import full_name
from cp_tep.report.review import Review, period

_BROKEN = "#B3141F"
_HEADER_ROW = 2
_FIRST_DAY = 2
_WHITE, _BLACK, _GREY = "#FFFFFF", "#000000", "#E9ECF0"
_FILLS = {"leave": "#C9CED6", "off": _GREY, "away": _GREY}
_LINE = "#B4BCC6"
_LABEL_POINTS, _ROUTE_POINTS = 11, 8
_NARROWEST, _WIDEST, _WIDEST_NAME = 4.5, 12, 32
_LEGEND_COLUMNS = 7
_ROWS_ON_ONE_PAGE = 32
_A3 = 8
_TALLEST_ROW, _LONGEST_TEXT = 409, 10_000
"""Within Excel's limits. XlsxWriter passes a taller row on, and drops too long a note or
rich string."""


class Wall:
    def __init__(self, book: Any, review: Review, grid: Grid) -> None:
        self._book = book
        self._review = review
        self._grid = grid
        self._style = cache(lambda **look: book.add_format(look))

    def add_sheets(self) -> list[Any]:
        """One sheet for each block of days."""
        blocks, sheets = self._grid.blocks, []
        for days in blocks:
            month = f" {days[0].date:%Y-%m}" if len(blocks) > 1 else ""
            sheet = self._book.add_worksheet(_("Roster") + month)
            self._lay_out(sheet, days)
            self._write_header(sheet, days)
            for line, row in enumerate(self._grid.rows, _HEADER_ROW + 1):
                self._write_row(sheet, line, row, days)
            self._write_legend(sheet, _HEADER_ROW + len(self._grid.rows) + 2, len(days))
            sheets.append(sheet)
        return sheets

    def _box(self, **look: object) -> Any:
        edges = {"border": 1, "border_color": _LINE}
        text = {"align": "center", "valign": "vcenter", "text_wrap": True}
        return self._style(**edges | text | look)

    def _lay_out(self, sheet: Any, days: list[DayColumn]) -> None:
        instance = self._review.instance
        names = max(len(full_name(each)) for each in instance.inspectors)
        groups, sections = (max(len(e.id) for e in t) for t in (instance.groups, instance.sections))
        labels = max(len(cell.label) for row in self._grid.rows for cell in row.cells)
        width = min(max(_NARROWEST, 0.85 * sections + 1, labels + 2), _WIDEST)
        sheet.set_column(0, 0, min(max(names + 4, 15), _WIDEST_NAME))
        sheet.set_column(1, 1, min(max(groups + 2, 8), _WIDEST))
        sheet.set_column(_FIRST_DAY, _FIRST_DAY + len(days) - 1, width)
        sheet.freeze_panes(_HEADER_ROW + 1, _FIRST_DAY)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        fit_to_page(sheet)
        if len(self._grid.rows) <= _ROWS_ON_ONE_PAGE:
            sheet.fit_to_pages(1, 1)
        sheet.set_paper(_A3)
        sheet.set_margins(0.4, 0.4, 0.4, 0.4)
        sheet.repeat_rows(0, _HEADER_ROW)

    def _write_header(self, sheet: Any, days: list[DayColumn]) -> None:
        sheet.write(0, 0, str(self._review.instance.name), self._style(bold=True, font_size=16))
        dates = period(days[0].date, days[-1].date)
        if days[0].past:
            dates += f". {self._review.recorded}"
        if not self._grid.public and (count := len(self._review.verdict.violations)):
            warning = _("Not legal ({count} found): see the sheet Score.", count=count)
            sheet.write(1, 0, f"{dates}. {warning}", self._style(bold=True, font_color=_BROKEN))
        else:
            sheet.write(1, 0, dates)
        sheet.set_row(0, 24)
        sheet.set_row(_HEADER_ROW, 32)
        titles = self._box(**HEADER_STYLE, align="left")
        sheet.write_row(_HEADER_ROW, 0, (_("Inspector"), _("Group")), titles)
        for column, day in enumerate(days, _FIRST_DAY):
            shade = {"bg_color": "#55606E"} if day.weekend or day.holiday else {}
            title = f"{day.weekday}{'*' * day.holiday}\n{day.date.day}"
            sheet.write(
                _HEADER_ROW, column, title, self._box(**HEADER_STYLE | shade, italic=day.past)
            )

    def _write_row(self, sheet: Any, line: int, row: GridRow, days: list[DayColumn]) -> None:
        cells = [row.cells[day.number] for day in days]
        top = {"top_color": "#1B2430"} if row.opens_group else {}
        alarm = {"font_color": _BROKEN} if row.broken else {}
        name = full_name(row.inspector) + " !" * bool(row.broken)
        sheet.write(line, 0, name, self._box(align="left", bold=True, **top, **alarm))
        sheet.write(line, 1, row.account.group, self._box(align="left", **top))
        lines = max(len(_small_print(cell)) for cell in cells)
        sheet.set_row(line, min(18 + 11 * lines, _TALLEST_ROW))
        for column, (day, cell) in enumerate(zip(days, cells, strict=True), _FIRST_DAY):
            self._write_cell(sheet, line, column, cell, _look_of(cell, day) | top)

    def _write_cell(
        self, sheet: Any, line: int, column: int, cell: Cell, look: dict[str, Any]
    ) -> None:
        label = "#" * (cell.was is not None) + cell.label + "!" * bool(cell.broken)
        if cell.broken:
            look |= {"border": 5, "border_color": _BROKEN, "top_color": _BROKEN}
            note = "\n".join(map(str, cell.broken))[:_LONGEST_TEXT]
            sheet.write_comment(line, column, note, {"width": 320})
        if not _small_print(cell):
            sheet.write(line, column, label, self._box(bold=True, **look))
            return
        ink = look.get("font_color", _BLACK)
        large = self._style(bold=True, font_size=_LABEL_POINTS, font_color=ink)
        small = self._style(font_size=_ROUTE_POINTS, font_color=ink)
        below, box = "\n".join(["", *_small_print(cell)]), self._box(**look, valign="top")
        sheet.write_rich_string(line, column, large, label, small, below[:_LONGEST_TEXT], box)

    def _write_legend(self, sheet: Any, first: int, days: int) -> None:
        grid = self._grid
        entries = [
            (look.label, f"{name}, {grid.hours_of(look)}", look.fill, look.ink)
            for name, look in grid.looks.items()
        ]
        for kind, sign in grid.used_signs:
            entries.append((sign.label, sign.name, _FILLS.get(kind, _WHITE), _BLACK))
        marks = {
            ("\u2192", _("Drives with another group")): grid.any_cell("moved"),
            ("*", _("Public holiday")): any(day.holiday for day in grid.days),
            ("!", _("Breaks a rule")): not (grid.public or self._review.verdict.legal),
            ("#", _("Changed")): bool(grid.changes),
        }
        entries += [(*mark, _WHITE, _BLACK) for mark, used in marks.items() if used]
        for index, (label, text, fill, ink) in enumerate(entries):
            down, along = divmod(index, max(1, days // _LEGEND_COLUMNS))
            line, column = first + down, _FIRST_DAY + _LEGEND_COLUMNS * along
            sheet.write(line, column, label, self._box(bold=True, bg_color=fill, font_color=ink))
            sheet.write(line, column + 1, text, self._style(indent=1))
        if not grid.public:
            sheet.write_column(line + 2, 0, self._review.closures)


def _small_print(cell: Cell) -> list[str]:
    """Only a cell with a label has any, as XlsxWriter drops a rich string with an empty piece."""
    guest = [f"\u2192{cell.group}"] if cell.moved and cell.look else []
    return [*cell.small_print, *guest, *([_("alone")] if cell.alone else [])]


def _look_of(cell: Cell, day: DayColumn) -> dict[str, Any]:
    if cell.look:
        return {"bg_color": cell.look.fill, "font_color": cell.look.ink}
    if cell.kind:
        return {"bg_color": _FILLS.get(cell.kind, _WHITE)}
    return {"bg_color": _GREY} if day.weekend or day.holiday else {}
