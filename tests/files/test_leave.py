import datetime as dt

import pytest

from cp_tep import InputError, InputWarning, import_leave, read_instance
from cp_tep.files.leave.codes import Codes
from tests.builders import date, instance
from tests.files.samples import (
    LEAVE_EVENTS,
    LEAVE_GRID,
    LEAVE_LIST,
    STAFF,
    Xml,
    save_events,
    save_ods,
    save_sheet,
    save_xlsx,
    tables,
)

MONTH = instance(inspectors=STAFF)
MEANT = {
    "P": [{"date": date(1), "until": date(3), "kind": "leave"}],
    "007": [{"date": date(0), "kind": "off"}, {"date": date(4), "kind": "sick"}],
}
WEEK = [dt.date(2027, 3, day) for day in range(1, 8)]
TITLES = ["Employee", "Type", "From", "To"]


@pytest.fixture
def imported(tmp_path):
    def read(rows, *codes, month=MONTH, **options):
        path = save_sheet(tmp_path / "leave.csv", rows) if isinstance(rows, list) else rows
        preview = import_leave(path, month, codes=dict(c.split("=") for c in codes), **options)
        if preview.faults:
            raise InputError(preview.faults)
        return preview

    return read


def fixed(merged):
    return {p["id"]: p["fixed"] for p in merged.instance.to_dict()["inspectors"] if "fixed" in p}


@pytest.mark.parametrize("name", ["leave.csv", "leave.xlsx"])
@pytest.mark.parametrize("rows", [LEAVE_GRID, LEAVE_LIST])
def test_a_grid_and_a_list_mean_the_same_and_a_second_import_nothing(
    tmp_path, imported, name, rows
):
    once = imported(path := save_sheet(tmp_path / name, rows))
    assert (fixed(once), once.warnings) == (MEANT, [])
    twice = imported(path, month=once.instance)
    assert (twice.instance, twice.entries, twice.warnings) == (once.instance, [], [])


@pytest.mark.parametrize(
    "form", ["%d", "%d.", "%d.%m.", "%d.%m.%Y", "%F", "%a %d", "%d-%b", "%m/%d/%Y", "%d/%m/%Y"]
)
def test_ways_to_head_the_days(imported, form):
    header = ["Name", *(day.strftime(form.replace("%F", "%Y-%m-%d")) for day in WEEK)]
    assert fixed(imported([header, *LEAVE_GRID[3:]])) == MEANT


@pytest.mark.parametrize(
    ("title", "days", "first"),
    [
        ("April", [1, 2, 3], "2027-04-01"),
        ("Dez. 26", [30, 31, 1], "2026-12-30"),
        ("Plan 04/2027", [1, 2, 5, 6], "2027-04-01"),
        ("Stand 12. Januar 2027, erstellt 2027-01-12", [1, 2, 3], "2027-03-01"),
        ("March 2027", [27, 28, 1, 2, 3, 4], "2027-02-27"),
        ("March 2027", [29, 30, 31, 1], "2027-03-29"),
    ],
)
def test_the_title_says_the_month(imported, title, days, first):
    assert fixed(imported([[title], ["Name", *days], ["P", "U"]]))["P"][0]["date"] == first


def test_months_below_each_other_and_a_legend(imported):
    days = ["Nr", "Name", *range(1, 8)]
    rows = [["Dezember 2027"], days, [1, "Jan Mai", "U"], ["Januar"], days, [1, "Jan Mai", "", "K"]]
    rows += [["Legende"], ["", "", "U", "Urlaub"]]
    assert [entry["date"] for entry in fixed(imported(rows))["007"]] == ["2027-12-01", "2028-01-02"]


def test_a_year_s_form_with_weeks_holidays_and_its_days_twice(tmp_path, imported):
    year = [dt.date(2027, 1, 1) + dt.timedelta(day) for day in range(365)]
    rows = [
        ["Jahresplaner", 2027, *(f"KW {day.isocalendar().week}" for day in year)],
        [year[0], "", *year],
        ["Nachname", "Vorname", *year],
        ["Ferien", "", "x", "x"],
        ["Müller", "Anna", *("U" * (day in WEEK[1:4]) for day in year)],
    ]
    assert fixed(imported(save_sheet(tmp_path / "l.xlsx", rows))) == {"P": MEANT["P"]}


