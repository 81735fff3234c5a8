import re

import pytest

from cp_tep.generator.assemble import generate_with_witness
from cp_tep.report import export
from cp_tep.report.comparing import compare
from cp_tep.report.publishing import publish
from tests.browsers import chromium_path
from tests.builders import instance, plan, tour
from tests.report.samples import BROKEN, LEGAL, MONTH, NAMES, ODD, STAFF, STAFF_PLAN, TOLL


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path(), args=flags)


@pytest.fixture
def show(browser, tmp_path):
    """Opens an export, and fails the test if the page has an error or asks for another file."""
    context = browser.new_context(offline=True, viewport={"width": 1366, "height": 768})
    page, path = context.new_page(), tmp_path / "report.html"
    trouble = []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("request", lambda asked: asked.url == path.as_uri() or trouble.append(asked.url))

    def opened(month, month_plan, **options):
        export(month, month_plan, path, **options)
        page.goto(path.as_uri())
        return page

    yield opened
    context.close()
    assert trouble == []


def cells(page, table, inspector):
    return page.locator(f'{table} tr[data-id="{inspector}"] td')


def shown(page):
    return page.locator(".grid tr[data-id]:visible").evaluate_all(
        "all => all.map(r => r.dataset.id)"
    )


def test_the_grid_and_the_figures(show):
    page = show(MONTH, LEGAL.model_copy(update={"bound": 2000}))
    assert shown(page) == ["P", "Q", "007"]
    assert cells(page, ".grid", "P").all_inner_texts()[:3] == ["06", "13", ""]
    assert "".join(cells(page, ".grid", "Q").all_inner_texts()) == "06LW"
    assert page.locator(".grid thead .weekend").count() == 5
    assert page.locator(".grid .later").count() == 1
    assert " ".join(cells(page, "#accounts", "P").all_inner_texts()).split() == (
        ["G", "2", "-2", "0.0", "16", "14.0", "≤", "30", "1.5", "0", "2", "2", "1", "0", "7"]
    )
    tiles = page.locator("header .tiles dd").all_inner_texts()
    assert tiles == ["✓ All kept", "1,793", "2,000", "11.54\u00a0%", "3"]
    assert page.locator(".map circle title").first.text_content() == "a: 3 controls"
    monday, tuesday = (page.locator(".columns .s0").nth(day).bounding_box() for day in (0, 1))
    assert monday["height"] == tuesday["height"] > 100


def test_names_stay_text(show):
    page = show(MONTH, BROKEN, against=LEGAL)
    assert page.evaluate("window.ran") is None
    assert page.title() == page.inner_text("h1") == MONTH.name
    for name in NAMES.values():
        assert name in page.inner_text(".grid")
    assert cells(page, ".grid", "P").first.get_attribute("data-route") == f"a\n{ODD}"


def test_sections_show_on_hover_and_by_keyboard(show):
    page = show(MONTH, LEGAL)
    cells(page, ".grid", "P").first.hover()
    assert f"10:30\u201314:30  {ODD} (@SUM(A1))" in page.inner_text("#tip")
    page.mouse.move(0, 0)
    assert page.is_hidden("#tip")
    page.focus("#routes")
    for key in ("Tab", "ArrowRight", "ArrowDown"):
        page.keyboard.press(key)
    assert page.inner_text("#tip").endswith("Tue 2027-03-02\nLeave or other absence")
    assert page.locator(".grid [tabindex]").count() == 1
    page.keyboard.press("Escape")
    assert page.is_hidden("#tip")


def test_broken_rules_are_marked_by_sign_and_void_the_bound(show):
    page = show(MONTH, BROKEN.model_copy(update={"bound": 9000}))
    assert page.locator(".grid td.broken").all_inner_texts() == ["06!"]
    cells(page, ".grid", "P").nth(2).hover()
    assert "rests 8 h 30 min" in page.inner_text("#tip")
    assert page.inner_text(".grid .who.bad").startswith("! 007")
    assert page.locator("#findings li").count() == 2
    assert "9,000" not in page.inner_text("body")
    page.check("[data-only=broken]")
    assert shown(page) == ["P", "007"]


