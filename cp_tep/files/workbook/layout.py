"""The sheets of an instance and their columns. The help sheet and the notes are made from this."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from cp_tep import limits
from cp_tep.files.tables import kinds
from cp_tep.files.tables.columns import Column, Table
from cp_tep.files.tables.kinds import DATE, HOURS, NUMBER, TIME, WHOLE, WORD, WORDS, Kind
from cp_tep.language import N_
from cp_tep.model import DutyType, Group, Inspector, Rules, Section, Target
from cp_tep.model.limit import limits_of
from cp_tep.validation import Record

FIXED_KIND = kinds.choice(
    leave="Urlaub,holiday,vacation",
    sick="krank",
    unpaid="unbezahlt",
    off="frei,day off",
    duty="Dienst",
)
_ANY = Kind(lambda cell, _: cell, textual=True)


def _table(key: str, aliases: str, text: str, *columns: Column, **options: Any) -> Table:
    return Table(key, aliases, columns, text, **options)


def _limits(record: type[Record], prefix: str = "") -> tuple[Column, ...]:
    """A column for each limit that the record declares."""
    units = {"hours": HOURS, "share": kinds.SHARE, "count": WHOLE}
    return tuple(
        Column(prefix + key, limit.titles, units[limit.unit], limit.help)
        for key, limit in limits_of(record).items()
    )


_required = partial(Column, required=True)
_date = partial(_required, "date", "Datum", DATE)
_weekdays = partial(Column, "weekdays", "Wochentage,Weekday,Wochentag,Day,Tag", kinds.WEEKDAYS)
_sections = partial(Column, "sections", "Abschnitte,Kontrollgebiet", WORDS.of("sections"))
_duty_type = partial(Column, "duty_type", "Dienstart,Diensttyp,Schicht", WORD.of("duty_types"))
_GROUP = _required("group", "Gruppe,Team", WORD.of("groups"), N_("An id from the sheet Groups."))
_PERSON = "Kontrolleur,Mitarbeiter,Person,Personalnummer,Kontrolleurin"
_INSPECTOR = _required(
    "inspector", _PERSON, WORD.of("inspectors"), N_("An id from the sheet Inspectors.")
)

_OWN = N_("Replaces the setting of this name, for this row. Empty: as in Settings.")
_TOUR = (
    Column("tour.controls", "Kontrollen", WHOLE, N_("Controls in a tour.")),
    Column("tour.control_minutes", "Kontrollminuten", WHOLE, N_("The length of one control.")),
    Column("tour.break_minutes", "Pausenminuten", WHOLE, N_("Unpaid, after half the controls.")),
    Column("tour.setup_minutes", "Vorbereitungsminuten", WHOLE, N_("Paid, before the controls.")),
    Column(
        "tour.wrapup_minutes",
        "Nachbereitungsminuten",
        WHOLE,
        N_("Paid, after the controls."),
        english="Wrap-up minutes",
    ),
)
_RULES = _limits(Rules, "rules.")
SINGLE_VALUES = (
    Column("name", "Name", WORD, N_("The month's name in plans. Empty: the file's name.")),
    Column("note", "Notiz", WORD, N_("Free text.")),
    _required("start_date", "Startdatum,Beginn", DATE, N_("The first day.")),
    _required("days", "Tage", WHOLE, N_("The number of days to plan.")),
    Column(
        "timezone",
        "Zeitzone",
        WORD,
        N_("Europe/Berlin, so that rest is right when the clocks change."),
        english="Time zone",
    ),
    Column(
        "holiday_region",
        "Feiertagsregion,Bundesland",
        WORD,
        N_("The state whose public holidays apply, such as DE-HE."),
    ),
    *_TOUR,
    *_RULES,
    Column(
        "rules.night_from",
        "Nacht ab",
        TIME,
        N_("A duty with over two hours between this time and the next is a night."),
    ),
    Column("rules.night_to", "Nacht bis", TIME, N_("The end of the night.")),
    Column("rules.unsocial_from", "Ungünstig ab", TIME, N_("Unsocial hours begin each day.")),
    Column("rules.unsocial_to", "Ungünstig bis", TIME, N_("Unsocial hours end each day.")),
    Column(
        "rules.unsocial_weekdays",
        "Ungünstige Wochentage",
        kinds.WEEKDAYS,
        N_("Unsocial all day; (none) for no day."),
    ),
    Column(
        "costs.forward_rotation",
        "Vorwärtswechsel",
        WHOLE,
        N_("The cost of starting later than the day before."),
    ),
    Column(
        "costs.backward_rotation",
        "Rückwärtswechsel",
        WHOLE,
        N_("The cost of starting earlier than the day before."),
    ),
    Column(
        "costs.isolated_duty",
        "Einzeldienst",
        WHOLE,
        N_("The cost of a tour between two free days."),
    ),
    Column(
        "costs.split_weekend",
        "Geteiltes Wochenende",
        WHOLE,
        N_("The cost of working only one day of a weekend."),
    ),
    Column(
        "deterrence.toll_per_km",
        "Maut je km,Maut pro km",
        kinds.MONEY,
        N_("Fill in this and the next two to plan for deterrence. For a start: 0.348."),
    ),
    Column(
        "deterrence.fine",
        "Bußgeld",
        kinds.MONEY,
        N_("What an evader pays. For a start: 720 (240 for the driver, 480 for the firm)."),
    ),
    Column(
        "deterrence.checks_per_hour",
        "Prüfungen je Stunde,Prüfungen pro Stunde",
        NUMBER,
        N_("The trucks that one control checks in an hour. For a start: 19."),
    ),
    Column("version", "Version", WHOLE, N_("The version of this layout. Leave it as it is.")),
)
"""The rows of the sheet Settings."""
HOUR_COLUMNS = tuple(
    _required(
        f"h{h}",
        f"{h} Uhr,{h},{h:02d},{h}:00,{h:02d}:00:00,{h:02d}-{h + 1:02d}",
        NUMBER,
        english=f"{h:02d}:00",
    )
    for h in range(24)
)

SETTINGS = _table(
    "settings",
    "Einstellungen",
    N_("The month, the shape of a tour, the working-time rules, the costs and deterrence."),
    _required("setting", "Einstellung,Key,Parameter,Schlüssel", WORD),
    Column("value", "Wert", _ANY, N_("Leave it empty for the default.")),
)
INSPECTORS = _table(
    "inspectors",
    "Kontrolleure,Staff,Personal,Mitarbeiter",
    N_("The staff, one person a row."),
    _required(
        "id",
        "Kennung,Inspector,Kontrolleur,Personalnummer,Nr",
        WORD,
        N_("A staff number or initials; each only once."),
    ),
    Column("name", "Name", WORD, N_("Shown in the roster.")),
    _GROUP,
    Column(
        "contract_hours",
        "Wochenarbeitszeit,Vertragsstunden,Wochenstunden",
        HOURS,
        N_("Hours a week. With them, leave is credited and the balance is kept in its limits."),
    ),
    _weekdays(N_("The days on which the person may drive, such as mon-wed. Empty: every day.")),
    Column("joins", "Eintritt", DATE, N_("The first day of employment.")),
    Column("leaves", "Austritt", DATE, N_("The last day of employment.")),
    Column(
        "account_hours",
        "Stundenkonto,Zeitkonto",
        HOURS,
        N_("Hours carried over from earlier months; may be negative."),
    ),
    *_limits(Inspector),
    Column(
        "duty_types",
        "Dienstarten,Schichten",
        WORDS.of("duty_types"),
        N_("The only ones allowed, with commas between them. Empty: all."),
    ),
    _sections(N_("The only ones allowed, with commas between them. Empty: all.")),
    *(replace(column, help=_OWN) for column in _RULES),
    most_rows=limits.INSPECTORS,
)
FIXED = _table(
    "fixed",
    "Feste Einträge,Absences,Leave,Abwesenheiten,Urlaub",
    N_("Absences and other work: one entry for a person and day, but sick may cover others."),
    _INSPECTOR,
    _required("date", "Datum,From,Von", DATE, N_("The first day, in or around the month.")),
    Column("until", "Bis,To", DATE, N_("The last day. Empty: only one day.")),
    _required(
        "kind",
        "Art,Type,Typ",
        FIXED_KIND,
        N_("leave, sick, unpaid, off (must stay free) or duty (other work, like a meeting)."),
    ),
    Column("start", "Beginn", TIME, N_("When a duty starts, or an absence for part of the day.")),
    Column("end", "Ende", TIME, N_("At or before the start, that is on the next day.")),
    Column(
        "hours",
        "Stunden",
        HOURS,
        N_("Credited a day. Empty: what the day owes by contract, or a duty's length."),
    ),
    _duty_type(N_("Only for a duty that was a tour, such as last month's.")),
    _sections(N_("Only for a duty that was a tour: one for each control.")),
)
WISHES = _table(
    "wishes",
    "Wünsche",
    N_("Days that should stay free if that costs little."),
    _INSPECTOR,
    _date(N_("The day on which the person would rather have no tour.")),
    _required("cost", "Kosten", kinds.COST, N_("What a tour then costs, in units of the profit.")),
    _duty_type(N_("The wish is only against this one. Empty: against any tour.")),
)
GROUPS = _table(
    "groups",
    "Gruppen,Teams",
    N_("Inspectors who drive together."),
    _required("id", "Kennung,Group,Gruppe", WORD, N_("The group's name; each only once.")),
    _sections(N_("Its control area, with commas between the ids."), required=True),
    *_limits(Group),
    most_rows=limits.INSPECTORS,
)
DUTY_TYPES = _table(
    "duty_types",
    "Dienstarten,Schichten,Diensttypen",
    N_("The times at which a tour can start, and its shape if that differs."),
    _required("id", "Kennung,Duty type,Dienstart", WORD, N_("Its name; each only once.")),
    _required("start", "Beginn", TIME, N_("When the tour starts.")),
    _weekdays(N_("Such as mon-fri, sun. Empty: every day.")),
    Column(
        "cost",
        "Kosten",
        kinds.COSTS,
        N_("For each duty: one whole number, or seven from Monday with ; between them."),
    ),
    *_limits(DutyType),
    Column("on_holidays", "An Feiertagen", kinds.FLAG, N_("no bars it on public holidays.")),
    *(replace(column, help=_OWN) for column in _TOUR),
    most_rows=limits.DUTY_TYPES,
)
SECTIONS = _table(
    "sections",
    "Abschnitte",
    N_("The stretches of road on which controls take place."),
    _required("id", "Kennung,Section,Abschnitt", WORD, N_("Its name; each only once.")),
    Column("name", "Name,Bezeichnung", WORD, N_("Shown in reports.")),
    Column(
        "neighbours",
        "Nachbarn,Neighbors",
        WORDS.of("sections"),
        N_("Where the next control may be. Either side may name the other."),
    ),
    *_limits(Section),
    Column(
        "weight",
        "Gewicht",
        NUMBER,
        N_("Multiplies the traffic, as an evasion rate would. Empty: 1."),
    ),
    Column(
        "length_km",
        "Länge in km,Streckenlänge,Länge (km),Length,km",
        kinds.KM,
        N_("For the toll, when planning for deterrence. Empty: 50."),
    ),
    Column("latitude", "Breitengrad,Lat,Breite", kinds.DEGREES, N_("North, for the map.")),
    Column("longitude", "Längengrad,Lon,Länge", kinds.DEGREES, N_("East, for the map.")),
    most_rows=limits.SECTIONS,
)
TRAFFIC = _table(
    "traffic",
    "Verkehr",
    N_("Trucks in each hour of the day, one column an hour."),
    _required("section", "Abschnitt", WORD.of("sections"), N_("An id from the sheet Sections.")),
    _weekdays(N_("Such as mon-fri. A section's rows cover each day once. Empty: every day.")),
    *HOUR_COLUMNS,
    most_rows=7 * limits.SECTIONS,
)
HOLIDAYS = _table(
    "public_holidays",
    "Feiertage",
    N_("Public holidays besides those of the setting Holiday region."),
    _date(N_("It takes Sunday's traffic and duty cost, and is unsocial all day.")),
    unread=frozenset({"name", "bezeichnung", "feiertag"}),
    english="Holidays",
)
PINNED = _table(
    "pinned",
    "Feste Touren",
    N_("Tours that the plan must hold."),
    _GROUP,
    _date(N_("The day of the tour.")),
    _duty_type(N_("Empty: any.")),
    _sections(N_("The whole route, one section for each control. Empty: any.")),
)
MOVES = _table(
    "moves",
    "Gruppenwechsel,Wechsel,Abordnungen",
    N_("Days on which a person belongs to another group."),
    _INSPECTOR,
    _required("date", "Datum,From,Von", DATE, N_("The first day in the other group.")),
    Column("until", "Bis,To", DATE, N_("The last day there. Empty: for good.")),
    _GROUP,
)
SHORT_DAYS = _table(
    "short_days",
    "Kurze Tage",
    N_("Days on which fewer hours are owed."),
    _date(N_("Such as 24 December.")),
    Column("share", "Anteil", kinds.SHARE, N_("The share of a day that is owed. Empty: 0.")),
    unread=HOLIDAYS.unread,
)
CARRIED = _table(
    "carried",
    "Übertrag",
    N_("Written by cp-tep next, to keep nights and weekends even. Leave it as it is."),
    _INSPECTOR,
    _required("rule", "Regel", kinds.choice(max_nights="Nächte", min_free_weekends="Wochenenden")),
    Column("ahead", "Vorsprung", NUMBER),
    Column("written", "Eingetragen", WHOLE),
    Column("own", "Eigener Wert", WHOLE),
)
_WINDOW = (
    _weekdays(N_("Such as mon-fri. A public holiday is a Sunday. Empty: every day.")),
    Column("from", "Von", kinds.END_TIME, N_("A full hour. Empty: midnight.")),
    Column("to", "Bis", kinds.END_TIME, N_("It may lie past midnight. Equal times: all day.")),
)
TARGETS = _table(
    "targets",
    "Vorgaben",
    N_("Limits on the control time at certain hours of the week."),
    _sections(N_("With commas between them. Empty: all.")),
    *_WINDOW,
    *_limits(Target),
    Column("each", "Je Abschnitt", kinds.FLAG, N_("yes: on each section. Empty: on all together.")),
    Column("cost", "Kosten", kinds.COST, N_("For each hour missed. Empty: it must be met.")),
    most_rows=limits.TARGETS,
)
TRIPS = _table(
    "trips",
    "Fahrten",
    N_("For deterrence: the routes that trucks take. Empty: one for each section."),
    _sections(N_("Those that the trucks pass, with commas between them."), required=True),
    _required("trucks", "Lkw", NUMBER, N_("Trucks a week.")),
    most_rows=limits.TRIPS,
)
BANDS = _table(
    "deterrence.bands",
    "Zeitbänder",
    N_("For deterrence: the times that drivers tell apart. Empty: 4 hours from 02:00; sat; sun."),
    *_WINDOW,
)
CURVE = _table(
    "deterrence.curve",
    "Kurve",
    N_("For deterrence: how drivers answer to risk. Empty: an assumed curve, not a measured one."),
    _required("risk", "Risiko", kinds.SHARE, N_("The fine to expect, divided by the toll.")),
    _required("share", "Anteil", kinds.SHARE, N_("The share of drivers who then pay.")),
)

WITH_IDS = (DUTY_TYPES, SECTIONS, GROUPS, INSPECTORS)
OF_INSPECTORS = (FIXED, WISHES, MOVES, CARRIED)
_FURTHER = (HOLIDAYS, SHORT_DAYS, PINNED, TARGETS, TRIPS, BANDS, CURVE)
OPTIONAL = (*OF_INSPECTORS, *_FURTHER)
LISTS = (*WITH_IDS, *_FURTHER)
"""The tables whose rows are the entries of one list in the JSON file."""
_STAFF = (INSPECTORS, FIXED, WISHES, MOVES, GROUPS)
TABLES = (SETTINGS, *_STAFF, DUTY_TYPES, SECTIONS, TRAFFIC, *_FURTHER, CARRIED)
POSITION = ("latitude", "longitude")
