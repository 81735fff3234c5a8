"""Files as offices and personnel systems write them, each with the right entries or its fault."""

import datetime as dt

import pytest

from cp_tep import InputError, import_leave, write_instance
from cp_tep.language import speaking
from cp_tep.model.month import Month
from tests.builders import instance, run
from tests.files.samples import save_events, save_xlsx

ANNA = {"id": "P", "name": "Anna Alt", "group": "G", "contract_hours": 40}
MONTH = instance(inspectors=[ANNA], timezone="Europe/Berlin")
LIST = "Name;Art;Von;Bis"
WEEK = "Anna Alt;Urlaub;01.03.2027;05.03.2027"
DAY = "Anna Alt;Urlaub;03.03.2027;03.03.2027"
WED_FRI = "Anna Alt;Urlaub;03.03.2027;05.03.2027"
NOON_TO_FRIDAY = "leave 03-03, 12:00 to 24:00, 4 h; leave 03-04 to 03-05"
AFTERNOON = "leave 03-03, 12:00 to 24:00, 4 h"
TWO_HOURS = "leave 03-03, 10:00 to 12:00, 2 h"


def days(*lengths):
    return ";".join(str(day) for length in lengths for day in range(1, length + 1))


@pytest.fixture
def read(tmp_path):
    def preview(text, name="a.csv", month=MONTH, **options):
        (tmp_path / name).write_bytes(text.replace(" / ", "\n").encode())
        return import_leave(tmp_path / name, month, **options)

    return preview


