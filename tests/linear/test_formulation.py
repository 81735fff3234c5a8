import numpy as np
import pytest

from cp_tep import check
from cp_tep.compiler import Goal, InfeasibleError, compile_instance
from cp_tep.linear import Formulation, Restriction
from cp_tep.mip.size import all_tours
from heuristics.evaluation import evaluate
from heuristics.problem import MINUS_INF, Part
from heuristics.tourlist import DAY, GROUP, possible_tours, tours_of
from tests import builders
from tests.solver.enumeration import all_plans
from tests.solver.strategies import random_instance


def worth(restriction, whole):
    """The program's objective at the restriction's base, or MINUS_INF if that breaks a row."""
    program = Formulation(restriction, whole).program
    if len(program.broken_rows(program.start)):
        return MINUS_INF
    assert ((program.least <= program.start) & (program.start <= program.most)).all()
    numbers = [program.value, program.upper, program.coefficient, program.most, program.start]
    assert not whole or not (np.concatenate(numbers) % 1).any()
    return program.value @ program.start


def some_plans(instance, seed, count):
    """That many legal plans and as many others, as far as there are any among the first draws."""
    plans, drawn = list(all_plans(instance)), {True: [], False: []}
    for index in np.random.default_rng(seed).permutation(len(plans))[: 8 * count]:
        verdict = check(instance, plans[index])
        drawn[verdict.legal].append((plans[index], verdict))
    return drawn[True][:count] + drawn[False][:count]


@pytest.mark.parametrize("seed", range(100, 130))
def test_the_solutions_are_the_legal_plans_with_their_objectives(seed):
    instance = random_instance(seed)
    plans = some_plans(instance, seed, 6)
    try:
        compiled = compile_instance(instance)
    except InfeasibleError:
        assert not any(verdict.legal for _, verdict in plans)
        return
    problem, tours = compiled.problem, all_tours(compiled.problem, 0)
    for plan, verdict in plans:
        rosters, objective = (
            compiled.rosters(plan),
            verdict.objective if verdict.legal else MINUS_INF,
        )
        restriction = Restriction.whole(problem, tours, rosters)
        assert worth(restriction, whole=False) == objective, verdict.violations
        assert objective <= worth(restriction, whole=True) <= objective + bool(instance.deterrence)
        own = tours_of(rosters, Part.whole(problem)).tolist()
        assert possible_tours(problem, rosters).tolist() == [t for t in own if t in tours.tolist()]


@pytest.mark.parametrize("seed", range(130, 160))
def test_on_a_part_it_differs_from_the_objective_by_a_constant(seed):
    instance, rng = random_instance(seed), np.random.default_rng(seed)
    plans = some_plans(instance, seed, 6)
    if not plans[0][1].legal:
        return
    compiled = compile_instance(instance)
    problem, base = compiled.problem, compiled.rosters(plans[0][0])
    first, tours = int(rng.integers(instance.days)), all_tours(problem, 0)
    part = Part(rng.integers(len(instance.groups), size=1), first, min(first + 2, instance.days))
    inside = (tours[:, DAY] >= part.first) & (tours[:, DAY] < part.last)
    tours, constants = tours[inside & (tours[:, GROUP] == part.groups[0])], set()
    for plan, _ in plans:
        rosters = part.merged(compiled.rosters(plan), base)
        value = worth(Restriction(problem, part, tours, rosters, True), whole=False)
        objective = evaluate(problem, rosters).objective
        assert (value == MINUS_INF) == (objective == MINUS_INF)
        constants |= {objective - value} if value > MINUS_INF else set()
    assert len(constants) == 1


@pytest.mark.parametrize(("cost", "charged"), [(29, 0), (30, 1), (89, 1), (90, 2)])
@pytest.mark.parametrize("whole", [False, True])
def test_a_charge_is_rounded_half_up_and_can_be_no_lower(cost, charged, whole):
    one_minute_short = {"min_hours": 481 / 60, "cost": cost}
    compiled = compile_instance(builders.instance(days=1, targets=[one_minute_short]))
    problem, rosters = compiled.problem, compiled.rosters(builders.plan(builders.tour(0)))
    program = Formulation(Restriction.whole(problem, all_tours(problem, 0), rosters), whole).program
    assert program.value @ program.start == 800 - charged
    assert not len(program.broken_rows(program.start))
    assert len(program.broken_rows(program.start - (program.value == -1)))


def test_a_limit_that_may_be_missed_costs_what_the_goal_says():
    month = builders.instance(days=1, inspectors=[{"id": "P", "group": "G", "min_hours": 24}])
    compiled = compile_instance(month, goal=Goal({"min_hours": 7}, scored=False))
    problem, rosters = compiled.problem, compiled.rosters(builders.plan(builders.tour(0)))
    assert worth(Restriction.whole(problem, all_tours(problem, 0), rosters), whole=True) == -14
