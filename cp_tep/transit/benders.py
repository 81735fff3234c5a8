"""The paper's Algorithm 1: Benders cuts from the roster, relaxed into the costs of duties.

Input: the cheapest duties of each day. Output: a sequence of schedules, each with the value of its
roster's LP. That LP has a row for each template, and its duals u[i] estimate what one more duty of
a template does to the roster. After n iterations, the next duties minimise

    sum(cost[d] + (u[1] + ... + u[n])[template of d] / n  for d in the schedule).

Source: Borndörfer, Schulz, Seidl and Weider, "Integration of Duty Scheduling and Rostering to
Increase Driver Satisfaction".
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from cp_tep.runtime.budget import Budget
from cp_tep.transit.arrays import PAID, Floats, Ints
from cp_tep.transit.duties.columns import DutyColumns, Schedules
from cp_tep.transit.duties.problem import TEMPLATE_MINUTES, DayProblem
from cp_tep.transit.duties.search import DaySearch
from cp_tep.transit.rosters.cut import cut_of
from cp_tep.transit.rosters.rows import row_rules_of, slots_of
from cp_tep.transit.run import WeekRun, improve_days

ITERATIONS = 30
_LEAST_ITERATIONS = 8
_TASKS_A_SECOND = 600
"""An iteration needs about this pace. Fewer are made rather than shorter ones."""
_PATIENCE = 3
_PARTS = 12
"""Parts in a row that may bring nothing before a day's master problem counts as solved."""
_STRIDE = 0.04
"""The share by which a day's number of duties may change in one iteration, or else one duty."""
_MOST_LEVEL, _MOST_SLOPE, _MOST_SPREAD = 0.25, 0.03 / 60, 0.02
"""Limits on the parts of a surcharge, as shares of a duty's cost."""
_SLOPE_DAMPING = 100.0
"""In square minutes: duties of one length say nothing about the slope."""


@dataclass
class _Cuts:
    """The cuts' duals for one operating day, per date on which it runs."""

    lines: list[tuple[float, float]] = field(default_factory=list)
    """For each duty, and for each paid minute."""
    by_kind: list[Floats] = field(default_factory=list)
    by_duty: list[dict[int, float]] = field(default_factory=list)
    duties: DutyColumns = field(default_factory=DutyColumns.none)
    """Those that are templates of their own."""

    def own_means(self) -> Floats:
        cuts = list(zip(self.by_duty, self.by_kind, strict=False))
        duties = zip(self.duties.key.tolist(), self.duties.kind.tolist(), strict=True)
        return np.array([np.mean([d.get(key, k[kind]) for d, k in cuts]) for key, kind in duties])


@dataclass(frozen=True)
class BendersIterate:
    schedules: Schedules
    roster_estimate: float


