"""A fortnight with awkward names, a legal plan for it, and one that breaks rules."""

from cp_tep.model import Plan
from tests.builders import date, instance, plan, tour

NAMES = {"P": "=1+1", "Q": "<script>window.ran = 1</script>", "007": 'Müller; Jörg, "x"'}
ODD = '"><b>&'

MONTH = instance(
    name="<i>March</i>",
    timezone="Europe/Berlin",
    public_holidays=[date(4)],
    costs={"forward_rotation": 7, "backward_rotation": 11},
    sections=[
        {"id": "a", "traffic": [100] * 24, "neighbours": [ODD], "position": [50, 8]},
        {"id": ODD, "name": "@SUM(A1)", "traffic": [50] * 24, "position": [51, 9]},
        {"id": "c", "traffic": [50] * 24},
    ],
    groups=[{"id": "G", "sections": ["a", ODD]}, {"id": "=H", "sections": ["a", "c"]}],
    inspectors=[
        {"id": "P", "name": NAMES["P"], "group": "G", "account_hours": -2, "max_hours": 30},
        {"id": "007", "name": NAMES["007"], "group": "=H", "max_unsocial_hours": 7},
        {
            "id": "Q",
            "name": NAMES["Q"],
            "group": "G",
            "fixed": [
                {"date": date(1), "kind": "leave", "hours": 7.5},
                {"date": date(9), "kind": "duty", "start": "08:00", "end": "12:00"},
            ],
        },
    ],
)
_KEPT = tour(0, "early", ("a", ODD)), tour(1, "late")
LEGAL = plan(*_KEPT, tour(2, "late", ("c", "c"), "=H"))
BROKEN = plan(*_KEPT, tour(2, "early"), tour(2, "night", ("c", "c"), "=H"))
"""P rests too little before day 2, and 007 is over the unsocial cap."""


def _on(day, kind, **more):
    return {"date": date(day), "kind": kind} | more


STAFF = instance(
    duty_types=[
        {"id": "early", "start": "06:00"},
        {"id": "half", "start": "08:00", "tour": {"controls": 1, "break_minutes": 0}},
        {"id": "night", "start": "22:00"},
    ],
    rules={"min_days_off": 1, "max_nights": 4, "min_free_weekends": 1, "min_balance_hours": -80},
    groups=[{"id": name, "sections": ["a", "b"]} for name in "GH"],
    inspectors=[
        {
            "id": "mover",
            "group": "G",
            "contract_hours": 20,
            "moves": [{"date": date(1), "until": date(1), "group": "H"}],
            "fixed": [_on(0, "leave", start="15:00", end="17:00", hours=2)],
        },
        {"id": "joiner", "group": "H", "joins": date(1), "leaves": date(10)},
        {
            "id": "ill",
            "group": "G",
            "contract_hours": 40,
            "fixed": [_on(0, "sick", hours=6.25), _on(1, "unpaid"), _on(2, "leave")],
        },
    ],
)
STAFF_PLAN = plan(tour(0), tour(1, "half", ("b",), "H"), tour(4, "night", group="H"))
"""The mover drives alone on day 0, and with the joiner on day 1. The joiner has one night."""

TOLL = instance(
    days=7,
    sections=[{"id": name, "traffic": [100] * 24, "length_km": 10} for name in "abc"],
    deterrence={
        "toll_per_km": 1,
        "fine": 300,
        "checks_per_hour": 15,
        "bands": [{"weekdays": ["mon"]}, {"weekdays": ["tue", "wed", "thu", "fri", "sat", "sun"]}],
    },
    targets=[{"sections": ["a"], "min_hours": 10, "cost": 5}, {"max_hours": 9}],
)
"""A tour on Monday checks 120 of a's 2,400 trucks, a risk of 1.5: a 21st of the toll is safe."""


def crewed(day, group, *crew, duty_type="early", sections=("a", "a"), **more):
    return tour(day, duty_type, sections, group) | {"inspectors": crew} | more


_DUTY = {"start": "09:00", "end": "12:00"}
CREWS = instance(
    days=7,
    public_holidays=[date(4)],
    rules={"min_days_off": 1, "min_balance_hours": -80, "max_balance_hours": 80},
    crews={"lone_yield": 0.5},
    depots=[{"id": "D", "name": "Kassel", "travel": {"a": 20, "b": 45}}],
    other_work=[{"id": "office", "name": "Office", "start": "08:00", "end": "16:00"}],
    sections=[
        {"id": "a", "name": "Secret road", "traffic": [100] * 24, "neighbours": ["b"]},
        {"id": "b", "traffic": [50] * 24},
    ],
    groups=[{"id": name, "sections": ["a", "b"], "depot": "D"} for name in "GH"],
    inspectors=[
        {
            "id": "P",
            "name": "Petra",
            "group": "G",
            "contract_hours": 40,
            "account_hours": 2,
            "wishes": [{"date": date(0), "cost": 5}, {"date": date(6), "cost": 5}],
        },
        {"id": "Q", "group": "G", "fixed": [_on(6, "duty", title="Training", **_DUTY)]},
        {"id": "R", "group": "H", "contract_hours": 40, "fixed": [_on(1, "sick")]},
    ],
    closures=[{"date": date(6), "groups": ["H"]}, {"date": date(2), "sections": ["b"]}],
    past={
        "until": date(1),
        "tours": [
            crewed(0, "G", "P", "Q", end="23:30", checked=[40, 60], caught=[1, 2]),
            crewed(1, "G", "P", sections=["a"], end="11:00"),
        ],
    },
)
"""Monday's tour ran nine hours over, so P rested too little. Tuesday's was cut short."""

CREWS_PLAN = Plan.from_dict(
    {
        "tours": [
            crewed(3, "G", "P", "Q", duty_type="night", sections=["a", "b"]),
            crewed(5, "H", "P", "R", duty_type="night"),
        ],
        "other_work": [{"inspector": "R", "date": date(2), "work": "office"}],
    }
)
"""One night runs into the holiday, and one, with P as a guest, from Saturday into Sunday."""
