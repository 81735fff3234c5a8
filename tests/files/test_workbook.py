import datetime as dt

import openpyxl
import pytest
import xlsxwriter

from cp_tep.errors import InputWarning
from cp_tep.files.documents import language_of, read_instance, write_instance
from cp_tep.files.example import example_month
from cp_tep.files.workbook import layout
from tests.files.samples import Xml, faults, repack, save_folder, save_ods, save_xlsx, tables

GERMAN = {
    "Einstellungen": [["Wert", "EINSTELLUNG"], ["01.03.2027", "Startdatum"], [14, "tage"]],
    "Dienstarten": [["Beginn", "Kennung", "Wochentage"], ["06.00", "Früh", "Mo-Fr"]],
    "Abschnitte": [["Abschnitt", "Gewicht"], ["a", "1,25"]],
    "Verkehr": [["Abschnitt", *(f"{h} Uhr" for h in range(24))], ["a", "7,5", *["1.200"] * 23]],
    "Gruppen": [["Gruppe", "Abschnitte"], ["007", "a"]],
    "Kontrolleure": [
        ["Personal, März 2027"],
        [],
        ["", "Name", "Max. Stunden (h)", "Personalnummer", "Gruppe", "Bemerkung"],
        ["", "", "", "", "", ""],
        ["", " Müller, Jörg ", "160,5", "012", 7, "neu"],
    ],
    "Abwesenheiten": [["Mitarbeiter", "Von", "Bis", "Art"], [12, "8.3.27", "12.3.27", "Urlaub"]],
    "Notizen": [["Name", "Gruppe"], ["nur", "für uns"]],
}


@pytest.mark.parametrize(
    "save",
    [
        lambda path: save_xlsx(path / "m.XLSX", GERMAN),
        lambda path: save_ods(path / "m.ods", GERMAN),
        lambda path: save_folder(path / "m", GERMAN, ";", "cp1252"),
        lambda path: save_folder(path / "m", GERMAN, "\t", "utf-16"),
        lambda path: save_folder(path / "m", {f"März-{n}": t for n, t in GERMAN.items()}),
    ],
)
def test_a_german_planner_s_files_give_the_same_instance(tmp_path, save):
    weekdays = ["mon", "tue", "wed", "thu", "fri"]
    leave = {"date": "2027-03-08", "until": "2027-03-12", "kind": "leave"}
    person = {"id": "012", "name": "Müller, Jörg", "group": "007", "max_hours": 160.5}
    assert read_instance(save(tmp_path)).to_dict() == {
        "format": "cp-tep/instance",
        "version": 1,
        "name": "m",
        "start_date": "2027-03-01",
        "days": 14,
        "duty_types": [{"id": "Früh", "start": "06:00", "weekdays": weekdays}],
        "sections": [{"id": "a", "weight": 1.25, "traffic": [7.5] + [1200] * 23}],
        "groups": [{"id": "007", "sections": ["a"]}],
        "inspectors": [person | {"fixed": [leave]}],
    }


def test_cells_mean_what_excel_shows(tmp_path):
    def edit(book):
        book["Inspectors"]["A2"].number_format = "000"
        book["Inspectors"].merge_cells("C2:C3")
        book["Inspectors"]["XFD1048576"].number_format = "0.0"

    staff = [["Id", "Group", "Max hours"], [7, "G", dt.timedelta(hours=160.5)], [8, "G"]]
    month = read_instance(save_xlsx(tmp_path / "m.xlsx", tables(Inspectors=staff), edit))
    assert [(p.id, p.max_hours) for p in month.inspectors] == [("007", 160.5), ("8", 160.5)]


def test_cells_mean_what_libreoffice_shows(tmp_path):
    seven = Xml(
        '<table:table-cell office:value-type="float" office:value="7">'
        "<text:p>007</text:p></table:table-cell>"
    )
    hours = Xml('<table:table-cell office:value-type="time" office:time-value="PT160H30M00S"/>')
    rest = Xml(
        '<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
        'table:number-columns-repeated="16384"/></table:table-row>'
    )
    staff = [["Id", "Group", "Max hours"], [seven, "G", hours], rest]
    (person,) = read_instance(save_ods(tmp_path / "m.ods", tables(Inspectors=staff))).inspectors
    assert (person.id, person.max_hours) == ("007", 160.5)


