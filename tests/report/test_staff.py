import re

import openpyxl
import pytest

from cp_tep.checker import check
from cp_tep.errors import InputWarning
from cp_tep.files.documents import read_plan
from cp_tep.report import export
from cp_tep.report.grid import Grid
from cp_tep.report.review import Review
from tests.builders import instance, plan, tour
from tests.report.samples import BROKEN, MONTH, STAFF, STAFF_PLAN


def workbook(tmp_path, language="en"):
    assert export(STAFF, STAFF_PLAN, tmp_path / "plan.xlsx", language=language).legal
    return openpyxl.load_workbook(tmp_path / "plan.xlsx")


def test_the_wall_has_one_row_a_person_wherever_they_drive(tmp_path):
    rows = [row[:5] for row in workbook(tmp_path)["Roster"].values][3:6]
    assert rows == [
        ("mover", "G", "06◐\na", "08\nb\n→H", None),
        ("ill", "G", "L", "L", "L"),
        ("joiner", "H", "\u2013", "08\nb", None),
    ]


def test_the_accounts_have_balance_nights_and_free_weekends(tmp_path):
    titles, *rows = workbook(tmp_path)["Accounts"].values
    wanted = "On tours", "Hours owed", "Balance", "Nights", "Max nights", "Free weekends"
    assert {row[0]: [row[titles.index(title)] for title in wanted] for row in rows} == {
        "mover": [12, 40, -26, 0, 4, 2],
        "ill": [0, 72, -57.75, 0, 4, 2],
        "joiner": [12, None, None, 1, 4, 1],
    }


def test_a_half_day_is_labelled_by_its_times():
    half = {"id": "half", "start": "08:00", "tour": {"controls": 1, "break_minutes": 0}}
    month = instance(duty_types=[half, {"id": "full", "start": "08:00"}])
    labels = {name: look.label for name, look in Grid(Review(month, plan())).looks.items()}
    assert labels == {"full": "08", "half": "08\u201312"}


def test_only_a_private_grid_says_why_somebody_is_absent():
    review = Review(STAFF, STAFF_PLAN)
    sick, unpaid, leave = Grid(review).rows[1].cells[:3]
    assert sick == unpaid == leave
    private = Grid(review, private=True).rows[1].cells[:3]
    assert [cell.kind for cell in private] == ["sick", "unpaid", "leave"]
    assert private[0].details == ["Sick", "6.25 h credited"]


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize(("name", "options"), [("x.html", {}), ("x.ics", {"inspector": "ill"})])
def test_no_export_names_sickness(tmp_path, name, options, language):
    export(STAFF, STAFF_PLAN, tmp_path / name, language=language, **options)
    text = (tmp_path / name).read_text("utf-8").split("</style>")[-1]
    assert not re.search("sick|krank|unpaid|unbezahlt", text, re.IGNORECASE)


@pytest.mark.parametrize("ending", ["xlsx", "csv"])
@pytest.mark.parametrize(("month", "tours"), [(STAFF, STAFF_PLAN), (MONTH, BROKEN)], ids="SB")
@pytest.mark.filterwarnings("error::cp_tep.errors.InputWarning")
def test_a_german_export_reads_back(tmp_path, ending, month, tours):
    export(month, tours, tmp_path / f"x.{ending}", language="de")
    assert check(month, read_plan(tmp_path / f"x.{ending}", month)) == check(month, tours)


@pytest.mark.parametrize(("language", "sheet"), [("en", "Roster"), ("de", "Dienstplan")])
def test_an_edit_to_the_roster_is_noticed(tmp_path, language, sheet):
    book = workbook(tmp_path, language)
    book[sheet]["F4"] = "06"
    book.save(tmp_path / "edited.xlsx")
    with pytest.warns(InputWarning, match=sheet):
        assert len(read_plan(tmp_path / "edited.xlsx", STAFF).tours) == 3


def test_a_german_workbook_has_german_sheets_signs_and_broken_rules(tmp_path):
    verdict = export(MONTH, BROKEN, tmp_path / "x.xlsx", language="de")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert book.sheetnames[:4] == ["Dienstplan", "Touren", "Konten", "Bewertung"]
    assert book["Dienstplan"]["D5"].value == "A"
    assert "Geteiltes Wochenende" in dict(book["Bewertung"].values)
    assert "Mi 03.03.2027" in book["Dienstplan"]["E4"].comment.text
    assert "Mi 03.03.2027" in verdict.violations[0].message


def test_changes_are_marked_against_the_crews_that_were_published():
    published = plan(tour(1, "half", ("b",), "H") | {"inspectors": ["joiner", "ill"]})
    grid = Grid(Review(STAFF, STAFF_PLAN), Review(STAFF, published))
    was = {row.inspector.id: row.cells[1].was for row in grid.rows}
    assert was == {"mover": "free", "ill": "08", "joiner": "08"}
