from collections import Counter

import numpy as np
import pytest
from ortools.sat.python import cp_model

import cp_tep
from cp_tep.compiler import compile_instance
from cp_tep.cpsat import CpsatAnswer, Restriction, RuleKind, engine, solve_restricted
from cp_tep.cpsat.model import CpsatModel
from cp_tep.runtime.budget import Budget
from heuristics.evaluation import evaluate
from heuristics.priced_tours import every_tour
from heuristics.problem import MINUS_INF, Part, Rosters
from heuristics.tourlist import DAY
from tests import builders


@pytest.fixture(scope="module")
def planned():
    month = cp_tep.generate("all-rules", seed=1, inspectors=8, sections=5, days=14, duty_types=4)
    compiled = compile_instance(month)
    plan = cp_tep.solve(month, method="greedy").plan
    return compiled.problem, compiled.rosters(plan), plan.objective


def restricted(problem, rosters, part):
    tours = every_tour(problem, part.groups)
    tours = tours[(tours[:, DAY] >= part.first) & (tours[:, DAY] < part.last)]
    return Restriction(problem, part, tours, rosters, True)


def test_cpsat_calls_the_hint_complete_and_feasible(planned):
    problem, rosters, objective = planned
    model, log = CpsatModel(restricted(problem, rosters, Part.whole(problem)), RuleKind.ALL), []
    solver = cp_model.CpSolver()
    solver.parameters.log_search_progress, solver.parameters.log_to_stdout = True, False
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.log_callback = log.append
    assert solver.solve(model.cp) == cp_model.OPTIMAL
    assert solver.objective_value == objective
    assert len(model.cp.proto.solution_hint.vars) == len(model.cp.proto.variables)
    solver.parameters.fix_variables_to_their_hinted_value = False
    solver.parameters.stop_after_presolve = True
    solver.solve(model.cp)
    assert any("hint is complete and is feasible" in line for line in log)


def test_the_model_is_made_of_intervals_tables_and_automata(planned):
    problem, rosters, _ = planned
    constraints = CpsatModel(
        restricted(problem, rosters, Part.whole(problem)), RuleKind.ALL
    ).cp.proto.constraints
    kinds = ("interval", "no_overlap", "table", "automaton")
    count = Counter(k for each in constraints for k in kinds if getattr(each, f"has_{k}")())
    assert count["automaton"] == problem.shape[0]
    assert min(count[kind] for kind in kinds) > 0


@pytest.mark.parametrize(("first", "last"), [(0, 4), (5, 9), (10, 14)])
def test_each_solution_for_a_part_is_a_legal_whole(planned, first, last):
    problem, rosters, objective = planned
    model, found = restricted(problem, rosters, Part(np.array([0, 2]), first, last)), []
    answer = solve_restricted(
        model, Budget(work=10), found.append, seed=2**31 - 1, global_rules=RuleKind.ALL
    )
    values = [evaluate(problem, each).objective for each in found]
    assert answer.finished
    assert values == sorted(values)
    assert values[0] >= objective


@pytest.mark.parametrize("work", [0, 1e-3, 0.2])
def test_a_search_that_is_cut_short_claims_no_false_proof(planned, work):
    problem, rosters, objective = planned
    whole = restricted(problem, rosters, Part.whole(problem))
    answer = solve_restricted(Restriction.whole(problem, whole.tours), Budget(work=work), bool)
    assert not answer.finished
    assert answer.bound >= objective


def test_a_search_without_a_solution_has_no_bound(planned, monkeypatch):
    problem, rosters, _ = planned
    monkeypatch.setattr(engine, "_WORK_A_VARIABLE", 0)
    whole = Restriction.whole(problem, restricted(problem, rosters, Part.whole(problem)).tours)
    assert solve_restricted(whole, Budget(work=1e-6), bool) == CpsatAnswer(False, np.inf)


def test_alone_a_group_keeps_its_own_rules_and_no_others():
    sections = [{"id": "a", "traffic": [9] * 24, "min_controls": 99}]
    inspectors = [{"id": "P", "group": "G", "min_hours": 16, "max_unsocial_hours": 8}]
    groups = [{"id": "G", "sections": ["a"]}]
    month = builders.instance(days=3, sections=sections, groups=groups, inspectors=inspectors)
    problem, found = compile_instance(month).problem, []
    listed = problem, Part.whole(problem), every_tour(problem, [0]), Rosters.empty(problem), False
    assert solve_restricted(Restriction(*listed), Budget(), found.append) == CpsatAnswer(
        True, MINUS_INF
    )
    assert solve_restricted(Restriction(*listed, alone=True), Budget(), found.append).bound == 216
    assert evaluate(problem, found[-1]).value[0] == 216
