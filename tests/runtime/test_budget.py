import math
import threading

import pytest

from cp_tep.runtime.budget import Budget, OutOfBudgetError


def test_work_is_charged_to_a_part_and_to_its_whole():
    whole = Budget(work=5)
    part = whole.part(2)
    part.charge(2)
    assert (part.expired(), whole.remaining()) == (True, 3)
    assert whole.part(10).remaining() == 3


@pytest.mark.parametrize("end", [Budget.close, lambda budget: budget.stop.set()])
def test_a_part_ends_with_its_whole(end):
    whole = Budget(3600)
    part = whole.part(600)
    part.checkpoint()
    end(whole)
    with pytest.raises(OutOfBudgetError):
        part.checkpoint()


def test_an_engine_is_interrupted_again_and_again_once_the_budget_ends():
    budget, calls = Budget(3600), threading.Semaphore(0)
    with budget.interrupting(calls.release):
        budget.close()
        assert calls.acquire(timeout=30)
        assert calls.acquire(timeout=30)


def test_a_pause_comes_on_top_of_a_part_and_of_its_whole():
    whole = Budget(3600)
    part = whole.part(600)
    with part.paused():
        assert part.remaining() == math.inf
    assert min(whole.excused, part.excused) > 0
    assert (whole.seconds, part.seconds) == (3600 + whole.excused, 600 + part.excused)
