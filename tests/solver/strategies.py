"""Random instances over all the rules, small enough to enumerate."""

import datetime as dt
import random

from hypothesis import strategies as st

from cp_tep.model import WEEKDAYS, Instance

# Groups, days, duty types, sections, controls: each has at most 729 plans.
SHAPES = [
    (1, 8, 1, 1, 2),
    (1, 5, 2, 1, 2),
    (1, 4, 3, 1, 1),
    (2, 3, 2, 1, 2),
    (2, 2, 1, 2, 2),
    (1, 3, 2, 2, 2),
    (1, 2, 1, 2, 4),
    (3, 2, 1, 2, 1),
    (2, 4, 1, 1, 2),
]
STARTS = ["00:00", "02:30", "06:00", "06:00", "09:15", "13:00", "18:00", "22:00", "23:30"]
# Around both clock changes, and in plain weeks.
DATES = [dt.date(2027, 3, 25), dt.date(2027, 10, 28), dt.date(2027, 6, 7)]


def tiny_instances():
    return st.integers(0, 2**32).map(random_instance)


def random_instance(seed, shape=None):
    """Every other seed has the keys for staff, and every third those for targets and deterrence."""
    rng, staff, aims = random.Random(seed), seed % 2, seed % 3 == 0
    groups, days, types, sections, controls = shape or rng.choice(SHAPES)
    start = rng.choice(DATES) + dt.timedelta(rng.randrange(4))
    kinds, places = [f"k{i}" for i in range(types)], [f"s{i}" for i in range(sections)]

    def date(day):
        return (start + dt.timedelta(day)).isoformat()

    def some(chance, **options):
        return {key: rng.choice(values) for key, values in options.items() if rng.random() < chance}

    def subset(items):
        return rng.sample(items, rng.randint(1, len(items)))

    def route():
        return rng.choices(places, k=controls)

    def fixed(day):
        entry = {"date": date(day), "kind": rng.choice(["leave", "off", "duty", "duty"])}
        if entry["kind"] == "duty":
            entry |= {"start": rng.choice(STARTS), "end": rng.choice(["07:00", "16:00", "21:30"])}
            entry |= some(0.25 * (not staff), duty_type=kinds, sections=[route()])
        elif staff and rng.random() < 0.3:
            return entry | {"kind": rng.choice(["sick", "unpaid"])}
        elif staff and rng.random() < 0.3:
            entry |= {"start": rng.choice(STARTS), "end": rng.choice(["07:00", "16:00"])}
        return entry | some(0.3, hours=[4, 7.8])

    def staff_rules(chance):
        nights = {"max_nights_in_row": [0, 1, 2], "max_nights": [1, 2]}
        free = {"min_free_sundays": [1], "min_free_weekends": [1]}
        return some(chance * staff, rest_after_nights_hours=[20, 48], **nights, **free)

    def contract(group):
        others = [f"g{g}" for g in range(groups) if f"g{g}" != group] or [group]
        move = {"date": date(first := rng.randrange(days)), "group": rng.choice(others)}
        move |= some(0.4, until=[date(first), date(first + 1)])
        rules = staff_rules(0.2) | some(0.4, min_rest_hours=[8, 13], min_balance_hours=[-30, -8])
        return {
            **some(0.5 * (groups > 1), moves=[[move]]),
            **some(0.3, contract_hours=[20, 39], rules=[rules]),
            **some(0.1, weekdays=[subset(WEEKDAYS)], joins=[date(1)], leaves=[date(days - 1)]),
        }

    def target():
        limits = some(0.6, min_hours=[2, 5.5], max_hours=[3, 9]) or {"min_hours": 3}
        window = some(
            0.5, weekdays=[subset(WEEKDAYS)], to=["14:00"], **{"from": ["08:00", "22:00"]}
        )
        return (
            limits | window | some(0.6, cost=[0, 77, 600], each=[True], sections=[subset(places)])
        )

    def deterrence():
        game = {"toll_per_km": 0.348, "fine": rng.choice([100, 720]), "checks_per_hour": 19}
        trips = [{"sections": subset(places), "trucks": rng.randrange(9000)} for _ in range(2)]
        return {"deterrence": game | some(0.3, curve=[[[1, 1]]])} | some(0.5, trips=[trips])

    def inspector(name, group):
        return {
            "id": name,
            "group": group,
            "fixed": [fixed(day) for day in range(-4, days + 3) if rng.random() < 0.15],
            "wishes": [
                {"date": date(rng.randrange(days)), "cost": 700} | some(0.5, duty_type=kinds)
                for _ in range(rng.randrange(2))
            ],
            **some(0.3, max_hours=[16, 24, 40], max_unsocial_hours=[0, 3, 8.5, 12, 20]),
            **some(0.12, account_hours=[-3, 5], min_hours=[8, 16], min_week_hours=[8, 20]),
            **some(0.12, max_week_hours=[8, 24], duty_types=[subset(kinds)]),
            **some(0.12, sections=[subset(places)]),
            **(contract(group) if staff else {}),
        }

    def duty_type(name):
        return {
            "id": name,
            "start": rng.choice(STARTS),
            **some(0.2, cost=[80, [0, 10, 20, 30, 40, 500, 900]], max_per_week=[1, 2]),
            **some(0.15, weekdays=[list(WEEKDAYS[:5])]),
            **some(0.15 * (types > 1), min_share=[0.25, 0.333333334], max_share=[0.5, 0.6]),
            **some(
                0.3 * staff, tour=[{"controls": 1}, {"control_minutes": 90}], on_holidays=[False]
            ),
        }

    def section(name):
        traffic = [rng.randrange(400) for _ in range(rng.choice([24, 168]))]
        extras = some(0.3, min_controls=[1, 2, 3], weight=[0.37, 2])
        return {"id": name, "traffic": traffic, **extras, **some(0.7, neighbours=[places[:1]])}

    tour = {"controls": controls, "control_minutes": rng.choice([400, 480]) // controls}
    pin = {"group": "g0", "date": date(rng.randrange(days))}
    return Instance.from_dict(
        {
            "format": "cp-tep/instance",
            "version": 1,
            "name": f"random-{seed}",
            "start_date": date(0),
            "days": days,
            "tour": tour | some(0.4, break_minutes=[0, 45, 130], setup_minutes=[15]),
            "rules": some(0.5, min_rest_hours=[9, 13.5], max_work_days=[2, 3], min_days_off=[1, 3])
            | staff_rules(0.35),
            "costs": some(0.6, forward_rotation=[150], backward_rotation=[900])
            | some(0.5, isolated_duty=[500, 3000], split_weekend=[400, 3000]),
            "duty_types": [duty_type(name) for name in kinds],
            "sections": [section(name) for name in places],
            "groups": [
                {"id": f"g{g}", "sections": places} | some(0.15, min_crew=[2])
                for g in range(groups)
            ],
            "inspectors": [
                inspector(f"p{g}{m}", f"g{g}")
                for g in range(groups)
                for m in range(rng.choice([1, 2, 2, 3]))
            ],
            **some(0.7 * aims, targets=[[target(), target()]]),
            **(deterrence() if aims and rng.random() < 0.5 else {}),
            **some(0.5, timezone=["Europe/Berlin"]),
            **some(0.2, public_holidays=[[date(1)]]),
            **some(0.15, pinned=[[pin | some(0.5, duty_type=kinds, sections=[route()])]]),
        }
    )
