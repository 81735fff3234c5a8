"""The limits of `solve` that follow from an instance's numbers, checked before any long work."""

from __future__ import annotations

import numpy as np

from cp_tep import limits
from cp_tep.errors import InputError
from cp_tep.model import Instance
from cp_tep.model.month import Month


def require_room(month: Month) -> None:
    """Refuse an instance whose tables would not fit into memory."""
    instance = month.instance
    controls = max(month.shape(kind).controls for kind in instance.duty_types)
    slots = instance.days * len(instance.duty_types) * controls
    slots *= instance.crews.max_size if instance.crews else 1
    sites = len(instance.sections) + sum(len(depot.travel) for depot in instance.depots)
    widest = max(len(set(group.sections)) for group in instance.groups)
    cells = max(
        slots * sites,
        slots * len(instance.groups),
        len(instance.groups) * widest * max(widest, instance.days * controls) // 8,
    )
    if cells > limits.TABLE_CELLS:
        raise InputError(
            f"sections or groups times days, duty types and controls make {cells:,} table cells, "
            f"over the limit of {limits.TABLE_CELLS:,}; plan fewer days or regions at once"
        )
    everywhere = len(instance.sections)
    entries = sum(
        len(month.target_days(t)) * (len(t.sections) if t.sections and not t.daily else everywhere)
        for t in instance.targets
    )
    if game := instance.deterrence:
        entries += len(game.bands) * len(game.curve) * sum(len(t.sections) for t in month.trips)
    if entries > limits.TABLE_CELLS // 5:
        raise InputError(
            f"the sections of all targets, and of all trips in each band and point of the curve, "
            f"add up to {entries:,}, over the limit of {limits.TABLE_CELLS // 5:,}; merge small "
            "trips, or use fewer bands or targets"
        )


def require_exact_sums(month: Month, change_cost: int) -> None:
    """Refuse an instance whose objective could lose its last digit in floating point."""
    instance = month.instance
    costs, group_days = instance.costs, len(instance.groups) * instance.days
    longest = max(month.shape(kind).paid_minutes for kind in instance.duty_types)
    hourly = max(section.peak_profit for section in instance.sections) * _most_traffic(month)
    prices = [each.cost for each in instance.duty_types] + [w.cost for w in instance.other_work]
    duty = max(int(np.max(each)) for each in prices)
    duty += instance.crews.guest_cost if instance.crews else 0
    rotation = max(costs.forward_rotation, costs.backward_rotation)
    daily = duty + rotation + costs.isolated_duty + costs.split_weekend
    wishes = sum(month.wish_cost(wish) for each in instance.inspectors for wish in each.wishes)
    cost = len(instance.inspectors) * instance.days * daily + wishes + group_days * change_cost
    sums = [group_days * hourly * longest / 60 + _toll(instance, month), cost + _misses(instance)]
    if max(sums) > limits.EXACT_SUM:
        raise InputError("profits or costs could add up to over 2^53; scale weights and costs down")


def _toll(instance: Instance, month: Month) -> float:
    if instance.deterrence is None:
        return 0
    km = sum(t.trucks * month.sections[s].length_km for t in month.trips for s in t.sections)
    evasion = max(1, *(np.max(section.evasion) for section in instance.sections))
    return km * instance.deterrence.toll_per_km * instance.days * evasion * _most_traffic(month)


def _most_traffic(month: Month) -> float:
    """The highest factor on any section's traffic."""
    sections, days = month.instance.sections, range(month.days + 2)
    changed = sections if month.instance.traffic_changes else ()
    return max((month.traffic_factor(s.id, day) for s in changed for day in days), default=1)


def _misses(instance: Instance) -> float:
    control_hours = len(instance.groups) * instance.days * 24
    sums = len(instance.sections), len(instance.sections) * instance.days
    return sum(
        (each.cost or 0) * ((each.min_hours or 0) * sums[each.daily] + control_hours)
        for each in instance.targets
    )
