import datetime as dt

import pytest

from cp_tep import InputError
from cp_tep.planning.past import RunningMonth
from tests.builders import START, date, instance, plan, tour

GROUPS = [{"id": name, "sections": ["a", "b"]} for name in "GH"]
PUBLISHED = plan(
    *(tour(day) | {"inspectors": ["P", "Q"]} for day in (0, 1, 7)),
    tour(1, sections=("b", "b"), group="H") | {"inspectors": ["R"]},
)
SICK = {"fixed": [{"date": date(0), "kind": "sick"}]}
STANDS_IN = {"moves": [{"date": date(0), "until": date(0), "group": "G"}]}


def running(**changes):
    staff = {"P": {"group": "G"}, "Q": {"group": "G"}, "R": {"group": "H"}}
    staff = [
        {"id": name} | staff.get(name, {}) | changes.get(name, {})
        for name in staff | changes
        if changes.get(name) != "gone"
    ]
    month = instance(groups=GROUPS, inspectors=staff)
    return RunningMonth(month, PUBLISHED, START + dt.timedelta(7))


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"S": {"group": "G"}}, 'if S is new, enter "joins": "2027-03-08"'),
        ({"Q": {"group": "H"}}, 'to G, and enter "moves": [{"date": "2027-03-08", "group": "H"}]'),
        ({"R": {"group": "G"}}, 'to H, and enter "moves": [{"date": "2027-03-08", "group": "G"}]'),
        ({"Q": "gone"}, 'keep Q among the inspectors, with "leaves": "2027-03-07"'),
        ({"Q": {"weekdays": ["tue"]}}, "put weekdays back"),
        ({"R": STANDS_IN}, "let the move begin on 2027-03-08 or later"),
    ],
)
def test_a_change_without_a_date_is_refused_with_the_line_to_enter(changes, remedy):
    with pytest.raises(InputError) as refused:
        running(**changes)
    (fault,) = refused.value.faults
    assert remedy in fault


@pytest.mark.parametrize(
    "changes",
    [
        {"S": {"group": "G", "joins": date(7)}},
        {"Q": {"moves": [{"date": date(7), "group": "H"}]}},
        {"Q": {"leaves": date(6)}},
        {"P": SICK},
        {"P": SICK, "R": STANDS_IN},
    ],
)
def test_a_dated_change_or_an_absence_keeps_every_tour(changes):
    month = running(**changes)
    assert (len(month.instance.past.tours), len(month.plan.tours)) == (3, 1)
