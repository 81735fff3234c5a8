"""Chosen crews: the vehicles' duty types, the inspectors as groups of one, and their seats.

A vehicle has each duty type once for each size of crew, so that a smaller yield alone and the least
crew are data of the duty type. An inspector has the duty types and the other work.
"""

from __future__ import annotations

import math

import numpy as np

from cp_tep import limits
from cp_tep.compiler.groups import CompiledGroup, Staff
from cp_tep.compiler.member import Member
from cp_tep.compiler.timetable import Timetable
from cp_tep.compiler.tours import Tours
from cp_tep.errors import InputError, quote
from cp_tep.model.month import Month
from heuristics.problem import MINUS_INF, NO_GROUP, NO_TOUR, Flags, Ints, Seats


def vehicle_types(month: Month) -> tuple[Timetable, Ints]:
    """The vehicles' duty table, and [K] the size of each duty type's crew."""
    assert month.instance.crews is not None
    least, most = (
        min(each.min_crew for each in month.instance.groups),
        month.instance.crews.max_size,
    )
    pairs = [
        (kind, size)
        for kind in sorted(month.instance.duty_types, key=lambda each: each.start)
        for size in range(min(max(least, kind.min_crew), most), most + 1)
    ]
    return Timetable(month, [kind for kind, _ in pairs]), np.array([size for _, size in pairs])


def seats(
    members: list[Member], vehicles: list[Tours], timetable: Timetable, sizes: Ints, scored: bool
) -> Seats:
    """Who may sit where, and at what cost. Tours that too few could crew are barred."""
    month, duties = timetable.month, members[0].timetable
    instance, days = month.instance, range(month.days)
    assert instance.crews is not None
    # A group without a depot is a depot of its own.
    names = [(group.depot, None if group.depot else group.id) for group in instance.groups]
    number = {name: index for index, name in enumerate(dict.fromkeys(names))}
    depot = np.array([number[name] for name in names])
    fleet = _padded([np.flatnonzero(depot == each) for each in number.values()])
    position = np.array([list(fleet[own]).index(group) for group, own in enumerate(depot)])
    home = np.array([member.belongs for member in members])
    at = np.where(home == NO_GROUP, NO_GROUP, depot[home])
    present = _padded([np.flatnonzero(at[:, d] == each) for each in number.values() for d in days])
    present = present.reshape(len(fleet), len(days), -1)
    _require_few_crews(fleet, present, instance.crews.max_size)

    may_control = np.array(
        [
            [own is None or s.id in own for s in instance.sections]
            for own in (m.inspector.sections for m in members)
        ]
    )
    value = np.where(fleet[at] == home[..., None], 0.0, -scored * instance.crews.guest_cost)
    value[(fleet[at] == NO_GROUP) | (at == NO_GROUP)[..., None]] = MINUS_INF
    index = {member.inspector.id: person for person, member in enumerate(members)}
    for group, tours in enumerate(vehicles):
        seat = value[..., position[group]]
        seat[(at == depot[group]) & ~may_control[:, tours.area].any(axis=1, keepdims=True)] = (
            MINUS_INF
        )
        for day, crew in tours.pinned_crews:
            inside = np.isin(np.arange(len(members)), [index[name] for name in crew])
            seat[~inside & (at[:, day] == depot[group]), day] = MINUS_INF
            elsewhere = fleet[at[:, day]] != group
            value[:, day][inside[:, None] & elsewhere] = MINUS_INF
    for group, tours in enumerate(vehicles):
        free = np.isfinite(value[..., position[group]]) & (at == depot[group])
        tours.crew_size(sizes)
        tours.allowed &= sizes <= free.sum(axis=0)[:, None]

    duty = np.array([duties.type_index[kind.id] for kind in timetable.duty_types])
    tour_type = np.full((len(duties.duty_types) + 1, instance.crews.max_size + 1), NO_TOUR)
    tour_type[duty, sizes] = np.arange(len(sizes))
    apart = np.zeros((len(members), len(members)), bool)
    for name, others in month.never_with.items():
        apart[index[name], [index[other] for other in others]] = True
    return Seats(
        duty=duty,
        size=sizes,
        tour_type=tour_type,
        drives=(tour_type != NO_TOUR).any(axis=1),
        depot=depot,
        position=position,
        fleet=fleet,
        required=np.array([tours.required for tours in vehicles]),
        at=at,
        present=present,
        value=value,
        alone=np.array([member.inspector.drives_alone for member in members]),
        apart=apart,
        may_control=may_control,
    )


def inspector(
    staff: Staff, member: Member, seats: Seats, tours: Flags, runs: Flags
) -> CompiledGroup:
    """The inspector as a group of one. `tours` [G, D, K] and `runs` [D, K] are what can be had."""
    person, month, days = member.home, member.month, np.arange(member.month.days)
    possible = tours[seats.fleet[seats.at[person]], days[:, None]]  # [D, V, K]
    possible = (possible & np.isfinite(seats.value[person])[..., None]).any(axis=1)
    possible &= (seats.size > 1) | seats.alone[person]
    drivable = possible @ (seats.duty[:, None] == np.arange(runs.shape[1]))
    allowed = np.where(seats.drives[:-1], drivable, runs) & member.in_crew[:, None]
    required = np.zeros(month.days, bool)
    for pin in month.pins:
        if member.inspector.id in (pin.inspectors or ()):
            required[month.instance.day_of(pin.date)] = True
    allowed[required] &= seats.drives[:-1]
    whose = f"inspector {quote(member.inspector.id)}"
    return CompiledGroup(staff, person, allowed, required, whose, member.inspector.group)


def _padded(lists: list[Ints]) -> Ints:
    table = np.full((len(lists), max(1, *map(len, lists))), NO_GROUP)
    for line, own in zip(table, lists, strict=True):
        line[: len(own)] = own
    return table


def _require_few_crews(fleet: Ints, present: Ints, max_size: int) -> None:
    people, vehicles = (
        (present != NO_GROUP).sum(axis=2).max(axis=1),
        (fleet != NO_GROUP).sum(axis=1),
    )
    crews = sum(
        int(seats) * math.comb(int(staff), size)
        for staff, seats in zip(people, vehicles, strict=True)
        for size in range(1, max_size + 1)
    )
    if crews > limits.POSSIBLE_CREWS:
        raise InputError(
            f"the vehicles have {crews:,} possible crews on a day, over the limit of "
            f"{limits.POSSIBLE_CREWS:,}; split the largest depot, or lower crews.max_size"
        )
