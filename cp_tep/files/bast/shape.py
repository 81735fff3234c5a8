"""The assumed spread of a day's trucks over its hours. The station table has only daily totals."""

from __future__ import annotations

# Relative levels from 00:00. They are not measured. On a working day trucks run through the
# daylight; Saturday ebbs away; Sunday is quiet until the ban on trucks ends at 22:00.
_WORKING_DAY = "26 25 27 35 52 76 90 92 95 98 100 100 100 99 97 93 86 77 67 57 48 41 35 30"
_SATURDAY = "68 62 60 64 74 88 98 100 98 94 88 82 74 66 58 52 46 40 35 30 26 22 19 16"
_SUNDAY = "9 7 6 6 7 8 10 12 15 18 20 22 23 24 25 26 28 30 33 36 40 52 100 96"


def assumed_week(working_day: float, saturday: float, sunday: float) -> list[float]:
    """Trucks in each of the 168 hours from Monday, given the trucks a day."""
    weekend = _spread(saturday, _SATURDAY) + _spread(sunday, _SUNDAY)
    return _spread(working_day, _WORKING_DAY) * 5 + weekend


def _spread(trucks: float, shape: str) -> list[float]:
    levels = [int(level) for level in shape.split()]
    scale = trucks / sum(levels)
    return [level * scale for level in levels]