def entries(preview):
    assert preview.faults == []
    return "; ".join(entry.text for entry in preview.entries).replace("2027-", "")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "right"),
    [
        (f"Name;Art;Von;Bis einschließlich / {WEEK}", "leave 03-01 to 03-05"),
        (f"Name;Art;Von;Bis (exklusiv) / {WEEK}", "leave 03-01 to 03-04"),
        (f"Name;Art;Von (TT.MM.JJJJ);Rückkehr / {WEEK}", "leave 03-01 to 03-04"),
        (f"Name;Grund;Beginndatum;Endedatum;Abwesenheitstage / {WEEK};5", "leave 03-01 to 03-05"),
        (
            f"Nr;{LIST};Antragsdatum;Kostenstelle;Grund / 1;{WEEK};2.1.27;12;Umzug",
            "leave 03-01 to 03-05",
        ),
        ("Name;Abwesenheitsart;Abwesenheitstext;Ab / P;0100;Urlaub;3.3.27", "leave 03-03"),
        ("Name;Art;Zeitraum / P;U;01.03.2027 - 05.03.2027", "leave 03-01 to 03-05"),
        ("Name;Art;Zeitraum / P;U;1.-5.3.2027", "leave 03-01 to 03-05"),
        (f"{LIST} / P;U;01.03.2027 00:00;05.03.2027 23:59", "leave 03-01 to 03-05"),
        (f"{LIST} / P;U;2027-03-01T00:00:00;2027-03-05T23:59:59", "leave 03-01 to 03-05"),
        (f"{LIST};Beginnzeit;Endezeit / {WEEK};00:00:00;00:00:00", "leave 03-01 to 03-05"),
        (f"{LIST} / P;U;01.03.2027 08:00;05.03.2027 16:30", "leave 03-01 to 03-05"),
        (f"{LIST} / P;U;03.03.2027 08:00;03.03.2027 16:30", "leave 03-03"),
        (f"{LIST} / P;U;03.03.2027 10:00;03.03.2027 12:00", TWO_HOURS),
        (f"{LIST} / P;U;03.03.2027 22:00;04.03.2027 02:00", "leave 03-03, 22:00 to 02:00, 4 h"),
        ("Name;Art;Datum;Von;Bis;Tage / P;U;3.3.27;10:00;12:00;1", TWO_HOURS),
        (f"{LIST};Uhrzeit von;Uhrzeit bis;Tage / {WED_FRI};12:00;16:00;2,5", NOON_TO_FRIDAY),
        (f"{LIST};Halber Tag am Anfang;Halber Tag am Ende / {WED_FRI};1;0", NOON_TO_FRIDAY),
        (f"{LIST};Zeitraum;Tage / {WED_FRI};nachmittags;2,5", NOON_TO_FRIDAY),
        (
            f"{LIST};Startzeit;Endzeit;Stunden / {WED_FRI};12:00;16:00;12",
            "leave 03-03 to 03-05, 12:00 to 16:00, 4 h",
        ),
        (f"{LIST};Umfang / {DAY};nachmittags", AFTERNOON),
        (f"{LIST};Zeitraum;Tage / {DAY};vormittags;0,5", "leave 03-03, 00:00 to 12:00, 4 h"),
        (f"{LIST};Dauer (Stunden) / {WEEK};39:00", "leave 03-01 to 03-05"),
        (
            f"{LIST};Genehmigt / {DAY};x / {WEEK}; / P;krank;8.3.27;8.3.27;",
            "leave 03-03; sick 03-08",
        ),
        (f"{LIST};Genehmigt am / {DAY};2.2.27 / {WEEK};", "leave 03-03"),
        (f"{LIST};Status;Storniert am / {DAY};genehmigt; / {WEEK};genehmigt;2.2.27", "leave 03-03"),
        (
            f"{LIST} / P;Gleittag;1.3.27;7.3.27 / {DAY}",
            "off 03-01 to 03-02; leave 03-03; off 03-04 to 03-07",
        ),
        ("März 2027 / Name;3;4;5;6;7 / P;U;U;U /  / U;Urlaub / K;Krank", "leave 03-03 to 03-05"),
        (
            "März / U = Urlaub (genehmigt), X = krank / Name;3;4;5 / P;U;X",
            "leave 03-03; sick 03-04",
        ),
        ("März / Name;3;4;5 / Legende / U;Urlaub / Anna Alt;U", "leave 03-03"),
        (f"Plan Februar - März 2027 / Name;{days(28, 31)} / P;;;U", "leave 02-03"),
        (f"Plan Dezember - März 2027 / Name;{days(31, 31, 28, 31)} / P;U", "leave 2026-12-01"),
        (f"1. Quartal 2027 / Name;{days(31, 28, 31)} / P;{';' * 59}U", "leave 03-01"),
        (f"Januar - Dezember 2027 / Name;{days(*[31] * 12)} / P;{';' * 62}U", "leave 03-01"),
        (f"Urlaub 2027 / Name;{days(*[31] * 12)} / P;{';' * 62}U", "leave 03-01"),
        (f"2027 / ;Februar{';' * 28}März / Name;{days(28, 31)} / P;{';' * 28}U", "leave 03-01"),
        ("Plan 01.04.2027 - 30.04.2027 / Name;1;2;3 / P;U", "leave 04-01"),
        ("KW 14 / Name;5;6;7;8;9 / P;U", "leave 04-05"),
        ("März;Stand: Dezember 2026 / Name;Rest 2026;1;2;3 / P;4;U", "leave 03-01"),
        ("Plan März, Jan Meier / Name;1;2;3 / P;U", "leave 03-01"),
        ("Name;Monat;1;2;3 / P;Februar;U / P;März;;U", "leave 02-01; leave 03-02"),
        ("Name;Jahr;Monat;1;2;3 / P;2027;4;U", "leave 04-01"),
        ("März / Name;Teil;3;4;5 / P;vormittags / P;nachmittags;U", AFTERNOON),
        ("März / Name;1;2;3;Status / P;U;;;genehmigt / P;;U;;beantragt", "leave 03-01"),
        (
            "Februar 2027 / Name;22;23;24;25;26 / P;U"
            " / Name;1;2;3;4;5 / P;U / Name;8;9;10;11;12 / P;U",
            "leave 02-22; leave 03-01; leave 03-08",
        ),
    ],
)
def test_what_a_file_means(read, text, right):
    assert entries(read(text)) == right


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (f"Name;Art;Von;Schluss / {WEEK}", '--column "Schluss=to"'),
        (f"{LIST};Von;Bis / {DAY};8.3.27;9.3.27", '--column "E=from"'),
        (f"{LIST};Dauer / {DAY};2", '--column "Dauer=days"'),
        (f"{LIST};Faktor / {DAY};0,5", '--column "Faktor=days"'),
        (f"{LIST};Chef / {DAY};x / {WEEK};", '--column "Chef=approved"'),
        (f"{LIST};Genehmigt von / {DAY};Roth / {WEEK};", '"Genehmigt von" is not understood'),
        (f"{LIST};Bemerkung / {DAY};erst ab 12 Uhr", '--column "Bemerkung=ignore"'),
        (f"{LIST}; / {DAY};storniert? ", '"E" is not understood'),
        (f"{LIST};Stunden / {DAY};2", "its times are missing"),
        (f"{LIST};Tage;Stunden / {DAY};1;2", "its times are missing"),
        (f"{LIST};Stunden / {WEEK};10", "its times are missing"),
        (f"{LIST};Tage / {DAY};0,25", "its times are missing"),
        (f"{LIST};Tage / {WEEK};4,5", '--code "half=afternoon"'),
        (f"{LIST};Halber Tag / {DAY};ja", '--code "half=afternoon"'),
        (f"{LIST};Ganztägig / {DAY};nein", '--code "half=afternoon"'),
        (f"{LIST};Tage / {WEEK};10", "counts 10 days, which does not fit"),
        (f"{LIST};Tage / {WEEK};-5", "is negative"),
        (f"{LIST};Startzeit / {DAY};12:00", "give both times"),
        (f"{LIST} / {WEEK.replace('2027', '2026')}", "is for 2026-03-01 to 2026-03-05"),
        ("Wer;Was;Wann / P;U;3.3.27", '"Was" is not understood'),
        ("Urlaubsplan 2026 / März / Name;1;2;3 / P;U", "is for 2026-03-01"),
        ("Name;Jahr;1;2;3 / P;2026;U", "is for 2026-03-01"),
        ("März / Name;1;2;3;4. (halb) / P;;;;U", '"4. (halb)" is not understood'),
        ("März / Name;1;2;3;Notiz / P;U;;;nur ein halber Tag", '"Notiz" is not understood'),
        ("Urlaubsplan;2026 / Name;1;2;3 / P;U", "is for 2026-03-01"),
        ("Urlaubsplan 2026 / Name;1.3.;2.3.;3.3. / P;U", "is for 2026-03-01"),
        ("Februar - März 2027 / Name;1;2;3 / P;U", "do not fit February 2027, March 2027"),
        (f"Name;{days(31, 28, 31)} / P;U", "run over several months"),
        ("März / Name;1;2;3 / P;F /  / F;Fortbildung", '"F" ("Fortbildung") is not a known code'),
        ("März / Name;1;2;3 / P;U;u / U = Urlaub  u = halber Tag", '"u" ("halber Tag") is not'),
    ],
)
def test_what_could_change_the_meaning_stops_the_import(read, text, fault):
    preview = read(text)
    assert preview.instance is None
    assert fault in preview.faults[0]


