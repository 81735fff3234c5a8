"""What the keys for crews, dates, the past and places refuse, and where they say so."""

import pytest

from cp_tep import limits
from cp_tep.errors import InputError
from cp_tep.language import speaking
from tests.builders import date, instance, tour

OFFICE = {"id": "office", "start": "08:00", "end": "16:00"}


def staff(**keys):
    return {"inspectors": [{"id": "P", "group": "G"} | keys]}


def section(**keys):
    sections = [{"id": "a", "traffic": [100] * 24} | keys]
    return {"sections": sections, "groups": [{"id": "G", "sections": ["a"]}]}


def past(*tours):
    driven = [tour(0) | {"inspectors": ["P"]} | keys for keys in tours]
    return {"past": {"until": date(3), "tours": driven}}


def on(day, **keys):
    return {"date": date(day)} | keys


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"crews": {"lone_yield": 0}}, "lone_yield 0 must be above 0"),
        ({"other_work": [OFFICE]}, "other_work needs chosen crews"),
        ({"crews": {}, "other_work": [OFFICE | {"id": "late"}]}, '"late" is used twice'),
        ({"crews": {}, "other_work": [OFFICE | {"end": "21:01"}]}, "plus other work of 13.0"),
        ({"groups": [{"id": "G", "sections": ["a"], "depot": "D"}]}, 'depot "D" does not exist'),
        ({"depots": [{"id": "D", "travel": {"z": 1}}]}, 'travel "z" does not exist'),
        ({"depots": [{"id": "D", "travel": {"a": -1}}]}, "must be at least 0"),
        (staff(never_with=["P"]), "never_with names the inspector themselves"),
        (staff(never_with=["Z"]), '"Z" does not exist'),
        (staff(wishes=[on(0, cost="urgent")]), 'cost "urgent" must be "low", "normal", "high"'),
        (staff(wishes=[on(0, cost=1, duty_type="office")]), '"office" does not exist'),
        (staff(fixed=[on(0, kind="leave", title="x")]), 'title belongs to kind "duty"'),
        (staff(changes=[on(0)]), "contract_hours is missing; give it, or weekdays"),
        (staff(changes=[on(0, contract_hours=20)]), "only change for somebody with a contract"),
        (staff(changes=[on(0, weekdays=[])] * 2), "is given twice"),
        ({"pinned": [on(0, group="G", inspectors=["P", "P"])]}, 'has "P" twice'),
        ({"closures": [on(0)]}, "sections is missing; give it, or groups"),
        ({"closures": [on(1, until=date(0), groups=["G"])]}, "swap them"),
        ({"traffic_changes": [on(0, factor=-1)]}, "factor -1 must be at least 0"),
        ({"traffic_changes": [on(0, factor=1e4)] * 2}, "takes the weighted traffic above"),
        ({"targets": [{"min_hours": 1, "until": date(0)}]}, "date is missing"),
        (section(evasion=[1] * 7), "evasion has 7 numbers"),
        (section(evasion=[-1] * 24), "must be one number from 0"),
        (section(gantry_chance=0.1), "gantry_chance needs deterrence"),
        (past(on(4)), "is not a day of the month up to 2027-03-04"),
        (past(on(-1)), "is not a day of the month"),
        (past({"sections": ["a"] * 3}), "at most one for each of the 2 controls"),
        (past({"inspectors": ["Z"]}), 'past tours[0]: inspectors[0] "Z" does not exist'),
        (past({"duty_type": "x"}), 'duty_type "x" does not exist'),
        (past({}, {}), '"P" is on another past tour'),
        (past({}) | staff(fixed=[on(0, kind="sick")]), '"P" has a fixed entry on 2027-03-01'),
        (past({"checked": [5]}), "checked has 1 numbers"),
        (past({"caught": [0, 0]}), "checked is missing"),
        (past({"checked": [5, 5], "caught": [5, 6]}), "caught[1] 6 is more than the 5 checked"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_fault_is_named(changes, message):
    with pytest.raises(InputError) as english:
        instance(**changes)
    assert message in str(english.value)
    with speaking("de"), pytest.raises(InputError) as german:
        instance(**changes)
    assert str(german.value) != str(english.value)


def test_a_large_group_is_fine_where_crews_are_chosen():
    many = [{"id": str(n), "group": "G"} for n in range(limits.GROUP_SIZE + 1)]
    assert len(instance(inspectors=many, crews={}).inspectors) == len(many)


def test_a_month_with_depots_can_be_a_key():
    one, other = (instance(depots=[{"id": "D", "travel": {"a": n}}]) for n in (1, 2))
    assert len({one, other, one}) == 2
