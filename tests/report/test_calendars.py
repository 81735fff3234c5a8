import datetime as dt
import json

import pytest
from icalendar import Calendar

from cp_tep.errors import InputError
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
    sections = [*instance_data()["sections"], {"id": "z", "traffic": [1] * 24}]
    elsewhere = nameless(tmp_path / "march.json", sections=sections)
    assert uids(events(elsewhere, plan(tour(0)))).isdisjoint(first)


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
    by_plan = events(instance(), plan(tour(0)), inspector="P", against=plan(tour(0)))
    assert uids(by_plan) > uids(sent)
    assert cancelled(by_plan).keys() == {date(day) for day in range(1, 14)}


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
