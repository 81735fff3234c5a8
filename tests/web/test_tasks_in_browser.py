"""A month from its first opening to the next one, in a real browser."""

import json
import threading
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

import cp_tep
from cp_tep.checker.scoring import scored
from cp_tep.runtime.progress import Progress
from cp_tep.web import tasks
from tests.builders import date, plan, tour
from tests.web.samples import MONTH, TOURS, entry_of, tours_of, write_month
from tests.web.test_roster_in_browser import cell, click, press


@pytest.fixture(scope="module", autouse=True)
def compiled_kernels():
    """The page is given a minute for each answer, and a first compile may take longer."""
    cp_tep.solve(cp_tep.Instance.from_dict(MONTH), workers=1)


def test_without_a_file_the_sample_is_offered_and_found_again(visit, workspace):
    page = visit()
    click(page, "Open the sample")
    expect(page.locator("#broken")).to_contain_text("No plan yet")
    cell(page, "P01", 10).click()
    press(page, "o")
    expect(cell(page, "P01", 10)).to_contain_class("off")
    page.close()
    workspace.close()
    page = visit()
    click(page, "sample.json")
    expect(cell(page, "P01", 10)).to_contain_class("off")


def test_an_upload_is_read_or_its_faults_are_shown(visit, tmp_path):
    page = visit()
    page.get_by_label("The month").set_input_files(write_month(tmp_path, days=0))
    click(page, "Open")
    expect(page.locator("#start")).to_contain_text("month.json: days 0 must be at least 1")
    write_month(tmp_path)
    click(page, "Open")
    expect(page.locator("#start")).to_contain_text("Choose the file again")
    cp_tep.write_instance(cp_tep.Instance.from_dict(MONTH), tmp_path / "März.xlsx")
    page.get_by_label("The month").set_input_files(tmp_path / "März.xlsx")
    page.get_by_label("Its plan").set_input_files(tmp_path / "month.plan.json")
    click(page, "Open")
    expect(page.locator("#objective b")).to_have_text("4,400")
    expect(page.locator("#title")).to_contain_text("März.xlsx")


def test_solving_ends_with_a_proof_and_is_one_step(visit, workspace, tmp_path):
    workspace.open(write_month(tmp_path, None))
    page = visit()
    click(page, "Solve")
    press(page, "Enter")
    expect(page.locator("#toasts")).to_contain_text("No legal plan is better")
    expect(page.locator("#figures")).to_contain_text("Objective4,400Bound4,400Gapoptimal")
    press(page, "Control+s")
    expect(page.locator("#save")).to_have_text("Saved")
    assert cp_tep.read_plan(tmp_path / "month.plan.json").status == "optimal"
    click(page, "Undo")
    expect(page.locator("#broken")).to_contain_text("No plan yet")


def test_the_plan_and_the_gap_improve_live_until_stopped(page, workspace, monkeypatch):
    """The solver is real, but held back, so that it is still running when the test looks."""
    go_on, real = threading.Event(), tasks.plan_month

    def held_back(*arguments, on_progress, on_plan, stop):
        for count, gate in ((2, go_on), (4, stop)):
            on_plan(plan(*TOURS[:count]))
            on_progress(Progress("search", 1, 800 * count, 4800))
            gate.wait(120)
        return real(*arguments, stop=stop)

    monkeypatch.setattr(tasks, "plan_month", held_back)
    click(page, "Solve")
    click(page, "Begin")
    expect(page.locator("#gap b")).to_have_text("200.00 %")
    expect(cell(page, "P", 3)).to_have_text("")
    go_on.set()
    expect(page.locator("#gap b")).to_have_text("50.00 %")
    expect(cell(page, "P", 3)).to_have_text("06")
    cell(page, "P", 3).click()
    press(page, "Delete")
    expect(page.locator("#toasts")).to_contain_text("still working")
    click(page, "Stop")
    expect(page.locator("#toasts")).to_contain_text("Done.")
    expect(page.locator("#rules")).to_contain_text("All kept")
    assert len(workspace.desk.history.head.steps) == 2


def test_stop_while_compiling_or_explaining_says_what_is_left_to_do(page, monkeypatch):
    cut_short = SimpleNamespace(conflicts=[SimpleNamespace(text="Too few.", remedies=[])])
    explanations = [None, cut_short]

    def stopped(instance, request, old, *, on_progress, stop, **others):
        on_progress(Progress("compiling", 0, None, None))
        stop.wait(120)
        explanation = explanations.pop(0)
        return SimpleNamespace(plan=None, explanation=explanation, reason="", request=request)

    monkeypatch.setattr(tasks, "plan_month", stopped)
    for place, text in ("#toasts", "Stopped before a plan"), ("dialog", "cut short. Solve again"):
        click(page, "Solve")
        click(page, "Begin")
        expect(page.locator("#running")).to_contain_text("only this once")
        click(page, "Stop")
        expect(page.locator(place)).to_contain_text(text)
    expect(page.locator("#objective b")).to_have_text("4,400")


