"""The control table: where and when controls can take place, and the minutes that they check.

What a control yields depends on its *site*, which is its section and the travel there, and on its
*pattern*, which is all else that matters: its hours of the week, whether it is its tour's first or
last, its crew's share of the yield, and its date if anything in the month is dated. Each amount is
worked out once for each site and pattern, also for the controls of the past.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable

import numpy as np

from cp_tep.compiler.timetable import Timetable
from cp_tep.model import DAY, Plan, Tour
from cp_tep.model.month import Span
from heuristics.problem import NO_SECTION, NO_TOUR, Floats, Ints, Rosters

_DAYS_AFTER = 2  # No control of the horizon's last tours ends later.

Rate = Callable[[Ints], Floats]
"""From calendar hours [Q] to an amount for each minute of checking in them: [S, Q] or [Q]."""


_PATTERN = np.dtype(
    [("begin", int), ("end", int), ("day", int), ("first", bool), ("last", bool), ("share", float)]
)


class ControlTable:
    """The controls of the `timetable`'s duty types. `sizes` [K] are their crews, if chosen."""

    def __init__(self, timetable: Timetable, sizes: Ints | None = None) -> None:
        self.timetable, self.month = timetable, timetable.month
        month, instance = self.month, self.month.instance
        shapes = [month.shape(month.duty_types[kind.id]) for kind in timetable.duty_types]
        self.controls = np.array([shape.controls for shape in shapes])  # [K]
        self.sections, most = len(instance.sections), int(self.controls.max())
        self._find_sites()
        self._tabulate_traffic()

        self._dated = any(each.date or each.daily for each in instance.targets)
        self._dated |= bool(instance.traffic_changes)
        self._patterns: dict[Hashable, tuple[int, tuple[float, ...]]] = {}
        table = np.empty((3, most, *timetable.begin.shape), np.int64)
        for (day, kind), begin in np.ndenumerate(timetable.begin):
            share = 1.0 if sizes is None else month.crew_share(int(sizes[kind]))
            spans = month.controls(int(begin), shapes[kind])
            own = [(*spans[n], self._pattern(spans, n, day, share)) for n in range(len(spans))]
            table[..., day, kind] = np.transpose(own + own[-1:] * (most - len(own)))
        self.begin, self.end, self.pattern = table.reshape(3, most, -1)
        """[C, D * K] each. A duty type's last control is repeated to fill up."""

        past = [
            (
                self.site[self.base[timetable.group_index[tour.tour.group]], section],
                self._pattern([each.span for each in tour.controls], number, tour.day, tour.share),
                section,
            )
            for tour in month.past_tours
            for number, section in enumerate(map(timetable.section_index.get, tour.tour.sections))
        ]
        self._past = np.array(past, np.int64).reshape(-1, 3).T
        self.patterns = np.array([each for _, each in self._patterns.values()], _PATTERN)
        """[Q] one control of each pattern. Its `day` is that of its tour."""

    def week_hour(self, hours: Ints) -> Ints:
        """The hours of the traffic week of these calendar hours."""
        return np.asarray(self._day_type[hours // 24] * 24 + hours % 24)

    def traffic(self, hours: Ints) -> Floats:
        """[S, n] the trucks that pass in these calendar hours."""
        usual = self.usual_traffic[:, self.week_hour(hours)]
        return np.asarray(usual * self._factor[:, hours // 24])

    def passing(self) -> Floats:
        """[S, 168] the trucks that pass on the horizon's days, by the hour of the week."""
        days = self.month.days
        repeats = self._factor[:, :days] @ np.eye(7)[self._day_type[:days]]
        return np.asarray(self.usual_traffic * repeats.repeat(24, axis=1))

    def total(self, rate: Rate) -> Floats:
        """[sites, Q] the sum of `rate` over a control's minutes of checking."""
        patterns, travel = self.patterns, self._travel[:, None]
        begin = patterns["begin"] + travel * patterns["first"]
        end = patterns["end"] - travel * patterns["last"]
        first, last = patterns["begin"] // 60, (patterns["end"] - 1) // 60
        total = np.zeros((len(self.section_of), len(last)))
        for step in range(int((last - first).max()) + 1):
            hour = first + step
            minutes = np.minimum(end, hour * 60 + 60) - np.maximum(begin, hour * 60)
            amount = rate(np.minimum(hour, last))
            total += np.maximum(minutes, 0) * (
                amount[self.section_of] if amount.ndim > 1 else amount
            )
        return total

    def in_the_past(self, amount: Floats | None = None) -> Floats:
        """[S] the sum of `amount` [sites, Q] over the past's controls, or else their number."""
        site, pattern, section = self._past
        amounts = None if amount is None else amount[site, pattern]
        return np.bincount(section, amounts, self.sections).astype(float)

    def lay_out(self, plan: Plan, kind_of: Callable[[Tour], int] | None = None) -> Rosters:
        """The tours of `plan`, legal or not, that lie on open days and have all controls.

        `kind_of` gives the duty type of a tour, or NO_TOUR to leave it out.
        """
        timetable, instance = self.timetable, self.month.instance
        rosters = Rosters.blank(len(instance.groups), instance.days, self.controls.max())
        for tour in plan.tours:
            group, day = timetable.group_index[tour.group], instance.day_of(tour.date)
            kind = kind_of(tour) if kind_of else timetable.type_index[tour.duty_type]
            fits = kind != NO_TOUR and len(tour.sections) == self.controls[kind]
            if fits and day in self.month.open_days:
                route = rosters.route[group, day]
                rosters.duty_type[group, day], route[:] = kind, NO_SECTION
                route[: len(tour.sections)] = [timetable.section_index[s] for s in tour.sections]
        return rosters

    def _find_sites(self) -> None:
        """The first S sites are the sections without travel. A *base* is a depot with travel."""
        instance, index = self.month.instance, self.timetable.section_index
        bases = {each.id: n for n, each in enumerate((d for d in instance.depots if d.travel), 1)}
        self.base = np.array([bases.get(group.depot or "", 0) for group in instance.groups])  # [G]
        self.site = np.tile(np.arange(self.sections), (len(bases) + 1, 1))  # [bases, S]
        sites = {(section, 0): section for section in range(self.sections)}
        visited = [(group.id, group.sections) for group in instance.groups]
        visited += [(each.tour.group, each.tour.sections) for each in self.month.past_tours]
        for group, names in visited:
            base = self.base[self.timetable.group_index[group]]
            for name in names if base else ():
                key = index[name], self.month.travel(group, name)
                self.site[base, key[0]] = sites.setdefault(key, len(sites))
        self.section_of, travel = np.array(list(sites)).T  # [sites]
        self._travel = travel if travel.any() else travel[:1]

    def _tabulate_traffic(self) -> None:
        month, sections = self.month, self.month.instance.sections
        self.usual_traffic = np.array([np.resize(each.traffic, 168) for each in sections], float)
        self.evasion = np.array([np.resize(each.evasion, 168) for each in sections], float)
        """[S, 168] as is the traffic."""
        days = range(month.days + _DAYS_AFTER)
        self._day_type = np.array([month.day_type(day) for day in days])
        changed = sections if month.instance.traffic_changes else sections[:1]
        self._factor = np.array([[month.traffic_factor(s.id, d) for d in days] for s in changed])

    def _pattern(self, spans: list[Span], number: int, day: int, share: float) -> int:
        """The pattern of a tour's control of that `number`."""
        travels, span = bool(self._travel.any()), spans[number]
        ends = travels and number == 0, travels and number == len(spans) - 1
        date = (day, span[0] // DAY) if self._dated else None
        key = tuple(self.month.traffic_hours(span)), ends, share, date
        new = len(self._patterns), (*span, day, *ends, share)
        return self._patterns.setdefault(key, new)[0]
