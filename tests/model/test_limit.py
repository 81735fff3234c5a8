"""Limits are declared on their fields, and a new month gets its defaults from one place."""

import pytest

from cp_tep import model
from cp_tep.model import Instance, OwnRules, Rules
from cp_tep.model.defaults import with_defaults
from cp_tep.model.limit import limits_of
from cp_tep.validation import Record
from tests.builders import instance_data

RECORDS = [
    each
    for each in map(vars(model).get, model.__all__)
    if isinstance(each, type) and issubclass(each, Record) and each is not OwnRules
]


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record.__name__)
def test_every_minimum_and_maximum_is_declared_as_one(record):
    named = {key for key in record.model_fields if key.startswith(("min_", "max_"))}
    assert named <= set(limits_of(record))
    for key, limit in limits_of(record).items():
        assert limit.sign == (-1 if key.startswith("max_") else 1)
        assert not limit.is_stricter(limit.neutral, record.model_fields[key].default)


def test_each_limit_of_the_rules_can_be_personal():
    assert list(OwnRules.model_fields) == list(limits_of(Rules))


def test_a_new_month_has_chosen_crews_and_costs_on_its_own_scale():
    month = Instance.from_dict(with_defaults(instance_data()))
    game = {"toll_per_km": 1, "fine": 1000, "checks_per_hour": 10}
    tolled = Instance.from_dict(with_defaults(instance_data(deterrence=game)))
    assert (month.crews.guest_cost, tolled.crews.guest_cost) == (22, 4000)
    assert [kind.min_crew for kind in month.duty_types] == [1, 1, 2]
    assert [(each.daily, each.min_hours, each.max_hours) for each in month.targets] == [
        (True, 2, None),
        (True, None, 8),
        (True, None, 8),
    ]
    assert month.groups[0].depot == month.depots[0].id
    # No further night tour can pay for its hours: 8 h of 10 checks, at five times the fine at most.
    assert 6 * tolled.targets[1].cost > 8 * 10 * 5 * 1000


def test_a_new_month_keeps_what_is_given():
    given = {"crews": {"lone_yield": 1}, "rules": {"max_nights_in_row": 1}, "targets": []}
    month = Instance.from_dict(with_defaults(instance_data(**given)))
    assert (month.crews.lone_yield, month.rules.max_nights_in_row, month.targets) == (1, 1, ())