def test_a_list_whose_dates_follow_each_other_is_no_calendar(imported):
    rows = [["Person", "Art", "Antrag", "Von", "Bis"], ["P", "U", date(0), date(1), date(3)]]
    assert fixed(imported(rows)) == {"P": MEANT["P"]}


def test_a_misspelt_name_is_not_taken_for_a_count(imported):
    with pytest.raises(InputError, match="is not in the month"):
        imported([["Name", *WEEK], ["Anna Miller", 1, 1]], "1=leave")


def test_events_mean_the_same_too(tmp_path, imported):
    assert fixed(imported(save_events(tmp_path / "l.ics", LEAVE_EVENTS))) == MEANT


def test_a_cell_merged_across_days_counts_for_each(tmp_path, imported):
    rows = [["Name", *range(1, 8)], ["P", "", "Urlaub"]]
    path = save_sheet(tmp_path / "l.xlsx", rows, lambda book: book["Leave"].merge_cells("C2:E2"))
    assert fixed(imported(path)) == {"P": MEANT["P"]}
    rows[1][2] = Xml(
        '<table:table-cell office:value-type="string" table:number-columns-spanned="3">'
        "<text:p>U</text:p></table:table-cell>"
    )
    assert fixed(imported(save_ods(tmp_path / "l.ods", {"Leave": rows}))) == {"P": MEANT["P"]}


def test_s_is_sick_only_in_english(imported):
    assert fixed(imported([["Employee", 1, 2, 3], ["P", "S"]]))["P"][0]["kind"] == "sick"
    with pytest.raises(InputError, match='"S" is not a known code'):
        imported([["Mitarbeiter", 1, 2, 3], ["P", "S"]])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [["Name", 1, 2, 3], ["P", "X", "X"]],
            'row 2, column B and 1 more: "X" is not .* --code "X=leave"',
        ),
        ([["Name", 1, 2, 3], ["P", "U?"]], "is not a known code"),
        ([["Name", 1, 2, 3], ["P", 4]], '"4" is not a known code'),
        ([["Name", 1, 2, 3], ["Anna Miller", "U"]], 'did you mean "Anna Müller"'),
        ([["Name", 1, 2, 3], ["", "U"]], "names nobody"),
        ([["Id", "Name", 1, 2, 3], [7, "Eva Roth", "U"]], '"7" is "Jan Mai" in the month'),
        (
            [["Name", 1, 2, 3], ["", "Di", "Mi", "Do"], ["P", "U"]],
            "do not fit March 2027",
        ),
        ([["April 2027"], ["Name", 29, 30, 31], ["P", "", "", "U"]], "a day that the month lacks"),
        ([["Name", 1, 2, 3, 4, 5, 5, 7], ["P", "U"]], "row 1: the day in column G does not follow"),
        ([["Name", 1, 2, 3], ["P", "U"], ["Name", 8, 9], ["P", "U"]], '"P" is above row 3 too'),
        ([["Name", *range(1, 53)], ["P", "U"]], "holds no absences that can be read"),
        ([TITLES, ["P", "sick", "3.3.27", "2.3.27"]], r"column D \(To\): .* before the first day"),
        ([[*TITLES, "Days"], ["P", "sick", "3.3.27", "", 3]], "missing for an absence of 3 days"),
        ([[*TITLES, "Status"], ["P", "sick", "3.3.27", "", "?"]], "not a known status"),
        ([["Employee", "From"], ["P", "3.3.27"]], 'has no type; .* "untyped=leave"'),
    ],
)
def test_what_is_not_understood_is_named(imported, rows, message):
    with pytest.raises(InputError, match=message) as caught:
        imported(rows)
    assert len(caught.value.faults) == 1


