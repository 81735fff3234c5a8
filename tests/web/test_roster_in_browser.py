"""Editing the roster with the mouse and the keyboard, in a real browser."""

from playwright.sync_api import expect

from tests.builders import date
from tests.web.samples import ODD, Client, entry_of, slot, tours_of, write_month


def cell(page, inspector, day):
    return page.locator(f'#grid [data-id="{inspector}"] [data-day="{day}"]')


def click(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def test_dragging_a_tour_shows_what_breaks_and_undo_takes_it_back(page, workspace):
    expect(page.locator("#rules")).to_contain_text("All kept")
    cell(page, "P", 3).drag_to(cell(page, "P", 4))
    expect(cell(page, "Q", 4)).to_have_text("06")
    expect(page.locator("#broken [data-rule=days_off]")).to_have_count(2)
    expect(page.locator("#broken li").first).to_contain_text("new")
    expect(page.locator("#rules")).to_contain_text("2 broken")
    assert list(tours_of(workspace)) == [0, 1, 2, 4]
    page.locator("#broken [data-rule=days_off]").last.click()
    expect(page.locator("#panel h2")).to_have_text("Q")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#rules")).to_contain_text("All kept")
    page.get_by_role("button", name="Redo").click()
    expect(cell(page, "P", 3)).to_have_text("!")


def test_the_keyboard_alone_edits_tours(page, workspace):
    press(page, "ArrowRight ArrowRight ArrowRight 2 p")
    expect(cell(page, "P", 3)).to_contain_class("pinned")
    assert workspace.desk.draft.instance.pinned[0].duty_type == "late"
    press(page, "p")
    expect(cell(page, "P", 3)).not_to_contain_class("pinned")
    press(page, "m 6 Enter")
    expect(cell(page, "P", 5)).to_contain_class("cursor")
    press(page, "Control+x End Control+v")
    expect(cell(page, "P", 6)).to_have_text("13")
    press(page, "Home Delete")
    expect(page.locator("#objective dd")).to_have_text("3,600▼ \u2212800")
    assert tours_of(workspace) == {1: "early", 2: "early", 6: "late"}
    press(page, "Control+z Control+z Control+y")
    expect(page.locator("#objective b")).to_have_text("4,400")
    press(page, "Enter Tab Tab ArrowDown")
    expect(page.locator("#objective b")).to_have_text("4,200")
    expect(page.get_by_label("Control 2")).to_be_focused()
    press(page, "Escape ?")
    expect(page.get_by_role("dialog")).to_contain_text("Pin or unpin")


def test_the_panel_changes_type_and_route_and_clears(page, workspace):
    cell(page, "Q", 3).click()
    page.get_by_label("Duty type").select_option("night")
    expect(cell(page, "P", 3)).to_have_text("22")
    page.get_by_label("Control 2").select_option("c")
    expect(page.locator("#broken [data-rule=route]")).to_contain_text("not neighbours")
    page.get_by_role("button", name="Clear", exact=True).click()
    expect(page.locator("#tours b")).to_have_text("6")


def test_selected_days_take_leave_sickness_and_wishes(page, workspace):
    cell(page, "Q", 4).drag_to(cell(page, "R", 5))
    page.get_by_role("button", name="Day off").click()
    expect(cell(page, "R", 5)).to_contain_class("off")
    assert entry_of(workspace, "Q")["fixed"] == [{"date": date(4), "until": date(5), "kind": "off"}]
    cell(page, "Q", 0).click()
    press(page, "Shift+ArrowRight l ArrowRight s")
    expect(cell(page, "Q", 2)).to_contain_class("sick")
    expect(cell(page, "Q", 1)).to_have_text("L")
    press(page, "Delete")
    expect(cell(page, "Q", 2)).to_have_text("06")
    press(page, "w")
    page.get_by_role("combobox", name="Cost").select_option("")
    page.get_by_role("textbox", name="Cost").fill("250")
    press(page, "Enter")
    expect(page.locator("#objective b")).to_have_text("4,150")
    press(page, "End e")
    page.get_by_label("Start", exact=True).fill("9")
    press(page, "Enter")
    expect(page.get_by_label("End", exact=True)).to_be_focused()
    page.get_by_label("End", exact=True).fill("12:30")
    press(page, "Enter")
    expect(cell(page, "Q", 6)).to_contain_class("duty")
    meeting = {"date": date(6), "kind": "duty", "start": "09:00", "end": "12:30"}
    assert entry_of(workspace, "Q")["fixed"][-1] == meeting


def test_an_edit_from_another_tab_is_noticed_and_neither_is_lost(page, visit, workspace):
    other = visit()
    press(other, "Delete")
    expect(page.locator("#tours b")).to_have_text("6")
    expect(page.locator("#toasts")).to_contain_text("changed in another tab")
    # This tab's next edit crosses one that it has not heard of.
    crossing = {"kind": "clear", "slots": [slot(1)]}
    client = Client(workspace)
    page.route("**/api/edit*", lambda asked: (client.edit(**crossing), asked.continue_()), times=1)
    press(page, "ArrowRight ArrowRight Delete")
    page.get_by_role("button", name="Do it anyway").click()
    expect(other.locator("#tours b")).to_have_text("4")
    assert list(tours_of(workspace)) == [3]


def test_every_view_shows_users_text_as_text_in_german_too(page):
    expect(page.locator("#panel h2")).to_have_text(f"P {ODD}")
    press(page, "ArrowRight 3")
    page.get_by_role("button", name="Deutsch").click()
    expect(page.locator("#broken [data-rule=rest]").first).to_contain_text("Ruhe")
    expect(page.locator("#objective")).to_have_text("Zielwert4.400")
    views = {"Karte": "Abschnitt", "Blinde Flecken": "Lkw", "Konten": ODD, "Bewertung": "Ertrag"}
    for name, text in (views | {"Personal": ODD, "Regeln": "Max. Arbeitstage"}).items():
        page.locator("#top").get_by_role("link", name=name).click()
        expect(page.locator("#view .page")).to_contain_text(text)
        assert page.locator("#view img").count() == 0
        assert page.evaluate("document.body.scrollWidth <= innerWidth")


def test_a_large_month_draws_only_the_rows_in_view(visit, workspace, tmp_path):
    groups = [{"id": f"G{n}", "sections": ["a"]} for n in range(440)]
    people = [{"id": f"P{n}", "group": f"G{n}"} for n in range(440)]
    workspace.open(write_month(tmp_path, None, groups=groups, inspectors=people))
    page = visit()
    press(page, "Control+End 1")
    expect(cell(page, "P439", 6)).to_have_text("06")
    expect(cell(page, "P439", 6)).to_be_in_viewport()
    assert page.locator("#grid [data-id]").count() < 50
    press(page, "/ P 2 0 7 Enter")
    expect(page.locator("#grid [data-id]")).to_have_count(1)
    expect(page.locator("#panel h2")).to_have_text("P207")
