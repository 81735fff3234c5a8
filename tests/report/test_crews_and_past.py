import re

import openpyxl
import pytest
from icalendar import Calendar

from cp_tep.files.documents import read_plan
from cp_tep.model import Plan
from cp_tep.report import export
from cp_tep.report.blind_spots import tables
from cp_tep.report.grid import Grid
from cp_tep.report.review import Review
from tests.builders import date, instance, plan, tour
from tests.report.samples import CREWS, CREWS_PLAN, crewed


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    path = tmp_path_factory.mktemp("crews") / "plan.xlsx"
    assert export(CREWS, CREWS_PLAN, path).legal
    return openpyxl.load_workbook(path)


def test_the_wall_has_real_times_guests_titles_and_closures(book):
    rows = list(book["Roster"].values)
    assert "As driven up to Tue 2027-03-02" in rows[1][0]
    assert rows[3][2:4] == ("06\na\n06:00\n23:30", "06\na\n06:00\n11:00\nalone")
    assert rows[3][7] == "22\na\n→H"
    assert (rows[4][8], rows[5][4]) == ("Trai\n09:00\n12:00", "Offi\n08:00\n16:00")
    texts = {text for row in rows for text in row}
    assert {"Training", "Office", "Sun 2027-03-07: no vehicle for H"} < texts


def test_the_accounts_have_real_hours_and_each_persons_company(book):
    titles, *rows = book["Accounts"].values
    wanted = "Tours", "On tours", "On other work", "Credited", "Hours", "With own partner"
    wanted += "With a guest", "As a guest", "Alone", "Days of other work"
    assert {row[0]: [row[titles.index(title)] for title in wanted] for row in rows} == {
        "P": [4, 17 + 4.5 + 16, 0, 0, 39.5, 2, 0, 1, 1, 0],
        "Q": [2, 17 + 8, 0, 3, 28, 2, 0, 0, 0, 0],
        "R": [1, 8, 8, 8, 24, 0, 1, 0, 0, 1],
    }


def test_a_breach_in_the_past_is_a_note(book):
    lines = [row[0] for row in book["Score"].values]
    assert "rests 6 h 30 min" in lines[lines.index("Notes on the past") + 1]
    cell = Grid(Review(CREWS, CREWS_PLAN)).rows[0].cells[1]
    assert (cell.past, cell.broken, cell.details[-1][:5]) == (True, (), "Note:")


def test_the_plan_from_before_the_recording_gives_the_same_export(tmp_path):
    older = CREWS_PLAN.to_dict()
    older["tours"].append(crewed(1, "G", "P", "Q"))
    pages = []
    for each in (CREWS_PLAN, Plan.from_dict(older)):
        assert export(CREWS, each, tmp_path / "x.html", language="de").legal
        pages.append((tmp_path / "x.html").read_text("utf-8"))
    assert pages[0] == pages[1]
    assert all(text in pages[0] for text in ("Als Gast", "Wie gefahren bis", "b gesperrt"))
    assert re.search("60 kontrolliert, 2 beanstandet", pages[0])


def test_the_workbook_reads_back_with_its_crews_and_other_work(tmp_path):
    export(CREWS, CREWS_PLAN, tmp_path / "x.xlsx", language="de")
    assert read_plan(tmp_path / "x.xlsx", CREWS) == CREWS_PLAN


def test_calendars_have_the_past_other_work_closures_and_the_departure(tmp_path):
    def events(**options):
        export(CREWS, CREWS_PLAN, tmp_path / "x.ics", **options)
        found = Calendar.from_ical((tmp_path / "x.ics").read_bytes()).walk("VEVENT")
        return {str(event["summary"]): event for event in found}

    everybody = events()
    assert {"Office: R", "b closed", "no vehicle for H"} < everybody.keys()
    assert everybody["b closed"]["transp"] == "TRANSPARENT"
    assert everybody["G night: a > b"]["description"].splitlines()[1:4] == [
        "Leave Kassel at 22:00; checking begins at 22:20",
        "22:20\u201302:00  a (Secret road)",
        "02:30\u201305:45  b",
    ]
    own = events(inspector="Q")
    assert [*own] == ["early: a", "night: a > b", "Training"]
    assert str(own["early: a"].decoded("dtend")) == "2027-03-01 23:30:00"
    assert [*events(inspector="R")] == ["Absent", "Office", "night: a"]


def test_titles_that_begin_alike_have_signs_of_their_own():
    duty = {"kind": "duty", "start": "08:00", "end": "12:00"}
    fixed = [duty | {"title": "Training A"}, duty | {"title": "Training B"}, duty]
    dated = [entry | {"date": date(day)} for day, entry in enumerate(fixed)]
    month = instance(inspectors=[{"id": "P", "group": "G", "fixed": dated}])
    cells = Grid(Review(month, plan())).rows[0].cells[:3]
    assert [cell.label for cell in cells] == ["Trai", "Tra2", "W"]


def test_an_overlap_marks_both_tours():
    groups = [{"id": name, "sections": ["a"]} for name in "GH"]
    month = instance(groups=groups, inspectors=[{"id": g.lower(), "group": g} for g in "GH"])
    broken = Review(month, plan(tour(0, "night"), tour(1, group="H"))).broken
    assert (list(broken["g"]), list(broken["h"])) == ([0], [1])


def test_a_daily_target_has_one_row():
    month = instance(days=3, targets=[{"daily": True, "min_hours": 4, "cost": 10}])
    [targets] = tables(Review(month, plan(tour(0))).blind_spots)
    assert [row[3:] for row in targets.rows] == [["0\u20138", "8 on 2 of 3 days", "80"]]
