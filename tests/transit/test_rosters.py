"""The roster engine against the checker and against enumeration."""

from random import Random

import numpy as np
import pytest

from cp_tep.runtime.budget import Budget
from cp_tep.transit.clock import WEEKDAYS
from cp_tep.transit.roster_check import ROSTER_RULES, TimedRow, measures
from cp_tep.transit.rosters.annealing import fill
from cp_tep.transit.rosters.cut import cut_of
from cp_tep.transit.rosters.rows import FAULTS, MEASURE_NAMES, MEASURES, OFF, row_rules_of, slots_of
from cp_tep.transit.rosters.search import RosterSearch, cost_bounds
from tests.transit.builders import best_roster_cost, shift, task, week


def posed(tasks_by_day, **changes):
    """Each task is a duty. `tasks_by_day` maps weekdays, like "sat sun", to starts and ends."""
    days = [
        {"id": names, "weekdays": names.split()}
        | {"tasks": [task(f"t{n}", *times, f"v{n}") for n, times in enumerate(tasks)]}
        for names, tasks in tasks_by_day.items()
    ]
    found = week(days=days, **changes)
    duties = {day.id: [shift(found, [t.id], day) for t in day.tasks] for day in found.days}
    times = [
        np.array([(d.start, d.end, d.paid, d.driving) for d in day]) for day in duties.values()
    ]
    horizon = map(found.day_on, range(7 * found.roster_rules.weeks))
    return found, [duties[day.id] if day else [] for day in horizon], slots_of(found, times)


def random_times(random, count, latest=1000):
    starts = [random.randrange(0, latest) for _ in range(count)]
    return [(start, start + random.randrange(200, 600)) for start in starts]


@pytest.mark.parametrize("seed", range(24))
def test_the_kernel_measures_rows_as_the_checker_does(seed):
    random = Random(seed)
    rules = {"weeks": 1 + seed % 4, "cyclic": seed % 8 > 3}
    options = {
        "daily_rest_hours": [0, 0, 11],
        "weekly_rest_hours": [48, 60, 72],
        "max_week_driving_hours": [None, None, 30],
        "max_fortnight_driving_hours": [None, None, 55],
        "max_days_in_a_row": [None, None, 4],
        "min_free_sundays_a_year": [None, 15, 30],
    }
    rules |= {key: random.choice(values) for key, values in options.items()}
    times = random_times(random, 3, random.choice([300, 2200]))
    found, by_day, slots = posed({" ".join(WEEKDAYS[seed % 3 == 0 :]): times}, roster_rules=rules)
    # Filling measures a row when it adds a duty: here the one on a day left open for it.
    for _ in range(150):
        row = np.array([[random.choice([OFF, OFF, 0, 1, 2]) if d else OFF for d in by_day]])
        day, sums = (
            random.choice([n for n, duties in enumerate(by_day) if duties]),
            np.zeros((3, MEASURES)),
        )
        row[0, day] = OFF
        one = slots._replace(size=(np.arange(len(by_day)) == day).astype(int))
        fill(row_rules_of(found), one, row, sums)
        line = TimedRow(
            "R", tuple(None if slot == OFF else by_day[1][slot] for slot in row[0]), found
        )
        expected = measures([line], found.roster_rules)
        expected["week_hours"] = sum(map(line.paid, line.weeks)) / 60 / len(line.weeks)
        legal = not any(any(rule(line, found.roster_rules)) for rule in ROSTER_RULES)
        assert (sums[0, FAULTS] == 0) == legal
        measured = dict(zip(MEASURE_NAMES, sums[0], strict=False))
        # The kernel shares out the rests for legality first, which may reduce one more.
        assert measured.pop("reduced_rests") >= expected.pop("reduced_rests") * legal
        assert measured == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(8))
def test_a_tiny_roster_equals_enumeration(seed):
    random = Random(seed)
    found, by_day, slots = posed(
        {"thu": random_times(random, 1), "fri sat": random_times(random, 2)}
        | {"sun": random_times(random, 1)},
        roster_rules={"weeks": 1, "target_week_hours": random.choice([10, 14, 20])},
        roster_mix=[{"measure": "split_weekends", "max": 1}] * (seed % 2),
    )
    optimum = best_roster_cost(found, by_day, most_rows=4)
    roster = RosterSearch(found, slots, np.random.default_rng(seed)).best(Budget())
    assert (roster.cost if roster.legal else np.inf) == pytest.approx(optimum)
    paid = sum(duty.paid for duties in by_day for duty in duties)
    assert cost_bounds(row_rules_of(found), paid, slots.size).min() <= optimum + 1e-9


def test_the_cut_charges_saturday_and_rewards_sunday_for_split_weekends():
    found, _, slots = posed(
        {"sat": [(400, 900)], "sun": [(400, 900)]},
        roster_rules={"weeks": 1},
        costs={"row": 0, "hour_under": 0, "hour_over": 0, "isolated_duty": 0},
    )
    cut = cut_of(row_rules_of(found), slots, np.array([5, 2]), Budget(), np.random.default_rng(0))
    assert (cut.value, *cut.duals) == pytest.approx([7.5, 2.5, -2.5], abs=0.01)


def test_the_fewest_legal_rows_are_found_far_above_the_cheapest_number():
    """Six days of short duties: 20 rows could do their hours, but each needs two days off running.

    n rows leave n - 20 off on each day. That makes rests for 4 (n - 20) rows, so n is 27 or more.
    """
    found, _, slots = posed(
        {"mon tue wed thu fri sat": [(400, 700)] * 20},
        roster_rules={"weeks": 1, "cyclic": True},
    )
    roster = RosterSearch(found, slots, np.random.default_rng(0)).best(Budget(work=0.3))
    assert (roster.legal, len(roster.rows)) == (True, 27)
