"""The verdict on a plan: the rules that it breaks, and its costs. No solver is involved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cp_tep.errors import quote
from cp_tep.transit.duty_check import DUTY_RULES, TimedDuty, duty_mix, shift_of
from cp_tep.transit.model import OperatingDay, Plan, Week, require_fit
from cp_tep.transit.roster_check import ROSTER_RULES, TimedRow, day_name, measures
from cp_tep.transit.rules import RECOMMENDED, STATUTORY, RosterMeasure

_STALE = 1e-3
_TOLERANCE = 1e-9


class Violation(NamedTuple):
    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Verdict:
    """What `check` says of a plan.

    Attributes
    ----------
    violations
        The broken rules, each with `rule` and `message`.
    warnings
        Costs that the plan states wrongly, and statutory rules that it breaks and the week omits.
    duties, duty_cost
        The number and the cost of one week's duties.
    roster_cost
        The cost of the roster over its horizon.
    measures
        The sums over all rows that `roster_mix` can limit.
    """

    violations: tuple[Violation, ...]
    warnings: tuple[str, ...]
    duties: int
    duty_cost: float
    roster_cost: float
    measures: Mapping[RosterMeasure, float]

    @property
    def legal(self) -> bool:
        return not self.violations

    @property
    def total_cost(self) -> float:
        return self.duty_cost + self.roster_cost


def check(week: Week, plan: Plan) -> Verdict:
    """Judge a plan without a solver.

    Parameters
    ----------
    week
        The tasks, rules and costs.
    plan
        Duties and a roster, legal or not.

    Returns
    -------
    Verdict
        The rules that the plan breaks, and its costs.

    Raises
    ------
    InputError
        If the plan names days or tasks of another week.
    """
    shifts, lines = unfold(week, plan)
    found, costs = measures(lines, week.roster_rules), week.costs
    violations = (*_violations(week, shifts, lines), *_roster_mix(week, found))
    duty_cost = sum(len(shift.day.weekdays) * shift.cost(costs) for shift in shifts)
    roster_cost = sum(cost * found[measure] for measure, cost in costs.by_measure().items())
    duties = sum(len(shift.day.weekdays) for shift in shifts)
    warnings = (*_stale_totals(plan, duty_cost, roster_cost), *_omitted_rules(week, shifts, lines))
    return Verdict(violations, warnings, duties, duty_cost, roster_cost, found)


def unfold(week: Week, plan: Plan) -> tuple[list[TimedDuty], list[TimedRow]]:
    """A plan's duties and rows with their times."""
    require_fit(week, plan)
    days = {day.id: day for day in week.days}
    shifts = {duty.id: shift_of(week, days[duty.day], duty) for duty in plan.duties}
    lines = [
        TimedRow(row.id, tuple(shifts[duty] if duty else None for duty in row.duties), week)
        for row in plan.rows
    ]
    return list(shifts.values()), lines


def _violations(
    week: Week, shifts: Sequence[TimedDuty], lines: Sequence[TimedRow]
) -> Iterator[Violation]:
    for day in week.days:
        yield from _day_violations(week, day, shifts)
    yield from _roster_violations(week, shifts, lines)


def _omitted_rules(
    week: Week, shifts: Sequence[TimedDuty], lines: Sequence[TimedRow]
) -> Iterator[str]:
    """A week without the key of a statutory rule keeps its meaning, but its user should know."""
    for rule, (part, key) in STATUTORY.items():
        rules, value = getattr(week, part), RECOMMENDED[part][key]
        if key not in rules.model_fields_set:
            lawful = week.model_copy(update={part: rules.model_copy(update={key: value})})
            if broken := [v for v in _violations(lawful, shifts, lines) if v.rule == rule]:
                more = f" (and {len(broken) - 1:,} more)" if broken[1:] else ""
                yield (
                    f"under German law, {broken[0].message}{more}. The week lacks that rule: add "
                    f'"{key}": {value} to its {part} and solve again, or null to waive it'
                )


def _day_violations(
    week: Week, day: OperatingDay, shifts: Sequence[TimedDuty]
) -> Iterator[Violation]:
    shifts = [shift for shift in shifts if shift.day is day]
    held = Counter(task.id for shift in shifts for task in shift.tasks)
    for task in day.tasks:
        if held[task.id] != 1:
            where = f"task {quote(task.id)} of {quote(day.id)}"
            yield Violation("cover", f"{where} is in {held[task.id]} duties, not in one")
    for shift in shifts:
        for rule in DUTY_RULES:
            for message in rule(shift, week.duty_rules):
                yield Violation(rule.__name__, f"duty {quote(shift.id)} {message}")
    for number, row in enumerate(week.duty_mix):
        if set(row.weekdays) & set(day.weekdays):
            for message in duty_mix(shifts, row):
                yield Violation("duty_mix", f"duty_mix[{number}] on {quote(day.id)} {message}")


def _roster_violations(
    week: Week, shifts: Sequence[TimedDuty], lines: Sequence[TimedRow]
) -> Iterator[Violation]:
    for day in range(7 * week.roster_rules.weeks):
        driven = Counter(shift.id for line in lines if (shift := line.shifts[day]))
        today = week.day_on(day)
        for shift in shifts:
            if (rows := driven[shift.id]) != (due := int(shift.day is today)):
                where = f"duty {quote(shift.id)} is in {rows} rows on {day_name(day)}"
                yield Violation("roster", f"{where}, but belongs in {due}")
    for line in lines:
        for rule in ROSTER_RULES:
            for message in rule(line, week.roster_rules):
                yield Violation(rule.__name__, f"row {quote(line.id)} {message}")


def _roster_mix(week: Week, found: Mapping[RosterMeasure, float]) -> Iterator[Violation]:
    for row in week.roster_mix:
        if found[row.measure] > row.max + _TOLERANCE:
            message = f"{row.measure} is {found[row.measure]:g}; at most {row.max:g} are allowed"
            yield Violation("roster_mix", message)


def _stale_totals(plan: Plan, duty_cost: float, roster_cost: float) -> Iterator[str]:
    totals = {"duty_cost": duty_cost, "roster_cost": roster_cost}
    for key, value in (totals | {"total_cost": duty_cost + roster_cost}).items():
        stated = getattr(plan, key)
        if stated is not None and abs(stated - value) > _STALE:
            yield f"the plan states {key} {stated:g}, but it is {value:.4f}"
