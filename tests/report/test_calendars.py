import datetime as dt
import json
import random

import pytest
from icalendar import Calendar

from cp_tep.errors import InputError, InputWarning
from cp_tep.files.documents import read_instance, write_instance
from cp_tep.model import Instance, Plan
from cp_tep.report import export
from tests.builders import date, instance, instance_data, plan, tour
from tests.report.samples import BROKEN, LEGAL, MONTH, NAMES, STAFF, STAFF_PLAN


@pytest.fixture
def events(tmp_path):
    def exported(month, month_plan, **options):
        export(month, month_plan, tmp_path / "plan.ics", **options)
        return Calendar.from_ical((tmp_path / "plan.ics").read_bytes()).walk("VEVENT")

    return exported


def span(event):
    return tuple(event.decoded(key).isoformat() for key in ("dtstart", "dtend"))


@pytest.mark.parametrize(
    ("evening", "begin", "end"),
    [
        ("2027-03-26", "2027-03-26T21:00", "2027-03-27T05:30"),
        ("2027-03-27", "2027-03-27T21:00", "2027-03-28T04:30"),
        ("2027-10-30", "2027-10-30T20:00", "2027-10-31T05:30"),
    ],
)
def test_a_night_ends_at_its_time_on_the_clock(events, evening, begin, end):
    month = instance(start_date=evening, timezone="Europe/Berlin")
    [event] = events(month, plan(tour(0, "night", start=dt.date.fromisoformat(evening))))
    assert span(event) == (f"{begin}:00+00:00", f"{end}:00+00:00")


def test_without_a_time_zone_the_times_are_local(events):
    [event] = events(instance(), plan(tour(0, "night")))
    assert span(event) == ("2027-03-01T22:00:00", "2027-03-02T06:30:00")


def test_work_in_the_skipped_hour_ends_after_it_begins(events):
    fixed = [{"date": "2027-03-28", "kind": "duty", "start": "02:30", "end": "03:00"}]
    staff = [{"id": "P", "group": "G", "fixed": fixed}]
    month = instance(days=31, timezone="Europe/Berlin", inspectors=staff)
    [event] = events(month, plan(), inspector="P")
    assert event.decoded("dtend") > event.decoded("dtstart")


def test_an_inspector_gets_tours_and_fixed_days(events):
    own = events(MONTH, LEGAL, inspector="Q")
    assert [str(event["summary"])[:10] for event in own] == ["early: a >", "Leave", "Other work"]
    assert span(own[1]) == ("2027-03-02", "2027-03-03")


def test_names_stay_text(events):
    descriptions = "".join(event["description"] for event in events(MONTH, LEGAL))
    assert all(name in descriptions for name in NAMES.values())


def test_a_line_break_in_a_name_adds_no_property(events):
    staff = [{"id": "P", "group": "G", "name": "x\r\nURL:y\x00"}]
    [event] = events(
        instance(name="x\nBEGIN:VEVENT", inspectors=staff), plan(tour(0)), inspector="P"
    )
    assert "url" not in event


def test_a_changed_tour_keeps_its_uid_and_a_dropped_one_is_cancelled(events):
    before = {event["uid"]: event for event in events(MONTH, BROKEN)}
    after = {event["uid"]: event for event in events(MONTH, LEGAL, against=BROKEN)}
    assert len(before) == 4
    assert before.keys() == after.keys()
    assert [e["summary"] for e in after.values() if e["status"] == "CANCELLED"] == [
        "Cancelled: G early: a"
    ]
    assert "=H late: c" in [event["summary"] for event in after.values()]
    assert all(after[uid]["sequence"] >= event["sequence"] > 0 for uid, event in before.items())


def test_uids_never_change_and_never_clash(events):
    first, second = events(instance(), plan(tour(0), tour(0, "late")))
    assert first["uid"] == "9c29a6d4-175c-52ea-a87a-d945e2934ad4@cp-tep"
    assert second["uid"] != first["uid"]


def test_a_calendar_without_events_still_has_a_component(tmp_path):
    export(instance(), plan(), tmp_path / "plan.ics")
    book = Calendar.from_ical((tmp_path / "plan.ics").read_bytes())
    assert [component.name for component in book.subcomponents] == ["VTIMEZONE"]


def test_lines_are_folded_between_characters_and_text_is_escaped(tmp_path):
    staff = [{"id": "P", "group": "G", "name": "A5\\Nord; a,b " + "ü€" * 100}]
    export(instance(inspectors=staff), plan(tour(0)), tmp_path / "plan.ics")
    lines = (tmp_path / "plan.ics").read_bytes().split(b"\r\n")
    assert max(map(len, lines)) <= 75
    text = "\n".join(line.decode() for line in lines).replace("\n ", "").replace("\u2060", "")
    assert r"A5\\Nord\; a\,b " + "ü€" * 100 in text


