import datetime as dt
from contextlib import nullcontext

import openpyxl
import pytest

from cp_tep.errors import InputError, InputWarning
from cp_tep.files.documents import read_plan, write_plan
from cp_tep.files.edits import watch
from cp_tep.files.tables.writing import add_sheet
from cp_tep.files.tour_list import TOURS, row_values
from cp_tep.files.xlsx import new_workbook
from cp_tep.language import speaking
from tests.builders import instance, plan, tour
from tests.files.samples import faults, save_ods, save_xlsx, tables

EDITED = [
    ["Touren im März"],
    ["Gruppe", "Wochentag", "Datum", "Dienstart", "Abschnitte", "Kontrolleure", "# geprüft"],
    [7, "Mo", "01.03.2027", "early", "a, b", "", "ja"],
    [],
    ["007", "", "2.3.27", "late", "b,b", "P", ""],
]


def month():
    return instance(
        groups=[{"id": "007", "sections": ["a", "b"]}], inspectors=[{"id": "P", "group": "007"}]
    )


@pytest.mark.parametrize("name", ["t.xlsx", "t.ods", "t.csv"])
def test_a_list_edited_by_hand_is_a_plan(tmp_path, name):
    path = tmp_path / name
    if name == "t.csv":
        path.write_bytes("\n".join(";".join(map(str, row)) for row in EDITED).encode("cp1252"))
    else:
        (save_xlsx if name == "t.xlsx" else save_ods)(path, {"Roster": [["x"]], "Touren": EDITED})
    second = tour(1, "late", ["b", "b"], "007") | {"inspectors": ["P"]}
    assert read_plan(path, month()).tours == plan(tour(0, "early", ["a", "b"], "007"), second).tours


def test_faults_name_their_cells(tmp_path):
    rows = [["Date", "Group", "Duty type", "Sections"], [dt.date(2027, 3, 1), "007", "erly", ""]]
    assert faults(
        save_xlsx(tmp_path / "t.xlsx", {"List": rows}), lambda p: read_plan(p, month())
    ) == [
        'sheet "List", row 2, column C (Duty type): "erly" does not exist; did you mean "early"?',
        'sheet "List", row 2, column D (Sections): is empty; fill it in',
    ]


def test_an_instance_is_no_plan(tmp_path):
    assert 'a sheet named "Tours"' in faults(save_xlsx(tmp_path / "m.xlsx", tables()), read_plan)[0]


def test_json_is_not_written_under_a_spreadsheet_s_name(tmp_path):
    with pytest.raises(InputError, match=r"cannot be written as \.ods"):
        write_plan(plan(), tmp_path / "t.ods")


@pytest.mark.parametrize("name", ["t.xlsx", "t.csv"])
def test_a_german_list_with_tours_of_different_lengths_reads_back(tmp_path, name):
    tours = plan(tour(0, sections=["a"]), tour(1, sections=["a", "b", "c"]))
    with speaking("de"):
        write_plan(tours, tmp_path / name)
    assert read_plan(tmp_path / name, instance()).tours == tours.tours


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("edit", "place"),
    [
        (lambda sheet: sheet.insert_rows(2), None),
        (lambda sheet: sheet.cell(2, 3, "L"), 'sheet "Roster", row 2'),
        (lambda sheet: sheet.move_range("B2", cols=1), 'sheet "Roster", row 2'),
        (lambda sheet: sheet.delete_rows(2), 'sheet "Roster"'),
    ],
)
def test_an_edit_of_the_roster_is_said_not_to_be_read(tmp_path, edit, place):
    tours = plan(tour(0))
    with new_workbook(path := tmp_path / "t.xlsx") as book:
        roster = book.add_worksheet("Roster")
        roster.write_row(0, 0, ["Inspector", 1, 2.5, ""])
        roster.write(1, 0, "P")
        roster.write_rich_string(1, 1, book.add_format({"bold": True}), "E", "\na")
        add_sheet(book, TOURS, [TOURS.row_of(row_values(tours.tours[0]))])
        watch(book, [roster])
    book = openpyxl.load_workbook(path)
    edit(book["Roster"])
    book.save(path)
    message = f'{place}: the edit there is not read; make it on sheet "Tours"'
    with pytest.warns(InputWarning, match=message) if place else nullcontext():
        assert read_plan(path).tours == tours.tours
