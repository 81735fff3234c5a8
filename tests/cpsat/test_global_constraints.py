"""Each global constraint, as the only statement of its rule, against enumeration."""

from functools import cache

import numpy as np
import pytest
from ortools.sat.python import cp_model

from cp_tep.compiler import compile_instance
from cp_tep.cpsat import Restriction, RuleKind
from cp_tep.cpsat.model import CpsatModel
from heuristics.priced_tours import every_tour
from heuristics.problem import MINUS_INF, Part
from heuristics.tourlist import tours_of
from tests.heuristics.support import compiled_instances, evaluated_plans
from tests.solver.test_proofs import ONE_EACH, TWO_GROUPS, on_one_section, tired_mover

METHODS = {
    RuleKind.OVERLAP: "_no_overlap",
    RuleKind.TRANSITIONS: "_allowed_transitions",
    RuleKind.SEQUENCES: "_automata",
}


def key(problem, rosters):
    return tours_of(rosters, Part.whole(problem)).tobytes()


@cache
def enumerated():
    """Tiny problems without penalised rows, each with the objectives of all its legal plans."""
    kinds = [
        {"id": "a", "start": "06:00"},
        {"id": "b", "start": "07:00"},
        {"id": "c", "start": "15:00"},
    ]
    crowded = on_one_section(days=1, duty_types=kinds, groups=TWO_GROUPS, inspectors=ONE_EACH)
    found, chosen = [], [(month, compile_instance(month)) for month in (crowded, tired_mover())]
    for month, compiled in (
        *chosen,
        *compiled_instances(range(60), [(2, 2, 2, 1, 1), (1, 4, 2, 1, 1)]),
    ):
        if not len((problem := compiled.problem).rows.penalised):
            plans = evaluated_plans(month, compiled)
            legal = {key(problem, r): e.objective for _, r, e in plans if e.objective > MINUS_INF}
            found.append((problem, legal))
    return found


def solutions(problem, kinds):
    """Every plan that the model accepts, with the objective that the model gives it."""
    tours, found = every_tour(problem, range(problem.shape[0])), {}
    model = CpsatModel(Restriction.whole(problem, tours), kinds)
    objective = model.cp.proto.objective
    columns, weights = list(objective.vars), -np.array(list(objective.coeffs))
    model.cp.clear_objective()

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            point = np.array(list(self.response_proto.solution))
            plan, value = key(problem, model.formulation.rosters(point)), weights @ point[columns]
            found[plan] = max(value, found.get(plan, value))

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions, solver.parameters.num_workers = True, 1
    assert solver.solve(model.cp, Listener()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return found


@pytest.mark.parametrize("kinds", [*METHODS, RuleKind.ALL], ids=lambda kinds: kinds.name)
def test_the_model_accepts_just_the_legal_plans_at_their_objectives(kinds):
    sequences = [problem.sequences for problem, _ in enumerated()]
    assert sum(each.automata.step_value.any() for each in sequences) >= 3
    assert sum(((each.switch < 0) & (each.switch > MINUS_INF)).any() for each in sequences) >= 3
    for problem, legal in enumerated():
        assert solutions(problem, kinds) == legal


@pytest.mark.parametrize("kind", METHODS, ids=lambda kind: kind.name)
def test_without_its_global_constraint_a_rule_does_not_hold(kind, monkeypatch):
    def lax(problem, legal):
        return len(legal) < 50 and solutions(problem, kind).keys() > legal.keys()

    monkeypatch.setattr(CpsatModel, METHODS[kind], lambda *_: None)
    assert any(lax(*each) for each in enumerated())