@pytest.mark.parametrize(
    ("text", "options", "right"),
    [
        (
            "Wer;Was;Wann;Bis;X / P;U;3.3.27;9.3.27;4.3.27",
            {"columns": {"wer": "Name", "Was": "type", "Wann": "Von", "Bis": "ignore", "E": "to"}},
            "leave 03-03 to 03-04",
        ),
        (f"{LIST};Tage / {WED_FRI};2,5", {"codes": {"half": "afternoon"}}, NOON_TO_FRIDAY),
        ("März / Name;3;4;5 / P;U/2", {"codes": {"U/2": "Urlaub nachmittags"}}, AFTERNOON),
        ("Name;Von / P;3.3.27", {"codes": {"untyped": "sick"}}, "sick 03-03"),
        (
            f"{LIST};Tage / P;Kurs;4.3.27;9.3.27;4",
            {"codes": {"Kurs": "duty 8:00-16:30"}},
            "duty 03-04 to 03-05, 08:00 to 16:30; duty 03-08 to 03-09, 08:00 to 16:30",
        ),
        (
            f"{LIST};Startzeit;Endzeit;Tage / P;Kurs;5.3.27;6.3.27;9:00;15:00;2",
            {"codes": {"Kurs": "duty"}},
            "duty 03-05 to 03-06, 09:00 to 15:00",
        ),
    ],
)
def test_the_user_says_what_is_meant(read, text, options, right):
    assert entries(read(text, **options)) == right


