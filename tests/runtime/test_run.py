"""The best solution so far, the watcher and the threads, without any solver."""

import threading
from typing import NamedTuple

import pytest

from cp_tep.language import current_language, speaking
from cp_tep.runtime.budget import Budget, OutOfBudgetError
from cp_tep.runtime.run import BaseRun
from cp_tep.runtime.threads import in_thread, parallel_map, parallel_map_with
from cp_tep.runtime.watching import watch


class Found(NamedTuple):
    objective: float
    name: str = ""


class Minimising(BaseRun):
    sense = -1


@pytest.mark.parametrize("kind", [BaseRun, Minimising])
def test_only_better_solutions_and_tighter_bounds_count_and_the_gap_ends_the_run(kind):
    run, sign = kind(Budget(), gap=0.1), kind.sense
    offers = [Found(sign * 90), Found(sign * 80), Found(sign * 100), Found(sign * 100, "equal")]
    assert [run.keep(each) for each in offers] == [True, False, True, False]
    assert run.best.name == "equal"
    for bound in (120, 111, 130):
        run.prove(sign * bound)
    assert (run.bound, run.budget.expired()) == (sign * 111, False)
    run.prove(sign * 110)
    assert run.budget.expired()


def test_the_first_solution_is_handed_over_while_the_method_still_works():
    run, seen, threads = Minimising(Budget()), threading.Event(), []

    def method():
        run.keep(Found(5))
        assert seen.wait(60)

    def on_best(best):
        threads.append((threading.get_ident(), best.objective))
        seen.set()

    assert watch(run, method, on_best=on_best) is None
    assert threads == [(threading.get_ident(), 5)]


def test_a_methods_error_is_returned_and_one_that_hangs_is_left_behind():
    assert isinstance(watch(BaseRun(Budget()), lambda: 1 / 0), ZeroDivisionError)
    run, released = BaseRun(Budget(0)), threading.Event()
    assert isinstance(watch(run, released.wait, grace=0), OutOfBudgetError)
    assert run.halt[0]
    released.set()


def test_a_map_keeps_the_order_and_gives_each_thread_one_tool():
    meeting = threading.Barrier(3, timeout=60)

    def work(tool, item):
        meeting.wait()
        return item, tool, threading.get_ident()

    results = parallel_map_with("abc", work, range(9))
    assert [item for item, *_ in results] == list(range(9))
    assert len({(tool, thread) for _, tool, thread in results}) == 3
    assert parallel_map(abs, [], 4) == []


def test_a_map_raises_an_error_of_any_thread():
    meeting, caller = threading.Barrier(2, timeout=60), threading.get_ident()

    def work(_):
        meeting.wait()
        return 1 / (threading.get_ident() == caller)

    with pytest.raises(ZeroDivisionError):
        parallel_map(work, range(2), 2)


def test_a_thread_speaks_its_callers_language():
    with speaking("de"):
        assert in_thread(current_language).result() == "de"