class Benders:
    """With `exact`, each duty is a template; a new one begins with its time windows' dual."""

    def __init__(self, run: WeekRun, ceiling: float, exact: bool) -> None:
        week, searches = run.week, run.searches
        self._run, self._searches, self._exact = run, searches, exact
        self._rules = row_rules_of(week)
        self._dates = [len(day.weekdays) for day in week.days]
        self._cuts = [_Cuts() for _ in searches]
        spare = ceiling - sum(n * s.cost for n, s in zip(self._dates, searches, strict=True))
        self._ceilings = [s.cost + spare / n for n, s in zip(self._dates, searches, strict=True)]

    def iterates(self, budget: Budget) -> Iterator[BendersIterate]:
        """The first is the sequential solution."""
        schedules, idle = tuple(search.best for search in self._searches), 0
        seconds = sum(search.problem.size for search in self._searches) / _TASKS_A_SECOND
        left = int(np.clip(budget.remaining() / seconds, _LEAST_ITERATIONS, ITERATIONS))
        while True:
            time = budget.remaining() / left
            yield BendersIterate(schedules, self._add_cut(schedules, budget.part(0.4 * time)))
            left -= 1
            if not left or idle == _PATIENCE or budget.expired():
                return
            masters = [self._master(day, duties) for day, duties in enumerate(schedules)]
            sizes = [master.problem.size for master in masters]
            improve_days(self._run, masters, sizes, budget.part(0.75 * time))
            if any(len(m.best.without(d)) for m, d in zip(masters, schedules, strict=True)):
                idle = 0
            elif all(master.settled for master in masters):
                idle += 1
            else:
                # The turn was too short to change anything, which is no sign of convergence.
                left = min(left, max(3, 2 * left // 3))
            schedules = tuple(master.best for master in masters)

    def _add_cut(self, schedules: Schedules, budget: Budget) -> float:
        """Solve (DRSP) for the representatives: a template's duties' mean times."""
        problems = [search.problem for search in self._searches]
        members, times = [], []
        for problem, duties in zip(problems, schedules, strict=True):
            names = duties.key if self._exact else _templates(problem)[duties.kind]
            members.append(np.unique(names, return_inverse=True)[1])
            times.append(np.rint(_means(members[-1], duties.times)).astype(int))
        demand = np.concatenate([np.bincount(member) for member in members])
        slots = slots_of(self._run.week, times)
        [cut] = self._run.each([lambda random: cut_of(self._rules, slots, demand, budget, random)])
        by_day = np.split(cut.duals, np.cumsum([len(part) for part in times])[:-1])
        for day, duties in enumerate(schedules):
            duals, paid = (
                by_day[day][members[day]] / self._dates[day],
                times[day][members[day], PAID],
            )
            self._record(day, duties, duals, paid.astype(float))
        return cut.value

    def _record(self, day: int, duties: DutyColumns, duals: Floats, paid: Floats) -> None:
        """Split the duals into a line over paid time, and each template's distance from it.

        The line gives a dual to the templates that have no duty yet.
        """
        cuts, template = self._cuts[day], _templates(self._searches[day].problem)
        centred = paid - paid.mean()
        slope = float(centred @ duals / (centred @ centred + _SLOPE_DAMPING))
        level = float(duals.mean() - slope * paid.mean())
        spread = duals - level - slope * paid
        used, member = np.unique(template[duties.kind], return_inverse=True)
        by_template = np.zeros(template.max() + 1)
        by_template[used] = _means(member, spread[:, None])[:, 0]
        cuts.lines.append((level, slope))
        cuts.by_kind.append(by_template[template])
        if self._exact:
            cuts.by_duty.append(dict(zip(duties.key.tolist(), spread.tolist(), strict=True)))
            cuts.duties += duties.without(cuts.duties)

    def _master(self, day: int, duties: DutyColumns) -> DaySearch:
        """(LDSP) with equal weights, near the last schedule.

        A cut is a plane that holds only nearby. Taken at its word, it would pay for any number of
        one-trip Sunday duties, so surcharges and the step in the number of duties are limited.
        """
        search, cuts = self._searches[day], self._cuts[day]
        size = search.problem.typical_cost
        most = size * np.array([_MOST_LEVEL, _MOST_SLOPE])
        level, slope = np.clip(np.mean(cuts.lines, axis=0), -most, most)
        by_kind, by_duty = (
            level + np.clip(spread, -_MOST_SPREAD * size, _MOST_SPREAD * size)
            for spread in (np.mean(cuts.by_kind, axis=0), cuts.own_means())
        )
        problem = replace(
            search.problem,
            surcharge=by_kind,
            paid_surcharge=float(slope),
            own_surcharge=dict(zip(cuts.duties.key.tolist(), by_duty.tolist(), strict=True)),
        )
        stride = max(1, int(_STRIDE * len(duties)))
        problem = problem.counting(len(duties) - stride, len(duties) + stride)
        return search.with_surcharges(problem, duties, cuts.duties, self._ceilings[day], _PARTS)


def _templates(problem: DayProblem) -> Ints:
    """For each kind of duty, a number for its pair of start and end window."""
    starts, ends = np.zeros(problem.kinds[0], int), np.zeros(problem.kinds[1], int)
    starts[problem.start_class] = problem.sign_on // TEMPLATE_MINUTES
    ends[problem.end_class] = problem.sign_off // TEMPLATE_MINUTES
    pairs = (starts - starts.min())[:, None] * (ends.max() + 1) + ends
    return np.repeat(pairs.ravel(), problem.kinds[2])


def _means(group: Ints, values: Ints | Floats) -> Floats:
    sums = np.zeros((group.max() + 1, values.shape[1]))
    np.add.at(sums, group, values)
    means: Floats = sums / np.bincount(group)[:, None]
    return means
