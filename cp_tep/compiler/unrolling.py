"""A rule on an inspector's sequence of days, unrolled into an automaton.

A rule is written as a step from a state over one day. This module finds the states that can be
reached on each day, and the duty classes that the rule tells apart. Most days are like many others,
so each step is worked out only once for all inspectors.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, ClassVar, NamedTuple

import numpy as np

from cp_tep.compiler.member import Member
from cp_tep.compiler.timetable import Timetable
from cp_tep.model import DAY
from cp_tep.model.month import SUNDAY, Span
from heuristics.automaton import Automaton
from heuristics.problem import NO_GROUP, NO_NODE, Ints


class Work(NamedTuple):
    """A tour or a fixed duty. Times are minutes from the midnight that begins its day."""

    tour: bool
    night: bool
    begin: int
    end: int
    begin_shift: int
    """The minutes by which the clock is ahead of UTC at its start."""
    end_shift: int


@dataclass(frozen=True, eq=False)
class Options:
    """An inspector's work on a day: for each duty type of the group, and last for no tour."""

    work: tuple[Work | None, ...]


class Day(NamedTuple):
    """What rules know of an inspector's day."""

    options: Options
    interior: bool
    """Whether both neighbouring days are inside the horizon."""
    to_sunday: int | None
    """The days from a Friday, Saturday or Sunday to its Sunday, if that is inside the horizon."""
    whole_weekend: bool
    """Whether the Saturday before that Sunday is inside too."""
    excused: bool = False
    """Whether the inspector is absent or not available."""
    elsewhere: bool = False
    """Whether they are with another group, whose tour is not known. Such a day counts as free."""
    hands_over: bool = False
    """Whether they are in the crew of another group on the next day."""
    short_rest: bool = False
    """Whether a change of the clocks can leave too little rest even over the next, free day."""


Step = tuple[Any, int] | None
"""The state after a day and that day's cost, or None if the rule is broken."""


class Rule:
    """A rule or cost on sequences. Subclasses are frozen dataclasses of their parameters."""

    start: ClassVar[Hashable] = None

    def view(self, day: Day, work: Work) -> Hashable:
        """All that `step` reads of a tour. It is tried on one tour of each view."""
        return True

    def step(self, state: Any, day: Day, work: Work | None) -> Step:
        """Go over one day, which has `work` or none."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class _Layer:
    duty_class: Ints  # [K + 1]
    arcs: Ints  # [states, 2, classes] successors and costs
    states: tuple[Hashable, ...]  # after the day


class Unroller:
    """Remembers the steps that it has worked out for one instance."""

    def __init__(self, timetable: Timetable) -> None:
        self._month = month = timetable.month
        self._options, self._outside, self._padded = cache(Options), cache(_outside), cache(_padded)
        self._layers = cache(lambda rule: cache(partial(_layer, rule)))
        self._letters = len(timetable.duty_types) + 1
        self._free, self._plain = self._always(None), []
        for day in month.reach:
            options, ahead = self._free, SUNDAY - month.weekday(day)
            if 0 <= day < month.days:
                spans = (month.span(day, kind) for kind in timetable.duty_types)
                options = self._options((*(self._work(day, span, True) for span in spans), None))
            to_sunday = ahead if ahead <= 2 and 0 <= day + ahead < month.days else None
            whole_weekend = to_sunday is not None and day + ahead > 0
            self._plain.append(Day(options, 0 < day < month.days - 1, to_sunday, whole_weekend))

    def days(self, member: Member, short_rests: Sequence[int], group: int | None) -> list[Day]:
        """The days within reach, as `group` knows them, or with None, as the inspector does."""
        days, first, home = self._plain.copy(), self._month.reach.start, member.group.tolist()

        def change(day: int, **fields: Any) -> None:
            days[day - first] = days[day - first]._replace(**fields)

        for day in member.unavailable:
            change(day, options=self._free, excused=True)
        for day, fixed in member.fixed.items():
            if fixed.span:
                change(day, options=self._always(self._work(day, fixed.span, False)))
            elif not fixed.part:
                change(day, options=self._free, excused=fixed.absent or day in member.unavailable)
        for day in short_rests:
            change(day, short_rest=True)
        for day in np.flatnonzero(member.in_crew).tolist() if member.is_mover else ():
            if group not in (None, home[day]):
                change(day, options=self._free, excused=True, elsewhere=True)
            elif group is None and home[day + 1 : day + 2] not in ([], [NO_GROUP], [home[day]]):
                change(day, hands_over=True)
        return days

    def automaton(self, rule: Rule, days: tuple[Day, ...]) -> Automaton:
        """The rule over the horizon. The `days` before and after it have only fixed work."""
        first, layers = -self._month.reach.start, []
        end = first + self._month.days
        states: tuple[Hashable, ...] = (self._outside(rule, days[:first], rule.start)[0],)
        layer_of = self._layers(rule)
        for day in days[first:end]:
            layers.append(layer_of(day, states))
            states = layers[-1].states
        layer = np.cumsum([0, *[len(each.arcs) for each in layers]])
        classes = max([each.arcs.shape[2] for each in set(layers)])
        arcs = (
            np.concatenate([self._padded(each, classes) for each in layers]).swapaxes(0, 1).copy()
        )
        final = [0 if self._outside(rule, days[end:], state) else NO_NODE for state in states]
        arcs[0, layer[-2] :] = np.array([*final, NO_NODE])[arcs[0, layer[-2] :]]
        return Automaton(np.array([each.duty_class for each in layers]), layer, *arcs)

    def _always(self, work: Work | None) -> Options:
        return self._options((work,) * self._letters)

    def _work(self, day: int, span: Span, tour: bool) -> Work:
        month, (begin, end) = self._month, span
        shifts = month.clock_shift(begin), month.clock_shift(end)
        return Work(tour, month.is_night(span), begin - day * DAY, end - day * DAY, *shifts)


def _layer(rule: Rule, day: Day, states: tuple[Hashable, ...]) -> _Layer:
    """One day's arcs from these states."""
    *tours, otherwise = day.options.work
    examples: dict[Hashable, Work | None] = {None: otherwise}
    duty_class = []
    for work in tours:
        view = None if work == otherwise or work is None else (rule.view(day, work),)
        examples.setdefault(view, work)
        duty_class.append(list(examples).index(view))
    names: dict[Hashable, int] = {}
    arcs = np.zeros((len(states), 2, len(examples)), np.int64)
    for node, state in enumerate(states):
        for letter, work in enumerate(examples.values()):
            if step := rule.step(state, day, work):
                arcs[node, :, letter] = names.setdefault(step[0], len(names)), step[1]
            else:
                arcs[node, 0, letter] = NO_NODE
    # Tours with the same arcs from every state are of one class.
    columns: dict[bytes, int] = {}
    merged = [columns.setdefault(arcs[..., n].tobytes(), n) for n in range(len(examples))]
    kept = list(columns.values())
    renumbered = np.searchsorted(kept, merged)
    return _Layer(renumbered[[*duty_class, 0]], arcs[..., kept], tuple(names))


def _padded(layer: _Layer, classes: int) -> Ints:
    missing = classes - layer.arcs.shape[2]
    return np.pad(layer.arcs, ((0, 0), (0, 0), (0, missing)), constant_values=NO_NODE)


def _outside(rule: Rule, days: tuple[Day, ...], state: Hashable) -> Any:
    """The last step over days on which no tour is planned, or None if the rule is broken."""
    step: Step = state, 0
    for day in days:
        step = step and rule.step(step[0], day, day.options.work[-1])
    return step