def test_two_plans_are_compared(show):
    page = show(
        instance(),
        plan(tour(0), tour(1), tour(2, "late")),
        against=plan(tour(0, sections=("a", "b")), tour(1), tour(2), tour(3)),
    )
    assert page.locator(".grid .changed").all_inner_texts() == ["06\n≠", "13\n06", "06"]
    assert page.inner_text("#changes dd").startswith("3")
    assert "-600 against the other plan" in page.inner_text(".tiles")
    assert page.locator(".map").count() == 0


@pytest.mark.slow
def test_a_country_keeps_its_header_in_view_and_can_be_searched(show):
    page = show(*generate_with_witness("germany"))
    cells(page, ".grid", "P440").last.scroll_into_view_if_needed()
    tops = [page.locator(part).first.bounding_box()["y"] for part in (".block", ".grid thead th")]
    assert tops[0] == pytest.approx(tops[1], abs=1)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.fill("#find", "p437")
    assert shown(page) == ["P437"]
    assert page.inner_text("#shown") == "1 of 440 inspectors"


def test_a_region_prints_on_five_pages(show):
    printed = show(*generate_with_witness("region")).pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", printed)) == 5


def test_a_quarter_is_cut_into_months(show):
    page = show(*generate_with_witness("quarter", inspectors=2))
    assert page.locator(".grid thead .who").all_inner_texts() == [
        "March 2027",
        "April 2027",
        "May 2027",
    ]


def test_blind_spots_can_be_read_without_colour(show):
    page = show(TOLL, plan(tour(0)))
    assert page.locator(".spots dd").all_inner_texts() == ["4.8\u00a0%", "95.2\u00a0%"]
    assert "an assumption, not a measurement" in page.inner_text("#blind-spots")
    assert page.locator(".heat td").all_inner_texts() == ["150", "0", "0", "0", "0", "0"]
    assert page.locator(".heat .h0").count() == 5
    rows = [row.split("\t") for row in page.locator(".listing tbody tr").all_inner_texts()]
    assert rows[0][1:] == ["Tue\u2013Sun", "14,400", "10.00", "0\u00a0%", "10.00"]
    assert [row[3:] for row in rows[-2:]] == [["8", "2", "10"], ["8", "met", "binding"]]


def test_the_german_page(show):
    page = show(STAFF, STAFF_PLAN, language="de")
    assert page.get_attribute("html", "lang") == "de"
    assert "-57,75" in cells(page, "#accounts", "ill").all_inner_texts()
    cells(page, ".grid", "mover").nth(2).hover()
    assert page.inner_text("#tip") == "mover · Mi 03.03.2027\nFrei"
    page.fill("#find", "ill")
    assert page.inner_text("#shown") == "1 von 3 Personen"
    overflow = "boxes => boxes.map(box => box.scrollWidth - box.clientWidth)"
    assert not any(page.locator(".scroll").evaluate_all(overflow))


def test_published_pages_keep_names_text_and_a_month_prints_on_one_sheet(browser, tmp_path):
    month = MONTH.model_copy(update={"days": 31})
    publish(month, plan(tour(0)), tmp_path)
    done = publish(month, LEGAL, tmp_path, language="de")
    compare([(month, LEGAL)], tmp_path / "x.html")
    page = browser.new_context(offline=True).new_page()
    for path in (tmp_path / "x.html", *(each for each in done.files if each.suffix == ".html")):
        page.goto(path.as_uri())
        assert page.locator("script, header i").count() == 0
    page.goto((tmp_path / "Personal" / "P.html").as_uri())
    assert NAMES["Q"] in page.inner_text("table")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 1
