"""A fortnight with awkward names, a legal plan for it, and one that breaks rules."""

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
