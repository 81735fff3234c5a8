import datetime as dt

import pytest

from cp_tep.errors import InputError
from cp_tep.files.documents import read_plan, write_plan
from tests.builders import instance, plan, tour
from tests.files.samples import faults, save_ods, save_xlsx, tables

EDITED = [
    ["Touren im März"],
    ["Gruppe", "Wochentag", "Datum", "Dienstart", "Abschnitte", "Kontrolleure", "# geprüft"],
    [7, "Fr", "01.03.2027", "early", "a, b", "", "ja"],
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
        'sheet "List", row 2, column D (Sections): is empty; fill it in',
        'sheet "List", row 2, column C (Duty type): "erly" does not exist; did you mean "early"?',
    ]


def test_an_instance_is_no_plan(tmp_path):
    assert 'a sheet named "Tours"' in faults(save_xlsx(tmp_path / "m.xlsx", tables()), read_plan)[0]


def test_json_is_not_written_under_a_spreadsheet_s_name(tmp_path):
    with pytest.raises(InputError, match=r"cannot be written as \.ods"):
        write_plan(plan(), tmp_path / "t.ods")
