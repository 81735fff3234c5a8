import datetime as dt
import threading

import pytest

from cp_tep.web.server import Server
from cp_tep.web.workspace import Workspace
from tests.browsers import chromium_path
from tests.builders import START
from tests.web.samples import Client, write_month


@pytest.fixture(scope="package")
def server():
    """One real server on loopback, whose workspace each test fills anew."""
    shared = Workspace()
    running = Server(shared, 0)
    threading.Thread(target=running.run, daemon=True).start()
    return running.address, shared


@pytest.fixture
def workspace(server, tmp_path):
    shared = server[1]
    shared.__init__(tmp_path / "home")
    yield shared
    shared.close()


@pytest.fixture(autouse=True)
def today(monkeypatch):
    """Sets the desk's date to a day of the month. It begins well before the month."""

    def make_it(day):
        monkeypatch.setattr("cp_tep.web.draft.today", lambda: START + dt.timedelta(day))

    make_it(-30)
    return make_it


@pytest.fixture
def client(workspace, tmp_path):
    workspace.open(write_month(tmp_path))
    return Client(workspace)


@pytest.fixture(scope="package")
def browser():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=chromium_path(), args=flags)
        yield chromium.new_context(viewport={"width": 1280, "height": 700}, locale="en-GB")


@pytest.fixture
def visit(browser, server, workspace):
    """Opens a tab, and fails the test if it has an error or asks for anything but the desk."""
    address, trouble = server[0], []

    def opened(query=""):
        page = browser.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda said: "status of 4" in said.text or trouble.append(said.text))
        page.on("request", lambda asked: asked.url.startswith(address) or trouble.append(asked.url))
        page.goto(address + query)
        page.wait_for_selector("#view > div")
        return page

    yield opened
    for page in browser.pages:
        page.close()
    assert trouble == []


@pytest.fixture
def page(visit, workspace, tmp_path):
    workspace.open(write_month(tmp_path))
    return visit()
