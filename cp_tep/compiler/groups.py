"""One group's part of the problem: its members' rules put together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

from cp_tep import limits
from cp_tep.compiler import accounts, costs, sequences
from cp_tep.compiler.compiled import InfeasibleError
from cp_tep.compiler.member import Member
from cp_tep.compiler.options import Goal
from cp_tep.compiler.resources import Resource, folded, merged, without_implied
from cp_tep.compiler.rows import Row
from cp_tep.compiler.timetable import Timetable
from cp_tep.compiler.tours import Tours
from cp_tep.compiler.unrolling import Day, Rule, Unroller
from cp_tep.errors import InputError, quote
from heuristics.automaton import BARRED, Automaton, TooManyNodesError, intersect
from heuristics.problem import HARD, NO_NODE, Flags, Floats


class Staff:
    """Every inspector's resources and automata. Equal inspectors share their automata."""

    def __init__(self, timetable: Timetable, goal: Goal) -> None:
        self.timetable, self._goal, self._unroller = timetable, goal, Unroller(timetable)
        self._short_rests = cache(lambda least: sequences.short_rests(timetable, least))
        self._of_rules = cache(self._product)
        groups = timetable.month.instance.groups
        self.members: list[list[Member]] = [[] for _ in groups]
        self.resources: list[list[Resource]] = [[] for _ in groups]
        """For each group, the hard resources that only its own tours use."""
        self.shared: list[tuple[Member, Resource]] = []
        """The others: those of movers, and those that may be missed."""
        self.movers: list[Member] = []

    def add(self, member: Member) -> None:
        """Enter an inspector with each group whose crew they are ever in."""
        for group in member.groups:
            self.members[group].append(member)
        self.movers += [member] * member.is_mover
        home = self.timetable.group_index[member.inspector.group]
        for each in accounts.resources(member):
            groups = set(member.group[each.days].tolist()) or {home}
            sides = [limit for limit in (each.lower, each.upper) if limit]
            hard = [s for s in sides if len(groups) == 1 and self._goal.cost(s.entry) == HARD]
            if hard:
                self.resources[min(groups)].append(each.only(hard))
            if len(hard) < len(sides):
                self.shared.append((member, each.only([s for s in sides if s not in hard])))

    def automaton(self, member: Member, group: int | None) -> Automaton:
        """The inspector's rules and costs over the tours of `group`, or with None, of all groups.

        A group knows of a mover only what holds whatever the other groups do, and bears no costs.
        """
        days = self._unroller.days(member, self._short_rests(sequences.least_rest(member)), group)
        rules = [*sequences.rules(member, days), *accounts.rules(member, days)]
        if self._goal.scored and (group is None or not member.is_mover):
            rules += costs.rules(member)
        return self._of_rules(tuple(rules), tuple(days))

    def _product(self, rules: tuple[Rule, ...], days: tuple[Day, ...]) -> Automaton:
        product = intersection(self._unroller.automaton(rule, days) for rule in rules)
        assert product is not None  # A month without tours breaks no such rule.
        return product


class CompiledGroup:
    """A group's crews, possible tours, costs, automaton and resource rows."""

    def __init__(self, staff: Staff, index: int, tours: Tours, profit: Floats) -> None:
        timetable, members = staff.timetable, staff.members[index]
        days, name = timetable.month.days, timetable.month.instance.groups[index].id
        present = np.array([each.group == index for each in members], bool).reshape(-1, days)
        staying = np.pad(present[:, 1:] & present[:, :-1], ((0, 0), (1, 0)))
        rests = np.array([sequences.least_rest(each) for each in members], np.int64)
        self.tours, self.crew, self.stayers = tours, present.sum(axis=0), staying.sum(axis=0)
        self.rest = (rests[:, None] * staying).max(axis=0, initial=0)
        """[D] the rest that those need who were in the crew on the day before too."""
        self.cost = np.zeros_like(timetable.cost)  # [D, K]
        for member, own in zip(members, present, strict=True):
            self.cost[own] += costs.duty_costs(member)[own]
            tours.allowed[own] &= sequences.rest_around_fixed_duties(member)[own]
        tours.crew(members, present)
        for each in staff.resources[index]:
            if each.upper:
                tours.allowed[each.days] &= each.table[each.days] <= each.upper.value
        tours.route(profit)

        with within_size(f"group {quote(name)}: its members'"):
            automata = [staff.automaton(each, index) for each in members]
            automaton = intersection([masks(tours.allowed, tours.required), *automata])
        left = merged(staff.resources[index], np.asarray(tours.allowed.any(axis=1)))
        if automaton is not None:
            automaton, left = folded(automaton, left)
        if automaton is None:
            raise InfeasibleError(
                f"group {name} has no days for its tours that keep its pins and its members' "
                "rules, such as hours and days off",
                [name],
            )
        self.automaton = automaton
        self.rows: list[Row] = []
        for each in without_implied(left):
            self.rows += each.rows(np.full(days, index), tours.allowed, resource=True)

    def most_duties(self) -> int:
        """No legal roster has more duties. It is a longest path through the automaton."""
        automaton, ahead = self.automaton, np.array([0, -np.inf])
        for day in reversed(range(len(self.crew))):
            duties = ahead[automaton.successor[automaton.layer[day] : automaton.layer[day + 1]]]
            duties[:, 1:] += self.crew[day]
            ahead = np.append(duties.max(axis=1), -np.inf)
        return int(ahead[0])


@contextmanager
def within_size(whose: str) -> Iterator[None]:
    """Name the owner of an automaton that grows too large in this block."""
    try:
        yield
    except TooManyNodesError:
        raise InputError(
            f"{whose} rules and fixed days combine in over {limits.STREAK_COMBINATIONS:,} ways "
            "on an average day; plan smaller groups or fewer days"
        ) from None


def masks(allowed: Flags, required: Flags) -> Automaton:
    """An automaton for: only the tours `allowed` [D, K], and one on each day `required` [D]."""
    duty_class = np.pad(np.where(allowed, 1, BARRED), ((0, 0), (0, 1)))
    successor = np.where(np.column_stack([~required, allowed.any(axis=1)]), 0, NO_NODE)
    return Automaton(duty_class, np.arange(len(allowed) + 1), successor, np.zeros_like(successor))


def intersection(automata: Iterable[Automaton]) -> Automaton | None:
    """The minimal automaton for what all accept, or None if that is nothing."""
    first, *others = automata
    product: Automaton | None = first
    for other in others:
        most_nodes = limits.STREAK_COMBINATIONS * len(first.duty_class)
        product = product and intersect(product, other, most_nodes)
    return product
