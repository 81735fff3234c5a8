"""The desk does what the planner meant, in a real browser.

Each test of the roster runs on a clean month ahead, and on one that has begun with a broken rule.
"""

import json

import pytest
from playwright.sync_api import expect

from tests.builders import date, tour
from tests.web.samples import CREWS, MONTH, TOURS, crews_on, entry_of, tours_of, write_month
from tests.web.test_roster_in_browser import cell, click, press

HALF = {"id": "half", "start": "23:00", "tour": {"controls": 1}}


@pytest.fixture(params=["ahead", "begun and broken"])
def roster(request, visit, workspace, tmp_path, today):
    first, second, third = MONTH["inspectors"]
    names = [first | {"name": "Müller, Anna"}, second | {"name": "Weiß"}, third]
    if request.param != "ahead":
        today(1)
        names[2] = third | {"max_hours": 8}
    tours = [*TOURS[:3], tour(3, sections=("a", "b")), *TOURS[4:]]
    kinds = [*MONTH["duty_types"], HALF]
    workspace.open(write_month(tmp_path, tours, inspectors=names, duty_types=kinds))
    return visit()


def route_on(workspace, day):
    tours = workspace.desk.draft.plan.tours
    return next(t.sections for t in tours if (t.group, t.date.isoformat()) == ("G", date(day)))


def test_keys_and_choices_change_the_tour_that_was_meant(roster, workspace):
    page = roster
    cell(page, "P", 3).click()
    press(page, "m 6 Enter 2")
    expect(cell(page, "P", 5)).to_contain_text("13")
    assert tours_of(workspace) == {0: "early", 1: "early", 2: "early", 5: "late"}

    page.get_by_label("Duty type").select_option("half")
    expect(cell(page, "P", 5)).to_contain_text("23")
    page.get_by_label("Duty type").select_option("")
    expect(cell(page, "P", 5)).not_to_contain_class("tour")
    page.get_by_label("Duty type").select_option("late")
    expect(cell(page, "P", 5)).to_contain_text("13")
    assert route_on(workspace, 5) == ("a", "b")

    cell(page, "P", 5).click()
    press(page, "Control+x Delete Home Control+v")
    expect(page.locator("#toasts")).to_contain_text("nothing to paste")
    assert list(tours_of(workspace)) == [0, 1, 2]

    cell(page, "Q", 2).click()
    press(page, "l 3")
    expect(page.locator("#toasts")).to_contain_text("Q Weiß is not on the tour of G")
    assert tours_of(workspace)[2] == "early"

    press(page, "ArrowUp p 2")
    click(page, "Cancel")
    expect(page.get_by_label("Duty type")).to_have_value("early")
    page.get_by_label("Duty type").select_option("late")
    click(page, "Cancel")
    expect(page.get_by_label("Duty type")).to_have_value("early")
    cell(page, "P", 2).drag_to(cell(page, "P", 3))
    click(page, "Change tour and pin")
    expect(cell(page, "P", 3)).to_contain_class("pinned")
    assert [pin.date.isoformat() for pin in workspace.desk.draft.instance.pinned] == [date(3)]


def test_the_filter_finds_names_and_keeps_the_cursor_on_its_person(roster, workspace):
    page, rows = roster, roster.locator("#grid [data-id]")
    for text, name in ("muller", "P"), ("weiss", "Q"), ("Mueller", "P"), ("anna müller", "P"):
        page.get_by_label("Find an inspector").fill(text)
        assert rows.evaluate_all("rows => rows.map(row => row.dataset.id)") == [name]
    page.get_by_label("Find an inspector").fill("")
    cell(page, "P", 1).click()
    press(page, "3")
    expect(cell(page, "P", 2)).to_contain_class("broken")
    page.get_by_label("Filter").select_option("broken")
    cell(page, "P", 1).click()
    press(page, "1")
    expect(cell(page, "P", 2)).not_to_contain_class("broken")
    press(page, "2")
    expect(cell(page, "P", 1)).to_contain_text("13")
    assert tours_of(workspace, "H") == dict.fromkeys(range(3), "late")


def test_a_whole_month_fits_and_the_selection_stays_in_view(visit, workspace, tmp_path):
    groups = [{"id": f"G{n}", "sections": ["a"]} for n in range(60)]
    people = [{"id": f"P{n}", "group": f"G{n}"} for n in range(60)]
    tours = [tour(0, group="G0"), tour(30, group="G59")]
    workspace.open(write_month(tmp_path, tours, groups=groups, inspectors=people, days=31))
    page = visit()
    assert page.locator("#grid").evaluate("grid => grid.scrollWidth <= grid.clientWidth")
    press(page, "Control+End")
    page.get_by_role("link", name="Score").click()
    page.get_by_role("link", name="Roster").click()
    expect(cell(page, "P59", 30)).to_be_in_viewport()
    page.get_by_label("Find an inspector").fill("P59")
    page.get_by_label("Find an inspector").fill("")
    expect(cell(page, "P59", 30)).to_be_in_viewport()
    page.locator("#grid").evaluate("grid => { grid.scrollTop = 0; grid.focus(); }")
    press(page, "Delete")
    expect(cell(page, "P59", 30)).to_be_in_viewport()
    cell(page, "P59", 30).hover()
    page.mouse.down()
    page.locator("#grid .head .person").hover()
    expect(cell(page, "P59", 1)).not_to_be_in_viewport()
    press(page, "Escape")
    assert len(workspace.desk.draft.plan.tours) == 2


