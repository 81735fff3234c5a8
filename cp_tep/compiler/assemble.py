"""The families of rules and the groups' parts, joined into one `Problem`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from cp_tep.compiler import costs, coverage, deterrence, sequences
from cp_tep.compiler.compiled import Compiled
from cp_tep.compiler.groups import CompiledGroup, Staff, intersection, masks, within_size
from cp_tep.compiler.member import Member
from cp_tep.compiler.options import Anchor, Goal
from cp_tep.compiler.rows import Measures, Row, in_blocks, row_arrays, term_arrays
from cp_tep.compiler.sizes import require_exact_sums, require_room
from cp_tep.compiler.timetable import Timetable
from cp_tep.compiler.tours import Tours, duty_type_runs
from cp_tep.errors import quote
from cp_tep.model import Instance, Pin, Plan
from cp_tep.model.month import Month
from heuristics.automaton import Automaton
from heuristics.problem import (
    NEVER,
    NO_NODE,
    NO_TOUR,
    Automata,
    Block,
    Flags,
    Floats,
    Ints,
    Movers,
    Network,
    Problem,
    Rosters,
    Sequences,
)


def compile_instance(
    instance: Instance,
    anchor: Anchor | None = None,
    checkpoint: Callable[[], object] = bool,
    goal: Goal | None = None,
    zone: Ints | None = None,
) -> Compiled:
    """Raises `InfeasibleError` if some group has no legal pattern of days.

    With an `anchor`, the problem's objective is the plan's minus the cost of its changes, plus
    `change_cost` for each of the anchor's tours. `checkpoint` is called often, and may raise.
    `zone` [S] joins sections whose quotas are hard, which changes only the cuts.
    """
    anchor, goal = anchor or Anchor(Plan(tours=())), goal or Goal()
    month = Month(instance)
    require_room(month)
    require_exact_sums(month, anchor.change_cost)
    timetable = Timetable(month)
    profit = coverage.control_profits(timetable, goal.scored and instance.deterrence is None)
    staff, parts = Staff(timetable, goal), []
    for inspector in instance.inspectors:
        checkpoint()
        staff.add(Member(timetable, inspector))
    kept = timetable.lay_out(anchor.plan)
    for index, tours in enumerate(_pinned_tours(timetable, anchor, kept)):
        checkpoint()
        parts.append(CompiledGroup(staff, index, tours, profit))

    zone = np.arange(len(profit)) if zone is None else zone
    network = _network(timetable, parts, profit, zone, kept, anchor.change_cost)
    allowed = np.array([part.tours.allowed for part in parts])
    cost = goal.scored * np.array([part.cost for part in parts])
    cost += anchor.change_cost * (kept.duty_type == NO_TOUR)[..., None]
    measures, points = Measures(timetable), network.points * len(instance.sections)
    rows = in_blocks(_rows(staff, parts, measures, allowed, zone), goal)
    problem = Problem(
        network,
        _sequences(timetable, parts, np.where(allowed, -cost, NEVER), goal.scored),
        _movers(staff, allowed),
        measures.arrays(rows, points),
        term_arrays(rows, points, allowed.shape),
        row_arrays(rows, Block("section_overlap", range(points))),
    )
    stated = {n: (row.entry, row.scale) for n, row in enumerate(rows, points) if row.entry}
    return Compiled(timetable, problem, stated)


def _pinned_tours(timetable: Timetable, anchor: Anchor, kept: Rosters) -> Iterator[Tours]:
    """Each group's tours under the instance's pins, and where the anchor holds, under its plan."""
    instance, runs = timetable.month.instance, duty_type_runs(timetable)
    frozen = np.zeros(kept.duty_type.shape, bool)
    frozen[:, : anchor.keep_before] = True
    if anchor.groups is not None:
        frozen[[group.id not in anchor.groups for group in instance.groups]] = True
    pins = defaultdict(list)
    for pin in instance.pinned:
        pins[pin.group].append(pin)
    for tour in anchor.plan.tours:
        day = instance.day_of(tour.date)
        if 0 <= day < instance.days and frozen[timetable.group_index[tour.group], day]:
            pins[tour.group].append(Pin(**tour.model_dump(exclude={"inspectors"})))
    for group, closed in zip(instance.groups, frozen & (kept.duty_type == NO_TOUR), strict=True):
        tours = Tours(timetable, group, runs & ~closed[:, None])
        for pin in pins[group.id]:
            tours.pinned(pin)
        yield tours


def _rows(
    staff: Staff, parts: list[CompiledGroup], measures: Measures, allowed: Flags, zone: Ints
) -> Iterator[Row]:
    crew, days = np.array([part.crew for part in parts]), np.arange(allowed.shape[1])
    yield from coverage.min_controls(measures, zone)
    yield from coverage.duty_mix(staff.timetable, crew, lambda: sum(p.most_duties() for p in parts))
    yield from coverage.targets(measures)
    yield from deterrence.toll_secured(measures)
    for member, resource in staff.shared:
        yield from resource.rows(member.group, allowed[member.group, days])
    for part in parts:
        yield from part.rows


def _network(
    timetable: Timetable,
    parts: list[CompiledGroup],
    profit: Floats,
    zone: Ints,
    kept: Rosters,
    bonus: int,
) -> Network:
    sizes = np.array([len(part.tours.area) for part in parts])
    groups, widest, days = len(parts), sizes.max(), timetable.month.days
    area, adjacent = np.zeros((groups, widest), np.int64), np.zeros((groups, widest, widest), bool)
    open_places = np.zeros((*kept.route.shape, widest), bool)
    for group, (part, size) in enumerate(zip(parts, sizes, strict=True)):
        area[group, :size] = part.tours.area
        adjacent[group, :size, :size] = part.tours.adjacent
        open_places[group, ..., :size] = part.tours.open
    points, first, end, stay = coverage.section_overlap(timetable)
    earliest = np.minimum.accumulate(first[0].reshape(days, -1).min(axis=1)[::-1])[::-1]
    latest = np.maximum.accumulate(end[-1].reshape(days, -1).max(axis=1))
    times = points, first, end, stay, np.column_stack([earliest, latest])
    places = zone, area, sizes, adjacent, open_places
    return Network(timetable.controls, profit, *times, *places, *kept, float(bonus))


def _sequences(
    timetable: Timetable, parts: list[CompiledGroup], duty_value: Floats, scored: bool
) -> Sequences:
    rests, table = np.unique([part.rest for part in parts], return_inverse=True)
    _, days, types = duty_value.shape
    switch = np.zeros((len(rests), days, types, types))
    for own, least in zip(switch, rests.tolist(), strict=True):
        possible = sequences.may_follow(timetable, least, 1)
        own[1:] = np.where(possible, scored * -costs.rotations(timetable), NEVER)
    # The types at the end of a line that have the same value as its last one.
    alike = np.logical_and.accumulate((switch == switch[..., -1:])[..., ::-1], axis=3).sum(axis=3)
    return Sequences(
        duty_value=duty_value,
        stayers=np.array([part.stayers for part in parts]),
        switch_table=table.reshape(len(parts), days),
        switch=switch,
        earliest=np.isfinite(switch).argmax(axis=3),
        forward=np.maximum.accumulate(types - alike, axis=2),
        automata=_joined([part.automaton for part in parts], days, types),
    )


def _movers(staff: Staff, allowed: Flags) -> Movers:
    groups, days, types = allowed.shape
    automata = []
    for each in staff.movers:
        possible = allowed[each.group, np.arange(days)] & each.in_crew[:, None]
        with within_size(f"inspector {quote(each.inspector.id)}: their"):
            own = intersection([masks(possible, np.zeros(days, bool)), staff.automaton(each, None)])
        assert own is not None
        automata.append(own)
    pairs = sorted((group, n) for n, each in enumerate(staff.movers) for group in each.groups)
    return Movers(
        group=np.array([each.group for each in staff.movers], np.int64).reshape(-1, days),
        start=np.searchsorted([group for group, _ in pairs], np.arange(groups + 1)),
        member=np.array([mover for _, mover in pairs], np.int64),
        automata=_joined(automata, days, types),
    )


def _joined(automata: list[Automaton], days: int, types: int) -> Automata:
    """All in one table, each with its last node listed. A barred duty reads as no tour."""
    firsts = np.cumsum([0, *(len(each.successor) + 1 for each in automata)])
    classes = max((each.successor.shape[1] for each in automata), default=1)
    successor, value = np.full((firsts[-1], classes), NO_NODE), np.zeros((firsts[-1], classes))
    layer = np.empty((len(automata), days + 2), np.int64)
    duty_class = np.empty((len(automata), days, types + 1), np.int64)
    for index, (each, first) in enumerate(zip(automata, firsts, strict=False)):
        layer[index] = first + np.append(each.layer, len(each.successor) + 1)
        duty_class[index] = np.maximum(each.duty_class, 0)
        target = each.successor + np.repeat(layer[index, 1:-1], np.diff(each.layer))[:, None]
        own = np.s_[first : first + len(target), : target.shape[1]]
        successor[own] = np.where(each.successor == NO_NODE, NO_NODE, target)
        value[own] = -each.cost
    after_tour = np.zeros(len(successor) + 1, bool)
    after_tour[successor[:, 1:]] = True
    return Automata(duty_class, layer, successor, value, after_tour[:-1])
