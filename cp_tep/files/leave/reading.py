"""A file of absences, read wholly or not at all."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.column_mapping import IGNORE, cell_text, flag, some_of
from cp_tep.files.endings import ending, is_folder
from cp_tep.files.leave.codes import AFTERNOON, APPROVED, HALF, MEANINGS, Codes, Meaning
from cp_tep.files.leave.columns import LeaveColumns, has_dates
from cp_tep.files.leave.grids import GridReader, has_codes, is_grid
from cp_tep.files.leave.lists import list_records
from cp_tep.files.leave.merging import Absences, ImportedAbsence, merge
from cp_tep.files.leave.records import UNTYPED, AbsenceRecord
from cp_tep.files.leave.spans import AbsenceSpan, UnknownHalfError
from cp_tep.files.people import StaffIndex, UnknownPersonError, Who
from cp_tep.files.preview import ImportPreview
from cp_tep.files.tables.columns import is_remark
from cp_tep.files.tables.sheet import Sheet
from cp_tep.files.tables.spreadsheet import read_sheets
from cp_tep.files.tables.table import Faults
from cp_tep.files.workbook.layout import SETTINGS
from cp_tep.files.workbook.sheets import table_named
from cp_tep.language import _, date_text
from cp_tep.model import Instance
from cp_tep.model.month import Month

_NEAR = dt.timedelta(31)


def import_leave(
    path: StrPath,
    month: Instance,
    *,
    columns: Mapping[str, str] | None = None,
    codes: Mapping[str, str] | None = None,
    hours: float | None = None,
    skip_unknown: bool = False,
    replace: bool = False,
) -> ImportPreview:
    """Read absences into a copy of a month. Nothing is written.

    Parameters
    ----------
    path
        A leave calendar or a list of absences in a CSV file or a workbook, or an .ics file.
    month
        The month to add them to.
    columns
        What columns hold, by their titles or letters: ``{"Ende": "to", "Rest": "ignore"}``.
    codes
        What words mean: ``{"X": "leave", "FB": "duty 8:00-16:00"}``.
    hours
        What a day of leave or sickness credits to those without contract hours.
    skip_unknown
        Leave out people who are not in the month. Otherwise they are a fault.
    replace
        Drop the month's absences that the file no longer has. Otherwise they stay, with a warning.

    Returns
    -------
    ImportPreview
        How the file was understood, and either the new month or the faults that stop the import.

    Raises
    ------
    InputError
        If the file cannot be read at all, or a meaning in `columns` or `codes` does not exist.
    """
    if hours is not None and not 0 <= hours <= 24:
        raise InputError(_("--hours must lie between 0 and 24"))
    reader = _LeaveReader(path, month, columns or {}, Codes(codes), hours, skip_unknown)
    absences, preview = reader.read(), reader.preview
    preview.faults = list(reader.faults)
    if not preview.faults:
        preview.instance = merge(month, absences, replace, preview)
    for found in (preview.columns, preview.passed_over, preview.warnings, preview.unknown_codes):
        found[:] = dict.fromkeys(found)  # type: ignore[arg-type]
    return preview


class _LeaveReader:
    def __init__(
        self,
        path: StrPath,
        month: Instance,
        columns: Mapping[str, str],
        codes: Codes,
        hours: float | None,
        skip_unknown: bool,
    ) -> None:
        self.path, self.instance, self.month = path, month, Month(month)
        self.codes, self.hours, self.skip_unknown = codes, hours, skip_unknown
        self.preview, self.faults = ImportPreview(code_meanings=list(MEANINGS)), Faults(path)
        self.staff, self.absences = StaffIndex(month.inspectors), Absences()
        self.columns = LeaveColumns(columns, self.staff, codes, self.preview, self.faults)
        self._places: defaultdict[str, list[str]] = defaultdict(list)
        """Where each fault of a word or a person occurs, so that it is named once."""
        self._others: dict[str, None] = {}
        self._has_list = False

    def read(self) -> Absences:
        for record in self._records():
            try:
                self._take(record)
            except ValueError as error:
                self._places[str(error)].append(record.place)
        for fault, (first, *others) in self._places.items():
            more = _("{place} and {n} more", place=first, n=len(others))
            self.faults.add(more if others else first, fault)
        self.columns.refuse_unused()
        if self._others:
            text = _("people who are not in the month are left out: {names}")
            self.preview.warnings.append(text.format(names=some_of(self._others)))
        if not self.faults:
            self._compare_dates()
        return self.absences

    def _records(self) -> Iterator[AbsenceRecord]:
        if is_folder(self.path):
            raise InputError(_("is a folder; name the file with the absences"), self.path)
        if ending(self.path) in (".ics", ".ical"):
            from cp_tep.files.leave.events import EventReader

            self._has_list = True
            reader = EventReader(self.instance, self.staff, self.preview, self.faults)
            yield from reader.records(self.path)
            return
        sheets = [sheet for sheet in read_sheets(self.path, self.columns.headings) if sheet.rows]
        if any(table_named(sheet.name) is SETTINGS for sheet in sheets) and len(sheets) > 2:
            # In a month's workbook, only the planner's own sheets are meant.
            sheets = [s for s in sheets if not table_named(s.name) or (is_grid(s) and has_codes(s))]
        is_read = False
        for sheet in sheets:
            if is_grid(sheet):
                is_read = True
                self.absences.kinds.add("leave")
                yield from GridReader(sheet, self.instance, self.columns, self.absences).records()
            elif self.columns.is_list(sheet) or self._could_be_list(sheet):
                is_read = self._has_list = True
                yield from list_records(sheet, self.columns)
            else:
                text = _("{sheet}, which is neither a leave calendar nor a list")
                self.preview.passed_over.append(text.format(sheet=sheet.place()))
        if not is_read:
            fault = _(
                "holds no absences that can be read; a leave calendar has a row of days above a "
                "row for each person, and a list has titles such as Employee, Type, From, To"
            )
            raise InputError(fault, self.path)

    def _could_be_list(self, sheet: Sheet) -> bool:
        """Whether a sheet with unknown titles has dates, and names some of the staff."""
        if not has_dates(sheet) or (sheet.label and is_remark(sheet.name)):
            return False
        texts = {cell_text(cell) for row in sheet.rows for cell in row[1]}
        return not sheet.label or any(self.staff.knows(Who("", text)) for text in texts)

    def _take(self, record: AbsenceRecord) -> None:
        meaning = self.codes.meaning(record.code, record.english, record.legend)
        if meaning == Meaning(IGNORE):
            self.preview.passed_over.append(_("every {code}", code=quote(record.code)))
            return
        refusal = next((w for w in record.statuses if self.codes.status(w) == IGNORE), None)
        if record.awaits_approval and not (meaning and meaning.kind == "sick"):
            refusal = refusal or _("not approved")
        if (inspector := self._inspector(record, is_needed=not refusal)) is None:
            return
        absences = self.absences.by_inspector[inspector]
        self.absences.dates.update(record.dates)
        self.absences.kinds.update([meaning.kind] if meaning else [])
        if refusal:
            words = f"{record.who}, {record.code}, {refusal}"
            self.preview.passed_over.append(f"{record.place}: {words}")
        elif self._has_known_words(record, meaning) and meaning:

            def warn(doubt: str) -> None:
                self.preview.warnings.append(f"{record.place}: {doubt}")

            span = AbsenceSpan(self.month, inspector, record, meaning, self.hours, warn)
            try:
                absences.append(ImportedAbsence(record.place, span.days(self.codes)))
            except UnknownHalfError:
                fault = _(
                    "has half a day, but its times are missing; add them, or say which half such "
                    "days are with {flag} (or morning, whole)"
                )
                self._ask(record, HALF, fault, AFTERNOON)

    def _inspector(self, record: AbsenceRecord, is_needed: bool) -> str | None:
        try:
            return self.staff.id_of(record.who)
        except UnknownPersonError as error:
            if is_needed and not self.skip_unknown:
                fault = _("{fault} (--skip-unknown leaves such people out)", fault=error)
                raise ValueError(fault) from None
        self._others[str(record.who)] = None
        return None

    def _has_known_words(self, record: AbsenceRecord, meaning: Meaning | None) -> bool:
        unknown = [word for word in record.statuses if self.codes.status(word) is None]
        for word in unknown:
            fault = _("{word} is not a known status; say what it means with {flag} (or ignore)")
            self._ask(record, word, fault, APPROVED)
        if record.part and self.codes.part(record.part) is None:
            fault = _("{word} is no known part of a day; say with {flag} (or morning, whole)")
            unknown.append(self._ask(record, record.part, fault, AFTERNOON))
        if meaning is None:
            fault = _(
                "{word} is not a known code; say what it means with {flag} (or sick, unpaid, off, "
                'ignore, "duty 8:00-16:00", "leave morning")'
            )
            if record.code == UNTYPED:
                fault = _("has no type; add a column Type, or say what all are with {flag}")
            self._ask(record, record.code, fault, "leave")
        return not unknown

    def _ask(self, record: AbsenceRecord, word: str, fault: str, example: str) -> str:
        """Stop the import until the user says what a word means."""
        self.preview.unknown_codes.append(word)
        explained = word == record.code and record.legend
        shown = f"{quote(word)} ({quote(record.legend)})" if explained else quote(word)
        text = fault.format(word=shown, flag=flag("code", word, example))
        self._places[text].append(record.place)
        return word

    def _compare_dates(self) -> None:
        """Last year's file is a fault, and one for other days of this year a warning."""
        planned = [self.instance.date_of(day) for day in range(self.instance.days)]
        dates, taken = self.absences.dates, self.absences.by_inspector.values()
        if dates and dates.isdisjoint(planned):
            text = _(
                "is for {first} to {last}, but the month begins on {start}",
                first=date_text(min(dates)),
                last=date_text(max(dates)),
                start=date_text(planned[0]),
            )
            years = range((planned[0] - _NEAR).year, (planned[-1] + _NEAR).year + 1)
            if any(date.year in years for date in dates):
                self.preview.warnings.append(_("the file {fault}", fault=text))
            else:
                self.faults.add(
                    "", _("{fault}; take that year's file, or mend its dates", fault=text)
                )
            return
        if all(absence.days.keys().isdisjoint(planned) for own in taken for absence in own):
            text = _(
                "the file has no absence in this month; cells that are only coloured are empty"
            )
            self.preview.warnings.append(text)
        if self._has_list:
            dates.update(planned)
