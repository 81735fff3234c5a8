"""The families of rules and the groups' parts, joined into one `Problem`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from cp_tep.compiler import costs, coverage, crews, deterrence, sequences
from cp_tep.compiler.compiled import Compiled
from cp_tep.compiler.controls import ControlTable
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
    MINUS_INF,
    NO_NODE,
    NO_TOUR,
    Automata,
    Block,
    ChosenCrews,
    Flags,
    Floats,
    Ints,
    Movers,
    Network,
    Problem,
    Rosters,
    Seats,
    Sequences,
    Terms,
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
    month, goal = Month(instance), goal or Goal()
    if anchor and instance.crews:
        raise ValueError("with chosen crews, wishes and pins keep a plan close to another")
    anchor = anchor or Anchor(Plan(tours=()))
    require_room(month)
    require_exact_sums(month, anchor.change_cost)
    timetable, sizes = crews.vehicle_types(month) if instance.crews else (Timetable(month), None)
    controls = ControlTable(timetable, sizes)
    profit, past = coverage.control_profits(controls, goal.scored and instance.deterrence is None)
    kept, seats = controls.lay_out(anchor.plan), None
    tours = list(_pinned_tours(controls, anchor, kept))
    staff = Staff(timetable, goal, len(tours))
    if sizes is None:
        for inspector in instance.inspectors:
            checkpoint()
            staff.add(Member(timetable, inspector))
        for index, own in enumerate(tours):
            own.fixed_crew(staff.members[index], staff.present(index))
    else:
        duties = Timetable(month, (*instance.duty_types, *instance.other_work))
        members = [Member(duties, each, n) for n, each in enumerate(instance.inspectors)]
        seats = crews.seats(members, tours, timetable, sizes, goal.scored)
    groups = []
    for index, (group, own) in enumerate(zip(instance.groups, tours, strict=True)):
        checkpoint()
        own.route(profit)
        whose = f"group {quote(group.id)}"
        groups.append(CompiledGroup(staff, index, own.allowed, own.required, whose, group.id))
    vehicles = _Side(staff, groups, 0)
    people = _people(members, seats, vehicles, goal, checkpoint) if seats else None

    zone = np.arange(controls.sections) if zone is None else zone
    network = _network(controls, tours, profit, zone, kept, anchor.change_cost)
    measures, points = Measures(controls), network.points * controls.sections
    rows = in_blocks(_rows(vehicles, people, measures, zone, sizes), goal)
    constant = past - goal.scored * costs.wished_for(month)
    arrays = row_arrays(rows, Block("section_overlap", range(points)), constant)
    change = anchor.change_cost * (kept.duty_type == NO_TOUR)[..., None]
    problem = Problem(
        network,
        _sequences(vehicles, change, goal.scored),
        _movers(staff, vehicles.allowed),
        measures.arrays(rows, points),
        vehicles.terms(rows, points),
        arrays,
    )
    if seats and people:
        rules = _sequences(people, 0, goal.scored), _movers(people.staff, people.allowed)
        inspectors = Problem.without_routes(*rules, people.terms(rows, points), arrays)
        problem = replace(problem, crews=ChosenCrews(inspectors, seats))
    stated = {n: (row.entry, row.scale) for n, row in enumerate(rows, points) if row.entry}
    return Compiled(controls, problem, stated, people.staff.timetable if people else None)


@dataclass(frozen=True)
class _Side:
    """The groups, or with chosen crews the vehicles or the inspectors, numbered from `first`."""

    staff: Staff
    groups: list[CompiledGroup]
    first: int

    @cached_property
    def allowed(self) -> Flags:
        return np.array([each.allowed for each in self.groups])

    def resource_rows(self) -> Iterator[Row]:
        days = np.arange(self.allowed.shape[1])
        shared = (
            row
            for member, resource in self.staff.shared
            for row in resource.rows(member.group, self.allowed[member.group, days])
        )
        for row in chain(shared, *(each.rows for each in self.groups)):
            yield replace(row, terms=[t._replace(group=t.group + self.first) for t in row.terms])

    def terms(self, rows: list[Row], first_row: int) -> Terms:
        count, days, types = self.allowed.shape
        return term_arrays(rows, first_row, range(self.first, self.first + count), days, types)


def _people(
    members: list[Member],
    seats: Seats,
    vehicles: _Side,
    goal: Goal,
    checkpoint: Callable[[], object],
) -> _Side:
    staff, people = Staff(members[0].timetable, goal, len(members)), []
    runs = duty_type_runs(staff.timetable)
    for member in members:
        checkpoint()
        staff.add(member)
        people.append(crews.inspector(staff, member, seats, vehicles.allowed, runs))
    return _Side(staff, people, len(vehicles.groups))


def _pinned_tours(controls: ControlTable, anchor: Anchor, kept: Rosters) -> Iterator[Tours]:
    """Each group's tours under the instance's pins, and where the anchor holds, under its plan."""
    month, timetable = controls.month, controls.timetable
    instance, runs = month.instance, duty_type_runs(timetable)
    frozen = np.zeros(kept.duty_type.shape, bool)
    if anchor.groups is not None:
        frozen[[group.id not in anchor.groups for group in instance.groups]] = True
    pins = defaultdict(list)
    for pin in month.pins:
        pins[pin.group].append(pin)
    for tour in anchor.plan.tours:
        day = instance.day_of(tour.date)
        if day in month.open_days and frozen[timetable.group_index[tour.group], day]:
            pins[tour.group].append(Pin(**tour.model_dump(exclude={"inspectors"})))
    for group, closed in zip(instance.groups, frozen & (kept.duty_type == NO_TOUR), strict=True):
        tours = Tours(controls, group, runs & ~closed[:, None])
        for pin in pins[group.id]:
            tours.pinned(pin)
        yield tours


def _rows(
    groups: _Side, people: _Side | None, measures: Measures, zone: Ints, sizes: Ints | None
) -> Iterator[Row]:
    crew, workers = np.array([each.crew for each in groups.groups]), people or groups
    yield from coverage.min_controls(measures, zone)
    yield from coverage.duty_mix(
        measures.timetable,
        crew if sizes is None else np.ones_like(crew),
        lambda: sum(each.most_duties() for each in workers.groups),
        1 if sizes is None else sizes,
    )
    yield from coverage.targets(measures)
    yield from deterrence.toll_secured(measures)
    yield from workers.resource_rows()


def _network(
    controls: ControlTable,
    tours: list[Tours],
    profit: Floats,
    zone: Ints,
    kept: Rosters,
    bonus: int,
) -> Network:
    sizes = np.array([len(each.area) for each in tours])
    groups, widest, days = len(tours), sizes.max(), controls.month.days
    area, adjacent = np.zeros((groups, widest), np.int64), np.zeros((groups, widest, widest), bool)
    open_places = np.zeros((*kept.route.shape, widest), bool)
    place = np.full((groups, controls.sections + 1), -1)
    for group, (own, size) in enumerate(zip(tours, sizes, strict=True)):
        area[group, :size], place[group, own.area] = own.area, range(size)
        adjacent[group, :size, :size] = own.adjacent
        open_places[group, ..., :size] = own.open
    points, first, end, stay = coverage.section_overlap(controls)
    earliest = np.minimum.accumulate(first[0].reshape(days, -1).min(axis=1)[::-1])[::-1]
    latest = np.maximum.accumulate(end[-1].reshape(days, -1).max(axis=1))
    return Network(
        controls=controls.controls,
        base=controls.base,
        site=controls.site,
        profit=profit,
        points=points,
        first_point=first,
        end_point=end,
        stay_point=stay,
        day_points=np.column_stack([earliest, latest]),
        zone=zone,
        area=area,
        area_size=sizes,
        place=place,
        adjacent=adjacent,
        open=open_places,
        kept_type=kept.duty_type,
        kept_route=kept.route,
        kept_bonus=float(bonus),
    )


def _sequences(side: _Side, extra_cost: Ints | int, scored: bool) -> Sequences:
    timetable, parts = side.staff.timetable, side.groups
    cost = scored * np.array([part.cost for part in parts]) + extra_cost
    duty_value = np.where(side.allowed, -cost, MINUS_INF)
    rests, table = np.unique([part.rest for part in parts], return_inverse=True)
    _, days, types = duty_value.shape
    switch = np.zeros((len(rests), days, types, types))
    for own, least in zip(switch, rests.tolist(), strict=True):
        possible = sequences.may_follow(timetable, least, 1)
        own[1:] = np.where(possible, scored * -costs.rotations(timetable), MINUS_INF)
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
