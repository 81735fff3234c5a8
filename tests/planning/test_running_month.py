"""What happens to a month once it has begun."""

import datetime as dt

import pytest

from cp_tep import InputError, InputWarning, Instance, check, explain, export, replan
from cp_tep.checker import Schedule
from cp_tep.planning.cover import cover
from cp_tep.planning.cover.absence import report_sick
from cp_tep.planning.past import record
from cp_tep.planning.published import after_the_past
from tests.builders import date, instance, plan, tour
from tests.planning.test_cover import GROUPS, day, person

DAYS = (0, 1, 2, 3, 4, 7, 8, 9, 10, 11)
PUBLISHED = plan(*(tour(number) | {"inspectors": ["P"]} for number in DAYS))
PAIR = plan(*(tour(number) | {"inspectors": ["P", "Q"]} for number in DAYS))


def month(*staff, **keys):
    staff = [each | {"contract_hours": 40} for each in staff or [person("P", "G")]]
    return instance(**{"groups": GROUPS, "inspectors": staff} | keys)


def changed(month, **keys):
    return Instance.from_dict(month.to_dict() | keys)


def days_of(plan):
    return [(each.date - day(0)).days for each in plan.tours]


def balance(month, plan, name="P"):
    return Schedule(month, after_the_past(month, plan)).rosters[name].balance / 60


@pytest.fixture(params=["recorded", "kept"])
def again(request):
    """Re-plan from day 7, with the earlier days recorded or only kept. Gives the later days."""

    def replanned(**keys):
        begun = changed(record(month(), PUBLISHED, day(6)), **keys)
        given = begun if request.param == "recorded" else month(**keys)
        result = replan(given, PUBLISHED, keep_before=day(7), change_cost=900, work_limit=10)
        later = after_the_past(begun, result.plan)
        assert check(begun, later).legal
        assert days_of(result.plan)[: -len(later.tours)] == ([] if given.past else [0, 1, 2, 3, 4])
        assert result.plan.objective == check(given, result.plan).objective
        return later

    return replanned


def test_a_section_is_closed_from_a_day_gone_by(again):
    later = again(closures=[{"date": date(3), "until": date(9), "sections": ["a"]}])
    assert [each.sections for each in later.tours] == [("b", "b")] * 3 + [("a", "a")] * 2


def test_max_work_days_is_tightened(again):
    assert len(again(rules={"max_work_days": 4}).tours) == 4


def test_somebody_goes_part_time(again):
    change = {"date": date(7), "contract_hours": 16, "weekdays": ["mon", "tue"]}
    staff = [person("P", "G", contract_hours=40, changes=[change])]
    assert days_of(again(inspectors=staff)) == [7, 8]


def test_a_rest_rule_that_leaves_no_plan_is_offered_as_a_remedy():
    strict = month(rules={"max_work_days": 2, "min_balance_hours": 0})
    (conflict,) = explain(strict, published=PUBLISHED, keep_before=day(7), work_limit=20).conflicts
    assert conflict.remedies[-1].text.startswith("set max_work_days from 2 to 3,")
    assert conflict.remedies[-1].apply(strict).rules.max_work_days == 3


def edited_list(tmp_path, month, plan, edit):
    """The exported tour list, with `edit` applied to its rows as dicts."""
    import csv

    export(month, plan, path := tmp_path / "tours.csv")
    text = path.read_text("utf-8-sig").splitlines()
    rows = list(csv.DictReader(text, delimiter=";" if ";" in text[0] else ","))
    edit(rows)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return path


def test_overtime_counts_keeps_its_controls_and_its_short_rest_is_only_a_note(tmp_path):
    path = edited_list(tmp_path, month(), PUBLISHED, lambda rows: rows[0].update(End="20:00"))
    begun = record(month(), PUBLISHED, day(2), path)
    verdict = check(begun, after_the_past(begun, PUBLISHED))
    assert (verdict.legal, verdict.profit) == (True, check(month(), PUBLISHED).profit)
    assert "rest" in {warning.rule for warning in verdict.warnings}
    assert balance(begun, PUBLISHED) == 5.5


def test_recording_again_extends_and_corrects_the_past(tmp_path):
    first = record(month(), PUBLISHED, day(2))

    def only_the_second_ran_over(rows):
        rows[:] = [rows[1] | {"End": "16:00"}]

    path = edited_list(tmp_path, month(), PUBLISHED, only_the_second_ran_over)
    second = record(first, PUBLISHED, day(4), path)
    assert [each.end for each in second.past.tours] == [None, "16:00", None, None, None]
    assert record(second, PUBLISHED, day(0)) == second


