import datetime as dt

import openpyxl
import pytest

from cp_tep.errors import InputError
from cp_tep.transit import export
from cp_tep.transit.exports.events import vehicle_names
from tests.transit.builders import chain, plan, task, week

NAME = "=<script>1"
WEEK = week(chain(200, 30, 200, start=1200), name=NAME, roster_rules={"weeks": 1})
PLAN = plan({NAME: ["t0", "t1"]}, [[NAME] + [None] * 6])


def test_the_charts_draw_tasks_breaks_and_rows(tmp_path):
    export(WEEK, PLAN, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert "<script>" not in page
    assert "The plan is legal." in page
    assert 'style="left: 11.111%; width: 37.037%" title="t0, vehicle t: 20:00 A to 23:20 A"' in page
    assert 'title="break of 30 min"' in page
    assert "=&lt;script&gt;1: 19:50 to 27:20, 07:00 h paid" in page


def test_the_workbook_keeps_text_as_text_and_times_past_midnight(tmp_path):
    export(WEEK, PLAN, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Duties", "Tasks", "Roster", "R0"]
    assert (book["Roster"]["C2"].value, book["Roster"]["C2"].data_type) == (NAME, "s")
    assert book["Duties"]["D2"].value == dt.timedelta(hours=27, minutes=20)
    assert book["Tasks"].max_row == 3


def test_an_illegal_plan_is_exported_with_its_faults(tmp_path):
    export(WEEK, plan({}, []), tmp_path / "plan.html")
    assert "is in 0 duties" in (tmp_path / "plan.html").read_text("utf-8")
    with pytest.raises(InputError, match=r"use \.html or \.xlsx"):
        export(WEEK, PLAN, tmp_path / "plan.pdf")


def test_each_driver_gets_a_sheet_with_dates_and_steps(tmp_path):
    tasks = [task("a", 360, 420, "x" * 20), task("b", 425, 480, "x" * 20, "A", "B")]
    tasks = [t | {"line": "7"} for t in [*tasks, task("c", 530, 560, "y" * 20, "A", "B")]]
    rules = {"duty_rules": {"return_to_start": True}, "roster_rules": {"weeks": 1}}
    found = week(tasks, monday="2027-03-01", **rules)
    planned = plan({"d": ["a", "b", "c"]}, [["d"] + [None] * 6])
    steps = [
        "06:00-08:00 drive 7/1 on line 7, A to B",
        "08:00-08:12 travel, B to A",
        "08:17-08:50 break",
        "08:50-09:20 drive 7/2 on line 7, A to B",
        "09:20-09:32 travel, B to A",
    ]
    export(found, planned, tmp_path / "plan.xlsx")
    monday, tuesday = openpyxl.load_workbook(tmp_path / "plan.xlsx")["R0"].iter_rows(
        2, 3, values_only=True
    )
    assert (monday[0].date(), monday[2], monday[6]) == (dt.date(2027, 3, 1), "d", "\n".join(steps))
    assert tuesday[1:3] == ("tue", "off")
    export(found, planned, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert " · ".join(steps) in page
    assert page.count("Sun 2027-03-07") == 2


def test_a_row_whose_id_cannot_name_a_sheet_gets_a_number(tmp_path):
    rows = [PLAN.rows[0].model_copy(update={"id": name}) for name in ("a/b", "tasks", "Jo", "JO")]
    export(WEEK, PLAN.model_copy(update={"rows": tuple(rows)}), tmp_path / "plan.xlsx")
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames[4:] == [
        "(1)",
        "(2)",
        "Jo",
        "(4)",
    ]


def test_short_vehicle_ids_stay():
    assert vehicle_names(week([task("a", 1, 2, "bus 1")]).days[0]) == {"bus 1": "bus 1"}
