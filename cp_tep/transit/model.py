"""A week of tasks, and a plan of duties and roster rows for it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice, pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from cp_tep.errors import InputError, quote, suggest
from cp_tep.faults import Fault, Location, describe
from cp_tep.limits import FAULTS_LISTED
from cp_tep.transit import limits
from cp_tep.transit.clock import WEEKDAYS, Clock, Weekday, clock
from cp_tep.transit.rules import STATUTORY, Flag, Kilometres, Minutes, Terms, refuse
from cp_tep.validation import BoundedList, Date, Id, Number, Record, Text, Whole

WEEK_FORMAT = "cp-tep/transit-week"
PLAN_FORMAT = "cp-tep/transit-plan"


class ReliefPoint(Record):
    """A place where drivers can take over; `travel` has the minutes to other such places."""

    id: Id
    name: Text = ""
    travel: dict[Id, Minutes] = Field(default_factory=dict)
    position: tuple[Number, Number] | None = None
    """Latitude and longitude, of a depot that is no stop of the feed."""


class Task(Record):
    """Driving that one driver does in one go."""

    id: Id
    vehicle: Id
    start: Clock
    end: Clock
    origin: Id
    destination: Id
    line: Text = ""
    stop_spacing_km: Kilometres | None = None
    """The mean distance between the stops of its line."""
    trip: Id | None = None
    """The feed's trip, where that is not `id`."""
    part: tuple[Whole, Whole] | None = None
    """The `stop_sequence` of its first and last stop, if it is only a part of the trip."""
    empty: Flag | None = None
    """Whether it is a run from or to a depot that the feed does not have."""

    @property
    def minutes(self) -> int:
        return self.end - self.start

    def continues(self, before: Task) -> bool:
        """Whether this is the next part of the trip that `before` is a part of."""
        if not (self.part and before.part) or self.vehicle != before.vehicle:
            return False
        return (self.trip, self.part[0]) == (before.trip, before.part[1])


class OperatingDay(Record):
    """The weekdays that share their tasks, and so their duties."""

    id: Id
    weekdays: Annotated[tuple[Weekday, ...], Field(min_length=1)]
    tasks: Annotated[tuple[Task, ...], BoundedList(1, limits.TASKS_A_DAY)]

    @cached_property
    def task(self) -> dict[str, Task]:
        return {task.id: task for task in self.tasks}

    @cached_property
    def next_on_vehicle(self) -> dict[str, str]:
        """For each task but a vehicle's last, the id of the one that follows it."""
        ordered = sorted(self.tasks, key=lambda task: (task.vehicle, task.start))
        return {a.id: b.id for a, b in pairwise(ordered) if a.vehicle == b.vehicle}


