import csv
import datetime as dt
import html
import re

import openpyxl
import pytest

from cp_tep.errors import InputError, InputWarning
from cp_tep.model import Instance, Plan
from cp_tep.report import export
from cp_tep.report.publication import MEMORY, published_plan
from cp_tep.report.publishing import publish
from cp_tep.report.review import Review
from cp_tep.report.staff_tables import council_table
from tests.builders import START, date, instance, plan, tour
from tests.report.samples import BROKEN, CREWS, CREWS_PLAN, LEGAL, MONTH, NAMES, crewed
from tests.report.test_calendars import apply


def on(day):
    return START + dt.timedelta(day)


def words(path):
    body = path.read_text("utf-8").split("</style>")[-1]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


@pytest.fixture(scope="module", params=["en", "de"])
def published(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    done = publish(CREWS, CREWS_PLAN, folder, today=on(1), language=request.param)
    assert (done.edition, done.to_tell, done.changes) == (1, ("P", "Q", "R"), ())
    return {path.relative_to(folder).as_posix(): path for path in done.files}


def test_only_tour_sheets_have_routes_and_nothing_speaks_of_sickness(published):
    texts = {
        n: p.read_text("utf-8").split("</style>")[-1]
        for n, p in published.items()
        if p.suffix != ".xlsx"
    }
    with_routes = {
        name
        for name, text in texts.items()
        if re.search(r"Secret|a (>|&gt;|,) ?b|a, b|data-route=\"a", text)
    }
    assert with_routes in (
        {"vehicles/G.html", "vehicles/H.html", "tours.csv"},
        {"Fahrzeuge/G.html", "Fahrzeuge/H.html", "Touren.csv"},
    )
    assert not re.search("sick|krank", "".join(texts.values()), re.I)
    [wall] = (path for path in published.values() if path.name in ("wall.xlsx", "Aushang.xlsx"))
    assert list(openpyxl.load_workbook(wall).active.values)[3][5] == "22"


@pytest.mark.parametrize("published", ["en"], indirect=True)
def test_the_pages_of_an_inspector_and_of_a_vehicle(published):
    own = words(published["inspectors/Q.html"])
    assert "Thu 2027-03-04 night 22:00\u201306:30 (+1) G, Kassel Petra 8.00" in own
    assert "Sun 2027-03-07 Training 09:00\u201312:00 3.00" in own
    assert "Wed 2027-03-03 Office 08:00" in words(published["inspectors/R.html"])
    assert "SUMMARY:night\\, G with Petra" in published["inspectors/Q.ics"].read_text("utf-8")
    sheets = words(published["vehicles/G.html"])
    assert "Leave Kassel at 22:00; checking begins at 22:20" in sheets
    assert "02:30\u201305:45 b Real start" in sheets
    assert "Mon 2027-03-01 ·" not in sheets


def test_payroll_has_the_real_hours_by_kind(published):
    [path] = (
        path
        for path in published.values()
        if path.suffix == ".xlsx" and path.stem in ("payroll", "Lohnabrechnung")
    )
    rows = list(openpyxl.load_workbook(path).active.values)[1:4]
    # Carried in, worked, credited, owed, carried out; night, Saturday, Sunday, holiday.
    assert rows == [
        ("P", "Petra", 2, 37.5, 0, 32, 7.5, 0.5 + 6.5 + 6.5, 2, 6, 6),
        ("Q", None, 0, 28, 0, None, None, 0.5 + 6.5, 0, 3, 6),
        ("R", None, 0, 16, 8, 32, -8, 6.5, 2, 6, 0),
    ]
    assert re.search(r"37[.,]5\b", path.with_suffix(".csv").read_text("utf-8"))


def test_the_works_council_sees_each_burden_with_its_spread():
    table = council_table(Review(CREWS, CREWS_PLAN), {"Q": 1})
    columns = {title: cells for title, *cells in zip(table.headings, *table.rows, strict=True)}
    assert columns["Inspector"][:4] == ["Mean", "Least", "Most", "Spread"]
    assert columns["Nights"] == ["1.3", "1", "2", "1", "2", "1", "1"]
    wanted = "Weekends worked", "Short rests", "Shortest rest, hours", "Wishes", "Wishes granted"
    assert [columns[title][4] for title in wanted] == ["1", "1", "6.5", "2", "1"]
    assert (columns["Most days in a row"][4:], columns["Changes at short notice"][5]) == (
        ["2", "1", "1"],
        "1",
    )


def test_publishing_again_lists_changes_with_their_notice_and_cancels(tmp_path):
    calendar, own = {}, tmp_path / "inspectors" / "007.ics"
    for day, today, notice in ((7, -9, 5), (8, 3, None), (9, 4, None)):
        tours = plan(tour(0), tour(day, sections=("c", "c"), group="=H"))
        done = publish(MONTH, tours, tmp_path, today=on(today), notice_days=notice)
        assert apply(calendar, own) == [f"{date(day)}T05"]
        own.unlink()
    assert (done.edition, done.to_tell, done.vehicles) == (3, ("007",), ("=H",))
    assert [(c.date, c.after, c.days, c.short) for c in done.changes] == [
        (on(8), "no duty", 4, True),
        (on(9), "early 06:00\u201314:30, =H", 5, False),
    ]
    assert "Changed in this edition: Tue 2027-03-09, Wed" in words(own.with_suffix(".html"))
    assert "CANCELLED" not in own.with_stem("P").read_text("utf-8")
    page = words(tmp_path / "changes.html")
    assert page.count(f"Must be told: 007 {NAMES['007']}") == 2
    again = publish(MONTH, tours, tmp_path, today=on(5))
    assert (again.edition, again.changes, words(tmp_path / "changes.html")) == (3, (), page)
    assert [each.inspectors for each in published_plan(tmp_path).tours] == [("P", "Q"), ("007",)]


def test_changes_of_the_month_count_but_a_route_concerns_only_the_vehicle(tmp_path):
    def changed(data, tours):
        done = publish(Instance.from_dict(data), tours, tmp_path, today=on(0))
        return done.to_tell, done.vehicles

    data = MONTH.to_dict()
    changed(data, plan(tour(0)))
    assert changed(data, plan(tour(0, sections=("a", data["sections"][1]["id"])))) == ((), ("G",))
    data["duty_types"][0]["start"] = "07:00"
    assert changed(data, plan(tour(0))) == (("P", "Q"), ("G",))
    data["inspectors"][2]["fixed"][1]["start"] = "09:00"
    assert changed(data, plan(tour(0))) == (("Q",), ())
    data["inspectors"][2]["fixed"].append({"date": date(0), "kind": "sick"})
    assert changed(data, plan(tour(0))) == (("P", "Q"), ("G",))
    del data["inspectors"][2]
    assert changed(data, plan(tour(0))) == (("Q",), ())
    assert "CONFIRMED" not in (tmp_path / "inspectors" / "Q.ics").read_text("utf-8")
    assert not (tmp_path / "inspectors" / "Q.html").exists()


def test_recording_changes_no_duty_and_the_folder_keeps_what_was_planned(tmp_path):
    before = CREWS.model_copy(update={"past": None})
    whole = CREWS_PLAN.to_dict()
    whole["tours"].append(crewed(0, "G", "P", "Q"))
    publish(before, Plan.from_dict(whole), tmp_path)
    assert publish(CREWS, CREWS_PLAN, tmp_path).edition == 1
    assert len(published_plan(tmp_path).tours) == 3
    assert "DTEND:20270301T233000" in (tmp_path / "inspectors" / "P.ics").read_text("utf-8")


def test_an_exported_calendar_is_carried_on_without_its_routes(tmp_path):
    calendar = {}
    export(instance(), plan(tour(0)), tmp_path / "p.ics", inspector="P")
    apply(calendar, tmp_path / "p.ics")
    publish(instance(), plan(tour(1)), tmp_path / "march", memory=tmp_path)
    assert apply(calendar, tmp_path / "march" / "inspectors" / "P.ics") == [f"{date(1)}T06"]
    assert {str(event["summary"]) for event in calendar.values()} == {
        "Cancelled: early",
        "early, G",
    }


def test_an_edited_file_is_kept_and_those_of_another_language_go(tmp_path):
    publish(MONTH, LEGAL, tmp_path, night="21:00-06:00")
    (tmp_path / "tours.csv").write_text("my results")
    with pytest.warns(InputWarning, match=r'kept as "tours \(2\).csv"'):
        publish(MONTH, LEGAL, tmp_path)
    rows = list(csv.reader((tmp_path / "payroll.csv").read_text("utf-8-sig").splitlines()))
    assert (rows[1][1], rows[1][7]) == ("'=1+1", "0.5")
    done = publish(MONTH, LEGAL, tmp_path, language="de")
    visible = {
        p
        for p in tmp_path.rglob("*")
        if p.is_file() and ".cp-tep" not in str(p.relative_to(tmp_path))
    }
    assert [path.read_text() for path in visible - set(done.files)] == ["my results"]


def test_ids_that_make_no_file_names_get_files_of_their_own(tmp_path):
    people = [{"id": name, "group": "G"} for name in ("../p", "p", "P", "NUL")]
    done = publish(instance(inspectors=people), plan(), tmp_path)
    stems = sorted(path.stem for path in done.files if path.suffix == ".ics")
    assert stems == ["P-2", "_NUL", "_p", "p"]


@pytest.mark.parametrize(
    ("month", "tours", "options", "message"),
    [
        (MONTH, BROKEN, {}, r"not legal \(2 found"),
        (instance(start_date="2027-04-01"), plan(), {}, "a folder of its own"),
        (CREWS, CREWS_PLAN, {}, "a folder of its own"),
        (MONTH, plan(), {"notice_days": -1}, "whole number from 0"),
        (MONTH, plan(), {"night": "9 pm"}, "write it like"),
        (MONTH, plan(), {"today": "monday"}, "must be a datetime.date"),
        (MONTH, plan(), {"dry_run": True}, None),
    ],
)
def test_refusals_and_dry_runs_leave_the_folder_alone(tmp_path, month, tours, options, message):
    publish(MONTH, LEGAL, tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    if message:
        with pytest.raises(InputError, match=message):
            publish(month, tours, tmp_path, **options)
    else:
        assert len(publish(month, tours, tmp_path, **options).changes) == 4
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_a_damaged_memory_is_named(tmp_path):
    assert not publish(MONTH, BROKEN, tmp_path, allow_broken=True).verdict.legal
    assert "rests" not in (tmp_path / "wall.html").read_text("utf-8")
    (tmp_path / MEMORY).write_text('{"editions": []}')
    with pytest.raises(InputError, match="restore it from a backup"):
        publish(MONTH, LEGAL, tmp_path)
