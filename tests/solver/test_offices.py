"""Chosen crews, the past, dates and places, against the checker and enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

import cp_tep
from cp_tep.compiler import InfeasibleError, compile_instance
from cp_tep.cpsat import solve_restricted
from cp_tep.linear import Formulation, Restriction, RuleKind
from cp_tep.runtime.budget import Budget
from cp_tep.solver.crews import DUAL
from cp_tep.solver.pipeline import default_params
from cp_tep.solver.proof import ranked_tours
from cp_tep.solver.team import SearchTeam
from heuristics.crews import descent
from heuristics.evaluation import evaluate
from heuristics.priced_tours import every_tour
from heuristics.problem import Part
from heuristics.tourlist import tours_of
from tests.builders import date, instance
from tests.solver.offices import judged_offices
from tests.solver.support import new_run


def arrays_judge_like_the_checker(month, plans):
    compiled = compile_instance(month)
    for plan, objective in plans:
        rosters = compiled.rosters(plan)
        if (rosters.duty_type >= 0).sum() < len(plan.tours):  # No such tour exists at all.
            assert objective is None
        else:
            value = evaluate(compiled.problem, rosters).objective
            assert value == pytest.approx(-math.inf if objective is None else objective, abs=0.5)


def bounds_hold_for_every_plan(month, plans, tracked):
    run = new_run(month)
    params = replace(default_params(run.problem), dual=replace(DUAL, tracked_people=tracked))
    team = SearchTeam.start(run, params)
    for _ in range(60):
        team.step_dual()
    tours, ceiling = ranked_tours(run, team.state.dual.snapshot)
    ceilings = dict(zip(map(tuple, tours.tolist()), ceiling, strict=True))
    for plan, objective in plans:
        if objective is not None:
            own = tours_of(run.compiled.rosters(plan), team.whole).tolist()
            assert team.state.dual.least_objective <= objective <= run.bound
            assert all(ceilings[tuple(tour)] >= objective for tour in own)


def the_program_alone_finds(month, best, global_rules):
    problem = compile_instance(month).problem
    whole = Restriction.whole(problem, every_tour(problem, range(problem.shape[0])))
    answer = solve_restricted(whole, Budget(work=20), bool, global_rules=global_rules)
    assert answer.bound == pytest.approx(-math.inf if best is None else best, abs=1)
    assert best is None or evaluate(problem, answer.best).objective == best


def test_random_offices_are_judged_bounded_and_solved_as_enumeration_says():
    optima = []
    for number, (month, plans) in enumerate(judged_offices()):
        best = max((objective for _, objective in plans if objective is not None), default=None)
        optima.append((best is not None, month.crews is not None))
        try:
            arrays_judge_like_the_checker(month, plans)
            the_program_alone_finds(month, best, (RuleKind.NONE, RuleKind.ALL)[number % 2])
            bounds_hold_for_every_plan(month, plans, tracked=(1, 10, 10)[number % 3])
        except InfeasibleError:
            assert best is None, month.name
        result = cp_tep.solve(month, work_limit=5, seed=0, method=("auto", "cpsat")[number % 2])
        assert result.status == ("infeasible" if best is None else "optimal"), month.name
        assert best is None or result.plan.objective == best, month.name
    assert optima.count((True, True)) >= 12
    assert optima.count((False, True)) >= 2


def depot(people, vehicles, days=1, **changes):
    """Everybody belongs to the first vehicle, and each vehicle has a road of its own."""
    roads = [f"s{number}" for number in range(vehicles)]
    data = {
        "days": days,
        "duty_types": [{"id": "early", "start": "06:00", "min_crew": 2}],
        "sections": [{"id": name, "traffic": [100] * 24} for name in roads],
        "depots": [{"id": "D"}],
        "groups": [{"id": f"G{name}", "depot": "D", "sections": [name]} for name in roads],
        "inspectors": [{"id": f"P{number}", "group": "Gs0"} for number in range(people)],
        "crews": {},
    }
    return instance(**data | changes)


def test_the_bound_knows_that_five_people_drive_two_tours_for_two():
    result = cp_tep.solve(depot(5, 3), method="lns", work_limit=0.5)
    assert result.plan.objective == 1600 <= result.bound < 1650


def test_so_does_the_integer_program():
    problem = compile_instance(depot(5, 3)).problem
    program = Formulation(Restriction.whole(problem, every_tour(problem, range(3)))).program
    (cut,) = (family for family in program.rows if family.kind == "whole_crews")
    assert program.upper[cut.span].tolist() == [2]


def test_descents_alone_form_crews_of_three():
    kinds = [{"id": "early", "start": "06:00", "min_crew": 3}]
    staff = [{"id": f"P{number}", "group": "Gs0", "min_hours": 32} for number in range(6)]
    month = depot(6, 3, days=4, duty_types=kinds, crews={"max_size": 3}, inspectors=staff)
    plan = cp_tep.solve(month, method="lns", work_limit=0.5).plan
    assert [len(tour.inspectors) for tour in plan.tours] == [3] * 8


def test_an_inspector_who_moves_to_another_depot_drives_at_both():
    groups = [{"id": f"Gs{number}", "sections": [f"s{number}"]} for number in range(2)]
    staff = [{"id": f"P{number}", "group": f"Gs{number}"} for number in range(2)]
    staff.append({"id": "M", "group": "Gs0", "moves": [{"date": date(2), "group": "Gs1"}]})
    month = depot(0, 2, days=4, groups=groups, inspectors=staff)
    plan = cp_tep.solve(month, method="lns", work_limit=0.5).plan
    assert [tour.group for tour in plan.tours] == ["Gs0", "Gs0", "Gs1", "Gs1"]


@pytest.fixture(scope="module")
def office():
    return cp_tep.generate("office", seed=1, inspectors=10, days=14)


def test_an_office_gets_a_close_gap_from_kernels_that_are_compiled_once(office):
    first = cp_tep.solve(office, method="greedy", work_limit=5).plan
    result = cp_tep.solve(office, work_limit=2)
    assert first.objective < result.plan.objective
    assert result.plan.gap < 0.02
    assert len(descent.descend_pairs.signatures) == 1


def test_threads_can_share_a_descent(office):
    run = new_run(office, workers=2)
    params = replace(default_params(run.problem), large_month=1)
    team = SearchTeam.start(run, params)
    params.opening[0].run(team)
    assert cp_tep.check(office, run.compiled.plan(run.best.rosters)).objective == run.best.objective


def test_a_part_takes_whole_depots_with_their_people(office):
    problem = compile_instance(office).problem
    part, seats = Part.of(problem, np.array([0]), 2, 5), problem.crews.seats
    assert set(part.groups) == set(seats.fleet[0]) - {-1}
    assert (part.people[:, 2:5] == (seats.at[:, 2:5] == 0)).all()
    assert part.people.sum() == part.people[:, 2:5].sum()


def test_the_mip_plans_and_verifies_chosen_crews():
    month = depot(5, 3, days=2, crews={"guest_cost": 7})
    result = cp_tep.solve(month, method="mip", time_limit=60)
    assert (result.status, result.plan.objective) == ("optimal", 4 * 800 - 4 * 7)
    assert cp_tep.verify(month, result.plan).status == "optimal"


@pytest.mark.parametrize("method", ["price-and-branch", "coarse-to-fine", "sequential"])
def test_the_papers_methods_refuse_chosen_crews(method):
    with pytest.raises(cp_tep.InputError, match="only fixed crews"):
        cp_tep.solve(depot(2, 1), method=method, time_limit=60)


def test_a_depot_with_too_many_possible_crews_is_refused():
    with pytest.raises(cp_tep.InputError, match="split the largest depot"):
        compile_instance(depot(40, 2, crews={"max_size": 6}))