def test_all_faults_are_named_by_sheet_row_and_column(tmp_path):
    sheets = tables(
        Settings=[["Setting", "Value"], ["Start date", "01/03/2027"], ["Days", 0]],
        Inspectors=[["Id", "Group", "Max hours"], ["P", "H", "#REF!"], [], ["Q", "G", "=1+1"]],
        Traffic=[["Section", *range(24)], ["a", 1, -1, *[1] * 22]],
        Fixed=[["Inspector", "Date", "Kind"], ["P", "2.3.2027", "duty"], ["R", "2.3.2027", "off"]],
    )
    assert [fault.split(";")[0] for fault in faults(save_xlsx(tmp_path / "m.xlsx", sheets))] == [
        'sheet "Inspectors", row 2, column C (Max hours): shows an error instead of a value',
        'sheet "Inspectors", row 4, column C (Max hours): has a formula but no result',
        'sheet "Settings", row 2, column B (Start date): "01/03/2027" could have the '
        "day or the month first",
        'sheet "Fixed", row 3, column A (Inspector): "R" does not exist',
        'sheet "Settings", row 3, column B (Days): 0 must be at least 1',
        'sheet "Traffic", row 2, column C (01:00): -1 must be at least 0',
        'sheet "Fixed", row 2 (Start): is missing',
        'sheet "Fixed", row 2 (End): is missing',
        'sheet "Inspectors", row 2, column B (Group): "H" does not exist',
    ]


def traffic(*days):
    return [["Section", "Weekdays", *range(24)], *(["a", d, *[1] * 24] for d in days)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Groups": None}, "lacks the file groups.csv"),
        ({"Wishs": [["x"]]}, 'did you mean "Wishes"?'),
        ({"March": [["Inspector", "Date"], ["P", "2027-03-01"]]}, "is not a known table"),
        ({"Gruppen": [["Id"]]}, "holds the same table"),
        ({"Fixed": []}, "Fixed.csv: has no header"),
        ({"Inspectors": [["Id", "Group", "Max hour"]]}, 'did you mean "Max hours"?'),
        ({"Inspectors": [["Id", "Group", "Gruppe"]]}, 'column C: "Group" is there twice'),
        ({"Inspectors": [["Id"]]}, 'the column "Group" is missing'),
        ({"Inspectors": [["Id", "Group"]]}, "Inspectors.csv: has 0 entries"),
        ({"Inspectors": [["Id", "", "Group"], ["P", "x", "G"]]}, '"x" stands under no title'),
        ({"Inspectors": [["Id", "Group"], ["P", "G", "x"]]}, "row 2: has 3 cells"),
        ({"Inspectors": [["A", "G"], ["Id", "Group"], ["P", "G"]]}, "row 1: looks like data"),
        ({"Sections": [["Id", "Latitude"], ["a", 50]]}, "give both latitude and longitude"),
        ({"Sections": [["Id", "Weight"], ["a", "1.250"]]}, "fraction or thousands"),
        ({"Sections": [["Id"], ["a"], ["b"]]}, '"b" has no traffic'),
        ({"Traffic": traffic("mon-fri")}, "no row for sat, sun"),
        ({"Traffic": traffic("mon-fri", "fri-sun")}, "has fri in row 2 too"),
        ({"Settings": [*tables()["Settings"], ["Tage", 7]]}, "is also in row 3"),
        ({"Settings": [*tables()["Settings"], ["Control", 7]]}, 'did you mean "Controls"?'),
        ({"Settings": tables()["Settings"][:2]}, 'the setting "Days" is missing'),
    ],
)
def test_nothing_is_passed_over_in_silence(tmp_path, change, message):
    assert message in faults(save_folder(tmp_path / "m", tables(**change)))[0]


def test_other_dates_on_the_sheet_settle_day_and_month(tmp_path):
    sheets = tables(Holidays=[["Date"], ["01/03/2027"], ["26/03/2027"]])
    assert read_instance(save_folder(tmp_path / "m", sheets)).public_holidays[0].month == 3


def test_no_title_means_two_things():
    for parts in (layout.TABLES, layout.SINGLE_VALUES, *(table.columns for table in layout.TABLES)):
        names = [name for part in parts for name in part.names]
        assert len(names) == len(set(names))


def test_the_example_has_help_notes_and_drop_downs(tmp_path):
    write_instance(example_month(dt.date(2027, 3, 1)), tmp_path / "m.xlsx")
    book = openpyxl.load_workbook(tmp_path / "m.xlsx")
    assert book.sheetnames[:3] == ["Help", "Settings", "Inspectors"]
    assert all(cell.comment for cell in book["Inspectors"][1])
    lists = [rule.formula1 for rule in book["Fixed"].data_validations.dataValidation]
    assert lists[:2] == ["'Inspectors'!$A$2:$A$5001", '"leave,sick,unpaid,off,duty"']


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"", "is empty"), (b"Id;Group", "not a workbook"), (b"\xd0\xcf\x11\xe0", "password")],
)
def test_what_is_no_workbook(tmp_path, data, message):
    (tmp_path / "m.xlsx").write_bytes(data)
    assert message in faults(tmp_path / "m.xlsx")[0]