def cancelled(events):
    return {span(e)[0][:10]: str(e["summary"]) for e in events if e["status"] == "CANCELLED"}


def uids(events):
    return {str(event["uid"]) for event in events}


def nameless(path, **changes):
    data = instance_data(**changes)
    del data["name"]
    path.write_text(json.dumps(data))
    return read_instance(path)


def test_a_nameless_month_keeps_its_uids_under_another_file_name(events, tmp_path):
    month = nameless(tmp_path / "march.json")
    first = uids(events(month, plan(tour(0))))
    assert uids(events(nameless(tmp_path / "march (2).json"), plan(tour(0)))) == first
    write_instance(Instance.from_dict(month.to_dict()), tmp_path / "saved.xlsx")
    assert uids(events(read_instance(tmp_path / "saved.xlsx"), plan(tour(0)))) == first


def test_another_region_in_the_same_folder_has_calendars_of_its_own(events):
    first = uids(events(instance(), plan(tour(0)), inspector="P"))
    sections = [each | {"traffic": [7] * 24} for each in instance_data()["sections"]]
    second = events(instance(name="south", sections=sections), plan(tour(1)), inspector="P")
    assert (uids(second) & first, cancelled(second)) == (set(), {})


def test_the_calendar_of_release_0_1_passes_its_uids_on(events, tmp_path):
    sent = tmp_path / "sent.ics"
    sent.write_text(
        "BEGIN:VCALENDAR\nVERSION:2.0\nX-WR-CALNAME;VALUE=TEXT:test\nBEGIN:VEVENT\nSUMMARY:G\n"
        "DTSTART:20270301T060000\nDTEND:20270301T143000\nSEQUENCE:999999999\n"
        "UID:9c29a6d4-175c-52ea-a87a-d945e2934ad4@cp-tep\nEND:VEVENT\nEND:VCALENDAR\n"
    )
    for count, name in enumerate(("renamed.json", "again.json")):
        [event] = events(nameless(tmp_path / name), plan(tour(0)), against=sent)
        assert event["uid"] == "9c29a6d4-175c-52ea-a87a-d945e2934ad4@cp-tep"
        assert event["sequence"] == 10**9 + count
        sent = tmp_path / "plan.ics"


def test_a_cancelled_tour_says_so_and_frees_the_time(events):
    [event] = events(instance(), plan(), against=plan(tour(0)), language="de")
    assert (event["summary"], event["transp"]) == ("Entfällt: G early: a", "TRANSPARENT")
    [event] = events(instance(), plan(tour(0)))
    assert (event["status"], event["transp"]) == ("CONFIRMED", "OPAQUE")


def test_withdrawn_leave_is_cancelled(events, tmp_path):
    staff = [{"id": "P", "group": "G", "fixed": [{"date": date(3), "kind": "leave"}]}]
    sent = events(instance(inspectors=staff), plan(tour(0)), inspector="P")
    for _ in range(2):
        update = events(instance(), plan(tour(0)), inspector="P", against=tmp_path / "plan.ics")
        assert (uids(update), cancelled(update)) == (uids(sent), {date(3): "Cancelled: Leave"})


def test_an_untouched_colleague_gets_no_cancellations(events):
    events(MONTH, BROKEN, inspector="007")
    edited = plan(BROKEN.to_dict()["tours"][-1])
    assert cancelled(events(MONTH, edited, inspector="007", against=BROKEN)) == {}


def test_the_tour_of_somebody_who_has_moved_since_is_cancelled(events):
    old = Plan.from_dict({"tours": [tour(1, "early") | {"inspectors": ["mover"]}]})
    update = events(STAFF, plan(), inspector="mover", against=old)
    assert cancelled(update)[date(1)] == "Cancelled: early: a"


def test_a_part_day_stands_beside_its_tour_and_a_guest_sees_the_group(events):
    own = events(STAFF, STAFF_PLAN, inspector="mover")
    assert [(str(event["summary"]), span(event)[1][8:16]) for event in own] == [
        ("early: a", "01T14:30"),
        ("Leave", "01T17:00"),
        ("H half: b", "02T12:00"),
    ]
    assert len(uids(own)) == 3


def test_a_wrong_or_damaged_calendar_is_refused(events, tmp_path):
    events(MONTH, LEGAL, inspector="Q")
    sent = tmp_path / "sent.ics"
    whole = (tmp_path / "plan.ics").read_bytes()
    sent.write_bytes(whole)
    with pytest.raises(InputError, match='not a calendar of inspector "P"'):
        events(MONTH, LEGAL, inspector="P", against=sent)
    with pytest.raises(InputError, match="only with a plan"):
        export(MONTH, LEGAL, tmp_path / "x.html", against=sent)
    for damaged in (*(whole[:end] for end in range(0, len(whole) - 3, 97)), bytes(sent)):
        sent.write_bytes(damaged)
        with pytest.raises(InputError, match="not a whole calendar"):
            events(MONTH, LEGAL, inspector="Q", against=sent)


