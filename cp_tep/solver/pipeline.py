"""The methods `auto`, `lns` and `greedy`."""

from __future__ import annotations

from contextlib import suppress

from cp_tep.compiler import Entry
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.solver.run import Run
from cp_tep.solver.search import Search


def auto(run: Run) -> None:
    _with_cuts(run, with_cpsat=True)


def lns(run: Run) -> None:
    _with_cuts(run, with_cpsat=False)


def _with_cuts(run: Run, with_cpsat: bool) -> None:
    """The search begins anew, from its best plan, whenever its first prices call for more cuts."""
    while not run.budget.expired():
        search = Search(run, with_cpsat, seeks_zones=run.settings.goal is None)
        search.improve()
        if search.zones is not None:
            run.count("rounds_of_cuts")
            run.compiled = run.compile(search.zones)


def greedy(run: Run) -> None:
    search = Search(run, with_cpsat=False)
    while run.best is None:
        search.try_first_plan(search.searcher)


def entry_prices(run: Run) -> dict[Entry, float]:
    """Step the prices until they converge or the budget ends, and say what each entry costs."""
    search = Search(run, with_cpsat=False)
    with suppress(OutOfBudgetError):
        while not search.prices.converged:
            search.step_prices(search.searcher)
    return run.compiled.entry_prices(search.prices.price)
