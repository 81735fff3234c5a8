"""Public holidays by country or state, such as `DE-HE`."""

from __future__ import annotations

import datetime as dt
from functools import cache

from cp_tep.errors import suggest


def known_region(region: str) -> str:
    try:
        region_holidays(region, 2025)
    except (NotImplementedError, TypeError, AttributeError, ValueError):
        import holidays

        states = [f"DE-{state}" for state in holidays.country_holidays("DE").subdivisions]
        raise ValueError(f"is not an ISO 3166 region; {suggest(region, states)}") from None
    return region


@cache
def region_holidays(region: str, year: int) -> frozenset[dt.date]:
    import holidays  # Slow to import, and most instances list their dates.

    country, _, state = region.partition("-")
    return frozenset(holidays.country_holidays(country, subdiv=state or None, years=year))
