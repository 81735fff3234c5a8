"""Tiny random months with chosen crews, a past, dates and places, and every plan of each."""

import random
from itertools import combinations, count, islice, product

import cp_tep
from cp_tep.model import Instance, OtherWorkDay, Plan, Tour
from cp_tep.model.month import Month
from tests.solver.enumeration import all_plans, checker
from tests.solver.strategies import random_instance

# The shape of `random_instance`, and the most inspectors.
SHAPES = [
    ((2, 1, 2, 2, 1), 3),
    ((1, 3, 1, 1, 2), 2),
    ((2, 2, 1, 1, 2), 3),
    ((1, 2, 2, 1, 2), 3),
    ((1, 2, 1, 2, 2), 2),
]


def random_office(seed):
    """Every fourth seed keeps its fixed crews. It is None if the keys drawn do not go together."""
    rng, (shape, most) = random.Random(seed), SHAPES[seed % len(SHAPES)]
    month = random_instance(seed, shape)
    data, names = month.to_dict(), [each.id for each in month.sections]
    rng.shuffle(data["inspectors"])
    staff = data["inspectors"] = data["inspectors"][:most]
    people = [each["id"] for each in staff]

    def date(day=None):
        return month.date_of(rng.randrange(month.days) if day is None else day).isoformat()

    def some(chance, **options):
        return {key: rng.choice(values) for key, values in options.items() if rng.random() < chance}

    data["depots"] = [{"id": "D", "travel": {name: rng.choice([0, 25, 300]) for name in names}}]
    for group in data["groups"]:
        group |= some(0.85, depot=["D"])
    for section in data["sections"]:
        section |= some(0.4, evasion=[2.5, [rng.random() for _ in range(24)]])
        section |= some(0.4 * ("deterrence" in data), gantry_chance=[0.002, 1])
        section["min_controls"] = min(section.get("min_controls", 0), 1)
    for kind in data["duty_types"]:
        kind |= some(0.2, min_crew=[2])
    for each in staff:
        each |= some(0.2, drives_alone=[False])
        each |= some(0.1 * (each is not staff[0]), never_with=[people[:1]])
        each["wishes"] += [{"date": date(), "cost": 900, "wanted": True}] * (rng.random() < 0.3)
        each.pop("min_hours", None)
    closed = rng.choice([{"sections": names[:1]}, {"groups": ["g0"]}])
    daily = {"daily": True, "from": "06:00", "to": "18:00", "min_hours": 3, "cost": 300}
    data |= some(0.25, closures=[[closed | {"date": date()}]])
    data |= some(0.3, traffic_changes=[[{"date": date(), "factor": rng.choice([0, 1.7])}]])
    data |= some(0.3, targets=[[daily], [{"date": date(), "max_hours": 5}]])
    if month.days > 1 and rng.random() < 0.4:
        driven = {"group": "g0", "date": date(0), "duty_type": "k0", "sections": names[:1]}
        data["past"] = {"until": date(0), "tours": [driven | {"inspectors": people[:1]}]}
    if seed % 4:
        work = {"id": "office", "start": "08:00", "end": "16:00"} | some(
            0.5, cost=[50], max_days=[1]
        )
        data["crews"] = some(0.7, guest_cost=[40, 900], lone_yield=[0.4], max_size=[2, 3])
        data |= some(0.5 * (shape[0] * shape[1] < 4), other_work=[[work]])
        data |= some(0.1, pinned=[[{"group": "g0", "date": date(), "inspectors": people[:2]}]])
    try:
        return Instance.from_dict(data)
    except cp_tep.InputError:
        return None


def office_plans(instance):
    """With chosen crews, all in which nobody has two duties on a day."""
    if instance.crews is None:
        return all_plans(instance)
    month = Month(instance)
    days = [list(_days(month, instance.date_of(day))) for day in month.open_days]
    return (
        Plan(tours=sum((t for t, _ in each), ()), other_work=sum((w for _, w in each), ()))
        for each in product(*days)
    )


def _days(month, date):
    instance, people = month.instance, list(month.inspectors)
    sizes = range(1, instance.crews.max_size + 1)
    options = [
        [
            Tour(group=group.id, date=date, duty_type=kind.id, sections=route, inspectors=crew)
            for kind in instance.duty_types
            for route in product(group.sections, repeat=month.shape(kind).controls)
            for size in sizes
            for crew in combinations(people, size)
        ]
        for group in instance.groups
    ]
    for chosen in product(*([None, *each] for each in options)):
        tours = tuple(filter(None, chosen))
        aboard = [name for tour in tours for name in tour.inspectors]
        if len(aboard) == len(set(aboard)):
            works = [
                [None, *(OtherWorkDay(inspector=name, date=date, work=w) for w in month.other_work)]
                for name in people
                if name not in aboard
            ]
            yield from ((tours, tuple(filter(None, each))) for each in product(*works))


def judged_offices(months=32):
    """Each month with its plans and their objectives by the checker, or None if illegal."""
    found = []
    for month in islice(filter(None, map(random_office, count())), months):
        check = checker(month)
        verdicts = ((plan, check(plan)) for plan in office_plans(month))
        found.append((month, [(plan, v.objective if v.legal else None) for plan, v in verdicts]))
    return found
