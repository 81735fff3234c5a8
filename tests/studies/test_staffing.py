"""The staffing curve. Jobs run in this process, but for the one test of the command."""

import json
import threading

import pytest

from cp_tep import InputError, Instance, Plan, check, solve, staffing_curve
from cp_tep.files.documents import read_instance, read_plan
from cp_tep.language import speaking
from cp_tep.studies.curve import verdict
from tests.builders import date, instance, instance_data, run
from tests.runtime.fakes import Scripted, ended

EARLY = [{"id": "early", "start": "06:00"}]
TRAFFIC = {"n1": 100, "n2": 80, "n3": 10, "s1": 90, "s2": 60}
SECTIONS = [{"id": name, "traffic": [trucks] * 24} for name, trucks in TRAFFIC.items()]
OFFICE = {
    "days": 3,
    "duty_types": EARLY,
    "sections": SECTIONS,
    "depots": [{"id": "north", "name": "<North>"}, {"id": "south"}],
    "groups": [
        {"id": "N", "sections": ["n1", "n2", "n3"], "depot": "north"},
        {"id": "S", "sections": ["s1", "s2"], "depot": "south"},
    ],
    "inspectors": [{"id": f"{g}{n}", "group": g} for g in "NS" for n in (1, 2)],
}
TOLL = {"deterrence": {"toll_per_km": 0.348, "fine": 200, "checks_per_hour": 19}}


@pytest.fixture
def executor(monkeypatch):
    def script(payload):
        month, start = Instance.from_dict(payload["instance"]), Plan.from_dict(payload["start"])
        result = solve(month, start=start, work_limit=1, seed=0, gap=0.001)
        return [ended(result.plan, result.bound, status=result.status)]

    return Scripted(script).install(monkeypatch)


def test_hires_go_where_the_best_sections_are_free(executor):
    curve = staffing_curve(instance(**OFFICE), hires=5)
    # A vehicle controls one section for 24 hours: n2, then s2, and the odd one out gets n3.
    assert [(p.people, p.vehicles, p.gain) for p in curve.points] == [
        (4, 2, None), (6, 3, 24 * 80), (8, 4, 24 * 60), (9, 5, 24 * 10),
    ]  # fmt: skip
    assert curve.by_site == {"north": (3, 2), "south": (2, 1)}
    best = curve.answer.plan
    assert (best.objective, curve.reason) == (24 * sum(TRAFFIC.values()), None)
    assert best.bound >= best.objective
    assert all(check(point.instance, point.plan).legal for point in curve.points)


def test_hires_that_gain_nothing_are_not_placed(executor):
    curve = staffing_curve(instance(**OFFICE), hires=20)
    assert (curve.answer.people, curve.reason) == (10, "no further hire was found to gain anything")


def test_a_hire_works_the_hours_of_the_average_colleague(executor):
    leave = {"fixed": [{"date": date(0), "until": date(1), "kind": "leave"}]}
    staff = [{"id": "P", "group": "N"}, {"id": "new-P1", "group": "S"} | leave]
    curve = staffing_curve(instance(**OFFICE | {"inspectors": staff}), hires=1)
    assert curve.answer.gain == 2 * 8 * 90
    assert [each.id for each in curve.answer.instance.inspectors] == ["P", "new-P1", "new-P2"]


def test_a_share_needs_the_first_staffing_that_reaches_it(executor):
    month = instance(**OFFICE, **TOLL)
    shares = [point.share for point in staffing_curve(month, hires=4).points]
    assert shares == sorted(set(shares))
    curve = staffing_curve(month, share=(shares[1] + shares[2]) / 2)
    assert (curve.answer.people, curve.answer.vehicles, curve.reason) == (8, 4, None)

    curve = staffing_curve(month, share=0.999, hires=2)
    assert (curve.answer, curve.reason) == (None, "no more people may be hired")
    with speaking("de"):
        assert "6 Personen, 3 Fahrzeuge" in verdict(curve)[1]


def test_a_share_that_is_reached_today_leads_to_fewer_people_and_keeps_pins(executor):
    contracts = [each | {"min_hours": 8} for each in OFFICE["inspectors"]]
    for kept, gone in ("N", "south"), ("S", "north"):
        keys = {"inspectors": contracts, "pinned": [{"group": kept, "date": date(0)}]}
        curve = staffing_curve(instance(**OFFICE | keys, **TOLL), share=0.01)
        assert curve.by_site == {gone: (-2, -1)}
        assert {tour.group for tour in curve.answer.plan.tours} == {kept}


def test_an_impossible_month_or_a_stop_leaves_no_curve(executor, tmp_path):
    staff = [{"id": "P", "group": "N", "min_hours": 99}]
    curve = staffing_curve(instance(**OFFICE | {"inspectors": staff}), folder=tmp_path)
    assert (curve.infeasible, curve.points, list(tmp_path.glob("staffing*"))) == (True, (), [])
    (stop := threading.Event()).set()
    curve = staffing_curve(instance(**OFFICE), stop=stop)
    assert (curve.infeasible, curve.points, executor.payloads) == (False, (), [])


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"share": 0.85}, "needs a month with deterrence"),
        ({"share": 85}, "at most 1"),
        ({"hires": 0}, "at least 1"),
        ({"hires": 5000}, "limit of 5,000"),
    ],
)
def test_a_question_without_an_answer_is_refused(question, words):
    with pytest.raises(InputError, match=words):
        staffing_curve(instance(**OFFICE), **question)


@pytest.mark.slow
def test_the_command_writes_the_curve_and_the_answers_month(tmp_path):
    (tmp_path / "month.json").write_text(json.dumps(instance_data(**OFFICE)))
    done = run("worth", "month.json", "--hires", 2, "--language", "de", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "<North> 6 3 +1.920 6.480" in " ".join(done.stdout.split())
    folder = tmp_path / "test-staffing"
    page = (folder / "staffing.html").read_text("utf-8")
    assert "&lt;North&gt;" in page
    assert "Personalkurve" in page
    assert 'fill-opacity="0.2"' in (folder / "staffing.svg").read_text("utf-8")
    assert "6,3,north,N,2,1,1920," in (folder / "staffing.csv").read_text("utf-8")
    month = read_instance(folder / "answer.json")
    assert check(month, read_plan(folder / "answer.plan.json")).objective == 6480
