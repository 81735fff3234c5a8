import datetime as dt

import pytest

from cp_tep.errors import InputError, InputWarning
from cp_tep.files.documents import read_instance
from cp_tep.files.tables import kinds
from cp_tep.files.tables.kinds import Conventions
from cp_tep.files.tables.numbers import decimal_marks
from cp_tep.language import speaking
from tests.files.samples import faults, save_folder, tables

MARCH = [dt.date(2027, 3, 1), dt.datetime(2027, 3, 1), "2027-03-01", "01.03.2027", "1.3.27"]
MARCH += ["Mo, 01.03.2027", "1. März 2027", "Mar 1, 2027", "2027-03-01 00:00:00", 46447.0]
SIX = [dt.time(6), dt.timedelta(hours=6), "6:00", "06.00", "06:00:00", "6 Uhr", "6 AM", 6.0, 0.25]


@pytest.mark.parametrize(
    ("kind", "cells", "value"),
    [
        ("DATE", MARCH, "2027-03-01"),
        ("DATE", ["25/03/2027", "3/25/2027"], "2027-03-25"),
        ("TIME", SIX, "06:00"),
        ("TIME", ["18.30", "6:30 pm", "1830", dt.time(18, 29, 59, 999_000)], "18:30"),
        ("TIME", ["24:00", dt.timedelta(1), dt.date(1900, 1, 1)], "24:00"),
        ("NUMBER", ["1234,5", "1.234,5", "1,234.5", "1 234,5", "1'234.5", "1.2345e3"], 1234.5),
        ("WHOLE", ["1.500", "1,500", "1500,00", 1500.0], 1500),
        ("HOURS", ["7,5", "7:30", "7.5 h", dt.time(7, 30), dt.timedelta(hours=7.5)], 7.5),
        ("HOURS", ["(0.5)", "0,5-", "0:30-", "0,5- h", "-0:30", "\u22120,5"], -0.5),
        ("WHOLE", ["1.500-", "1500 -"], -1500),
        ("COST", ["$400", "400 EUR", "400,- €"], 400),
        ("FLAG", ["Ja", "x", "TRUE", True, 1.0], True),
        ("FLAG", ["nein", "no", False, 0.0], False),
        ("END_TIME", ["24:00", 0.0], "00:00"),
        ("SHARE", ["7 %", "0,070", 0.07], 0.07),
        ("DEGREES", ["50.318", "50,318"], 50.318),
        ("WORD", [7.0, "7"], "7"),
        ("WORD", ['"Kalle"'], '"Kalle"'),
        ("WORDS", ["a b, c", "a b;c;", "a b\nc", '"a b" | c'], ["a b", "c"]),
        ("WORDS", ["(none)", "(Keine)"], []),
        ("WEEKDAYS", ["Sa-Mo", "Samstag bis Montag", "sat, sun mon"], ["sat", "sun", "mon"]),
        ("COSTS", ["1;2;3;4;5;6;7", "1,2,3,4,5,6,7", "1, 2, 3, 4, 5, 6, 7"], [1, 2, 3, 4, 5, 6, 7]),
    ],
)
def test_ways_to_write_one_value(kind, cells, value):
    assert [getattr(kinds, kind).read(cell, Conventions()) for cell in cells] == [value] * len(
        cells
    )


@pytest.mark.parametrize(
    ("kind", "cell", "message"),
    [
        ("DATE", "01/03/2027", "day or the month first"),
        ("DATE", "30.02.2027", "not a day of the calendar"),
        ("DATE", "01.03.", "not a date"),
        ("DATE", 31.0, "not a date"),
        ("DATE", dt.datetime(2027, 3, 1, 6), "time of day"),
        *(("TIME", cell, "not a time") for cell in (6.3, 0.3, "6,5", "6.5", "25:00", "0.25", True)),
        ("NUMBER", "1.234", "write 1.2340 or 1234"),
        ("NUMBER", "1e999", "too large"),
        *(
            ("NUMBER", c, "not a number")
            for c in ("nan", "1_0", "5,-", "-5-", "1-2-", "1.2.3", dt.date(2027, 5, 7))
        ),
        ("WHOLE", "1,5", "whole number"),
        ("WORD", dt.date(2027, 3, 1), "format the cell as text"),
        ("WEEKDAYS", "mon-", "not a list of weekdays"),
        ("COSTS", "1;2", "or seven"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(kind, cell, message):
    with pytest.raises(ValueError, match=message):
        getattr(kinds, kind).read(cell, Conventions())


@pytest.mark.parametrize(
    ("cells", "marks"),
    [
        (["1.234", "7,5"], ","),
        (["1,234", "1.000.000"], ","),
        (["1.234", "0.125"], "."),
        (["1.234", "7,5 %"], ","),
        (["1,234"], ""),
        (["7.5", "7,5"], ",."),
    ],
)
def test_a_sheet_s_other_numbers_show_its_decimal_mark(cells, marks):
    assert decimal_marks(cells) == marks


def busy_month(folder, delimiter, trucks, **others):
    traffic = [["Section", *range(24)], ["a", f'"{trucks}"', *[900] * 23]]
    return save_folder(folder, tables(Traffic=traffic, **others), delimiter)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize(("trucks", "shown"), [("1.012", '"10,5"'), ("1,012", "10.5")])
def test_another_table_of_the_month_shows_the_decimal_mark(tmp_path, delimiter, trucks, shown):
    for others in (
        {"Sections": [["Id", "Weight"], ["a", shown]]},
        {"Settings": [*tables()["Settings"], ["Min rest hours", shown]]},
    ):
        month = read_instance(busy_month(tmp_path / "m", delimiter, trucks, **others))
        assert month.sections[0].traffic[0] == 1012


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize("trucks", ["1.012", "1,012"])
def test_a_decimal_mark_that_nothing_shows_is_not_guessed(tmp_path, delimiter, trucks):
    (fault,) = faults(busy_month(tmp_path / "m", delimiter, trucks))
    assert "could be a fraction or thousands; write 1.0120 or 1012" in fault


def test_a_fraction_on_another_table_s_word_is_named(tmp_path):
    folder = busy_month(tmp_path / "m", ";", "1.012", Sections=[["Id", "Weight"], ["a", 0.5]])
    with pytest.warns(InputWarning, match=r"Traffic\.csv: 1\.012 is read as a fraction"):
        assert read_instance(folder).sections[0].traffic[0] == 1.012


def test_faults_come_in_german_with_the_german_words(tmp_path):
    rows = [["Kontrolleur", "Datum", "Art"], ["P", "5.3.27", "Urlab"], ["P", "5.13.27", "frei"]]
    with speaking("de"), pytest.raises(InputError) as caught:
        read_instance(save_folder(tmp_path / "m", tables(Fixed=rows)))
    heading, kind, date = caught.value.lines()
    assert heading.endswith("2 Fehler")
    assert kind.endswith(
        'Zeile 2, Spalte C (Art): "Urlab" ist nicht bekannt; meinten Sie "Urlaub"?'
    )
    assert "kein Tag des Kalenders" in date
