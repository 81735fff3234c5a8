import datetime as dt
import threading

import pytest

from cp_tep import Instance, solve
from cp_tep.language import speaking
from cp_tep.planning.entries import entries_of, with_only
from cp_tep.planning.explain.explaining import explain
from tests.builders import START, date, instance, plan, tour
from tests.solver.enumeration import all_plans, checker
from tests.solver.strategies import random_instance

EARLY = [{"id": "early", "start": "06:00"}]
TWO_GROUPS = [{"id": "G", "sections": ["a"]}, {"id": "H", "sections": ["a"]}]


def person(name="P", group="G", **keys):
    return {"id": name, "group": group, **keys}


def pin(day, group="G", **keys):
    return {"group": group, "date": date(day), **keys}


def leave(first, last):
    return [{"date": date(first), "until": date(last), "kind": "leave"}]


def quotas(**needed):
    return [
        {
            "id": name,
            "traffic": [100] * 24,
            "min_controls": needed.get(name, 0),
            "neighbours": ["a"],
        }
        for name in "abc"
    ]


def nights(**keys):
    return [*EARLY, {"id": "night", "start": "22:00", **keys}]


CASES = {
    "one inspector": (
        {"inspectors": [person(min_hours=56, fixed=leave(7, 13))]},
        ["min_hours P"],
        "P needs 56 h, but leave and the rest rules allow at most 48 h",
        ["lower min_hours of P from 56 to 48"],
    ),
    "a pair": (
        {"inspectors": [person(min_hours=60), person("Q", max_hours=50)]},
        ["min_hours P", "max_hours Q"],
        "P needs 60 h, but max_hours of Q (50 h) and the rest rules allow at most 48 h",
        ["lower min_hours of P from 60 to 48", "raise max_hours of Q from 50 to 64"],
    ),
    "a week": (
        {"inspectors": [person(min_week_hours=40, fixed=leave(7, 9))]},
        ["min_week_hours P"],
        "P needs 40 h every week, but leave and the rest rules allow at most 32 h",
        ["lower min_week_hours of P from 40 to 32"],
    ),
    "two pins": (
        {"pinned": [pin(0), pin(3, duty_type="late"), pin(4, duty_type="early")]},
        ["pinned G", "pinned G"],
        "rests 8 h 30 min before Fri 2027-03-05 06:00",
        ["remove the pin of G on 2027-03-04 (late)", "remove the pin of G on 2027-03-05 (early)"],
    ),
    "a pin and a list": (
        {"pinned": [pin(2, duty_type="late")], "inspectors": [person(duty_types=["early"])]},
        ["pinned G", "duty_types P"],
        "has late, which P may not work",
        ["remove the pin of G on 2027-03-03 (late)", "add late to duty_types of P"],
    ),
    "a pin outside the horizon": (
        {"pinned": [pin(20)]},
        ["pinned G"],
        "outside the horizon",
        ["remove the pin of G on 2027-03-21"],
    ),
    "a quota": (
        {"days": 7, "sections": quotas(b=20)},
        ["min_controls b"],
        "section b needs 20 controls, but the groups' areas",
        ["lower min_controls of b from 20 to 12"],
    ),
    "a section in no area": (
        {"sections": quotas(c=1), "groups": TWO_GROUPS[:1]},
        ["min_controls c"],
        "allow at most 0",
        ["lower min_controls of c from 1 to 0"],
    ),
    "two quotas": (
        {"days": 7, "sections": quotas(a=8, b=7)},
        ["min_controls a", "min_controls b"],
        "sections a and b need 15 controls together, but the groups' areas, one control at a time "
        "on a section and the rest rules allow at most 12",
        ["lower min_controls of a from 8 to 5", "lower min_controls of b from 7 to 4"],
    ),
    "the mix": (
        {
            "days": 5,
            "duty_types": nights(min_share=0.5, max_per_week=1),
            "inspectors": [person(min_hours=32)],
        },
        ["min_share night", "min_hours P", "max_per_week night"],
        "night must be at least 50 % of the duties",
        [
            "lower min_share of night from 0.5 to 0.25",
            "lower min_hours of P from 32 to 16",
            "raise max_per_week of night from 1 to 2",
        ],
    ),
    "a balance": (
        {"days": 7, "inspectors": [person(contract_hours=40, account_hours=-30)]},
        ["min_balance_hours P"],
        "P needs a balance of -16 h, but account_hours and the rest rules allow at most -22 h",
        ["lower min_balance_hours of P from -16 to -22"],
    ),
    "a target and the nights": (
        {
            "days": 5,
            "rules": {"max_nights": 1},
            "targets": [{"from": "00:00", "to": "02:00", "min_hours": 5}],
        },
        ["target_min_hours 0", "max_nights P"],
        "target 1 needs 5 h, but max_nights of P (1), the groups' areas",
        ["lower min_hours of target 1 from 5 to 2", "raise max_nights of P from 1 to 3"],
    ),
    "a pin on a free weekend": (
        {"days": 7, "rules": {"min_free_weekends": 1}, "pinned": [pin(5)]},
        ["pinned G", "min_free_weekends P"],
        "too few free weekends",
        ["remove the pin of G on 2027-03-06", "lower min_free_weekends of P from 1 to 0"],
    ),
    "a pin on a holiday": (
        {
            "days": 3,
            "public_holidays": [date(1)],
            "duty_types": [EARLY[0] | {"on_holidays": False}],
            "pinned": [pin(1)],
        },
        ["pinned G", "on_holidays early"],
        "cannot be kept together",
        ["remove the pin of G on 2027-03-02", "turn on on_holidays of early"],
    ),
    "a mover": (
        {
            "days": 4,
            "groups": TWO_GROUPS,
            "inspectors": [
                person(min_hours=32, moves=[{"date": date(2), "group": "H"}]),
                person("Q", "H", max_hours=8),
            ],
        },
        ["min_hours P", "max_hours Q"],
        "allow at most 24 h",
        ["lower min_hours of P from 32 to 24", "raise max_hours of Q from 8 to 16"],
    ),
    "two groups": (
        {
            "days": 5,
            "duty_types": EARLY,
            "groups": TWO_GROUPS,
            "inspectors": [person(min_hours=24), person("Q", "H", min_hours=24)],
        },
        ["min_hours P", "min_hours Q"],
        "one control at a time on a section and the rest rules allow at most 16 h",
        ["lower min_hours of P from 24 to 16", "lower min_hours of Q from 24 to 16"],
    ),
}


