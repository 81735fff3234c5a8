"""One group's part of the problem: its members' rules put together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

from cp_tep import limits
from cp_tep.compiler import accounts, costs, sequences, tours
from cp_tep.compiler.compiled import InfeasibleError
from cp_tep.compiler.member import Member
from cp_tep.compiler.options import Goal
from cp_tep.compiler.resources import Resource, folded, merged, without_implied
from cp_tep.compiler.rows import Row
from cp_tep.compiler.timetable import Timetable
from cp_tep.compiler.unrolling import Day, Rule, Unroller
from cp_tep.errors import InputError
from heuristics.automaton import BARRED, Automaton, TooManyNodesError, intersect
from heuristics.problem import HARD, NO_NODE, Flags


class Staff:
    """Every inspector's resources and automata. Equal inspectors share their automata."""

    def __init__(self, timetable: Timetable, goal: Goal, groups: int) -> None:
        self.timetable, self._goal, self._unroller = timetable, goal, Unroller(timetable)
        self._short_rests = cache(lambda least: sequences.short_rests(timetable, least))
        self._of_rules = cache(self._product)
        self.members: list[list[Member]] = [[] for _ in range(groups)]
        self.resources: list[list[Resource]] = [[] for _ in range(groups)]
        """For each group, the hard resources that only its own tours use."""
        self.shared: list[tuple[Member, Resource]] = []
        """The others: those of movers, and those that may be missed."""
        self.movers: list[Member] = []

    def add(self, member: Member) -> None:
        """Enter an inspector with each group whose crew they are ever in."""
        for group in member.groups:
            self.members[group].append(member)
        self.movers += [member] * member.is_mover
        for each in accounts.resources(member):
            groups = set(member.group[each.days].tolist()) or {member.home}
            sides = [limit for limit in (each.lower, each.upper) if limit]
            hard = [s for s in sides if len(groups) == 1 and self._goal.cost(s.entry) == HARD]
            if hard:
                self.resources[min(groups)].append(each.only(hard))
            if len(hard) < len(sides):
                self.shared.append((member, each.only([s for s in sides if s not in hard])))

    def present(self, group: int) -> Flags:
        """[members, D] who of its members is in the group's crew."""
        days = [each.group == group for each in self.members[group]]
        return np.array(days, bool).reshape(-1, self.timetable.month.days)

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
    """A group's crews, possible duties, costs, automaton and resource rows.

    Its members' rules narrow the duties `allowed` [D, K]. It needs one on the days `required` [D].
    `whose` names it in messages, and `group` is the id of the instance's group behind it.
    """

    def __init__(
        self, staff: Staff, index: int, allowed: Flags, required: Flags, whose: str, group: str
    ) -> None:
        timetable, members, present = staff.timetable, staff.members[index], staff.present(index)
        staying = np.pad(present[:, 1:] & present[:, :-1], ((0, 0), (1, 0)))
        rests = np.array([sequences.least_rest(each) for each in members], np.int64)
        self.allowed = allowed = allowed.copy()
        self.crew, self.stayers = present.sum(axis=0), staying.sum(axis=0)
        self.rest = (rests[:, None] * staying).max(axis=0, initial=0)
        """[D] the rest that those need who were in the crew on the day before too."""
        self.cost = np.zeros_like(timetable.cost)  # [D, K]
        for member, own in zip(members, present, strict=True):
            self.cost[own] += costs.duty_costs(member)[own]
            possible = tours.duty_type(member) & tours.into_absence(member)
            allowed[own] &= (possible & sequences.rest_around_fixed_duties(member))[own]
        for each in staff.resources[index]:
            if each.upper:
                allowed[each.days] &= each.table[each.days] <= each.upper.value

        with within_size(f"{whose}: the"):
            automata = [staff.automaton(each, index) for each in members]
            automaton = intersection([masks(allowed, required), *automata])
        left = merged(staff.resources[index], np.asarray(allowed.any(axis=1)))
        if automaton is not None:
            automaton, left = folded(automaton, left)
        if automaton is None or (required & ~allowed.any(axis=1)).any():
            raise no_roster(whose, group)
        self.automaton = automaton
        self.rows: list[Row] = []
        for each in without_implied(left):
            self.rows += each.rows(np.full(len(required), index), allowed, resource=True)

    def most_duties(self) -> int:
        """No legal roster has more duties. It is a longest path through the automaton."""
        automaton, ahead = self.automaton, np.array([0, -np.inf])
        for day in reversed(range(len(self.crew))):
            duties = ahead[automaton.successor[automaton.layer[day] : automaton.layer[day + 1]]]
            duties[:, 1:] += self.crew[day]
            ahead = np.append(duties.max(axis=1), -np.inf)
        return int(ahead[0])


def no_roster(whose: str, group: str) -> InfeasibleError:
    """The proof that a group, or with chosen crews an inspector, has no legal roster."""
    return InfeasibleError(
        f"{whose} has no days for tours that keep the pins and the inspectors' rules, such as "
        "hours and days off",
        [group],
    )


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
