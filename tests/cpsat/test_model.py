from collections import Counter

import numpy as np
import pytest
from ortools.sat.python import cp_model

import cp_tep
from cp_tep.compiler import compile_instance
from cp_tep.cpsat import Core, solve_core
from cp_tep.cpsat.model import Model
from cp_tep.runtime.budget import Budget
from heuristics.problem import Part
from heuristics.tourlist import DAY, group_tours
from tests.heuristics.support import worker_for


@pytest.fixture(scope="module")
def planned():
    month = cp_tep.generate("all-rules", seed=1, inspectors=8, sections=5, days=14, duty_types=4)
    compiled = compile_instance(month)
    plan = cp_tep.solve(month, method="greedy").plan
    return compiled.problem, compiled.rosters(plan), plan.objective


def core_of(problem, rosters, part):
    tours = np.vstack([group_tours(problem, group) for group in part.groups])
    tours = tours[(tours[:, DAY] >= part.first) & (tours[:, DAY] < part.last)]
    return Core(problem, part, tours, rosters, worker_for(problem).room(rosters, part), True)


def test_cpsat_calls_the_hint_complete_and_feasible(planned):
    problem, rosters, objective = planned
    model, log = Model(core_of(problem, rosters, Part.whole(problem))), []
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
    constraints = Model(core_of(problem, rosters, Part.whole(problem))).cp.proto.constraints
    kinds = ("interval", "no_overlap", "table", "automaton")
    count = Counter(k for each in constraints for k in kinds if getattr(each, f"has_{k}")())
    assert count["automaton"] == problem.shape[0]
    assert min(count[kind] for kind in kinds) > 0


@pytest.mark.parametrize(("first", "last"), [(0, 4), (5, 9), (10, 14)])
def test_each_solution_for_a_part_is_a_legal_whole(planned, first, last):
    problem, rosters, objective = planned
    worker, values = worker_for(problem), []
    core = core_of(problem, rosters, Part(np.array([0, 2]), first, last))
    answer = solve_core(core, Budget(work=10), lambda r: values.append(worker.measure(r).objective))
    assert answer.finished
    assert values == sorted(values)
    assert values[0] >= objective
