"""The sheets of an instance and their columns. The help sheet and the notes are made from this."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from cp_tep import limits
from cp_tep.files.tables import kinds
from cp_tep.files.tables.columns import Column, Table
from cp_tep.files.tables.kinds import DATE, HOURS, NUMBER, TIME, WHOLE, WORD, WORDS
from cp_tep.files.workbook.cells import ANY, COUNTS, FIXED_KIND, WISH_COST
from cp_tep.language import N_
from cp_tep.model import (
    WEEKDAYS,
    Crews,
    DutyType,
    Group,
    Inspector,
    OtherWork,
    Rules,
    Section,
    Target,
)
from cp_tep.model.limit import limits_of
from cp_tep.validation import Record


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
_CONTRACT_HOURS = "Wochenarbeitszeit,Vertragsstunden,Wochenstunden"
_PERSON = "Kontrolleur,Mitarbeiter,Person,Personalnummer,Kontrolleurin"
_INSPECTOR = _required(
    "inspector", _PERSON, WORD.of("inspectors"), N_("An id from the sheet Inspectors.")
)

_FIRST = _required("date", "Datum,From,Von", DATE, N_("The first day."))
_UNTIL = Column("until", "Bis,To", DATE, N_("The last day. Empty: only one day."))
_SECTION = _required(
    "section", "Abschnitt", WORD.of("sections"), N_("An id from the sheet Sections.")
)
_NAME = Column("name", "Name,Bezeichnung", WORD, N_("Shown in reports."))
_POSITION = (
    Column("latitude", "Breitengrad,Lat,Breite", kinds.DEGREES, N_("North, for the map.")),
    Column("longitude", "Längengrad,Lon,Länge", kinds.DEGREES, N_("East, for the map.")),
)
_DUTY_COST = Column(
    "cost",
    "Kosten",
    kinds.COSTS,
    N_("For each duty: one whole number, or seven from Monday with ; between them."),
)
_crew = partial(Column, "inspectors", "Kontrolleure,Crew,Besatzung", WORDS.of("inspectors"))
_depot = partial(Column, "depot", "Standort,Dienststelle", WORD.of("depots"))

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
CHOSEN_CREWS = "crews.chosen"
"""The setting that says whether there is the key `crews` at all."""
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
    Column(
        "past.until",
        "Vergangen bis",
        DATE,
        N_("The last day gone by, as cp-tep record writes it. A plan holds only later days."),
        english="Past until",
    ),
    *_TOUR,
    Column(
        CHOSEN_CREWS,
        "Besatzungen wählen",
        kinds.FLAG,
        N_("yes: the plan says who drives with whom. no: a group's members always drive together."),
        english="Choose crews",
    ),
    *_limits(Crews, "crews."),
    Column(
        "crews.guest_cost",
        "Gastkosten",
        kinds.COST,
        N_("The cost of a tour with another group of one's depot. It is an assumption."),
    ),
    Column(
        "crews.lone_yield",
        "Ertrag allein",
        kinds.SHARE,
        N_("The share of a full crew's yield that one person has alone. It is an assumption."),
    ),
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
    Column("value", "Wert", ANY, N_("Leave it empty for the default.")),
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
        _CONTRACT_HOURS,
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
    Column("drives_alone", "Fährt allein", kinds.FLAG, N_("no: only with a partner. Empty: yes.")),
    Column(
        "never_with",
        "Nie mit",
        WORDS.of("inspectors"),
        N_("Colleagues who are never in the same crew. Either side may name the other."),
    ),
    *(replace(column, help=_OWN) for column in _RULES),
    most_rows=limits.INSPECTORS,
)
FIXED = _table(
    "fixed",
    "Feste Einträge,Absences,Leave,Abwesenheiten,Urlaub",
    N_("Absences and other work: one entry for a person and day, but sick may cover others."),
    _INSPECTOR,
    _required("date", "Datum,From,Von", DATE, N_("The first day, in or around the month.")),
    _UNTIL,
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
    Column("title", "Bezeichnung,Titel", WORD, N_("Only for a duty: its name, such as Training.")),
)
WISHES = _table(
    "wishes",
    "Wünsche",
    N_("Days that should stay free, or should have a duty, if that costs little."),
    _INSPECTOR,
    _date(N_("The day that the wish is about.")),
    _required(
        "cost",
        "Kosten,Priority,Priorität",
        WISH_COST,
        N_("low, normal or high: a tenth, a half or twice a typical tour's value. Or a number."),
    ),
    _duty_type(N_("The wish is only about this duty type, or this other work. Empty: any.")),
    Column("wanted", "Gewünscht", kinds.FLAG, N_("yes: the person wants that duty. Empty: not.")),
)
GROUPS = _table(
    "groups",
    "Gruppen,Teams",
    N_("Each group is a vehicle with its area, and the inspectors who usually drive it."),
    _required("id", "Kennung,Group,Gruppe", WORD, N_("The group's name; each only once.")),
    _sections(N_("Its control area, with commas between the ids."), required=True),
    *_limits(Group),
    _depot(N_("An id from the sheet Depots. Where crews are chosen, its groups share people.")),
    most_rows=limits.INSPECTORS,
)
DUTY_TYPES = _table(
    "duty_types",
    "Dienstarten,Schichten,Diensttypen",
    N_("The times at which a tour can start, and its shape if that differs."),
    _required("id", "Kennung,Duty type,Dienstart", WORD, N_("Its name; each only once.")),
    _required("start", "Beginn", TIME, N_("When the tour starts.")),
    _weekdays(N_("Such as mon-fri, sun. Empty: every day.")),
    _DUTY_COST,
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
    _NAME,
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
    *_POSITION,
    Column(
        "evasion",
        "Mautprellerfaktor,Hinterziehung",
        NUMBER,
        N_("How often its trucks evade, against the average of 1. By the hour: sheet Evasion."),
    ),
    Column(
        "gantry_chance",
        "Brückenquote,Kontrollbrücke",
        kinds.SHARE,
        N_("For deterrence: the chance that a gantry catches an evader here. Empty: 0."),
    ),
    most_rows=limits.SECTIONS,
)
TRAFFIC = _table(
    "traffic",
    "Verkehr",
    N_("Trucks in each hour of the day, one column an hour."),
    _SECTION,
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
    _crew(N_("The whole crew. Empty: any.")),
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
    _required(
        "rule",
        "Regel",
        kinds.choice(
            max_nights="Nächte",
            min_free_weekends="Wochenenden",
            max_unsocial_hours="Ungünstige Stunden",
            min_balance_hours="Saldo",
        ),
    ),
    Column(
        "limit",
        "Gerechter Anteil",
        NUMBER,
        N_("It binds where it is stricter than the person's own limit."),
        english="Fair share",
    ),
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
    Column("date", "Datum", DATE, N_("The first day on which it holds. Empty: the whole month.")),
    Column("until", "Bis Datum,Enddatum", DATE, N_("The last day. Empty: only one day.")),
    Column(
        "daily",
        "Täglich",
        kinds.FLAG,
        N_("yes: for each day, over the tours that start on it. Empty: for all days together."),
    ),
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
CHANGES = _table(
    "changes",
    "Vertragsänderungen",
    N_("Changes of a person's contract, which hold from their date on."),
    _INSPECTOR,
    _FIRST,
    Column("contract_hours", _CONTRACT_HOURS, HOURS, N_("Hours a week. Empty: as before.")),
    _weekdays(N_("The days on which the person may drive. Empty: as before.")),
    english="Contract changes",
)
DEPOTS = _table(
    "depots",
    "Standorte,Dienststellen",
    N_("Where the groups' vehicles start."),
    _required("id", "Kennung,Depot,Standort", WORD, N_("Its name; each only once.")),
    _NAME,
    *_POSITION,
    most_rows=limits.INSPECTORS,
)
TRAVEL = _table(
    "travel",
    "Fahrzeiten,Anfahrten",
    N_("Driving times from depots to sections. They shorten a tour's first and last control."),
    _depot(N_("An id from the sheet Depots."), required=True),
    _SECTION,
    _required("minutes", "Minuten", WHOLE, N_("One way. A section without a row has 0.")),
)
OTHER_WORK = _table(
    "other_work",
    "Andere Arbeit,Innendienst",
    N_("Work that a plan with chosen crews may give in place of a tour, such as office days."),
    _required("id", "Kennung", WORD, N_("Its name, which no duty type may have.")),
    _NAME,
    _required("start", "Beginn", TIME, N_("When the work starts.")),
    _required(
        "end", "Ende", kinds.END_TIME, N_("At or before the start, that is on the next day.")
    ),
    Column("hours", "Stunden", HOURS, N_("What it pays. Empty: its length.")),
    _weekdays(N_("It never lies on a public holiday. Empty: Monday to Friday.")),
    _DUTY_COST,
    *_limits(OtherWork),
    most_rows=limits.DUTY_TYPES,
)
CLOSURES = _table(
    "closures",
    "Sperrungen",
    N_("Days on which sections are closed, or groups have no vehicle."),
    _FIRST,
    _UNTIL,
    _sections(N_("No control on these has a minute on those days.")),
    Column("groups", "Gruppen", WORDS.of("groups"), N_("No tour of these starts on those days.")),
    most_rows=limits.CLOSURES,
)
TRAFFIC_CHANGES = _table(
    "traffic_changes",
    "Verkehrsänderungen",
    N_("Days with more or less traffic than usual. Factors that overlap are multiplied."),
    _FIRST,
    _UNTIL,
    _required("factor", "Faktor", NUMBER, N_("1.3 is 30 % more traffic, and 0 is none.")),
    _sections(N_("With commas between them. Empty: all.")),
    most_rows=limits.TRAFFIC_CHANGES,
)
EVASION = _table(
    "evasion",
    "Mautprellerfaktoren,Hinterziehung",
    N_("How often trucks evade in each hour, against the average of 1, as cp-tep learn writes it."),
    *TRAFFIC.columns,
    most_rows=TRAFFIC.most_rows,
)
PAST = _table(
    "past.tours",
    "Gefahrene Touren,Past,Vergangenheit",
    N_("The tours driven up to the setting Past until, as cp-tep record writes them."),
    _date(N_("The day of the tour.")),
    _GROUP,
    _duty_type(N_("The one that was planned."), required=True),
    _sections(N_("Those controlled, in order; fewer if the tour was cut short."), required=True),
    _crew(N_("Who drove."), required=True),
    Column("start", "Beginn", TIME, N_("The real start. Empty: as planned.")),
    Column("end", "Ende", kinds.END_TIME, N_("The real end. Empty: as planned.")),
    Column("checked", "Geprüft", COUNTS, N_("Trucks checked on each section, with ; between.")),
    Column("caught", "Beanstandet,Erwischt", COUNTS, N_("Evaders caught on each section.")),
    english="Past tours",
)
SCALED = _table(
    "scaled",
    "Umgerechnet",
    N_("Written by cp-tep next, to scale quotas and targets from your values. Leave it as it is."),
    _required("key", "Schlüssel", WORD),
    _required("owner", "Gehört zu", WORD),
    _required("value", "Wert", NUMBER),
    _required("days", "Tage", NUMBER),
)

WITH_IDS = (DUTY_TYPES, SECTIONS, GROUPS, INSPECTORS, DEPOTS, OTHER_WORK)
WITH_POSITION = (SECTIONS, DEPOTS)
POSITION = tuple(column.key for column in _POSITION)
OF_INSPECTORS = (FIXED, WISHES, MOVES, CHANGES, CARRIED)
BY_THE_HOUR = (TRAFFIC, EVASION)
REQUIRED = (SETTINGS, INSPECTORS, GROUPS, DUTY_TYPES, SECTIONS, TRAFFIC)
WRITTEN_BY_COMMANDS = (EVASION, PAST, CARRIED, SCALED)
"""A workbook has these only if they have rows."""
TABLES = (
    *(SETTINGS, INSPECTORS, FIXED, WISHES, MOVES, CHANGES, GROUPS, DUTY_TYPES, SECTIONS, TRAFFIC),
    *(DEPOTS, TRAVEL, OTHER_WORK, HOLIDAYS, SHORT_DAYS, PINNED, CLOSURES, TRAFFIC_CHANGES),
    *(TARGETS, TRIPS, BANDS, CURVE, *WRITTEN_BY_COMMANDS),
)
LISTS = tuple(t for t in TABLES if t not in (SETTINGS, TRAVEL, *OF_INSPECTORS, *BY_THE_HOUR))
"""The tables whose rows are the entries of one list in the JSON file."""


def title_of(key: str) -> str:
    """What a workbook in the current language calls a key, a weekday or a kind of entry."""
    if key in WEEKDAYS:
        return str(kinds.WEEKDAYS.write([key]))
    if key in FIXED_KIND.choices:
        return str(FIXED_KIND.write(key))
    parts = *(column for table in TABLES for column in table.columns), *SINGLE_VALUES, *TABLES
    wanted = {"crews": CHOSEN_CREWS, "deterrence": "deterrence.toll_per_km"}.get(key, key)
    return next((p.heading for p in parts if wanted in (p.key, p.location[-1])), key)
