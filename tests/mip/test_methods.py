import pytest

from cp_tep import InputError, check, solve
from cp_tep.mip import integrated, size
from cp_tep.mip.generation import Generated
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
    result = solve(instance, method=method)
    if result.status == "unknown":
        assert method == "sequential"
        assert "fit no legal rosters" in result.reason
    elif best is None:
        assert result.status == "infeasible"
    else:
        assert check(instance, result.plan).legal
        assert result.reason is None
        assert result.bound is None if method == "sequential" else result.bound >= best


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_mip_reports_the_figures_of_the_papers_tables(solver):
    result = solve(week(duty_types=4), method="mip", mip_solver=solver)
    figures = result.statistics
    assert result.status == "optimal"
    assert 0 < figures["rows"] < figures["nonzeros"] > figures["columns"] > 0
    assert figures["root_lp"] >= result.plan.objective
    assert {"root_lp_seconds", "seconds_to_first_plan"} <= figures.keys()


@pytest.mark.parametrize("method", GENERATING)
def test_more_columns_are_added_if_the_generated_ones_hold_no_plan(method, monkeypatch):
    def no_tours(pricer, _deadline):
        program = pricer.program
        return lambda *_: Generated(program.value <= 0, program.value)

    monkeypatch.setattr(integrated, "ColumnGeneration", no_tours)
    instance = builders.instance(inspectors=[{"id": "P", "group": "G", "min_hours": 16}])
    result = solve(instance, method=method)
    assert (result.status, result.bound) == ("feasible", None)


@pytest.mark.parametrize("method", ["mip", *GENERATING])
def test_an_illegal_start_is_ignored(method):
    start = builders.plan(builders.tour(0, "night"), builders.tour(1, "early"))
    assert objective(solve(builders.instance(days=3), method=method, start=start)) == 2400


def test_sequential_names_the_group_that_the_best_tours_leave_idle():
    instance = builders.instance(
        days=2,
        groups=[{"id": "G", "sections": ["a"]}, {"id": "far", "sections": ["c"]}],
        inspectors=[{"id": "P", "group": "G"}, {"id": "Q", "group": "far", "min_hours": 8}],
    )
    result = solve(instance, method="sequential")
    assert result.status == "unknown"
    assert result.reason.endswith("(groups left without a legal roster: far)")
    assert solve(instance, method="mip").status == "optimal"


def test_sequential_plans_a_tour_for_each_pin():
    pin = {"group": "G", "date": builders.date(0), "sections": ["c", "c"]}
    plan = solve(builders.instance(days=1, pinned=[pin]), method="sequential").plan
    assert [tour.sections for tour in plan.tours] == [("c", "c")]


@pytest.mark.parametrize("method", ["mip", *GENERATING, "sequential"])
def test_a_model_too_large_for_memory_is_refused_with_its_size(method, monkeypatch):
    monkeypatch.setattr(size, "free_memory", lambda: 10_000)
    with pytest.raises(InputError, match=r"about [\d,]+ columns and [\d,]+ non-zeros.*method auto"):
        solve(week(), method=method)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"mip_solver": "scipp"}, 'did you mean "scip"'), ({"work_limit": 1}, "a time limit")],
)
def test_options_that_cannot_work_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(builders.instance(), method="mip", **options)
