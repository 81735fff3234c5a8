import pytest

from cp_tep import InputError, check, generate, solve
from cp_tep.mip import session, size, tuning
from cp_tep.mip.generation import ColumnGeneration
from tests import builders
from tests.mip.months import enumerated, week

pytestmark = pytest.mark.usefixtures("in_process")

SEEDS = range(24)
GENERATING = ["price-and-branch", "coarse-to-fine"]


def objective(result):
    return result.plan and result.plan.objective


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("seed", SEEDS)
def test_mip_proves_what_enumeration_finds(seed, solver):
    instance, best = enumerated(seed)
    result = solve(instance, method="mip", mip_solver=solver)
    assert result.status == ("infeasible" if best is None else "optimal")
    assert objective(result) == result.bound == best


@pytest.mark.parametrize("method", [*GENERATING, "sequential"])
@pytest.mark.parametrize("seed", SEEDS)
def test_plans_are_legal_and_bounds_hold_for_the_whole_instance(seed, method):
    instance, best = enumerated(seed)
    result = solve(instance, method=method, workers=1, seed=0)
    if best is None:
        assert result.status == "infeasible"
    else:
        assert check(instance, result.plan).legal
        assert result.reason is None
        assert result.bound is None if method == "sequential" else result.bound >= best


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_mip_reports_the_figures_of_the_papers_tables(solver):
    result = solve(week(), method="mip", mip_solver=solver, workers=2)
    figures = result.statistics
    assert result.status == "optimal"
    assert 0 < figures["rows"] < figures["nonzeros"] > figures["columns"] > 0
    assert figures["root_lp"] >= result.plan.objective
    assert {"root_lp_seconds", "seconds_to_first_plan"} <= figures.keys()


@pytest.mark.parametrize("seed", SEEDS)
def test_too_few_columns_prove_neither_a_bound_nor_that_there_is_no_plan(seed, monkeypatch):
    """They hold one roster a group, or none at all."""
    monkeypatch.setattr(tuning, "PRICING_SHARE", 0)
    if seed % 2:
        monkeypatch.setattr(ColumnGeneration, "add", lambda *_: False)
    instance, best = enumerated(seed)
    result = solve(instance, method="price-and-branch", seed=0)
    assert (result.status == "infeasible") == (best is None)
    assert best is None or result.plan.objective <= best <= result.bound


def test_parts_mend_and_improve_what_a_dive_leaves(monkeypatch):
    """The whole program gets no turn, so the plan is that of the parts."""
    monkeypatch.setattr(session, "branch_and_bound", lambda *_, **__: True)
    month = generate(inspectors=9, sections=5, days=5, duty_types=3, seed=1)
    result = solve(month, method="price-and-branch", time_limit=600)
    assert result.statistics["parts"] >= len(month.groups) > tuning.MOST_GROUPS_A_PART
    assert result.plan.gap < 0.035


@pytest.mark.parametrize("method", ["mip", *GENERATING])
def test_a_legal_start_is_a_solution_of_the_program(method, monkeypatch):
    jobs, start = [], builders.plan(builders.tour(1, "late", ("b", "c")))
    monkeypatch.setattr(session, "run_in_child", lambda job, *_: jobs.append(job) or True)
    solve(builders.instance(days=3), method=method, start=start)
    [program] = [job.program for job in jobs if job.warm]
    assert not len(program.broken_rows(program.start))
    assert program.value @ program.start >= 240


@pytest.mark.parametrize("method", ["mip", *GENERATING])
def test_an_illegal_start_is_ignored(method):
    start = builders.plan(builders.tour(0, "night"), builders.tour(1, "early"))
    assert objective(solve(builders.instance(days=3), method=method, start=start)) == 2400


def test_sequential_drives_the_planned_tours_that_it_can_and_fills_up():
    """The best tours are a night and then an early duty, which no one may drive in a row."""
    traffic = [0] * 22 + [500] * 8 + [100] * 6 + [0] * 132
    instance = builders.instance(
        days=2,
        sections=[{"id": "a", "traffic": traffic}, {"id": "b", "traffic": [1] * 24}],
        groups=[{"id": "G", "sections": ["a", "b"]}],
    )
    result = solve(instance, method="sequential", work_limit=5)
    assert (result.statistics["planned_tours"], result.statistics["planned_tours_driven"]) == (2, 1)
    assert [tour.duty_type for tour in result.plan.tours] == ["night", "night"]


def test_sequential_plans_a_tour_for_each_pin():
    pin = {"group": "G", "date": builders.date(0), "sections": ["c", "c"]}
    plan = solve(builders.instance(days=1, pinned=[pin]), method="sequential").plan
    assert [tour.sections for tour in plan.tours] == [("c", "c")]


def test_a_model_too_large_for_memory_is_refused_with_its_size(monkeypatch):
    monkeypatch.setattr(size, "free_memory", lambda: 10_000)
    with pytest.raises(InputError, match=r"about [\d,]+ columns and [\d,]+ non-zeros.*method auto"):
        solve(week(), method="mip")


@pytest.mark.parametrize(
    ("options", "message"),
    [({"mip_solver": "scipp"}, 'did you mean "scip"'), ({"work_limit": 1}, "a time limit")],
)
def test_options_that_cannot_work_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(builders.instance(), method="mip", **options)