def test_a_mapping_that_fits_nothing_is_a_fault(read):
    assert 'did you mean "Bis"' in read(f"{LIST} / {DAY}", columns={"Biss": "to"}).faults[0]
    with pytest.raises(InputError, match="is no meaning"):
        read(f"{LIST} / {DAY}", columns={"Bis": "finish"})


def test_the_preview_names_all_that_is_not_used(read):
    text = f"Stand 1.2.2027 / {LIST};Abteilung;Status / {DAY};Süd;ok / {WEEK};Süd;abgelehnt"
    with speaking("de"):
        shown = read(text).to_dict()
    assert shown["columns"][4] == {
        "sheet": "",
        "title": "Abteilung",
        "meaning": None,
        "example": "Süd",
    }
    assert shown["passed_over"] == [
        'Zeile 1: "Stand 1.2.2027"',
        "Zeile 4: Anna Alt, Urlaub, abgelehnt",
    ]
    assert shown["entries"] == [{"action": "added", "inspector": "P", "text": "Urlaub 03.03.2027"}]
    assert {"key": "to", "label": "Bis"} in shown["meanings"]
    grid = read("März, gedruckt am 3.1.2027 / Name;1;2;3 / P;U")
    assert grid.passed_over == ['"gedruckt am 3.1.2027" in a title']


def test_sheets_and_files_lend_their_names(tmp_path):
    def faults(name, sheet, title):
        rows = [[title], ["Name", 1, 2, 3], ["P", "U"]]
        return " ".join(import_leave(save_xlsx(tmp_path / name, {sheet: rows}), MONTH).faults)

    assert faults("a.xlsx", "März", "Plan Januar - Dezember 2027") == ""
    assert "is for 2026" in faults("a.xlsx", "März", "Urlaubsplan 2026")
    assert "is for 2026" in faults("Urlaub-2026.xlsx", "März", "Plan")
    assert "different months" in faults("a.xlsx", "April", "März 2027")
    row = ["P", "U", dt.datetime(2027, 3, 3, 10), dt.datetime(2027, 3, 3, 12)]
    sheets = {"Liste": [LIST.split(";"), row], "Abgelehnt": [LIST.split(";"), WEEK.split(";")]}
    assert entries(import_leave(save_xlsx(tmp_path / "b.xlsx", sheets), MONTH)) == TWO_HOURS


def test_leave_that_was_moved_is_named_and_dropped_on_request(read):
    def credited(month):
        return sum(day.credit for day in Month(month).fixed["P"].values()) / 60

    month, moved = read(f"{LIST} / {WEEK}").instance, f"{LIST} / P;U;3.3.27;9.3.27"
    kept, replaced = read(moved, month=month), read(moved, month=month, replace=True)
    assert "2027-03-01 to 2027-03-02 in the month, but not in the file" in kept.warnings[0]
    assert (credited(kept.instance), credited(replaced.instance)) == (56, 40)
    assert [entry.action for entry in replaced.entries] == ["removed", "added"]


