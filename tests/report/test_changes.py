from cp_tep.model import Plan
from cp_tep.model.month import Month
from cp_tep.report.changes import plan_changes
from tests.builders import date, instance, plan, tour
from tests.report.samples import CREWS, crewed


def listed(old, new, *months):
    days = plan_changes(old, new, *map(Month, months)).days
    return [(each.inspector, sorted(each.differs), *each.texts) for each in days]


def test_a_partner_left_alone_and_other_work_are_changes_with_their_times():
    old = plan(crewed(3, "G", "P", "Q"))
    office = [{"inspector": "Q", "date": date(3), "work": "office"}]
    new = Plan.from_dict({"tours": [crewed(3, "G", "P")], "other_work": office})
    early = "early 06:00\u201314:30, G"
    left, moved = listed(old, new, CREWS)
    assert left == ("P", ["partners"], f"{early} with Q: a > a", f"{early}: a > a")
    assert moved[2:] == (f"{early} with P: a > a", "office 08:00\u201316:00")
    changes = plan_changes(old, new, Month(CREWS))
    assert (len(changes.tours), changes.altered_tours, changes.inspectors) == (1, 0, ("P", "Q"))


def test_the_order_of_a_crew_is_no_change_but_the_vehicle_is():
    old = plan(crewed(3, "G", "P", "Q"))
    assert listed(old, plan(crewed(3, "G", "Q", "P")), CREWS) == []
    moved = listed(old, plan(crewed(3, "H", "Q", "P")), CREWS)
    assert [change[1] for change in moved] == [["vehicle"]] * 2


def test_a_duty_type_that_starts_later_changes_the_same_plan():
    later = instance(duty_types=[{"id": "early", "start": "07:00"}])
    assert listed(plan(tour(0)), plan(tour(0)), later, instance()) == [
        ("P", ["times"], "early 06:00\u201314:30, G: a > a", "early 07:00\u201315:30, G: a > a")
    ]


def test_recorded_days_have_no_changes():
    month = instance(past={"until": date(1)})
    days = plan_changes(plan(tour(1), tour(2)), plan(), Month(month)).days
    assert [str(change.date) for change in days] == [date(2)]