def save_formatted(path, sheets, **options):
    """A cell that is a pair is a value and its number format."""
    with xlsxwriter.Workbook(path, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    value, form = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(row, column, value, book.add_format({"num_format": form}))
    return path


@pytest.mark.parametrize("form", ["h:mm", "[h]:mm"])
@pytest.mark.parametrize("date_form", ["dd.mm.yyyy", "General"])
@pytest.mark.parametrize(("in_1904", "serial"), [(True, 44985), (False, 46447)])
def test_dates_and_negative_times_in_both_date_systems(tmp_path, form, date_form, in_1904, serial):
    sheets = tables(
        Inspectors=[["Id", "Group", "Account hours"], ["P", "G", (-4.5 / 24, form)]],
        Fixed=[
            ["Inspector", "Date", "Kind", "Start", "End"],
            ["P", (serial, date_form), "duty", (0.75, form), (1, form)],
        ],
    )
    path = save_formatted(tmp_path / "m.xlsx", sheets, date_1904=in_1904)
    (person,) = read_instance(path).inspectors
    (duty,) = person.fixed
    assert person.account_hours == -4.5
    assert (str(duty.date), duty.start, duty.end) == ("2027-03-01", "18:00", "00:00")


def test_the_zero_that_a_library_gives_a_formula_is_no_result(tmp_path):
    sheets = tables(Inspectors=[["Id", "Group", "Max hours"], ["P", "G", "=4*40"]])
    path = save_formatted(tmp_path / "m.xlsx", sheets)
    assert "(Max hours): has a formula but no result" in faults(path)[0]
    repack(path, "xl/workbook.xml", lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""))
    assert read_instance(path).inspectors[0].max_hours == 0


def test_a_hidden_sheet_is_read(tmp_path):
    def hide(book):
        book["Groups"].sheet_state = "veryHidden"

    assert read_instance(save_xlsx(tmp_path / "m.xlsx", tables(), hide)).groups[0].id == "G"


def settings(*rows):
    return {"Settings": [*tables()["Settings"], *rows]}


DETERRENCE = [["Maut je km", "0,348 €"], ["Bußgeld", "720,- €"], ["Checks per hour", 19]]


def test_three_settings_turn_deterrence_on(tmp_path):
    month = read_instance(save_folder(tmp_path / "m", tables(**settings(*DETERRENCE))))
    assert month.to_dict()["deterrence"] == {
        "toll_per_km": 0.348,
        "fine": 720,
        "checks_per_hour": 19,
    }


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (settings(*DETERRENCE[:2]), 'Settings.csv: the setting "Checks per hour" is missing'),
        (
            settings(*DETERRENCE[1:], ["Toll per km", ""]),
            "row 6, column B (Toll per km): is missing",
        ),
        (
            settings(*DETERRENCE) | {"Curve": [["Risk", "Share"], [1, 2]]},
            "row 2, column B (Share): 2",
        ),
        (settings(*DETERRENCE) | {"Zeitbänder": [["Von"], ["6:30"]]}, "row 2, column A (Von): "),
        (
            {"Inspectors": [["Id", "Group", "Max nights"], ["P", "G", -1]]},
            "column C (Max nights): -1",
        ),
        ({"Targets": [["Each", "Min hours"], ["perhaps", 1]]}, 'use one of "yes", "no"'),
        (
            {"Moves": [["Person", "Von", "Team"], ["P", "2.3.27", "H"]]},
            '(Team): "H" does not exist',
        ),
    ],
)
def test_faults_in_staff_and_deterrence_name_their_cells(tmp_path, change, message):
    (fault,) = faults(save_folder(tmp_path / "m", tables(**change)))
    assert message in fault


def test_krank_means_sick(tmp_path):
    sheets = tables(Fixed=[["Person", "Datum", "Art"], ["P", "2.3.27", "Krank"]])
    assert read_instance(save_folder(tmp_path / "m", sheets)).inspectors[0].fixed[0].kind == "sick"


@pytest.mark.parametrize("typed", ["BY", "by", "Bayern"])
def test_a_code_under_bundesland_is_the_state(tmp_path, typed):
    path = save_folder(tmp_path / "m", tables(**settings(["Bundesland", typed])))
    with pytest.warns(InputWarning, match="row 4, .* is read as Bayern"):
        assert read_instance(path).holiday_region == "DE-BY"


def test_an_id_may_be_in_another_case_if_only_one_fits(tmp_path):
    staff = [["Id", "Group", "Duty types"], ["P", "g", "EARLY"]]
    (person,) = read_instance(save_folder(tmp_path / "m", tables(Inspectors=staff))).inspectors
    assert (person.group, person.duty_types) == ("G", ("early",))
    twins = {"Duty types": [["Id", "Start"], ["early", 6], ["Early", 7]]}
    assert (
        "does not exist"
        in faults(save_folder(tmp_path / "m", tables(Inspectors=staff, **twins)))[0]
    )