@pytest.mark.parametrize(("changes", "entries", "text", "remedies"), CASES.values(), ids=CASES)
def test_the_entries_the_figure_and_the_least_changes(changes, entries, text, remedies):
    month = instance(**changes)
    explanation = explain(month, work_limit=30)
    (conflict,) = explanation.conflicts
    assert (explanation.status, explanation.complete, conflict.minimal) == (
        "infeasible",
        True,
        True,
    )
    assert [f"{entry.key} {entry.owner}" for entry in conflict.entries] == entries
    assert text in conflict.text
    assert [remedy.text for remedy in conflict.remedies if remedy.values] == remedies
    for remedy in conflict.remedies:
        assert remedy.least
        mended = Instance.from_dict(remedy.apply(month).to_dict())
        assert solve(mended, gap=1e9, work_limit=30).plan is not None


def test_a_second_conflict_is_found_behind_the_first():
    staff = [person(min_hours=200), person("Q", "H", min_hours=16, max_hours=10)]
    month = instance(groups=TWO_GROUPS, inspectors=staff)
    explanation = explain(month, work_limit=30)
    assert [conflict.entries[0].owner for conflict in explanation.conflicts] == ["P", "Q"]
    assert explanation.complete


def test_the_sentences_come_in_german():
    with speaking("de"):
        (conflict,) = explain(instance(**CASES["one inspector"][0]), work_limit=30).conflicts
    assert conflict.text == "P braucht 56 h, aber Urlaub und die Ruheregeln erlauben höchstens 48 h"


def test_a_feasible_month_has_no_conflict():
    explanation = explain(instance(inspectors=[person(min_hours=80)]), work_limit=30)
    assert (explanation.status, explanation.conflicts) == ("feasible", ())


def test_nothing_is_claimed_without_time():
    stop = threading.Event()
    stop.set()
    assert explain(instance(inspectors=[person(min_hours=500)]), stop=stop).status == "unknown"


def test_kept_days_are_a_cause():
    month = instance(inspectors=[person(min_hours=72)])
    keep_before = START + dt.timedelta(7)
    explanation = explain(month, published=plan(tour(0)), keep_before=keep_before, work_limit=30)
    (conflict,) = explanation.conflicts
    assert "the days to be kept and the rest rules allow at most 56 h" in conflict.text


def has_plan(month):
    return any(each.legal for each in map(checker(month), all_plans(month)))


@pytest.mark.parametrize("seed", range(14, 34))
def test_against_enumeration(seed):
    month = random_instance(seed, (1, 3, 2, 1, 2) if seed % 2 else (2, 2, 2, 1, 2))
    explanation = explain(month, work_limit=60)
    assert explanation.status == ("feasible" if has_plan(month) else "infeasible")
    for conflict in explanation.conflicts:
        core = {entry: entries_of(month)[entry] for entry in conflict.entries}
        assert conflict.minimal
        assert not has_plan(with_only(month, core))
        for spared in core:
            assert has_plan(with_only(month, {e: v for e, v in core.items() if e != spared}))
        for remedy in (each for each in conflict.remedies if each.values):
            assert has_plan(remedy.apply(with_only(month, core)))
        month = conflict.remedies[0].apply(month)
    assert has_plan(month)
