"""Small workbooks and BASt files of our own making."""

import datetime as dt
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import pytest

from cp_tep.errors import InputError
from cp_tep.files.documents import read_instance


def tables(**changes):
    """The rows of a small month's sheets; a change of None removes a sheet."""
    sheets = {
        "Settings": [["Setting", "Value"], ["Start date", "2027-03-01"], ["Days", 14]],
        "Duty types": [["Id", "Start"], ["early", "06:00"]],
        "Sections": [["Id"], ["a"]],
        "Traffic": [["Section", *range(24)], ["a", *[100] * 24]],
        "Groups": [["Id", "Sections"], ["G", "a"]],
        "Inspectors": [["Id", "Group"], ["P", "G"]],
    } | changes
    return {name: rows for name, rows in sheets.items() if rows is not None}


def save_xlsx(path, sheets, edit=None):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(path)
    return path


def save_folder(path, sheets, delimiter=";", encoding="utf-8"):
    path.mkdir(exist_ok=True)
    for name, rows in sheets.items():
        text = "".join(delimiter.join(map(str, row)) + "\r\n" for row in rows)
        (path / f"{name}.csv").write_bytes(text.encode(encoding))
    return path


class Xml(str):
    """An .ods cell or row, spelled out."""


def save_ods(path, sheets):
    def cell(value):
        if isinstance(value, Xml):
            return value
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    def row(cells):
        if isinstance(cells, Xml):
            return cells
        return f"<table:table-row>{''.join(map(cell, cells))}</table:table-row>"

    body = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, rows))}</table:table>'
        for name, rows in sheets.items()
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{body}</office:spreadsheet>")
    return path


def repack(path, name, change):
    """Change one part of a zip."""
    with zipfile.ZipFile(path) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    parts[name] = change(parts.get(name, b""))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for part, data in parts.items():
            archive.writestr(part, data)
    return path


def faults(path, read=read_instance):
    with pytest.raises(InputError) as caught:
        read(path)
    assert caught.value.source.startswith(str(path))
    return list(caught.value.faults)


def save_sheet(path, rows, edit=None):
    """One table, as a workbook or a CSV file."""
    if path.suffix == ".xlsx":
        return save_xlsx(path, {"Leave": rows}, edit)
    return save_folder(path.parent, {path.stem: rows}) / path.name


STAFF = [
    {"id": "P", "name": "Anna Müller", "group": "G"},
    {"id": "007", "name": "Jan Mai", "group": "G"},
]
LEAVE_GRID = [
    ["Urlaubsplan März 2027"],
    ["Mitarbeiter", 1, 2, 3, 4, 5, 6, 7, "Rest"],
    ["", "Mo", "Di", "Mi", "Do", "Fr", "Sa", "So"],
    ["Müller, Anna", "", "U", "u", "U", "", "-", "", 27],
    [7, "F", "", "", "", "k", "", "", 30],
    ["Abwesend", 1, 1, 1, 1, 1, 0, 0],
]
LEAVE_EVENTS = [
    "UID:1 DTSTART;VALUE=DATE:20270302 DTEND;VALUE=DATE:20270305 SUMMARY:Müller\\,_Anna:_Urlaub",
    "UID:2 DTSTART:20270301T000000 DURATION:P1D RRULE:FREQ=WEEKLY;COUNT=1 SUMMARY:frei_(007)",
    "UID:3 DTSTART;VALUE=DATE:20270305 SUMMARY:Jan_Mai CATEGORIES:krank",
]


def save_events(path, events):
    """Each event has a space between its lines, and _ for a space inside one."""
    lines = " ".join(f"BEGIN:VEVENT {event} END:VEVENT" for event in events)
    text = f"BEGIN:VCALENDAR VERSION:2.0 {lines} END:VCALENDAR "
    path.write_bytes(text.replace(" ", "\r\n").replace("_", " ").encode())
    return path


LEAVE_LIST = [
    ["Personalnummer", "Name", "Abteilung", "Art", "Von", "Bis", "Tage", "Status"],
    ["p", "Müller", "Süd", "Erholungsurlaub", "02.03.2027", "04.03.2027", "3,0", "genehmigt"],
    ["007", "", "Süd", "Überstundenabbau", "01.03.2027", "", "1,0", "Genehmigt"],
    ["4711", "Jan Mai", "Süd", "Krankmeldung", "05.03.2027", "05.03.2027", "1,0", ""],
    ["P", "", "Süd", "Erholungsurlaub", "08.03.2027", "12.03.2027", "5,0", "abgelehnt"],
    ["Summe", "", "", "", "", "", "10,0", ""],
]

STATION_HEADER = (
    "DZ_Nr;DZ_Name;Land_Code;Str_Kl;Str_Nr;Nahziel_Ri1;Betriebs_km;DTV_SV_WU_MobisFr_Q;"
    "DTV_SV_WU_Sa_Q;DTV_SV_S_Q;Koor_WGS84_N;Koor_WGS84_E;Geo_Sequ;Anmerkungen;"
)


def station(number, road, north, east, daily="12.000;4.800;960", state="HE", to="", kind="A"):
    position = f"{north:.4f};{east:.4f}".replace(".", ",")
    remark = "Datenprobleme" if daily == ";;" else ""
    place = f"{number};Süd {number};{state};{kind};{road};{to};1,0"
    return f" {place};{daily};{position};{number};{remark};  "


def stations():
    """The A5 runs north for 100 km and on into the next state; the A66 leaves it eastwards."""
    return [
        *(station(n, 5, 50 + (n - 1) / 10, 8.6) for n in (1, 2, 4, 5)),
        station(3, 5, 50.2, 8.6, daily=";;"),
        *(station(n, 5, 50 + (n - 1) / 10, 8.6, daily="24.000;4.800;960") for n in range(6, 11)),
        station(11, 5, 51.1, 8.6, state="NI"),
        station(21, 66, 50.1, 8.75, to="AK Kreuz (A5)"),
        station(22, 66, 50.1, 9.0),
        station(31, 27, 50.1, 8.6, kind="B"),
    ]


def save_stations(path, rows=None):
    path.write_bytes("\r\n".join([STATION_HEADER, *(rows or stations()), ""]).encode("latin-1"))
    return path


HOURLY_HEADER = "TKNR;Zst;Datum;Wotag;Fahrtzw;Stunde;Lkw_R1;K_Lkw_R1;Lkw_R2;K_Lkw_R2;PLZ_R1"


def hour(number, date, of_day, one=10, other=20, flags="--", purpose="w"):
    counts = f"{one:5};{flags[0]};{other:5};{flags[1]}"
    return f"1;{number};{date:%y%m%d};{date.isoweekday()};{purpose};{of_day:02};{counts};  7"


def hourly_week(number):
    """In each direction as many trucks as the hour of the week, counted from 1."""
    days = [dt.date(2023, 3, 6) + dt.timedelta(day) for day in range(7)]
    return [
        hour(number, date, h, 24 * day + h, 24 * day + h)
        for day, date in enumerate(days)
        for h in range(1, 25)
    ]


def save_hourly(path, rows):
    path.write_text("\n".join([HOURLY_HEADER, *rows, ""]))
    return path
