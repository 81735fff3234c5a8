"""An operating day as a network of tasks: the one place where duty rules become solver input."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np

from cp_tep.transit.arrays import Floats, Ints
from cp_tep.transit.clock import DAY
from cp_tep.transit.model import OperatingDay, Task, Week
from cp_tep.transit.rules import CostWeights, DutyRules

DRIVING, WORK, SPAN = range(3)
"""The resources that only grow along a duty."""
FREE, CHANGE, SPLIT = range(3, 6)
"""What else an arc has: minutes off, and whether it changes the vehicle or splits the duty."""
RESTART = -1
"""In `DutyLimits.after_break`: the stint is over."""
UNLIMITED = 2**14


class DutyLimits(NamedTuple):
    most: Ints  # [resource]
    min_span: int
    min_paid: int
    changes: int
    splits: int
    stint: int
    stretch: int
    min_break: int
    sixth_break: int
    """The shortest break that ends unbroken driving, and counts for the one-sixth rule."""
    one_sixth: bool
    full_stint_break: int
    least_break: int
    """The shortest break that counts for any rule."""
    after_break: Ints  # [parts of breaks taken, minutes off]
    break_needed: Ints  # [minutes of work]
    work_table: Ints  # [minutes of breaks taken]: see `completion`
    most_taken: Ints  # [table]: the most minutes of breaks that it stands for


class TaskNetwork(NamedTuple):
    """Tasks in the order of their starts, and arcs from each to those that may follow it."""

    task: Ints  # [task]: its number in the whole day
    minutes: Ints  # [task]
    lead_in: Ints  # [task]: minutes from signing on, if it is the first
    home: Ints  # [task]: where the duty must end, if it is the first
    lead_out: Ints  # [task, home]: minutes to signing off, if it is the last
    far_stops: Ints  # [task]: 1 if its stops are too far apart for the one-sixth rule
    first_arc: Ints  # [task + 1]
    head: Ints  # [arc]
    arc: Ints  # [arc, DRIVING .. SPLIT]
    arc_cost: Floats  # [arc]

    def among(self, tasks: Ints) -> TaskNetwork:
        """The network of some tasks, given in rising order."""
        place = np.full(len(self.task), -1, np.int32)
        place[tasks] = np.arange(len(tasks))
        counts = self.first_arc[tasks + 1] - self.first_arc[tasks]
        starts = np.append(0, np.cumsum(counts))
        arcs = np.arange(starts[-1]) + np.repeat(self.first_arc[tasks] - starts[:-1], counts)
        kept = np.flatnonzero(place[self.head[arcs]] >= 0)
        arcs = arcs[kept]
        return TaskNetwork(
            self.task[tasks],
            self.minutes[tasks],
            self.lead_in[tasks],
            self.home[tasks],
            self.lead_out[tasks],
            self.far_stops[tasks],
            np.searchsorted(kept, starts),
            place[self.head[arcs]],
            self.arc.take(arcs, axis=0),
            self.arc_cost[arcs],
        )

    def keeping(self, arcs: Ints) -> TaskNetwork:
        """The network with only these arcs, given in rising order."""
        return self._replace(
            first_arc=np.searchsorted(arcs, self.first_arc),
            head=self.head[arcs],
            arc=self.arc.take(arcs, axis=0),
            arc_cost=self.arc_cost[arcs],
        )


def in_order(day: OperatingDay) -> list[Task]:
    return sorted(day.tasks, key=lambda task: (task.start, task.end))


def network_of(week: Week, day: OperatingDay) -> TaskNetwork:
    rules, tasks = week.duty_rules, in_order(day)
    number = {task.id: index for index, task in enumerate(tasks)}
    point = {name: index for index, name in enumerate(week.point)}
    travel = _travel_table(week)
    start, end = np.array([(task.start, task.end) for task in tasks]).T
    origin, destination = np.array([(point[t.origin], point[t.destination]) for t in tasks]).T
    heads, arcs = [], []
    for index, task in enumerate(tasks):
        head = np.arange(*np.searchsorted(start, (task.end, task.end + rules.max_gap_minutes + 1)))
        following = number.get(day.next_on_vehicle.get(task.id, ""), -1)
        change = head != following
        same_trip = ~change & tasks[following].continues(task)
        way = travel[destination[index], origin[head]]
        arc = _arcs(rules, start[head] - task.end, way, change)
        possible = (arc[:, FREE] >= 0) & (way <= rules.max_travel_minutes)
        possible &= same_trip | (arc[:, SPAN] >= rules.min_gap_minutes)
        heads.append(head[possible].astype(np.int32))
        arcs.append(arc[possible].astype(np.int16))
    # A duty that need not return has the home -1, which is no way from anywhere.
    homes = np.array([point.get(week.home_of(name) or "", -1) for name in week.point])[origin]
    travel = np.pad(travel, (0, 1))
    places, home = np.unique(homes, return_inverse=True)
    lead_in = rules.sign_on_minutes + travel[homes, origin]
    way_home = np.minimum(travel[np.ix_(destination, places)], rules.max_span_minutes)
    spacing, most = [task.stop_spacing_km or 0 for task in tasks], rules.one_sixth_spacing_km
    far_stops = np.greater(spacing, np.inf if most is None else most).astype(np.int64)
    arc = np.concatenate(arcs)
    first_arc = np.cumsum([0, *map(len, heads)])
    return TaskNetwork(
        np.arange(len(tasks)), end - start, lead_in, home, rules.sign_off_minutes + way_home,
        far_stops,
        first_arc, np.concatenate(heads), arc, _arc_costs(week.costs, arc),
    )  # fmt: skip


def limits_of(rules: DutyRules) -> DutyLimits:
    sixth_break = rules.one_sixth_minutes if rules.one_sixth_rule else UNLIMITED
    needed = np.zeros(rules.max_work_minutes + 1, np.int64)
    for step in sorted(rules.work_breaks, key=lambda step: step.minutes):
        needed[step.above_minutes + 1 :] = step.minutes
    # After the tables of the three resources comes one for each amount of breaks that is too small.
    steps = {max(step.minutes, rules.min_break_minutes) for step in rules.work_breaks}
    borders = sorted(steps | {rules.min_break_minutes}) if steps else []
    taken = np.searchsorted(borders, np.arange(3 * DAY), side="right")
    most_taken = [border - 1 if number else 0 for number, border in enumerate(borders)]
    return DutyLimits(
        most=np.array([rules.max_driving_minutes, rules.max_work_minutes, rules.max_span_minutes]),
        min_span=rules.min_span_minutes,
        min_paid=rules.min_paid_minutes,
        changes=UNLIMITED if rules.max_changes is None else rules.max_changes,
        splits=UNLIMITED if rules.max_splits is None else rules.max_splits,
        stint=rules.max_stint_minutes,
        stretch=rules.max_stretch_minutes,
        min_break=rules.min_break_minutes,
        sixth_break=rules.one_sixth_minutes,
        one_sixth=rules.one_sixth_rule,
        full_stint_break=rules.full_stint_break_minutes or 0,
        least_break=min(
            [sixth_break, rules.min_break_minutes, *(way.minutes for way in rules.driving_breaks)]
        ),
        after_break=_break_automaton(rules),
        break_needed=needed,
        work_table=np.where(taken == len(borders), WORK, 3 + taken),
        most_taken=np.array([UNLIMITED] * 3 + most_taken),
    )


def _travel_table(week: Week) -> Ints:
    rows = [[week.travel(a, b) for b in week.point] for a in week.point]
    return np.array([[UNLIMITED if minutes is None else minutes for minutes in r] for r in rows])


def _arcs(rules: DutyRules, gap: Ints, travel: Ints, change: Ints) -> Ints:
    free = gap - travel - rules.change_minutes * change
    work = gap - free * (free >= rules.min_break_minutes)
    return np.column_stack([0 * gap, work, gap, free, change, free >= rules.split_minutes])


def _arc_costs(costs: CostWeights, arc: Ints) -> Floats:
    time: Floats = arc[:, WORK] * (costs.paid_hour / 60) + arc[:, SPAN] * (costs.span_hour / 60)
    events: Floats = arc[:, CHANGE] * float(costs.change) + arc[:, SPLIT] * float(costs.split)
    return time + events


def _break_automaton(rules: DutyRules) -> Ints:
    """A state counts, for each way to end a stint, the parts taken; state 0 has none."""
    ways = rules.driving_breaks
    states = {parts: n for n, parts in enumerate(product(*(range(way.parts) for way in ways)))}
    table = np.zeros((len(states), rules.max_gap_minutes + 1), np.int64)
    for parts, state in states.items():
        for least in sorted({0, *(way.minutes for way in ways)}):
            taken = tuple(n + (least >= way.minutes) for n, way in zip(parts, ways, strict=True))
            table[state, least:] = states.get(taken, RESTART)
    return table