def test_leave_is_imported_through_its_preview(page, workspace, tmp_path):
    (leave := tmp_path / "leave.csv").write_text(f"Wer genau;Von;Art\nQ;{date(1)};XY\n", "utf-8")
    page.get_by_role("link", name="Tasks").click()
    click(page, "Import leave")
    page.get_by_label("File", exact=True).set_input_files(leave)
    click(page, "Preview")
    page.get_by_label("Wer genau").select_option(index=1)
    page.get_by_label("XY").select_option("leave")
    expect(page.locator(".preview")).to_contain_text("1 change")
    assert "fixed" not in entry_of(workspace, "Q")
    click(page, "Import")
    expect(cell(page, "Q", 1)).to_contain_class("leave")


def test_a_worse_plan_is_measured_against_the_one_before_and_can_be_refused(page, monkeypatch):
    def stopped_early(instance, request, old, *, on_plan, **others):
        on_plan(plan(TOURS[0]))
        return SimpleNamespace(
            plan=scored(instance, plan(*TOURS[:2]), 4800), explanation=None, request=request
        )

    monkeypatch.setattr(tasks, "plan_month", stopped_early)
    click(page, "Solve")
    click(page, "Begin")
    expect(page.get_by_role("dialog")).to_contain_text("scores 2,800 less")
    expect(page.locator("#objective dd")).to_have_text("1,600▼ \u22122,800")
    click(page, "Keep the earlier plan")
    expect(page.locator("#objective b")).to_have_text("4,400")
    expect(page.locator("#bound b")).to_have_text("4,800")


def test_replanning_keeps_pins_and_past_days_and_marks_changes(page, workspace):
    cell(page, "P", 3).click()
    press(page, "2 p")
    cell(page, "R", 2).click()
    press(page, "o")
    expect(page.locator("#broken [data-rule=crew]")).to_be_visible()
    click(page, "Re-plan")
    page.get_by_label("First day that may change").select_option(date(2))
    click(page, "Begin")
    expect(page.locator("#toasts")).to_contain_text("Done.")
    expect(page.get_by_role("dialog", name="Whom to tell")).to_contain_text("no duty")
    press(page, "Escape")
    expect(page.locator("#rules")).to_contain_text("All kept")
    assert tours_of(workspace) == {0: "early", 1: "early", 2: "early", 3: "late"}
    assert {0: "late", 1: "late"}.items() <= tours_of(workspace, "H").items()
    assert 2 not in tours_of(workspace, "H")
    expect(cell(page, "R", 2)).to_contain_class("changed")
    expect(cell(page, "P", 2)).not_to_contain_class("changed")
    click(page, "Clear the marks")
    expect(page.locator("#grid .changed")).to_have_count(0)


def test_a_sick_call_is_covered_by_one_of_the_ranked_ways(page, workspace):
    cell(page, "R", 1).click()
    press(page, "r Enter")
    ways = page.get_by_role("dialog", name="Cover for R").locator(".ranked li")
    expect(ways.first).to_contain_text("Tours changed")
    assert "fixed" not in entry_of(workspace, "R")
    press(page, "Escape")
    click(page, "Show the ways")
    ways.first.get_by_role("button").click()
    expect(cell(page, "R", 1)).to_contain_class("sick")
    expect(cell(page, "R", 1)).to_contain_class("changed")
    expect(page.locator("#rules")).to_contain_text("All kept")
    assert entry_of(workspace, "R")["fixed"] == [{"date": date(1), "kind": "sick", "hours": 8}]


def test_an_impossible_month_is_explained_and_a_click_mends_it(visit, workspace, tmp_path):
    sections = [MONTH["sections"][0] | {"min_controls": 9}, *MONTH["sections"][1:]]
    workspace.open(write_month(tmp_path, None, sections=sections))
    page = visit()
    click(page, "Solve")
    click(page, "Begin")
    dialog = page.get_by_role("dialog", name="This month has no legal plan")
    expect(dialog.locator(".conflict")).to_contain_text("9")
    press(page, "Enter")
    assert workspace.desk.history.undo_label is None
    dialog.get_by_role("button", name="Apply").first.click()
    expect(page.locator(".banner")).to_contain_text("Applied: ")
    expect(page.locator("#toasts")).to_contain_text("Done.")
    expect(page.locator("#rules")).to_contain_text("All kept")