class Week(Terms):
    """The tasks of a typical week, with the rules and costs under which they are planned.

    Attributes
    ----------
    monday
        The date on which the roster begins, if it has one.
    depots
        The relief points where duties begin and end. `depot` names a single one.
    relief_points
        The places where drivers can take over, with the travel times between them.
    days
        The operating days, each with its weekdays and tasks.
    """

    format: Literal["cp-tep/transit-week"]
    version: Literal[1]
    name: Text = ""
    monday: Date | None = None
    depot: Id | None = None
    depots: Annotated[tuple[Id, ...], BoundedList(most=limits.RELIEF_POINTS)] = ()
    relief_points: Annotated[tuple[ReliefPoint, ...], BoundedList(1, limits.RELIEF_POINTS)]
    days: Annotated[tuple[OperatingDay, ...], Field(min_length=1, max_length=7)]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse(_week_faults(self))
        return self

    @cached_property
    def point(self) -> dict[str, ReliefPoint]:
        return {point.id: point for point in self.relief_points}

    def travel(self, origin: str, destination: str) -> int | None:
        """Minutes between two relief points; a time given one way holds for both."""
        if origin == destination:
            return 0
        back = self.point[destination].travel.get(origin)
        return self.point[origin].travel.get(destination, back)

    @cached_property
    def all_depots(self) -> tuple[str, ...]:
        return (self.depot, *self.depots) if self.depot else self.depots

    def home_of(self, origin: str) -> str | None:
        """Where a duty that starts driving at `origin` begins and ends; None if it need not return.

        That is the nearest depot, or without depots `origin` itself.
        """
        if not self.all_depots:
            return origin if self.duty_rules.return_to_start else None
        ways = {d: way for d in self.all_depots if (way := self.travel(d, origin)) is not None}
        return min(ways, key=ways.__getitem__, default=None)

    @cached_property
    def idle_days(self) -> int:
        """The days from Monday on that have no service."""
        return next(day for day in range(7) if self.day_on(day))

    def day_on(self, day: int) -> OperatingDay | None:
        """The operating day on a day of the horizon, counted from its first Monday."""
        return next((found for found in self.days if WEEKDAYS[day % 7] in found.weekdays), None)

    def to_dict(self) -> dict[str, Any]:
        data = self.model_dump(mode="json")
        for key in ("duty_mix", "roster_mix", "relief_points", "days"):
            data[key] = [r.model_dump(mode="json", exclude_none=True) for r in getattr(self, key)]
        for part, key in STATUTORY.values():
            if key not in getattr(self, part).model_fields_set:
                del data[part][key]  # A null would say that the user has switched it off.
        first = "format", "version", "name", "monday", "depot", "depots"
        return {key: data[key] for key in first} | data


class Duty(Record):
    """One driver's tasks on an operating day, in the order of driving."""

    id: Id
    day: Id
    tasks: Annotated[tuple[Id, ...], BoundedList(1, limits.TASKS_A_DAY)]


class RosterRow(Record):
    """One driver's duty, or None, on each day of the horizon."""

    id: Id
    duties: Annotated[tuple[Id | None, ...], BoundedList(most=7 * limits.WEEKS)]


class Plan(Record):
    """Duties and a roster.

    Attributes
    ----------
    duties
        Each has an operating day and its tasks.
    rows
        One for each driver, with a duty or None on each day of the horizon.
    duty_bound, driver_bound
        Proven lower bounds on the duty cost and on the number of rows of any legal plan.
    """

    format: Literal["cp-tep/transit-plan"]
    version: Literal[1]
    week: Text = ""
    total_cost: Number | None = None
    duty_cost: Number | None = None
    roster_cost: Number | None = None
    duty_bound: Number | None = None
    driver_bound: Whole | None = None
    duties: Annotated[tuple[Duty, ...], BoundedList(most=7 * limits.TASKS_A_DAY)]
    rows: Annotated[tuple[RosterRow, ...], BoundedList(most=limits.ROWS)]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        refuse(self._faults())
        return self

    def _faults(self) -> Iterator[Fault]:
        yield from _repeated(("duties",), (duty.id for duty in self.duties))
        yield from _repeated(("rows",), (row.id for row in self.rows))
        known = {duty.id for duty in self.duties}
        for index, row in enumerate(self.rows):
            for day, duty in enumerate(row.duties):
                if duty is not None and duty not in known:
                    yield _unknown(("rows", index, "duties", day), duty)

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


def require_fit(week: Week, plan: Plan, source: object = None) -> None:
    """Raise an `InputError` if the plan is not one for this week at all."""
    if faults := list(islice(_misfits(week, plan), FAULTS_LISTED)):
        data = plan.to_dict()
        raise InputError([describe(fault, data) for fault in faults], source)


