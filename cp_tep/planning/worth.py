"""`worth`: what one more group would gain in each area, and what each limit costs.

Input: a month. Output: changes of the objective against its best plan found. All are estimates.

- One more group: a vehicle with average colleagues is planned into that plan, whose tours all stay.
  The gain is that of a legal plan; planning the whole month again could only add to it.
- A limit with a price: the Lagrange multiplier of its rows, times one step. The optimum of the
  relaxation is concave in the limit, so this tends to overstate the gain from easing it.
- A limit without one: its groups are planned again with the limit eased by one step.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from typing import Any, Literal

from cp_tep.checker import check
from cp_tep.model import Instance, Plan
from cp_tep.model.month import Month
from cp_tep.planning import hiring
from cp_tep.planning.entries import InstanceEntry, amended, entries_of
from cp_tep.planning.oracle import groups_of
from cp_tep.planning.published import fitted
from cp_tep.planning.runs import InnerRun, without_figures
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.runtime.progress import OnProgress
from cp_tep.solver.arguments import make_budget, make_settings
from cp_tep.solver.driver import drive
from cp_tep.solver.run import Run

_SOLVING_SHARE, _PRICING_SHARE, _GROUPS_SHARE = 0.25, 0.15, 0.5
"""Each of what is left by then; the limits without a price get the rest."""
_WORK_A_SECOND = 0.4
"""What a small search gets done, beside compiling and checking."""
_LEAST_WORK = 0.2
"""With less, a search would only return its start, and the limit would seem to cost nothing."""


@dataclass(frozen=True)
class GroupGain:
    """What a second group `like` this one would add. `gain` is None if no plan was found."""

    like: str
    inspectors: int
    gain: int | None


@dataclass(frozen=True)
class LimitLoss:
    """What the objective would `gain` if `entry` were eased from `value` by one `step`."""

    entry: InstanceEntry
    value: float
    step: float
    unit: Literal["hours", "duties", "count"]
    gain: int | None
    source: Literal["price", "solved", "slack", "not reached"]
    """`slack` is a limit that the plan keeps with a whole step to spare."""


@dataclass(frozen=True)
class Worth:
    """Estimates against a plan with this `objective`, the largest first; none without a plan."""

    status: Literal["feasible", "infeasible", "unknown"]
    objective: int | None = None
    groups: tuple[GroupGain, ...] = ()
    limits: tuple[LimitLoss, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """As JSON data."""
        rows = [{"key": r.entry.key, "owner": r.entry.owner} | vars(r) for r in self.limits]
        return vars(self) | {
            "estimates": True,
            "groups": [dict(vars(row)) for row in self.groups],
            "limits": [{key: row[key] for key in row if key != "entry"} for row in rows],
        }


def worth(
    instance: Instance,
    plan: Plan | None = None,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    work_limit: float | None = None,
    on_progress: OnProgress | None = None,
    stop: threading.Event | None = None,
) -> Worth:
    """Estimate the gain from one more group in each area, and the loss from each limit.

    Parameters
    ----------
    instance
        The month, under either objective.
    plan
        A plan to start from. The estimates are made against the best plan found.
    time_limit, seed, workers, work_limit, on_progress, stop
        As in `solve`.

    Returns
    -------
    Worth
        `groups` has the `gain` from a second group `like` each. `limits` has, for each quota,
        target and cap, the `gain` from easing that `entry` by one `step`, and its `source`.

    Raises
    ------
    InputError
        If an argument is out of range, or the plan does not fit the month.
    SolverError
        If an engine fails.
    """
    budget = make_budget(time_limit, work_limit, stop)
    start = plan and fitted(instance, plan)
    study = _WorthStudy(Run(instance, budget, make_settings(budget, seed, workers, start=start)))
    if (
        drive(study.run, lambda _run: study.conduct(), without_figures(on_progress)).status
        == "infeasible"
    ):
        return Worth("infeasible")
    if study.objective is None:
        return Worth("unknown")
    return Worth(
        "feasible", study.objective, _largest_first(study.groups), _largest_first(study.limits)
    )


def _largest_first(rows: dict[Any, Any]) -> tuple[Any, ...]:
    return tuple(sorted(rows.copy().values(), key=lambda row: (row.gain is None, -(row.gain or 0))))


class _WorthStudy:
    """Every row is there from the start and filled in later, so that time may run out at any."""

    def __init__(self, run: Run) -> None:
        self.run, self.month = run, Month(run.instance)
        self.plan = Plan(tours=())
        self.objective: int | None = None
        staff, chosen = hiring.staff_by_group(self.month), run.instance.crews is not None
        self.groups = {}
        for site in hiring.sites(self.month):
            size = hiring.team_size(self.month, site) if chosen else len(staff[site.id])
            self.groups[site.id] = GroupGain(site.id, size, None)
        self.limits = {row.entry: row for row in _limits(self.month)}

    def conduct(self) -> None:
        run, budget = self.run, self.run.budget
        run.phase = "solving"
        first = InnerRun(run, run.instance, budget, run.settings)
        first.enough = _SOLVING_SHARE * budget.remaining()
        first.search()
        if first.best is None:
            return
        self.plan = first.compiled.plan(first.best.rosters)
        self.objective = check(run.instance, self.plan).objective
        run.phase = "pricing"
        self._price()
        run.phase = "groups"
        seconds = _GROUPS_SHARE * budget.remaining() / max(1, len(self.groups))
        hire = hiring.average_colleague(run.instance, self.plan)
        for name, row in self.groups.items():
            team = hiring.StaffChange(name, self.month.groups[name].depot, row.inspectors, 1)
            larger, group = hiring.with_hires(run.instance, team, hire)
            self.groups[name] = replace(row, gain=self._gain(larger, {group}, seconds))
        run.phase = "limits"
        self._solve_for_limits()

    def _price(self) -> None:
        from cp_tep.solver.pipeline import entry_prices

        run, budget = self.run, self.run.budget.part(_PRICING_SHARE * self.run.budget.remaining())
        inner = InnerRun(run, run.instance, budget, replace(run.settings, start=self.plan))
        try:
            with budget.interrupting(lambda: inner.halt.fill(True)):
                prices = entry_prices(inner)
        except OutOfBudgetError:
            return
        for key, price in prices.items():
            row = self.limits.get(InstanceEntry(*key))
            # A personal limit may be kept by the roster DP itself, and then has no price.
            if row and (price > 0 or not row.entry.is_personal):
                self.limits[row.entry] = replace(row, gain=round(price * row.step), source="price")

    def _solve_for_limits(self) -> None:
        instance, binding = self.run.instance, []
        for entry, row in self.limits.items():
            if row.gain is None and row.unit != "duties" and not self.run.budget.expired():
                if self._is_slack(row):
                    self.limits[entry] = replace(row, gain=0, source="slack")
                else:
                    binding.append((frozenset(groups_of(instance, [entry])), row))
        # The plan itself may not be the best for a group, which is not the limit's doing.
        unaided: dict[frozenset[str], int | None] = {}
        solves = len(binding) + len({groups for groups, _row in binding})
        seconds = self.run.budget.remaining() / max(1, solves)
        for groups, row in binding:
            if groups not in unaided:
                unaided[groups] = self._gain(instance, groups, seconds)
            gain = self._gain(self._moved(row, -1), groups, seconds)
            if gain is not None and (base := unaided[groups]) is not None:
                self.limits[row.entry] = replace(row, gain=max(0, gain - base), source="solved")

    def _is_slack(self, row: LimitLoss) -> bool:
        is_soft = row.entry.table == "targets" and row.entry not in entries_of(self.run.instance)
        at_zero = row.entry.scale.sign < 0 and 0 <= row.value < row.step
        stricter = self._moved(row, 1).model_copy(update={"deterrence": None})  # Quicker to check.
        return not (is_soft or at_zero) and check(stricter, self.plan).legal

    def _moved(self, row: LimitLoss, steps: int) -> Instance:
        """The month with that limit so many steps stricter."""
        value = row.value + steps * row.entry.scale.sign * row.step
        return amended(self.run.instance, {row.entry: value})

    def _gain(self, instance: Instance, groups: Set[str], seconds: float) -> int | None:
        """Over the plan, if only these groups are planned anew. The checker scores the result."""
        work = max(_LEAST_WORK, _WORK_A_SECOND * seconds)
        plan = hiring.replanned(self.run, instance, self.plan, groups, work)
        if plan is None or self.objective is None:
            return None
        return max(0, check(instance, plan).objective - self.objective)


def _limits(month: Month) -> Iterator[LimitLoss]:
    """A step is one tour's hours for an inspector, and one hour for a target."""
    tour_hours = max(month.shape(kind).paid_minutes for kind in month.instance.duty_types) / 60
    for entry, value in entries_of(month.instance, soft_targets=True).items():
        if entry.key.endswith("_hours"):
            step = tour_hours if entry.is_personal else 1
            yield LimitLoss(entry, value, step, "hours", None, "not reached")
        elif entry.is_limit:
            unit: Any = "duties" if entry.key.endswith("_share") else "count"
            yield LimitLoss(entry, value, 1, unit, None, "not reached")