def apply(calendar, path):
    """As a calendar program does: an event replaces that of its UID if its SEQUENCE is higher."""
    for event in Calendar.from_ical(path.read_bytes()).walk("VEVENT"):
        if event["uid"] not in calendar or event["sequence"] > calendar[event["uid"]]["sequence"]:
            calendar[event["uid"]] = event
    return sorted(span(e)[0][:13] for e in calendar.values() if e["status"] == "CONFIRMED")


@pytest.mark.parametrize("inspector", [None, "P"])
@pytest.mark.parametrize("seed", range(3))
def test_a_calendar_is_right_after_any_series_of_exports(tmp_path, seed, inspector):
    """Files are overwritten, deleted or never imported, while the month changes name and shape."""
    draw, calendar, name, more = random.Random(seed), {}, "test", []
    for step in range(12):
        if draw.random() < 0.3:
            name = f"version {step}"
        elif draw.random() < 0.3:
            more = [{"id": f"new {step}", "traffic": [1] * 24}]
        group, (leave, *days) = draw.choice("GH"), draw.sample(range(8), draw.randint(1, 4))
        month = instance(
            name=name,
            sections=instance_data()["sections"] + more,
            groups=[{"id": group, "sections": ["a"]}],
            inspectors=[
                {"id": "P", "group": group, "fixed": [{"date": date(leave), "kind": "leave"}]}
            ],
        )
        kinds = {day: draw.choice([("early", "06"), ("late", "13")]) for day in days}
        path = tmp_path / f"{draw.randrange(4)}.ics"
        tours = plan(*(tour(day, kind, group=group) for day, (kind, _) in kinds.items()))
        export(month, tours, path, inspector=inspector, language=draw.choice(["en", "de"]))
        if draw.random() < 0.8:
            wanted = [f"{date(day)}T{hour}" for day, (_, hour) in kinds.items()]
            assert apply(calendar, path) == sorted(wanted + [date(leave)] * bool(inspector))
        if draw.random() < 0.5:
            path.unlink()


RELEASE_0_2 = """BEGIN:VCALENDAR
VERSION:2.0
PRODID:-//cp-tep//roster//EN
X-WR-CALNAME;VALUE=TEXT:test: P
X-CP-TEP-MONTH;VALUE=TEXT:test
BEGIN:VEVENT
SUMMARY:early: a
DTSTART:20270301T060000
DTEND:20270301T143000
UID:1e2e7ef4-bcc7-5fea-bb8c-24689d1e83c7@cp-tep
SEQUENCE:62498598
STATUS:CONFIRMED
END:VEVENT
BEGIN:VEVENT
SUMMARY:Entfällt: etwaiger früherer Eintrag\\; der Tag ist frei
DTSTART;VALUE=DATE:20270303
DTEND;VALUE=DATE:20270304
UID:dc3e24fa-2622-5a16-87f2-ed3b46ede813@cp-tep
SEQUENCE:62498598
STATUS:CANCELLED
END:VEVENT
END:VCALENDAR
"""


@pytest.mark.parametrize("name", ["plan.ics", "sent in February.ics"])
def test_a_calendar_of_release_0_2_starts_the_series(events, tmp_path, name):
    (tmp_path / name).write_text(RELEASE_0_2, "utf-8", newline="\r\n")
    assert cancelled(events(instance(), plan(tour(7)), inspector="P")) == {
        date(0): "Cancelled: early: a"
    }


def test_a_damaged_calendar_in_the_folder_is_named(events, tmp_path):
    (tmp_path / "cut.ics").write_text(RELEASE_0_2[:-60], "utf-8")
    with pytest.warns(InputWarning, match="cut.ics: is damaged"):
        assert len(events(instance(), plan(tour(7)), inspector="P")) == 1


def test_a_second_folder_remembers_for_changing_places(tmp_path):
    calendar = {}
    for day in (7, 8, 9):
        (path := tmp_path / str(day) / "p.ics").parent.mkdir()
        export(instance(), plan(tour(day)), path, inspector="P", memory=tmp_path)
        assert apply(calendar, path) == [f"{date(day)}T06"]


def test_what_leaves_the_month_is_cancelled_and_the_next_month_cancels_nothing(events):
    events(instance(), plan(tour(0), tour(13)), inspector="P")
    assert cancelled(events(instance(start_date=date(14)), plan(), inspector="P")) == {}
    assert [*cancelled(events(instance(days=7), plan(tour(0)), inspector="P"))] == [date(13)]
    without = instance(days=7, inspectors=[{"id": "Q", "group": "G"}])
    assert [*cancelled(events(without, plan(tour(0)), inspector="P"))] == [date(0)]
