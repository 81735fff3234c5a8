import datetime as dt

import pytest
from icalendar import Calendar

from cp_tep.report import export
from tests.builders import instance, plan, tour
from tests.report.samples import BROKEN, LEGAL, MONTH, NAMES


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
