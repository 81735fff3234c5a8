import csv

import openpyxl
import pytest

from cp_tep.checker import Schedule, check
from cp_tep.errors import InputError
from cp_tep.files.documents import read_plan
from cp_tep.model.month import Month
from cp_tep.report import export
from cp_tep.report.coverage import control_shares, traffic_shares
from cp_tep.report.looks import looks_of
from cp_tep.report.review import Review
from tests.builders import date, instance, plan, tour
from tests.report.samples import BROKEN, LEGAL, MONTH, NAMES, ODD


def workbook(tmp_path, month=MONTH, month_plan=LEGAL, **options):
    export(month, month_plan, tmp_path / "plan.xlsx", **options)
    return openpyxl.load_workbook(tmp_path / "plan.xlsx")


def test_the_workbook_has_the_roster_the_accounts_and_the_score(tmp_path):
    book = workbook(tmp_path)
    assert book.sheetnames == ["Roster", "Tours", "Accounts", "Score", "#checksums"]
    rows = list(book["Roster"].values)
    assert rows[2][:3] == ("Inspector", "Group", "Mo\n1")
    assert rows[3][:5] == ("P =1+1", "G", f"06\na\n{ODD}", "13\na", None)
    assert (rows[4][3], rows[4][11]) == ("L", "W\n08:00\n12:00")
    titles, _, second, _ = book["Accounts"].values
    account = dict(zip(titles, second, strict=True))
    assert [account[key] for key in ("Tours", "Credited", "On tours", "Hours")] == [
        1,
        11.5,
        8,
        19.5,
    ]
    assert dict(book["Score"].values)["Objective"] == 1793


def test_the_workbook_holds_no_formula(tmp_path):
    book = workbook(tmp_path, month_plan=BROKEN)
    assert {c.data_type for sheet in book for row in sheet for c in row} == {"s", "n", "d"}
    assert {row[0]: row[1] for row in list(book["Accounts"].values)[1:]} == NAMES


def test_the_wall_marks_broken_rules_and_changes(tmp_path):
    wall = workbook(tmp_path, month_plan=BROKEN, against=LEGAL)["Roster"]
    assert wall["E4"].value == "#06!\na"
    assert wall["E4"].comment.text.startswith("rest: P")
    assert "Not legal (2 found)" in wall["A2"].value


@pytest.mark.parametrize("ending", ["xlsx", "csv", "CSV"])
@pytest.mark.parametrize("month_plan", [LEGAL, BROKEN, plan()], ids=["legal", "broken", "empty"])
def test_the_tours_read_back_with_the_same_verdict(tmp_path, ending, month_plan):
    path = tmp_path / f"plan.{ending}"
    assert export(MONTH, month_plan, path) == check(MONTH, month_plan)
    assert check(MONTH, read_plan(path, MONTH)) == check(MONTH, month_plan)


def test_a_tour_edited_in_the_workbook_is_judged(tmp_path):
    book = workbook(tmp_path)
    book["Tours"]["C2"] = "night"
    book.save(tmp_path / "edited.xlsx")
    verdict = check(MONTH, read_plan(tmp_path / "edited.xlsx", MONTH))
    assert {violation.rule for violation in verdict.violations} == {"rest", "into_absence"}


def test_the_csv_informs_and_holds_no_formula(tmp_path):
    export(MONTH, BROKEN, tmp_path / "tours.csv")
    rows = list(csv.reader((tmp_path / "tours.csv").read_text("utf-8-sig").splitlines()))
    assert rows[-1][:5] == [date(2), "'=H", "night", "c, c", "007"]
    assert rows[-1][5:11] == ["Wed", "22:00", "06:30", NAMES["007"], "400", ""]
    assert rows[-2][10] == "rest"
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row)


@pytest.mark.parametrize("ending", ["html", "xlsx", "csv", "ics"])
def test_any_plan_that_can_be_checked_can_be_exported(tmp_path, ending):
    month = instance(
        days=1,
        sections=[{"id": name, "traffic": [0] * 24, "position": [90, 8]} for name in "abc"],
        groups=[{"id": name, "sections": ["a"]} for name in ("G", "nobody")],
    )
    odd = (
        tour(-40),
        tour(0),
        tour(0, "late", ()),
        tour(0, group="nobody"),
        tour(9, sections=["c"] * 3),
    )
    for tours in ((), odd):
        assert export(month, plan(*tours), tmp_path / f"x.{ending}").legal == (not tours)
        assert (tmp_path / f"x.{ending}").stat().st_size


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("x.pdf", {}, "end the name in .html, .xlsx, .csv or .ics"),
        ("x.csv", {"against": LEGAL}, "cannot compare"),
        ("x.html", {"inspector": "P"}, "end the name in .ics"),
        ("x.ics", {"inspector": "07"}, 'did you mean "007"'),
        ("x.ics", {"inspector": "=1+1"}, 'give the id, "P"'),
        ("x.html", {"against": plan(tour(0, group="X"))}, '"X" does not exist'),
        ("missing/x.html", {}, "create its folder"),
    ],
)
def test_refusals_write_nothing(tmp_path, name, options, message):
    with pytest.raises(InputError, match=message):
        export(MONTH, LEGAL, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


def test_a_stale_plan_shows_no_bound():
    stated = {"objective": 1793, "bound": 1800}
    assert Review(MONTH, LEGAL.model_copy(update=stated)).gap == pytest.approx(7 / 1793)
    assert Review(MONTH, LEGAL.model_copy(update=stated | {"objective": 1})).bound is None


def test_a_groups_broken_rule_marks_only_its_crew():
    review = Review(MONTH, plan(tour(1, sections=("c", "c"))))
    assert (list(review.broken["P"]), list(review.broken["Q"])) == ([1], [])


def test_shares_follow_the_calendar():
    month = instance(days=7, public_holidays=[date(4)])
    controls = control_shares(Schedule(month, plan(tour(3, "night", ("a", "b")))))
    assert controls.by_section == [0.5, 0.5, 0]
    assert controls.by_weekday == [0, 0, 0, 0.25, 0, 0, 0.75]
    assert controls.by_hour[:7] == [1 / 8, 1 / 8, 1 / 16, 1 / 8, 1 / 8, 1 / 8, 1 / 16]
    traffic = traffic_shares(Month(month))
    assert traffic.by_section == [100 / 160, 50 / 160, 10 / 160]
    assert traffic.by_weekday == pytest.approx([days / 7 for days in (1, 1, 1, 1, 0, 1, 2)])


@pytest.mark.parametrize(
    ("starts", "labels"),
    [
        ({"F": "06:00", "S": "13:00"}, ["F", "S"]),
        ({"E": "06:00", "L": "13:00"}, ["06", "13"]),
        ({"late": "13:30", "a": "06:00", "b": "06:00"}, ["06", "06/2", "13:30"]),
    ],
)
def test_labels_tell_the_duty_types_and_leave_apart(starts, labels):
    month = Month(instance(duty_types=[{"id": id, "start": at} for id, at in starts.items()]))
    assert [look.label for look in looks_of(month).values()] == labels
