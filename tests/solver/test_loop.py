"""The search loop, with operators that only note their turns."""

import threading
from dataclasses import dataclass

import pytest

from cp_tep.runtime.budget import Budget
from cp_tep.runtime.run import BaseRun
from cp_tep.solver.loop import URGENT, Operator, search


@dataclass(frozen=True)
class Noting(Operator):
    letter: str
    weight: float
    work: float = 1
    turns: range = range(10**6)

    def share(self, state):
        return self.weight if len(state[1]) in self.turns else 0

    def run(self, state):
        state[0].budget.charge(self.work)
        state[1].append(self.letter)


def turns_of(*operators, work=100, until=lambda turns: False):
    run, turns = BaseRun(Budget(work=work)), []
    search(run, operators, [(run, turns)], lambda: until(turns))
    return "".join(turns)


def test_time_is_shared_by_weight_whatever_the_length_of_a_turn():
    turns = turns_of(Noting("a", 3), Noting("b", 1, work=5))
    assert (turns.count("a"), turns.count("b")) == (75, 5)


def test_urgent_operators_go_first_in_their_order():
    urgent = Noting("u", URGENT, turns=range(2)), Noting("v", URGENT, turns=range(3))
    assert turns_of(Noting("a", 1), *urgent, work=5) == "uuvaa"


def test_an_operator_that_applies_late_does_not_catch_up():
    turns = turns_of(Noting("a", 1), Noting("b", 1, turns=range(50, 100)))
    assert turns.count("b") == 25
    assert "bbb" not in turns


def test_the_loop_ends_when_nothing_applies_or_when_told():
    assert turns_of(Noting("a", 1, turns=range(3))) == "aaa"
    assert turns_of(Noting("a", 1), until=lambda turns: len(turns) == 2) == "aa"


def test_a_thread_waits_for_an_exclusive_operator_and_then_joins_in():
    calls, both = [], threading.Barrier(2, timeout=60)

    class Opening(Operator):
        exclusive = True

        def share(self, state):
            return 0 if calls else URGENT

        def run(self, state):
            threading.Event().wait(0.02)
            calls.append("opening")

    class Meeting(Operator):
        def share(self, state):
            return bool(calls) and state not in calls

        def run(self, state):
            calls.append(state)
            both.wait()

    search(BaseRun(Budget()), [Opening(), Meeting()], ["one", "two"])
    assert sorted(calls) == ["one", "opening", "two"]


def test_an_operators_error_ends_all_threads():
    class Failing(Noting):
        def run(self, state):
            raise ZeroDivisionError

    run = BaseRun(Budget())
    with pytest.raises(ZeroDivisionError):
        search(run, [Failing("f", 1)], [(run, []), (run, [])])
