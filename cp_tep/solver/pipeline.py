"""The methods `auto`, `lns` and `greedy`."""

from __future__ import annotations

from contextlib import suppress

from cp_tep.compiler import Entry
from cp_tep.runtime.budget import OutOfBudgetError
from cp_tep.solver.run import Run
from cp_tep.solver.search import Search


def auto(run: Run) -> None:
    Search(run, with_cpsat=True).improve()


def lns(run: Run) -> None:
    Search(run, with_cpsat=False).improve()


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
