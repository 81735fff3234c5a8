"""Small weeks and plans, and their optima by enumeration."""

import math
from itertools import combinations, permutations, product

from cp_tep.transit import Plan, Week
from cp_tep.transit.clock import clock
from cp_tep.transit.duty_check import DUTY_RULES, duty_mix, shift_of
from cp_tep.transit.model import Duty
from cp_tep.transit.roster_check import ROSTER_RULES, TimedRow, measures

POINTS = [{"id": "A", "travel": {"B": 12}}, {"id": "B"}, {"id": "C"}]


def task(name, start, end, vehicle="bus", origin="A", destination="A"):
    times = {"start": clock(start), "end": clock(end)}
    return {"id": name, "vehicle": vehicle, "origin": origin, "destination": destination} | times


def chain(*minutes, start=360, prefix="t"):
    """Tasks of one vehicle, from minutes of driving and of waiting in turn."""
    tasks = []
    for number, length in enumerate(minutes):
        if number % 2 == 0:
            tasks.append(task(f"{prefix}{number // 2}", start, start + length, prefix))
        start += length
    return tasks


def week_data(tasks=(), weekdays=("mon",), **changes):
    data = {"format": "cp-tep/transit-week", "version": 1, "relief_points": POINTS}
    return data | {"days": [{"id": "day", "weekdays": list(weekdays), "tasks": tasks}]} | changes


def week(tasks=(), weekdays=("mon",), **changes):
    return Week.model_validate(week_data(tasks, weekdays, **changes))


def weekend(max_duty_gap=1, **changes):
    """Sunday's cheapest duties are one fewer than Saturday's, which splits a weekend."""
    saturday = chain(220, prefix="a") + chain(220, prefix="b")
    days = [
        {"id": "sat", "weekdays": ["sat"], "tasks": saturday},
        {"id": "sun", "weekdays": ["sun"], "tasks": chain(220, 30, 220)},
    ]
    rules = {"weeks": 1, "target_week_hours": 8}
    return week(days=days, roster_rules=rules, costs={"max_duty_gap": max_duty_gap}, **changes)


def plan(duties, rows):
    """`duties` maps ids to tasks of the day "day"."""
    return Plan.model_validate(
        {"format": "cp-tep/transit-plan", "version": 1}
        | {"duties": [{"id": name, "day": "day", "tasks": held} for name, held in duties.items()]}
        | {"rows": [{"id": f"R{number}", "duties": row} for number, row in enumerate(rows)]}
    )


def shift(found, names, day=None):
    day = day or found.days[0]
    return shift_of(found, day, Duty(id="+".join(names), day=day.id, tasks=tuple(names)))


def broken(found, duty):
    return [rule.__name__ for rule in DUTY_RULES if any(rule(duty, found.duty_rules))]


def random_week(random, size=9, **changes):
    """Three vehicles, under rules tight enough that each of them binds now and then."""
    tasks, clocks = [], [random.randrange(300, 420) for _ in range(3)]
    for number in range(size):
        vehicle = random.choice([0, 0, 0, 1, 2])
        start = clocks[vehicle] + random.choice([0, 5, 10, 12, 15, 20, 30, 70])
        clocks[vehicle] = start + random.randrange(20, 70)
        places = random.choices("AAAAAAAABBC", k=2)
        tasks.append(task(f"t{number}", start, clocks[vehicle], f"v{vehicle}", *places))
        tasks[-1]["stop_spacing_km"] = random.choice([None, 0.4, 3, 3, 3, 3.1])
        if random.random() < 0.5:
            tasks[-1] |= {"trip": "long", "part": (number, number + 1)}
    options = {
        "max_span_minutes": [300, 780],
        "min_span_minutes": [0, 0, 60],
        "max_driving_minutes": [170, 540],
        "max_work_minutes": [230, 600],
        "min_paid_minutes": [0, 120],
        "min_gap_minutes": [0, 0, 3],
        "max_gap_minutes": [80, 240],
        "max_changes": [0, 1, 2, None],
        "max_splits": [0, 1, None],
        "split_minutes": [60, 120],
        "max_stint_minutes": [75, 110, 150],
        "max_stretch_minutes": [130, 360],
        "one_sixth_rule": [True, True, False],
        "one_sixth_minutes": [8, 10, 25],
        "one_sixth_spacing_km": [None, 3],
        "return_to_start": [True, False],
        "min_break_minutes": [5, 15, 15],
        "work_breaks": [[], [{"above_minutes": 150, "minutes": 30}]],
    }
    rules = {key: random.choice(values) for key, values in options.items()}
    rules["full_stint_break_minutes"] = 45
    depots = random.choice([[], [], ["B"], ["A", "C"]])
    points = [POINTS[0], {"id": "B", "travel": {"C": 7}}, POINTS[2]]
    return week(tasks, duty_rules=rules, relief_points=points, depots=depots, **changes)


def legal_duties(found, day=None):
    day = day or found.days[0]
    names = [task.id for task in sorted(day.tasks, key=lambda task: task.start)]
    subsets = (c for size in range(1, len(names) + 1) for c in combinations(names, size))
    return [duty for c in subsets if not broken(found, duty := shift(found, c, day))]


def schedules(found, day=None):
    """Every partition of a day's tasks into legal duties that meets the mix rows."""
    day = day or found.days[0]
    duties = [({task.id for task in duty.tasks}, duty) for duty in legal_duties(found, day)]

    def cover(left, chosen):
        if not left and not any(any(duty_mix(chosen, row)) for row in found.duty_mix):
            yield chosen
        for held, duty in duties if left else ():
            if min(left) in held and held <= left:
                yield from cover(left - held, [*chosen, duty])

    return list(cover(set(day.task), []))


def cost_of(found, duties):
    return sum(duty.cost(found.costs) for duty in duties)


def best_roster_cost(found, by_day, most_rows):
    """Over every way to put the duties of each day of the horizon into the rows."""
    costs, rules, best = found.costs, found.roster_rules, math.inf
    weights = costs.by_measure()
    for places in product(*(permutations(range(most_rows), len(duties)) for duties in by_day)):
        days = [dict(zip(p, duties, strict=True)) for p, duties in zip(places, by_day, strict=True)]
        lines = [
            TimedRow("R", tuple(day.get(row) for day in days), found) for row in range(most_rows)
        ]
        if not any(any(rule(line, rules)) for line in lines for rule in ROSTER_RULES):
            sums = measures(lines, rules)
            if all(sums[row.measure] <= row.max for row in found.roster_mix):
                best = min(best, sum(weight * sums[name] for name, weight in weights.items()))
    return best
