import pytest

from cp_tep.transit import import_week
from tests.transit.feeds import MONDAY, zipped


@pytest.fixture
def imported(tmp_path):
    def read(monday=MONDAY, options=None, **changes):
        return import_week(zipped(tmp_path / "town.zip", **changes), monday, **options or {})

    return read
