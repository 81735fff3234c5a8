import openpyxl
import pytest

from cp_tep.errors import InputError
from cp_tep.model import Plan
from cp_tep.report.comparing import compare
from tests.builders import START, date, instance, plan, tour
from tests.report.samples import CREWS, CREWS_PLAN, LEGAL, MONTH, TOLL, crewed


def rows(comparison):
    return {title: cells for title, *cells in comparison.table.rows}


def bounded(bound, *days):
    """Each tour is worth 800."""
    return instance(), plan(*map(tour, days)).model_copy(update={"bound": bound})


@pytest.mark.parametrize(
    ("first", "second", "within", "difference", "best"),
    [
        (1700, 1650, True, "≈ +800", ["", "-100 … +850"]),
        (850, 2500, True, "≈ +800", ["", "+750 … +1,700"]),
        (850, 1650, False, "+800", ["", "+750 … +850"]),
        (800, 1600, False, "+800", ["", "+800"]),
        (None, 1650, None, "+800", None),
    ],
)
def test_a_difference_within_the_proven_gaps_is_marked(first, second, within, difference, best):
    found = compare([bounded(first, 0), bounded(second, 0, 1)])
    assert (found.labels, found.within_gaps) == (("test (1)", "test (2)"), (None, within))
    assert rows(found)["Objective"] == ["800", "1,600", difference]
    assert rows(found).get("Best plans differ by") == (best and ["", *best])


def test_a_recorded_month_is_shown_as_planned_and_as_driven():
    whole = CREWS_PLAN.to_dict()
    whole["tours"] += [crewed(0, "G", "P", "Q"), crewed(1, "G", "P", "Q")]
    found = compare([(CREWS, Plan.from_dict(whole))], labels=["March"])
    assert found.labels == ("March, planned", "March, driven")
    wanted = {"checked": (None, 100), "caught": (None, 3), "hit_rate": (None, 0.03)}
    assert {key: found.figures[key] for key in wanted} == wanted
    assert rows(found)["Hours worked"] == ["75", "82", "+6"]
    before = CREWS.model_copy(update={"past": None}), Plan.from_dict(whole)
    assert len(compare([before, (CREWS, before[1])]).labels) == 2


def test_months_and_regions_add_up():
    april = START.replace(month=4)
    later = instance(start_date=date(0, april)), plan(tour(0, "night", start=april))
    found = rows(compare([bounded(900, 0), later]))
    assert found["Tours"] == ["1", "1", "2"]
    assert (found["Inspectors"][2], found["Nights a head"][2], found["Bound"][2]) == (
        "\u2013",
        "0.50",
        "\u2013",
    )
    area = {
        "sections": [{"id": "z", "traffic": [1] * 24}],
        "groups": [{"id": "G", "sections": ["z"]}],
    }
    assert rows(compare([bounded(900, 0), (instance(**area), plan())]))["Inspectors"][2] == "2"


def test_toll_is_not_held_against_trucks():
    found = compare([bounded(900, 0), (TOLL, plan(tour(0)))])
    assert (rows(found)["Objective"][2], found.within_gaps) == ("", (None, None))
    assert found.figures["secured_share"] == (None, pytest.approx(1 / 21))
    later = instance(start_date="2027-04-01"), plan()
    assert rows(compare([(TOLL, plan()), later]))["Objective"][2] == "\u2013"
    assert "an assumption" in found.table.notes[-1]


def test_the_files_keep_names_text_and_numbers_numbers(tmp_path):
    months, labels = [(MONTH, LEGAL), (MONTH, plan())], ["=1+1", "<script>"]
    for ending in ("html", "xlsx", "csv"):
        compare(months, tmp_path / f"x.{ending}", labels=labels, language="de")
    page = (tmp_path / "x.html").read_text("utf-8")
    assert ("<script>" in page, "Nächte pro Kopf" in page, "<svg" in page) == (False, True, True)
    assert ";'=1+1;" in (tmp_path / "x.csv").read_text("utf-8")
    sheet = openpyxl.load_workbook(tmp_path / "x.xlsx").active
    assert ("Zielwert", 1793, 0, -1793) in list(sheet.values)
    assert sheet["B1"].data_type == "s"


@pytest.mark.parametrize(
    ("months", "options", "message"),
    [
        ([], {}, "nothing to compare"),
        ([MONTH, LEGAL], {}, "give pairs"),
        ([(MONTH, LEGAL)], {"labels": ["a", "b"]}, "one for each of the 1"),
        ([(MONTH, LEGAL)], {"path": "x.pdf"}, "end the name in"),
        ([(instance(), LEGAL)], {}, "does not exist"),
    ],
)
def test_refusals(months, options, message):
    with pytest.raises(InputError, match=message):
        compare(months, **options)
