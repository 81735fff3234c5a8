"""A month with deterrence gets a new draw each time, unless a seed is given."""

import json
import re

import pytest

import cp_tep
from tests.builders import instance, instance_data, plan, run, tour
from tests.runtime.fakes import Scripted, ended

DETERRENCE = {"toll_per_km": 0.3, "fine": 700, "checks_per_hour": 19}


def seed_of(month, **options):
    return cp_tep.solve(month, time_limit=0, **options).statistics["seed"]


def test_only_a_month_with_deterrence_and_no_seed_draws_one():
    deterring = instance(deterrence=DETERRENCE)
    assert (seed_of(instance()), seed_of(deterring, seed=0), seed_of(deterring, seed=7)) == (
        0,
        0,
        7,
    )
    assert len({seed_of(deterring) for _ in range(3)}) > 1


def test_each_region_has_a_draw_of_its_own(tmp_path, monkeypatch):
    executor = Scripted(lambda _: [ended(plan(tour(0)))]).install(monkeypatch)
    months = [instance(name=name, deterrence=DETERRENCE) for name in "abc"]
    *drawn, plain = cp_tep.solve_many([*months, instance()], tmp_path)
    seeds = [each.seed for each in drawn]
    assert [payload["options"]["seed"] for payload in executor.payloads] == [*seeds, 0]
    assert len(set(seeds)) > 1 and plain.seed is None


@pytest.mark.slow
def test_the_printed_seed_repeats_the_plan_and_the_curve_is_called_assumed(tmp_path):
    (tmp_path / "month.json").write_text(json.dumps(instance_data(days=5, deterrence=DETERRENCE)))
    solve = "solve", "month.json", "--work-limit", 0.1, "-o"
    first = run(*solve, "a.json", cwd=tmp_path)
    assert "assumed, not measured" in first.stdout
    seed = re.search(r"The seed of this plan is (\d+)\.", first.stderr)[1]
    assert run(*solve, "b.json", "--seed", seed, cwd=tmp_path).returncode == 0
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()