def test_two_halves_of_a_day_both_bar_tours(read):
    preview = read(f"{LIST};Zeitraum / {DAY};vormittags / P;ZA;3.3.27;3.3.27;nachmittags")
    assert entries(preview) == "leave 03-03, 00:00 to 24:00, 4 h"


def test_a_tour_that_was_driven_stays(read):
    tour = {"group": "G", "date": "2027-03-01", "duty_type": "early", "inspectors": ["P"]}
    past = {"until": "2027-03-02", "tours": [tour | {"sections": ["a"]}]}
    preview = read(f"{LIST} / {WEEK}", month=instance(inspectors=[ANNA], past=past))
    assert entries(preview) == "leave 03-02 to 03-05"
    assert preview.warnings[0].startswith("P has a tour on 2027-03-01")


WEDNESDAY = "UID:1 DTSTART;VALUE=DATE:20270303 SUMMARY:Urlaub_Anna_Alt"


@pytest.mark.parametrize(
    ("events", "right"),
    [
        ([f"{WEDNESDAY} DTEND;VALUE=DATE:20270306"], "leave 03-03 to 03-05"),
        (["DTSTART:20270303T090000Z DTEND:20270303T110000Z SUMMARY:P_-_Urlaub"], TWO_HOURS),
        (
            ["DTSTART;TZID=Europe/Berlin:20270303T120000 DTEND:20270305T230000Z SUMMARY:P:_U"],
            NOON_TO_FRIDAY,
        ),
        (
            ["DTSTART:20270303 SUMMARY:krank ATTENDEE;CN=Anna_Alt:mailto:a@example.org"],
            "sick 03-03",
        ),
        ([f"{WEDNESDAY} STATUS:CANCELLED"], ""),
        ([WEDNESDAY, WEDNESDAY.replace("0303", "0304") + " SEQUENCE:1"], "leave 03-04"),
        ([f"{WEDNESDAY} RRULE:FREQ=WEEKLY"], "leave 03-03; leave 03-10"),
        (
            [
                f"{WEDNESDAY} RRULE:FREQ=DAILY;UNTIL=20270305 EXDATE;VALUE=DATE:20270304",
                WEDNESDAY.replace("0303", "0308") + " RECURRENCE-ID;VALUE=DATE:20270305",
            ],
            "leave 03-03; leave 03-08",
        ),
    ],
)
def test_what_events_mean(tmp_path, events, right):
    assert entries(import_leave(save_events(tmp_path / "a.ics", events), MONTH)) == right


@pytest.mark.parametrize(
    ("event", "fault"),
    [
        (WEDNESDAY.replace("Urlaub", "abwesend"), '--code "abwesend=leave"'),
        (WEDNESDAY.replace("Alt", "Neu"), "is not in the month"),
        (f"{WEDNESDAY} RRULE:FREQ=SECONDLY", "repeats in a way"),
        (f"{WEDNESDAY} DTEND:soon", "dates that cannot be read"),
    ],
)
def test_an_event_that_is_not_understood(tmp_path, event, fault):
    assert fault in import_leave(save_events(tmp_path / "a.ics", [event]), MONTH).faults[0]


def test_a_dry_run_shows_the_columns_and_writes_nothing(tmp_path, read):
    read(f"Name;Art;Von;Schluss;Team / {WEEK};Süd")
    write_instance(MONTH, tmp_path / "m.json")
    flags = "--into=m.json", "-on.json", "--column", "Schluss=to", "--dry-run"
    assert run("import", "leave", "a.csv", *flags, cwd=tmp_path).stdout.splitlines() == [
        "Columns: Name = name, Art = type, Von = from, Schluss = to",
        "Columns passed over: Team",
        "Added: P leave 2027-03-01 to 2027-03-05",
    ]
    assert not (tmp_path / "n.json").exists()
