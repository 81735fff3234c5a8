import pytest

from cp_tep.files.documents import write_instance, write_plan
from tests.builders import run
from tests.report.samples import BROKEN, LEGAL, MONTH


@pytest.fixture
def folder(tmp_path):
    write_instance(MONTH, tmp_path / "month.json")
    write_plan(LEGAL, tmp_path / "legal.json")
    write_plan(BROKEN, tmp_path / "broken.csv")
    return tmp_path


def test_an_illegal_tour_list_is_exported_with_a_warning(folder):
    done = run(
        "export", "month.json", "broken.csv", "x.html", "--against", "legal.json", cwd=folder
    )
    assert done.returncode == 0
    assert "not legal (2 found)" in done.stderr
    assert "Changed days" in (folder / "x.html").read_text("utf-8")


def test_one_inspectors_calendar(folder):
    done = run("export", "month.json", "legal.json", "x.ics", "--inspector", "007", cwd=folder)
    assert done.returncode == 0
    assert (folder / "x.ics").read_bytes().count(b"BEGIN:VEVENT") == 1


def test_an_input_is_never_replaced(folder):
    before = (folder / "broken.csv").read_bytes()
    done = run("export", "month.json", "broken.csv", "broken.csv", cwd=folder)
    assert (done.returncode, (folder / "broken.csv").read_bytes()) == (2, before)
    assert "is also an input" in done.stderr
