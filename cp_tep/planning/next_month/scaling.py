"""Values that follow the length of the month, without drifting from month to month."""

from __future__ import annotations

from collections.abc import Callable

from cp_tep.model import Instance, Scaled
from cp_tep.model.units import rounded


def like(original: float, value: float) -> float:
    """`value` as a whole number if `original` is one, and else to two decimals."""
    return rounded(value) if original == int(original) else round(value, 2)


class Scaling:
    """Scales each value from what the user last set, and never from a rounded result.

    The old month remembers those originals under `scaled`, and `remembered` is for the new one.
    """

    def __init__(self, old: Instance) -> None:
        self._originals = {(each.key, each.owner): each for each in old.scaled}
        self.remembered: list[Scaled] = []

    def scaled(
        self,
        key: str,
        owner: str,
        value: float,
        days: tuple[float, float],
        rounding: Callable[[float, float], float] = like,
        new_owner: str | None = None,
    ) -> float:
        """`value`, which is for the first of `days`, for the second."""

        def for_days(original: Scaled, count: float) -> float:
            return rounding(original.value, original.value * count / original.days)

        original = self._originals.get((key, owner))
        if original is None or for_days(original, days[0]) != value:  # The user has edited it.
            original = Scaled(key=key, owner=owner, value=value, days=days[0])
        if original.days != days[1] and original.value:
            self.remembered.append(original.model_copy(update={"owner": new_owner or owner}))
        return for_days(original, days[1])
