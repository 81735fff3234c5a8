"""Public holidays by country or state, such as `DE-HE`.

The `holidays` package is imported late: it is slow to load, and most instances list their dates.
"""

from __future__ import annotations

import datetime as dt
from functools import cache

from cp_tep.errors import suggest
from cp_tep.language import _

_GERMAN_TIME_ZONES = ("Europe/Berlin", "Europe/Busingen")


def known_region(region: str) -> str:
    """The region as it is, or a `ValueError` with the remedy."""
    if region not in german_states() and not _has_holidays(region):
        states = [f"DE-{state}" for state in german_states()]
        raise ValueError(_("is not an ISO 3166 region; {remedy}", remedy=suggest(region, states)))
    return region


def meant_region(region: str, timezone: str | None) -> str:
    """`DE-BY` for `BY` in Germany's time zone, and `DE-HE` for `HE`, which is no country's code."""
    if region in german_states() and (timezone in _GERMAN_TIME_ZONES or not _has_holidays(region)):
        return f"DE-{region}"
    return region


@cache
def german_states() -> tuple[str, ...]:
    """The sixteen codes of two letters."""
    import holidays

    return tuple(code for code in holidays.country_holidays("DE").subdivisions if len(code) == 2)


@cache
def region_holidays(region: str, year: int, category: str | None = None) -> frozenset[dt.date]:
    """The holidays that the whole region keeps, or those of one of the package's categories."""
    import holidays

    country, _dash, state = region.partition("-")
    found = holidays.country_holidays(country, state or None, year, categories=category)
    return frozenset(found)


def local_holidays(region: str, year: int) -> frozenset[dt.date]:
    """The holidays of a German state's Catholic municipalities, and Bavaria's for Augsburg."""
    if not region.startswith("DE-"):
        return frozenset()
    local = region_holidays(region, year, "catholic")
    if region == "DE-BY":
        local |= {dt.date(year, 8, 8)}
    return local - region_holidays(region, year)


def _has_holidays(region: str) -> bool:
    try:
        region_holidays(region, 2025)
    except (NotImplementedError, TypeError, AttributeError, ValueError):
        return False
    return True