def test_forms_edit_staff_contracts_and_rules(page, workspace):
    page.get_by_role("link", name="Staff").click()
    click(page, "Q")
    page.get_by_label("Contract hours").fill("38,500")
    click(page, "Apply")
    expect(page.get_by_role("dialog")).to_contain_text("Write 38,500 as a plain number")
    page.get_by_label("Contract hours").fill("38,5")
    page.get_by_role("dialog").get_by_label("Sun", exact=True).uncheck()
    page.locator("summary", has_text="Moves").click()
    moves = page.locator("details", has=page.locator("summary", has_text="Moves"))
    moves.get_by_role("button", name="Add").click()
    moves.get_by_label("Date").fill(date(5))
    moves.get_by_label("Group").select_option("H")
    click(page, "Apply")
    expect(page.get_by_role("button", name="Q", exact=True)).to_be_focused()
    assert entry_of(workspace, "Q") == MONTH["inspectors"][1] | {
        "contract_hours": 38.5,
        "weekdays": ["mon", "tue", "wed", "thu", "fri", "sat"],
        "moves": [{"date": date(5), "group": "H"}],
    }
    click(page, "Add")
    page.get_by_label("Id").first.fill("S")
    page.locator("[data-key=sections] input").fill("a, b")
    press(page, "Enter")
    click(page, "S")
    assert entry_of(workspace, "S") == {"id": "S", "group": "G", "sections": ["a", "b"]}
    click(page, "Remove")
    expect(page.locator(".entries tbody tr")).to_have_count(3)
    page.get_by_role("link", name="Rules").click()
    page.get_by_label("Max work days").fill("3")
    press(page, "Enter")
    expect(page.locator("#rules")).to_contain_text("2 broken")
    expect(page.get_by_role("button", name="Apply")).to_be_focused()
    page.get_by_role("link", name="Deterrence").click()
    for key, value in {"toll_per_km": "0.348", "fine": "720", "checks_per_hour": "19"}.items():
        page.locator(f"[data-key={key}] input").fill(value)
    press(page, "Enter")
    expect(page.locator("#objective")).to_contain_text("assumed curve")
    given = workspace.desk.draft.instance.to_dict()["deterrence"]
    assert given == {"toll_per_km": 0.348, "fine": 720, "checks_per_hour": 19}


def test_saving_asks_before_it_replaces_a_workbook(visit, workspace, tmp_path):
    book = tmp_path / "book.xlsx"
    cp_tep.write_instance(cp_tep.Instance.from_dict(MONTH), book)
    before = book.read_bytes()
    workspace.open(book)
    page = visit()
    press(page, "o Control+s")
    expect(page.get_by_role("dialog")).to_contain_text("book.xlsx: Its formatting")
    press(page, "Enter")
    expect(page.locator("#title")).to_contain_text("book-2.xlsx")
    assert book.read_bytes() == before
    assert cp_tep.read_instance(tmp_path / "book-2.xlsx").inspectors[0].fixed[0].kind == "off"


def test_a_file_that_collides_with_an_edit_gets_a_choice(page, tmp_path):
    press(page, "Delete")
    expect(page.locator("#tours b")).to_have_text("6")
    write_month(tmp_path, [tour(0, "late"), TOURS[1]])
    click(page, "Choose…")
    page.get_by_label("Duty type late").check()
    click(page, "Apply")
    expect(page.locator("#tours b")).to_have_text("2")
    expect(cell(page, "P", 0)).to_contain_text("13")
    expect(page.locator(".banner")).to_have_count(0)


def test_every_export_downloads_in_the_pages_language(visit, workspace, tmp_path):
    workspace.open(write_month(tmp_path, name="März"))
    page = visit("?language=de")
    files = {}
    for index in range(7):
        click(page, "Export")
        page.get_by_label("Wessen Kalender?").select_option("R")
        with page.expect_download() as download:
            page.locator(".offers button").nth(index).click()
        download.value.save_as(path := tmp_path / "out" / download.value.suggested_filename)
        files[path.name.partition(".")[2]] = path
    assert files["calendar.ics"].name == "März-R.calendar.ics"
    assert files["calendar.ics"].read_bytes().count(b"BEGIN:VEVENT") == 3
    assert "Dienstplan" in files["report.html"].read_text("utf-8")
    assert json.loads(files["plan.json"].read_bytes())["objective"] == 4400
    for name in ("roster.xlsx", "tours.csv"):
        assert len(cp_tep.read_plan(files[name]).tours) == 7
    for name in ("month.xlsx", "month.json"):
        assert cp_tep.read_instance(files[name]).name == "März"


def test_the_next_month_opens_after_this_one_is_saved(page, workspace, tmp_path):
    press(page, "Delete")
    click(page, "Next month")
    click(page, "Go on")
    expect(page.locator("#broken")).to_contain_text("No plan yet")
    assert len(cp_tep.read_plan(tmp_path / "month.plan.json").tours) == 6
    written = cp_tep.read_instance(workspace.desk.storage.files.instance)
    assert written.start_date.isoformat() == date(7)
    expect(page.locator("#panel")).to_contain_text(date(7))