@pytest.mark.parametrize(
    ("title", "yes", "no"),
    [("Stand", "genehmigt", "abgelehnt"), ("Genehmigt", "ja", "nein"), ("Storniert", "", "x")],
)
def test_rejected_rows_are_left_out_under_other_titles_too(imported, title, yes, no):
    rows = [[*TITLES, title], ["P", "U", date(1), date(3), yes], ["P", "U", date(7), date(9), no]]
    assert fixed(imported(rows)) == {"P": MEANT["P"]}


def test_own_codes_and_other_people(imported):
    rows = [["Name", 1, 2, 3, 4], ["P", "x", "HO", "FB", "U/2"], ["Eva Roth", "?"]]
    codes = "X=unpaid", "ho=ignore", "FB=duty 8:00-16:00", "U/2=leave 12:00-16:00"
    assert fixed(imported(rows, *codes, skip_unknown=True))["P"] == [
        {"date": date(0), "kind": "unpaid"},
        {"date": date(2), "kind": "duty", "start": "08:00", "end": "16:00", "title": "FB"},
        {
            "date": date(3),
            "until": date(3),
            "kind": "leave",
            "start": "12:00",
            "end": "16:00",
            "hours": 4,
        },
    ]


@pytest.mark.parametrize("mapping", ["", "holiday", "duty morning", "off 8-", "unpaid 8-12"])
def test_a_faulty_mapping(mapping):
    with pytest.raises(InputError, match="--code"):
        Codes({"X": mapping})


def test_namesakes_need_their_id(imported):
    month = instance(inspectors=[person | {"name": "Jan Mai"} for person in STAFF])
    with pytest.raises(InputError, match='may be "007" or "P"'):
        imported([TITLES, ["Mai, Jan", "sick", "3.3.27"]], month=month)
    assert list(fixed(imported([TITLES, ["Jan Mai (P)", "sick", "3.3.27"]], month=month))) == ["P"]


def test_the_month_s_entries_stay_and_sickness_lies_on_top(imported):
    own = [{"date": date(1), "kind": "off"}, {"date": date(8), "kind": "leave"}]
    rows = [
        [*TITLES, "Status", "Days"],
        ["P", "Vacation", date(0), date(2), "approved", 3],
        ["P", "Sick leave", date(1), date(2), "approved"],
        ["P", "Vacation", date(8), date(8), "cancelled"],
    ]
    merged = imported(rows, month=instance(inspectors=[STAFF[0] | {"fixed": own}]))
    assert fixed(merged)["P"] == [
        *own,
        {"date": date(0), "kind": "leave"},
        {"date": date(1), "until": date(2), "kind": "sick"},
        {"date": date(2), "kind": "leave"},
    ]
    assert [warning.split(";")[0] for warning in merged.warnings] == [
        'P has "leave" on 2027-03-09 in the month, but not in the file',
        'P has "off" on 2027-03-02 in the month',
    ]


def test_hours_are_for_those_without_a_contract(imported):
    month = instance(inspectors=[STAFF[0] | {"min_hours": 9}, STAFF[1] | {"contract_hours": 39}])
    assert imported(LEAVE_GRID, month=month).warnings[0].startswith("P has no contract")
    merged = imported(LEAVE_GRID, month=month, hours=8)
    assert (fixed(merged), merged.warnings) == (MEANT | {"P": [MEANT["P"][0] | {"hours": 8}]}, [])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("days", [WEEK, range(1, 8)])
def test_a_calendar_in_the_month_s_workbook_is_not_skipped_in_silence(tmp_path, days):
    rows = [["Name", *days], ["P", "U", "U"]]
    with pytest.warns(InputWarning, match='sheet "März" looks like a leave calendar'):
        read_instance(save_xlsx(tmp_path / "m.xlsx", tables(März=rows)))
    counts = [["Trucks", *WEEK], ["a", 5, 7]]
    read_instance(save_xlsx(tmp_path / "m.xlsx", tables(**{"#März": rows, "Counts": counts})))