def test_a_row_that_is_deleted_is_named_as_not_driven(tmp_path):
    path = edited_list(tmp_path, month(), PUBLISHED, lambda rows: rows.pop(1))
    with pytest.warns(InputWarning, match="G on Tue 2027-03-02: counted as not driven"):
        assert days_of(record(month(), PUBLISHED, day(2), path).past) == [0, 2]


@pytest.mark.parametrize(("published", "controls"), [(PUBLISHED, [2]), (PAIR, [2, 0])])
def test_somebody_goes_home_sick_at_eleven(published, controls):
    staff = [person(name, "G") for name in published.tours[0].inspectors]
    found = cover(month(*staff), published, "P", day(2), at=dt.time(11), work_limit=2)
    way = found.ways[0]
    (sick,) = way.instance.inspectors[0].fixed
    assert (sick.start, sick.end, sick.hours) == ("11:00", "14:30", 3.5)
    assert [len(each.sections) for each in way.instance.past.tours[2:]] == controls
    assert (way.kind, balance(way.instance, way.plan)) == ("unchanged", 0)
    assert check(way.instance, way.plan).legal
    with pytest.raises(InputError, match="works from 06:00 to 14:30"):
        cover(month(*staff), published, "P", day(2), at=dt.time(16))


@pytest.mark.parametrize("recorded", [False, True])
def test_a_sick_note_that_began_two_days_ago_gets_no_stand_in_on_those(recorded):
    given = instance(groups=GROUPS, inspectors=[person("P", "G"), person("Q", "H")])
    given, today = (record(given, PUBLISHED, day(2)), None) if recorded else (given, day(3))
    found = cover(given, PUBLISHED, "P", day(1), day(4), keep_before=today, work_limit=2)
    way = next(each for each in found.ways if each.stand_ins)
    assert [move.date for move in way.instance.inspectors[1].moves] == [day(3), day(4)]
    driven = Schedule(way.instance, way.plan).tours
    assert [shift.day for shift in driven] == [0, *DAYS[3:]]
    assert [entry.hours for entry in way.instance.inspectors[0].fixed] == [8] * 4
    assert check(way.instance, way.plan).legal


def test_cover_offers_what_breaks_nothing_new():
    staff = [person("P", "G"), person("Q", "H", min_hours=16), person("R", "K", max_hours=0)]
    sections = [{"id": name, "traffic": [100] * 24} for name in "abc"]
    sections[0]["min_controls"] = 30
    given = instance(groups=GROUPS, inspectors=staff, sections=sections, rules={"max_work_days": 4})
    found = cover(given, PUBLISHED, "P", day(2), work_limit=2)
    assert {each.rule for each in found.already_broken} == {"hours", "min_controls", "work_days"}
    # Q is still short of hours, but less so. Dropping the tour would miss the quota by more.
    assert (found.ways[0].stand_ins, found.ways[0].plan.status) == (("Q",), "relaxed")
    assert all(way.kind != "drop" and "R" not in way.stand_ins for way in found.ways)


def test_a_planned_saturday_tour_that_is_marked_sick_credits_its_hours():
    saturday = plan(tour(5))
    (entry,) = report_sick(month(), saturday, "P", day(5), day(5)).inspectors[0].fixed
    found = cover(month(), saturday, "P", day(5), work_limit=1)
    assert (entry.hours, found.instance.inspectors[0].fixed) == (8, (entry,))
    assert report_sick(month(), plan(), "P", day(1), day(1)).inspectors[0].fixed[0].hours is None


def test_a_joiner_without_a_date_is_advised_to_get_one():
    staff = person("P", "G"), person("Q", "G")
    later_with_q = plan(*(PUBLISHED.to_dict()["tours"][:5] + PAIR.to_dict()["tours"][5:]))
    with pytest.raises(InputError, match='if Q is new, enter "joins": "2027-03-08"'):
        replan(month(*staff), later_with_q, keep_before=day(7))
    begun = changed(month(*staff), past=record(month(), PUBLISHED, day(6)).to_dict()["past"])
    remedies = explain(begun, work_limit=20).conflicts[0].remedies
    joins = next(each for each in remedies if "if Q is new, enter 2027-03-08" in each.text)
    assert joins.apply(begun).inspectors[1].joins == day(7)


def test_all_pins_under_a_leave_go_in_one_remedy():
    away = person("P", "G", fixed=[{"date": date(7), "until": date(11), "kind": "leave"}])
    pinned = month(away, pinned=[tour(number) for number in DAYS])
    explanation = explain(pinned, work_limit=20)
    (conflict,) = explanation.conflicts
    text = "remove the pins of G on Mon 2027-03-08 to Fri 2027-03-12"
    assert (conflict.remedies[0].text, explanation.complete) == (text, True)
    assert len(conflict.remedies[0].apply(pinned).pinned) == 5
