"""An exported list of tours, read back as a plan and as the results."""

import csv
import datetime as dt

import pytest

from cp_tep import InputError, InputWarning, export, read_plan, write_plan
from cp_tep.files.results import read_results
from cp_tep.language import speaking
from tests.report.samples import CREWS, CREWS_PLAN

THURSDAY, SATURDAY = dt.date(2027, 3, 4), dt.date(2027, 3, 6)


def duties(plan):
    return plan.tours, plan.other_work


@pytest.fixture
def edited(tmp_path):
    """The exported list, with cells of Thursday's night tour typed over."""

    def edit(cells, date=THURSDAY):
        export(CREWS, CREWS_PLAN, path := tmp_path / "t.csv")
        rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, rows[0], delimiter=";")
            writer.writeheader()
            writer.writerows(row | cells if row["Date"] == str(date) else row for row in rows)
        return path

    return edit


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "language"), [("t.csv", "de"), ("t.xlsx", "en")])
def test_crews_other_work_and_the_past_read_back(tmp_path, name, language):
    path = tmp_path / name
    with speaking(language):
        write_plan(CREWS_PLAN, path)
    assert duties(read_plan(path)) == duties(read_plan(path, CREWS)) == duties(CREWS_PLAN)
    export(CREWS, CREWS_PLAN, path, language=language)
    assert duties(read_plan(path, CREWS)) == duties(CREWS_PLAN)
    results = read_results(path, CREWS)
    assert results.tours[1] == CREWS.past.tours[1]
    assert (len(results.tours), results.other_work) == (4, CREWS_PLAN.other_work)


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        ({"Start": "23:00"}, r'column G \(Start\): "23:00" is not read; .* it is "22:00"'),
        ({"End": "late"}, r'\(End\): "late" is not read'),
        ({"Weekday": "Fr"}, 'it is "Thu"'),
        ({"Names": "Rolf"}, 'it is "Petra"'),
        ({"Real end": "7:00"}, "cp-tep record --results"),
    ],
)
def test_an_edit_that_a_plan_cannot_hold_is_named(edited, cells, warning):
    with pytest.warns(InputWarning, match=warning):
        assert duties(read_plan(edited(cells), CREWS)) == duties(CREWS_PLAN)


@pytest.mark.parametrize(
    ("cells", "changes"),
    [
        ({"Real start": "22.30", "Real end": "8:00"}, {"start": "22:30", "end": "08:00"}),
        ({"End": "08:00", "Real start": "22:00"}, {"end": "08:00"}),
        ({"Inspectors": "p, R"}, {"inspectors": ("P", "R")}),
        ({"Sections": ""}, {"sections": ()}),
        (
            {"Sections": "a", "Checked 1": "40", "Caught 1": "2", "Checked 2": "0"},
            {"sections": ("a",), "checked": (40,), "caught": (2,)},
        ),
    ],
)
def test_what_really_happened(edited, cells, changes):
    planned = read_results(edited({}), CREWS).tours[2]
    assert read_results(edited(cells), CREWS, THURSDAY).tours[2] == planned.model_copy(
        update=changes
    )


def test_a_tour_that_was_not_driven(edited):
    results = read_results(edited({"Driven": "nein"}), CREWS)
    assert (len(results.tours), results.not_driven) == (3, {("G", THURSDAY)})


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        ({"Duty type": "early"}, '"22:00" is not read'),
        ({"Checked 1": "4", "Checked 2": "5"}, "enter 0 if none was caught"),
        ({"Real end": "21:00"}, "22:00 to 21:00, which is over 16 hours"),
    ],
)
def test_doubtful_results(edited, cells, warning):
    with pytest.warns(InputWarning) as caught:
        assert read_results(edited(cells), CREWS).tours[2].start is None
    assert any(warning in str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ({"Checked 1": "4"}, r"\(Checked 2\): is empty"),
        (
            {"Checked 1": "4", "Checked 2": "1", "Caught 1": "0", "Caught 2": "2"},
            r"\(Caught 2\): 2 is",
        ),
        ({"Sections": "b", "Checked 1": "0", "Checked 2": "5"}, "has no control in Sections"),
        ({"Inspectors": ""}, "name who drove"),
        ({"Date": "2027-03-02", "Inspectors": "R"}, r'row 5, column E .*"R" has a fixed entry'),
        ({"End": "late"}, "is not a time"),
    ],
)
def test_impossible_results_name_their_cell(edited, cells, fault):
    with pytest.raises(InputError, match=fault):
        read_results(edited(cells), CREWS, THURSDAY)


def test_results_after_the_last_day_are_named(edited):
    with pytest.warns(InputWarning) as caught:
        read_results(edited({"Real end": "7:00"}, SATURDAY), CREWS, THURSDAY)
    assert any("has results after 2027-03-04" in str(each.message) for each in caught)
