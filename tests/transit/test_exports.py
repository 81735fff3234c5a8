import datetime as dt

import openpyxl
import pytest

from cp_tep.errors import InputError
from cp_tep.transit import export
from tests.transit.builders import chain, plan, week

NAME = "=<script>1"
WEEK = week(chain(200, 30, 200, start=1200), name=NAME, roster_rules={"weeks": 1})
PLAN = plan({NAME: ["t0", "t1"]}, [[NAME] + [None] * 6])


def test_the_charts_draw_tasks_breaks_and_rows(tmp_path):
    export(WEEK, PLAN, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text()
    assert "<script>" not in page
    assert "The plan is legal." in page
    assert 'style="left: 11.111%; width: 37.037%" title="t0, vehicle t: 20:00 A to 23:20 A"' in page
    assert 'title="break of 30 min"' in page
    assert "=&lt;script&gt;1: 19:50 to 27:20, 07:00 h paid" in page


def test_the_workbook_keeps_text_as_text_and_times_past_midnight(tmp_path):
    export(WEEK, PLAN, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "Duties", "Tasks", "Roster"]
    assert (book["Roster"]["C2"].value, book["Roster"]["C2"].data_type) == (NAME, "s")
    assert book["Duties"]["D2"].value == dt.timedelta(hours=27, minutes=20)
    assert book["Tasks"].max_row == 3


def test_an_illegal_plan_is_exported_with_its_faults(tmp_path):
    export(WEEK, plan({}, []), tmp_path / "plan.html")
    assert "is in 0 duties" in (tmp_path / "plan.html").read_text()
    with pytest.raises(InputError, match=r"use \.html or \.xlsx"):
        export(WEEK, PLAN, tmp_path / "plan.pdf")