def fitted(week: Week, plan: Plan, source: object = "the plan") -> Plan:
    """`plan` without the duties that name a day or task that `week` lacks, over its horizon.

    If most do, it is the plan of another timetable, which is an `InputError`.
    """
    tasks = {day.id: day.task.keys() for day in week.days}
    duties = tuple(duty for duty in plan.duties if set(duty.tasks) <= tasks.get(duty.day, set()))
    if 2 * len(duties) < len(plan.duties):
        raise InputError(
            f"only {len(duties)} of its {len(plan.duties)} duties fit the week's days and tasks; "
            "give a plan of this week",
            source,
        )
    kept, horizon = {duty.id for duty in duties}, 7 * week.roster_rules.weeks

    def fit(row: RosterRow) -> RosterRow:
        days = (*(duty if duty in kept else None for duty in row.duties), *[None] * horizon)
        return row.model_copy(update={"duties": days[:horizon]})

    rows = tuple(map(fit, plan.rows))
    return plan.model_copy(update={"week": week.name, "duties": duties, "rows": rows})


def _misfits(week: Week, plan: Plan) -> Iterator[Fault]:
    days = {day.id: day for day in week.days}
    for index, duty in enumerate(plan.duties):
        if duty.day not in days:
            yield _unknown(("duties", index, "day"), duty.day, suggest(duty.day, days))
            continue
        for place, task in enumerate(duty.tasks):
            if task not in days[duty.day].task:
                remedy = f"use a task of {quote(duty.day)}"
                yield _unknown(("duties", index, "tasks", place), task, remedy)
    horizon = 7 * week.roster_rules.weeks
    for index, row in enumerate(plan.rows):
        if len(row.duties) != horizon:
            message = f"has {len(row.duties)} days; give {horizon}, with null for a day off"
            yield Fault(("rows", index, "duties"), message)


def _week_faults(week: Week) -> Iterator[Fault]:
    yield from _repeated(("relief_points",), (point.id for point in week.relief_points))
    yield from _repeated(("days",), (day.id for day in week.days))
    depots: dict[Location, str] = {("depots", n): name for n, name in enumerate(week.depots)}
    depots |= {("depot",): week.depot} if week.depot else {}
    unknown = {location: name for location, name in depots.items() if name not in week.point}
    for location, name in unknown.items():
        yield _unknown(location, name, suggest(name, week.point))
    for index, point in enumerate(week.relief_points):
        for other in sorted(point.travel.keys() - week.point.keys()):
            yield _unknown(("relief_points", index, "travel"), other)
        if depots and not unknown and week.home_of(point.id) is None:
            yield Fault(("relief_points", index, "travel"), "has no time to the depot; add it")
    seen: Counter[str] = Counter()
    for index, day in enumerate(week.days):
        seen.update(day.weekdays)
        for weekday in dict.fromkeys(name for name in day.weekdays if seen[name] > 1):
            yield Fault(("days", index, "weekdays"), f"repeats {quote(weekday)}; name it once")
        yield from _task_faults(week, day, ("days", index, "tasks"))


def _task_faults(week: Week, day: OperatingDay, location: Location) -> Iterator[Fault]:
    yield from _repeated(location, (task.id for task in day.tasks))
    for index, task in enumerate(day.tasks):
        for key in ("origin", "destination"):
            if getattr(task, key) not in week.point:
                yield _unknown((*location, index, key), getattr(task, key), "use a relief point")
        following = day.task.get(day.next_on_vehicle.get(task.id, ""))
        if task.end <= task.start:
            remedy = 'after midnight, count on: "24:10"'
            message = f"{clock(task.end)} is not after the start at {clock(task.start)}; {remedy}"
            yield Fault((*location, index, "end"), message)
        elif following and following.start < task.end:
            message = f"also drives {quote(following.id)} at this time; give one another vehicle"
            yield Fault((*location, index, "vehicle"), f"{quote(task.vehicle)} {message}")


def _repeated(location: Location, ids: Iterable[str]) -> Iterator[Fault]:
    seen = set()
    for index, name in enumerate(ids):
        if name in seen:
            yield Fault((*location, index, "id"), f"{quote(name)} is used twice; rename one")
        seen.add(name)


def _unknown(location: Location, name: str, remedy: str = "add it or correct the id") -> Fault:
    return Fault(location, f"{quote(name)} does not exist; {remedy}")
