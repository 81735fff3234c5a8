import pickle

import pytest

from cp_tep.errors import InputError, suggest
from tests.builders import instance


@pytest.mark.parametrize(
    ("word", "known", "meant"),
    [
        ("G9", ["G09", "G19", "G90"], "G09"),
        ("max_span", ["max_splits", "max_span_minutes"], "max_span_minutes"),
        ("Nieghbours", ["name", "neighbours"], "neighbours"),
    ],
)
def test_the_nearest_name_is_suggested(word, known, meant):
    assert suggest(word, known) == f'did you mean "{meant}"?'


def test_a_fault_keeps_its_place_as_data_also_between_processes():
    with pytest.raises(InputError) as caught:
        instance(inspectors=[{"id": "P", "group": "H"}])
    (text,) = pickle.loads(pickle.dumps(caught.value)).faults
    assert text.fault.location == ("inspectors", 0, "group")
    assert text.endswith(text.fault.message)
