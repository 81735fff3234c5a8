"""Which rest of a row counts as the weekly rest of which week.

A rest counts for a week in which it has a day off. One with days off in two weeks counts whole for
one of them (Regulation (EC) 561/2006, article 8(9)), or is cut at Monday 00:00 into a rest for
each. A row is judged by the choice that suits it best.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cp_tep.transit.clock import WEEK
from cp_tep.transit.rules import RosterRules, minutes_of


class RestPeriod(NamedTuple):
    """Its days off and its minutes, both counted from the horizon's first Monday."""

    days: range
    start: int
    end: int


def needed_rest(rests: Sequence[int], week: int, rules: RosterRules) -> int:
    """A reduced rest is made up in the next week, so the last week of an open roster has none."""
    full = minutes_of(rules.weekly_rest_hours)
    owed = max(0, full - rests[week - 1]) if week or rules.cyclic else 0
    last = week == rules.weeks - 1 and not rules.cyclic
    return full + owed if owed or last else minutes_of(rules.reduced_rest_hours)


def weekly_rests(rests: Iterable[RestPeriod], rules: RosterRules) -> tuple[int, ...]:
    """The minutes of each week's rest, with the fewest too short and then the fewest reduced."""
    own, ways = _candidates(rests, rules.weeks)

    def rank(found: tuple[int, ...]) -> tuple[int, int, int]:
        short = sum(rest < needed_rest(found, week, rules) for week, rest in enumerate(found))
        return short, sum(rest < minutes_of(rules.weekly_rest_hours) for rest in found), -sum(found)

    # A choice so far: the way at the horizon's end, the weeks' rests, and what the next week gets.
    choices: list[tuple[tuple[int, int], tuple[int, ...], int]] = [(w, (), w[1]) for w in ways[-1]]
    for week in range(rules.weeks):
        grown = [
            (closing, (*found, max(own[week], inherited, way[0])), way[1])
            for closing, found, inherited in choices
            for way in (ways[week] if week < rules.weeks - 1 else [closing])
        ]
        # Of those that the later weeks cannot tell apart, only the best is kept.
        grown.sort(key=lambda choice: rank(choice[1]), reverse=True)
        choices = list({(c[0], c[1][0], c[1][-1], c[2]): c for c in grown}.values())
    return min((found for _, found, _ in choices), key=rank)


def _candidates(
    rests: Iterable[RestPeriod], weeks: int
) -> tuple[list[int], list[list[tuple[int, int]]]]:
    """For each week its longest rest of its own, and the ways to share the rest at its end."""
    own, ways = [0] * weeks, [[(0, 0)] for _ in range(weeks)]
    for days, start, end in rests:
        first, last = days[0] // 7, days[-1] // 7
        pieces = [
            (min(end, WEEK * (week + 1)) if week < last else end)
            - (max(start, WEEK * week) if week > first else start)
            for week in range(first, last + 1)
        ]
        if len(pieces) == 2:
            ways[first % weeks] = [(pieces[0], pieces[1]), (end - start, 0), (0, end - start)]
            continue
        for week, piece in enumerate(pieces, first):
            own[week % weeks] = max(own[week % weeks], piece)
    return own, ways
