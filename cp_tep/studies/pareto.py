"""Trucks controlled against rotations, by a sweep of the weight between them.

Section 6 of Borndörfer, Sagnol, Schlechte and Swarat (2014) maximises (1 - w) profit - w rotation
costs. That is the instance with its rotation costs times w / (1 - w), so 0.5 leaves it as it is.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from numbers import Real

from cp_tep import limits
from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.model import Instance
from cp_tep.model.month import Month
from cp_tep.runtime.progress import OnBatchProgress
from cp_tep.solver.arguments import seed_for
from cp_tep.studies.folder import open_folder
from cp_tep.studies.front import Front, Sweep
from cp_tep.studies.front_files import FrontFiles
from cp_tep.studies.solving import Attempt, Runner, SolveOptions, solve_all

DEFAULT_SECONDS = 15.0
WEIGHTS = (0.0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0)

_MOST_WEIGHTS = 200
_DEFAULT_PRICE_IN_TOURS = 0.04
"""What a rotation costs at weight 0.5 where the instance sets no price, in richest tours."""
_LAST_PRICE_IN_TOURS = 10
"""What it costs at weight 1. The paper drops the profit there, and gets an arbitrary plan."""


def pareto(
    instance: Instance,
    folder: StrPath | None = None,
    *,
    weights: Iterable[float] = WEIGHTS,
    time_limit: float = DEFAULT_SECONDS,
    gap: float = 0.0,
    method: str = "auto",
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: OnBatchProgress | None = None,
    stop: threading.Event | None = None,
) -> Front:
    """Find the plans that no other beats in both profit and rotations.

    Parameters
    ----------
    instance
        The month. Every plan is scored under its own costs.
    folder
        If given, it gets the plans, a table and a plot as the sweep goes, and a second call takes
        up where the first ended.
    weights
        Of the rotations, from 0 to 1; 0.5 gives the month's own costs. 0 and 1 are always added.
    time_limit
        In seconds, for each weight. Each starts from the plans before it.
    gap, method, seed, workers, scheduler, on_progress, stop
        As for `solve_many`.

    Returns
    -------
    Front
        Its `points` run from the most profit to the fewest rotations. Each has `plan`, `profit`,
        `rotations`, `loss` and `weight`.

    Raises
    ------
    InputError
        If an argument is wrong, the folder cannot be used, or the method refuses the month.
    """
    options = SolveOptions(time_limit, method, seed_for(instance, seed), gap)
    sweep, wanted = Sweep(instance), _checked(weights)
    runner = Runner(workers, 1, scheduler, on_progress, stop)
    with ExitStack() as stack:
        files = None
        if folder is not None:
            files = FrontFiles(stack.enter_context(open_folder(folder, "pareto")), sweep)
        if todo := [each for each in wanted if sweep.seconds.get(each, 0) < time_limit]:
            executor = stack.enter_context(runner.open(useful=1))
            runner.announce(map(_name, todo))
        for weight in todo:
            if sweep.infeasible is not None or runner.stop.is_set():
                break
            month = weighted(instance, weight)
            attempt = Attempt(_name(weight), month, options, start=sweep.best_under(month))
            for _, ended in solve_all(executor, [attempt], runner.show):
                sweep.take(weight, attempt, ended)
                if files:
                    files.save()
            if attempt.status == "refused":
                raise InputError(attempt.reason or "the method refuses this instance")
        if files:
            files.save()
    return replace(sweep.front(), seed=options.seed)


def weighted(instance: Instance, weight: float) -> Instance:
    """`instance` with the rotation costs of `weight`. Its other costs stay as they are."""
    costs, tour = instance.costs, _richest_tour(instance)
    # A direction that the instance leaves free would never be traded away.
    fallback = costs.forward_rotation or costs.backward_rotation or _DEFAULT_PRICE_IN_TOURS * tour

    def price(own: int) -> int:
        wanted = max(own, _LAST_PRICE_IN_TOURS * tour)
        if weight < 1:
            wanted = min(wanted, (own or fallback) * weight / (1 - weight))
        return min(limits.COST, max(round(wanted), int(weight > 0)))

    prices = {key: price(getattr(costs, key)) for key in ("forward_rotation", "backward_rotation")}
    return instance.model_copy(update={"costs": costs.model_copy(update=prices)})


def _richest_tour(instance: Instance) -> float:
    """No tour has more profit. With deterrence: the fines if every truck that it checks evaded."""
    shapes = map(Month(instance).shape, instance.duty_types)
    hours = max(shape.controls * shape.control_minutes for shape in shapes) / 60
    checks, value = math.inf, 1.0
    if instance.deterrence is not None:
        checks, value = instance.deterrence.checks_per_hour, instance.deterrence.fine
    trucks = max(
        min(checks, max(each.traffic)) * each.weight * max(map(each.evasion_at, range(168)))
        for each in instance.sections
    )
    return hours * trucks * value


def _checked(weights: Iterable[float]) -> list[float]:
    given = list(weights)
    for weight in given:
        if not (isinstance(weight, Real) and 0 <= weight <= 1):
            raise InputError(f"weight {quote(weight)} must be a number from 0 to 1")
    if len(given) > _MOST_WEIGHTS:
        raise InputError(f"there are {len(given)} weights; give at most {_MOST_WEIGHTS}")
    return sorted({0.0, 1.0, *map(float, given)})


def _name(weight: float) -> str:
    return f"weight {weight:g}"
