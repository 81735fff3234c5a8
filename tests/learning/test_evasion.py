import datetime as dt

import numpy as np
import pytest
from typer.testing import CliRunner

from cp_tep import InputError, InputWarning, learn, read_instance, write_instance
from cp_tep.cli.app import app
from cp_tep.learning.shrinkage import Controls, fit
from tests.builders import START, instance, instance_data, tour

NEXT = instance(start_date="2027-03-15")


def recorded(*results, start=START, **changes):
    """A month with a tour on each day, given as duty type, sections, checked and caught."""
    tours = [
        tour(day, kind, list(sections), start=start)
        | {"inspectors": ["P"], "checked": checked, "caught": caught}
        for day, (kind, sections, checked, caught) in enumerate(results)
    ]
    past = {"until": start + dt.timedelta(days=13), "tours": tours}
    return instance(start_date=start, past=past, **changes)


def evasion(learnt):
    return [section.evasion for section in learnt.instance.sections]


def steady(checked, *caught, **changes):
    """Both sections are controlled at both times of day."""
    there, back = ("ab", [checked] * 2, list(caught)), ("ba", [checked] * 2, list(caught[::-1]))
    return recorded(*[("early", *there), ("early", *back)] * 5, **changes)


def test_many_checks_give_the_raw_rates_and_a_section_without_any_gets_one():
    learnt = learn([steady(10_000, 150, 50)], NEXT)
    assert (learnt.pooled_rate, evasion(learnt)) == (pytest.approx(0.01), [1.5, 0.5, 1])
    a, _, c = learnt.sections
    assert (a.checked, a.caught, learnt.times) == (100_000, 1_500, ())
    assert c.low < 0.5 < 1.4 < a.low < 1.5 < a.high < 1.6 < c.high
    assert learnt.instance.model_copy(update={"sections": NEXT.sections}) == NEXT


def test_few_checks_are_shrunk():
    a, b, _ = evasion(learn([recorded(("early", "ab", [100, 100], [2, 0]))], NEXT))
    assert 0.7 < b < 1 < a < 1.3  # The raw rates are 2 and 0.


def test_older_months_fade():
    months = [
        steady(10_000, 50, 150, start=START - dt.timedelta(days=364)),
        steady(10_000, 150, 50),
    ]
    # The older counts a quarter: (150 + 50 / 4) / (100 + 100 / 4).
    assert evasion(learn(months, NEXT))[0] == pytest.approx(1.3, abs=0.01)
    assert evasion(learn(months, NEXT, half_life=1))[0] == pytest.approx(1.5, abs=0.01)


def test_a_section_is_not_blamed_for_the_hours_in_which_it_was_controlled():
    day, night = ("early", "aa", [5_000] * 2, [50] * 2), ("night", "bb", [5_000] * 2, [150] * 2)
    others = ("early", "bb", *day[2:]), ("night", "aa", *night[2:])
    learnt = learn([recorded(*[day, night] * 5, *others)], NEXT)
    a, b, c = evasion(learnt)
    assert (len(a), c) == (24, 1)
    assert a == pytest.approx(b, rel=0.08)
    assert (a[8], a[23], a[3]) == pytest.approx((0.5, 1.5, 1.5), rel=0.08)
    assert learnt.times[1].name == "06:00-10:00"


def test_a_draw_repeats_with_its_seed_and_varies_where_little_is_known():
    months = [steady(10_000, 150, 50)]
    draws = np.array([evasion(learn(months, NEXT, draw=seed)) for seed in (*range(8), 0)])
    assert (draws[0] == draws[-1]).all()
    assert draws[:, 0].std() < 0.1 < 0.3 < draws[:, 2].std()
    later = instance(start_date="2027-03-16")
    assert evasion(learn(months, later, draw=0)) != list(draws[0])


@pytest.mark.parametrize("convoy", [1, 3])
def test_estimates_beat_raw_rates_and_their_intervals_hold_the_truth(convoy):
    random = np.random.default_rng(1)
    truth = random.lognormal(0, 0.5, 200)
    sections, checked = np.repeat(range(200), 8), np.full(1600, 76.0)
    caught = convoy * random.poisson(0.01 * checked * truth[sections] / convoy)
    posterior = fit(
        Controls(sections, sections % 2, sections * 0, checked, caught, checked / 76), 200, 6
    )
    truth *= 0.01 / posterior.pooled_rate
    raw = np.bincount(sections, caught) / (8 * 76 * posterior.pooled_rate)
    assert np.square(posterior.sections.means - truth).mean() < 0.75 * np.square(raw - truth).mean()
    low, high = np.quantile(posterior.sections.draw(random, 500), (0.05, 0.95), axis=0)
    assert 0.84 < ((low < truth) & (truth < high)).mean() < 0.96


def test_a_tour_counts_once():
    with pytest.warns(InputWarning, match="replace those given before"):
        learnt = learn([steady(10_000, 50, 150), steady(10_000, 150, 50)], NEXT)
    assert evasion(learnt) == [1.5, 0.5, 1]


def test_results_of_an_id_that_now_names_another_place_are_left_out():
    def at(north):
        first, *rest = instance_data()["sections"]
        return [first | {"position": [north, 9]}, *rest]

    with pytest.warns(InputWarning, match="lie elsewhere now: a$"):
        learnt = learn([steady(100, 3, 1, sections=at(50))], instance(sections=at(51)))
    assert [each.checked for each in learnt.sections] == [0, 1_000, 0]


@pytest.mark.parametrize(
    ("month", "message"),
    [
        (instance(), "no results"),
        (recorded(("early", "ab", None, None)), "no results"),
        (recorded(("early", "ab", [5, 5], None)), "no results"),
        (recorded(("early", "ab", [0, 0], [0, 0])), "no results"),
        (recorded(("early", "ab", [5, 5], [0, 0])), "no evader"),
    ],
)
@pytest.mark.filterwarnings("ignore::cp_tep.InputWarning")
def test_without_results_nothing_is_written(tmp_path, month, message):
    done = command(tmp_path, month)
    assert isinstance(done.exception, InputError) and message in str(done.exception)
    assert not (tmp_path / "out.json").exists()


def command(folder, month, *flags):
    write_instance(month, folder / "march.json")
    write_instance(NEXT, folder / "next.json")
    files = [folder / "march.json", "--into", folder / "next.json", "-o", folder / "out.json"]
    return CliRunner().invoke(app, ["learn", *map(str, files), *flags])


def test_the_command_prints_intervals_and_writes_the_month(tmp_path):
    lines = command(tmp_path, steady(10_000, 150, 50), "--draw", "1").stdout.splitlines()
    name, checked, caught, mean, low, _, high, drawn = lines[3].split()
    assert (name, checked, caught, mean) == ("a", "100,000", "1,500", "1.50")
    assert float(low) < 1.5 < float(high)
    assert read_instance(tmp_path / "out.json").sections[0].evasion == float(drawn)
