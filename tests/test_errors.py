import pytest

from cp_tep.errors import suggest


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