def test_people_are_dragged_and_keyed_onto_and_off_tours(visit, workspace, tmp_path):
    workspace.open(write_month(tmp_path, **CREWS))
    page = visit()
    cell(page, "Q", 0).drag_to(cell(page, "R", 0))
    expect(cell(page, "Q", 0)).to_contain_class("lent")
    assert crews_on(workspace, 0) == {"G": ("P",), "H": ("R", "Q")}
    page.locator('[data-id="R"] .person').drag_to(cell(page, "Q", 3))
    expect(cell(page, "R", 3)).to_contain_text("06")
    assert crews_on(workspace, 3) == {"G": ("P", "R")}
    cell(page, "Q", 1).hover()
    page.mouse.down()
    cell(page, "Q", 2).hover()
    page.locator("#drop-off").hover()
    page.mouse.up()
    expect(cell(page, "Q", 1)).not_to_contain_class("tour")
    press(page, "j")
    page.get_by_role("dialog").get_by_label("Does").select_option(label="Office")
    click(page, "Apply")
    expect(cell(page, "Q", 1)).to_contain_class("work")
    press(page, "ArrowRight Delete")
    expect(cell(page, "Q", 2)).not_to_contain_class("tour")
    assert crews_on(workspace, 2)["G"] == ("P",)


def test_a_fault_stands_at_its_field_and_typed_input_is_kept(page, workspace):
    page.get_by_role("link", name="Staff").click()
    click(page, "Q")
    page.locator("summary", has_text="Fixed").click()
    fixed = page.locator("details", has=page.locator("summary", has_text="Fixed"))
    fixed.get_by_role("button", name="Add").click()
    fixed.get_by_label("Date").fill(date(5))
    fixed.get_by_label("Start", exact=True).fill("22.30")
    page.locator("summary", has_text="Fixed").click()
    press(page, "Escape")
    click(page, "Go on editing")
    click(page, "Apply")
    end = fixed.get_by_label("End", exact=True)
    expect(end).to_be_focused()
    expect(end).to_have_attribute("aria-invalid", "true")
    expect(fixed.get_by_role("alert")).to_be_in_viewport()
    end.fill("2330")
    press(page, "Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert entry_of(workspace, "Q")["fixed"][0]["start"] == "22:30"
    press(page, "Control+s")
    expect(page.locator("#save")).to_have_text("Saved")

    page.get_by_role("link", name="Rules").click()
    page.get_by_label("Max work days").fill("5")
    expect(page.locator("#save")).to_have_text("Save")
    page.get_by_role("link", name="Roster").click()
    click(page, "Go on editing")
    expect(page.get_by_label("Max work days")).to_have_value("5")
    press(page, "Control+s")
    expect(page.locator("#toasts")).to_contain_text("Saved")
    assert json.loads(workspace.desk.storage.files.instance.read_bytes())["rules"] == {
        "max_work_days": 5
    }

    page.get_by_role("link", name="Crews").click()
    expect(page.get_by_role("checkbox")).to_have_count(1)  # The page before has several.
    page.get_by_role("checkbox").check()
    click(page, "Apply")
    expect(page.locator("#toasts")).to_contain_text("Applied")
    assert workspace.desk.draft.instance.crews.max_size == 2
    page.get_by_role("link", name="Depots").click()
    click(page, "Add")
    page.get_by_label("Id").fill("Kassel")
    page.locator("summary").click()
    page.get_by_label("b", exact=True).fill("25")
    press(page, "Enter")
    expect(page.locator(".entries")).to_contain_text("Kassel")
    assert workspace.desk.draft.instance.depots[0].travel == {"b": 25}


def test_months_are_listed_switched_and_closed(page, workspace, tmp_path):
    (tmp_path / "april.json").write_text(json.dumps(MONTH | {"start_date": date(35)}), "utf-8")
    press(page, "Delete")
    page.get_by_role("link", name="Months").click()
    expect(page.locator("#start tbody tr")).to_have_count(2)
    click(page, "april.json")
    expect(page.locator("#broken")).to_contain_text("No plan yet")
    page.get_by_role("link", name="Months").click()
    expect(page.locator("#start tbody tr").last).to_contain_text("Planned · unsaved edits")
    click(page, "Back to month.json")
    expect(page.locator("#tours b")).to_have_text("6")
    page.get_by_role("link", name="Months").click()
    click(page, "Close")
    expect(page.locator("#score-bar")).to_be_hidden()
    assert workspace.desk is None
