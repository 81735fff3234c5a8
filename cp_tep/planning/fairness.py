"""Sharing out unsocial hours from one month to the next."""

from __future__ import annotations

from collections.abc import Mapping
from statistics import fmean

_LOWEST_SHARE = 0.25
"""Of the mean cap. A cap near 0 leaves too few days to work, and one of 0 is an exemption."""


def fair_caps(worked: Mapping[str, float], caps: Mapping[str, float]) -> dict[str, float]:
    """New caps for those in `worked`: the mean cap, less what each worked above the mean.

    Their sum stays, so a chain of months does not drift. Who has no cap brings in the most that
    anyone worked. Where all worked the same, there is nothing to make up for.
    """
    if len(set(worked.values())) <= 1:
        return {}
    most, mean = max(worked.values()), fmean(worked.values())
    mean_cap = fmean(caps.get(name, most) for name in worked)
    weight = min(1.0, (1 - _LOWEST_SHARE) * mean_cap / (most - mean))
    return {name: mean_cap - weight * (own - mean) for name, own in worked.items()}