def test_rows_of_totals_are_left_out_but_namesakes_are_not(tmp_path):
    sheets = tables(
        Sections=[["Id", "Length km"], ["Total", "12 km"], ["Summe:", 12]],
        Traffic=[["Section", *range(24)], ["Total", *[1] * 24], ["Gesamt", *[1] * 24]],
        Targets=[["Sections", "Min hours"], ["Total", 4], ["Sum", 4]],
        Groups=[["Id", "Sections"], [7, "Total"]],
        Inspectors=[["Id", "Group", "Max hours"], ["Sum", 7, 160], ["Summe", "", "160 h"]],
    )
    month = read_instance(save_xlsx(tmp_path / "m.xlsx", sheets))
    assert [(section.id, section.length_km) for section in month.sections] == [("Total", 12)]
    assert [person.id for person in month.inspectors] == ["Sum"]
    assert len(month.targets) == 1


def test_a_german_workbook_is_german_throughout(tmp_path):
    write_instance(example_month(dt.date(2027, 3, 1)), path := tmp_path / "m.xlsx", language="de")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[:3] == ["Hilfe", "Einstellungen", "Kontrolleure"]
    fixed = book["Feste Einträge"]
    assert (fixed["D1"].value, fixed["D2"].value) == ("Art", "Urlaub")
    assert fixed["C1"].comment.text.startswith("Der letzte Tag")
    lists = [rule.formula1 for rule in fixed.data_validations.dataValidation]
    assert lists[:2] == ["'Kontrolleure'!$A$2:$A$5001", '"Urlaub,krank,unbezahlt,frei,Dienst"']
    assert language_of(path) == "de"


def test_german_csv_opens_in_a_german_excel(tmp_path):
    write_instance(example_month(dt.date(2027, 3, 1)), tmp_path, language="de")
    assert ";-4,5;" in (tmp_path / "kontrolleure.csv").read_text("utf-8")


def with_settings(*rows, **sheets):
    return tables(Settings=tables()["Settings"] + list(rows), **sheets)


@pytest.mark.parametrize(
    ("rows", "crews"),
    [
        ([], None),
        ([["Choose crews", "no"]], None),
        ([["Besatzungen wählen", "ja"]], {}),
        ([["Lone yield", "40 %"]], {"lone_yield": 0.4}),
    ],
)
def test_a_setting_turns_chosen_crews_on(tmp_path, rows, crews):
    month = read_instance(save_folder(tmp_path / "m", with_settings(*rows)))
    assert month.to_dict().get("crews") == crews


def test_values_of_crews_that_are_turned_off_are_not_dropped_in_silence(tmp_path):
    sheets = with_settings(["Choose crews", "no"], ["Guest cost", 5])
    with pytest.warns(InputWarning, match="Guest cost: not read, since Choose crews is no"):
        assert read_instance(save_folder(tmp_path / "m", sheets)).crews is None


def test_a_wish_is_read_in_words_or_as_a_number(tmp_path):
    costs = ["Hoch", "LOW", "mittel", "1.500 €"]
    wishes = [["Inspector", "Date", "Cost"], *(["P", "2027-03-02", cost] for cost in costs)]
    [person] = read_instance(save_folder(tmp_path / "m", tables(Wishes=wishes))).inspectors
    assert [wish.cost for wish in person.wishes] == ["high", "low", "normal", 1500]


DEPOT = {"Depots": [["Id"], ["D"]]}
TRAVEL = ["Depot", "Section", "Minutes"]
DRIVEN = [["Date", "Group", "Duty type", "Sections", "Inspectors", "Checked", "Caught"]]
DRIVEN += [["2027-03-01", "G", "early", "a, a", "P", "9, 9", "0, 10"]]
RATES = [["Section", *range(24)], ["a", *[2] * 24]]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (tables(Travel=[TRAVEL, ["D", "a", 5]]), 'column A (Depot): "D" does not exist'),
        (tables(Travel=[TRAVEL, ["D", "z", 5]], **DEPOT), 'column B (Section): "z" does not'),
        (tables(Travel=[TRAVEL, ["D", "a", -5]], **DEPOT), "column C (Minutes): -5 must be"),
        (tables(Travel=[TRAVEL, *[["D", "a", 5]] * 2], **DEPOT), '"a" is also in row 2'),
        (tables(Evasion=RATES, Sections=[["Id", "Evasion"], ["a", 1]]), "also given by the hour"),
        (tables(Past=DRIVEN), 'the setting "Past until" is missing'),
        (with_settings(["Past until", "2027-03-01"], Past=DRIVEN), "(Caught): 10 is more than"),
        (tables(Innendienst=[["Id", "Start", "End"], ["o", 8, 16]]), "turn on Choose crews"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_faults_of_depots_and_the_past_have_their_place(tmp_path, sheets, message):
    assert message in "\n".join(faults(save_folder(tmp_path / "m", sheets)))
