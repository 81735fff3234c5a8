"""Measure explanations, sick calls and chained months, and print Markdown tables.

    python bench/planning.py MONTHS [PART ...]

MONTHS holds hesse.json, hesse-staff.json, hesse-crews.json and the plans in plans/. The part
month-ends needs BASt's ../data/bast/Jawe2023.csv beside it. Chains of months are planned under a
work limit, so that their figures repeat.
"""

from __future__ import annotations

import argparse
import datetime as dt
import json
import random
import statistics
import subprocess
import sys
import tempfile
import textwrap
import time
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from speed import table

import cp_tep
from cp_tep.checker import Schedule
from cp_tep.checker.findings import hours_text
from cp_tep.checker.schedule import Roster
from cp_tep.model.month import SATURDAY
from cp_tep.planning.next_month.fairness import weekends

Data = dict[str, Any]
Row = tuple[object, ...]

EXPLAIN_SECONDS, MONTH_WORK = 20, 2
SICK_CASES, MONTHS, YEAR, BORDER_DAYS = 8, 6, 12, 3
CREWS_WORK = 3
BORDER_RULES = {"rest", "days_off", "work_days", "into_absence", "max_per_week", "section_overlap"}
BORDER_RULES |= {"nights_in_row", "rest_after_nights"}
CLASHING_PINS = [
    {"group": "G03", "date": "2027-03-09", "duty_type": "D2000"},
    {"group": "G03", "date": "2027-03-10", "duty_type": "D0600"},
]
CAUSES: dict[str, Callable[[Data], object]] = {
    "one inspector": lambda data: data["inspectors"][6].update(min_hours=230, max_hours=250),
    "a pair": lambda data: data["inspectors"][3].update(min_hours=60, max_hours=90),
    "two pins": lambda data: data.update(pinned=CLASHING_PINS),
    "one quota": lambda data: data["sections"][2].update(min_controls=150),
    "all quotas": lambda data: [each.update(min_controls=22) for each in data["sections"]],
    "the mix": lambda data: data["duty_types"][-1].update(min_share=0.6),
}


def hesse(folder: Path) -> Data:
    return dict(json.loads((folder / "hesse.json").read_text(encoding="utf-8")))


def command(*arguments: object) -> tuple[int, str, float]:
    """As a user runs it: exit code, output and seconds."""
    began = time.monotonic()
    words = [sys.executable, "-m", "cp_tep", *map(str, arguments)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout, time.monotonic() - began


def solve(data: Data, *flags: object) -> tuple[int, str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        month = Path(scratch, "month.json")
        month.write_text(json.dumps(data), encoding="utf-8")
        return command("solve", month, "-o", Path(scratch, "plan.json"), *flags)


def explanations(folder: Path) -> Iterator[Row]:
    yield "cause", "exit", "seconds", "proven minimal", "mended", "first change"
    for name, spoil in CAUSES.items():
        spoil(data := hesse(folder))
        code, text, seconds = solve(data, "-t", EXPLAIN_SECONDS)
        change = next((line.strip() for line in text.splitlines() if line.startswith("  ")), None)
        minimal = change is not None and "ran out" not in text
        change = textwrap.shorten(change or "-", 60, placeholder=" ...")
        yield name, code, f"{seconds:.1f}", minimal, "has a plan" in text, change


def sick_calls(folder: Path) -> Iterator[Row]:
    """`cover` for three days from a day with a tour; every second case is of a group of one."""
    yield "sick", "crew", "ways", "the best", "tours changed", "objective", "seconds"
    month, plan = folder / "hesse-staff.json", folder / "plans" / "hesse-staff.json"
    shifts, rng = (
        Schedule(cp_tep.read_instance(month), cp_tep.read_plan(plan)).shifts,
        random.Random(0),
    )
    for case in range(SICK_CASES):
        shift = rng.choice([each for each in shifts if (len(each.crew) == 1) == case % 2])
        name, first = shift.crew[0].id, shift.tour.date
        days = "--from", first, "--until", first + dt.timedelta(2)
        _, text, seconds = command("cover", month, plan, "--inspector", name, *days, "--json")
        ways = json.loads(text)["ways"]
        best = [
            ways[0][key] if ways else "-" for key in ("kind", "changed_tours", "objective_change")
        ]
        yield f"{name} from {first}", len(shift.crew), len(ways), *best, f"{seconds:.1f}"


def replanning(folder: Path) -> Iterator[Row]:
    """`solve --keep-before` until its first legal plan, after a sick call of three days."""
    yield "month", "sick", "exit", "seconds"
    for name in ("hesse-staff", "hesse-crews", "hesse-office"):
        month, plan = (
            cp_tep.read_instance(folder / f"{name}.json"),
            folder / "plans" / f"{name}.json",
        )
        middle = month.start_date + dt.timedelta(month.days // 2)
        shifts = Schedule(month, cp_tep.read_plan(plan)).shifts
        shift = min((s for s in shifts if s.tour.date >= middle), key=lambda s: s.tour.date)
        data, sick, first = month.to_dict(), shift.crew[0].id, shift.tour.date
        fixed = next(p for p in data["inspectors"] if p["id"] == sick).setdefault("fixed", [])
        days = {str(first + dt.timedelta(day)) for day in range(3)} - {f["date"] for f in fixed}
        fixed += [{"date": day, "kind": "leave"} for day in sorted(days)]
        code, _, seconds = solve(data, "--from", plan, "--keep-before", first, "--gap", 1)
        yield name, f"{sick} from {first}", code, f"{seconds:.1f}"


def chain(month: cp_tep.Instance, length: int = MONTHS, *, fair: bool = True) -> list[Schedule]:
    """Months solved one after another, each with a seed of its own, until one has no plan."""
    schedules: list[Schedule] = []
    for seed in range(length):
        if schedules:
            month = cp_tep.next_month(month, schedules[-1].plan, fair=fair)
        work = CREWS_WORK if month.crews else MONTH_WORK
        result = cp_tep.solve(month, work_limit=work, seed=seed)
        if result.status == "unknown":
            print(f"{month.name} needs more work for a first plan", file=sys.stderr)
            result = cp_tep.solve(month, work_limit=5 * work, seed=seed)
        if (plan := result.plan) is None:
            break
        schedules.append(Schedule(month, plan))
    return schedules


def chained_months(_folder: Path) -> Iterator[Row]:
    """Each inspector's totals, as least to most (standard deviation).

    Borders are judged apart from `next`: all tours are checked as one plan of one horizon.
    """
    yield "caps", "months", "border violations", "nights", "weekends", "unsocial hours", "objective"
    data = cp_tep.generate("contracts", inspectors=12, unsocial="unlimited").to_dict()
    # Without a demand for them, a plan that counts trucks has neither nights nor weekends.
    data["targets"] = [
        {"from": "22:00", "to": "05:00", "min_hours": 80},
        {"weekdays": ["sat", "sun"], "min_hours": 80},
    ]
    first = cp_tep.Instance.from_dict(data | {"holiday_region": "DE"})
    for fair in (False, True):
        months = chain(first, fair=fair)
        whole = first.model_copy(update={"days": sum(each.month.days for each in months)})
        driven = cp_tep.Plan(tours=tuple(tour for each in months for tour in each.plan.tours))
        yield (
            "fair" if fair else "--no-fair",
            len(months),
            sum(found.rule in BORDER_RULES for found in cp_tep.check(whole, driven).violations),
            spread(months, lambda roster: roster.nights),
            spread(months, lambda roster: weekends(roster.month) - roster.free_weekends),
            spread(months, lambda roster: roster.unsocial / 60),
            f"{sum(each.plan.objective or 0 for each in months):,}",
        )


def spread(months: list[Schedule], burden: Callable[[Roster], float]) -> str:
    totals = [sum(burden(each.rosters[name]) for each in months) for name in months[-1].rosters]
    return f"{min(totals):.0f} to {max(totals):.0f} ({statistics.pstdev(totals):.1f})"


def a_year(folder: Path) -> Iterator[Row]:
    """Closing balances over all people and months, and each person's days over the whole chain."""
    yield "tours pay", "months", "balances", "limits changed", "as a guest", "alone", "office"
    data = cp_tep.read_instance(folder / "hesse-crews.json").to_dict() | {"holiday_region": "DE-HE"}
    for extra in (0, 10):
        tour = data["tour"] | {"setup_minutes": extra, "wrapup_minutes": extra}
        months = chain(first := cp_tep.Instance.from_dict(data | {"tour": tour}), YEAR)
        balances = [(r.balance or 0) / 60 for each in months for r in each.rosters.values()]
        rules = [
            (each.rules, [p.rules for p in each.inspectors])
            for each in (first, months[-1].instance)
        ]
        yield (
            hours_text(first.tour.paid_minutes),
            len(months),
            f"{min(balances):.1f} to {max(balances):.1f} h",
            rules[0] != rules[1],
            spread(months, lambda roster: len(roster.guest_days)),
            spread(months, lambda roster: sum(len(s.crew) == 1 for s in roster.shifts.values())),
            spread(months, lambda roster: len(roster.other_work)),
        )


def month_ends(folder: Path) -> Iterator[Row]:
    """The days on either side of the borders between chained months, against all other days."""
    yield (
        "days",
        "months",
        "tours a working day",
        "by day, at least",
        "nights a day",
        "at most",
        "tours a weekend day",
    )
    with tempfile.TemporaryDirectory() as scratch:
        counts, path = folder.parent / "data" / "bast" / "Jawe2023.csv", Path(scratch, "month.json")
        flags = "--states", "HE", "--month", "2027-06", "--deterrence"
        command("import", "bast", counts, *flags, "-o", path)
        months = chain(cp_tep.read_instance(path))
    places: dict[str, list[tuple[bool, int, int]]] = {
        "first three": [],
        "last three": [],
        "others": [],
    }
    for each in months:
        month = each.month
        for day in range(month.days):
            nights = [month.is_night(shift.span) for shift in each.shifts if shift.day == day]
            place = "first three" if day < BORDER_DAYS else "others"
            place = "last three" if day >= month.days - BORDER_DAYS else place
            places[place].append((month.day_type(day) < SATURDAY, len(nights), sum(nights)))
    for place, days in places.items():
        working = [(tours, nights) for is_working, tours, nights in days if is_working]
        weekend = [tours for is_working, tours, _nights in days if not is_working]
        yield (
            place,
            len(months),
            f"{statistics.fmean(tours for tours, _nights in working):.1f}",
            min(tours - nights for tours, nights in working),
            f"{statistics.fmean(day[2] for day in days):.2f}",
            max(day[2] for day in days),
            f"{statistics.fmean(weekend):.1f}",
        )


def predictability(_folder: Path) -> Iterator[Row]:
    """How well a month's control time, by section, weekday and hour, follows the month before.

    Drivers are taken to know each section's rate in each band. "Within bands" is the correlation
    that is left once those rates are taken out, and so what else last month's plan gives away.
    "By chance" repeats the first figure with each band's hours shuffled on each section.
    """
    yield "objective", "months", "time seen before", "by chance", "correlation", "within bands"
    rng = np.random.default_rng(0)
    for deterrence in (False, True):
        months = chain(cp_tep.generate("contracts", inspectors=12, deterrence=deterrence))
        bands = [sorted(band.week_hours) for band in months[0].month.bands]
        times = [np.array(list(each.control_minutes.values()), float) for each in months]
        figures = []
        for last, this in pairwise(times):
            shuffled, rests = last.copy(), np.array([last, this])
            for hours in bands:
                shuffled[:, hours] = rng.permuted(last[:, hours], axis=1)
                rests[..., hours] -= rests[..., hours].mean(axis=2, keepdims=True)
            seen = (this[known > 0].sum() / this.sum() for known in (last, shuffled))
            pairs = ((last, this), rests)
            figures.append([*seen, *(np.corrcoef(a.ravel(), b.ravel())[0, 1] for a, b in pairs)])
        seen_before, by_chance, *correlations = np.mean(figures, axis=0)
        name = "toll secured" if deterrence else "trucks passing"
        shares = f"{seen_before:.0%}", f"{by_chance:.0%}"
        yield name, len(months), *shares, *(f"{each:.2f}" for each in correlations)


def in_words(row: Row) -> list[str]:
    return [("no", "yes")[cell] if isinstance(cell, bool) else str(cell) for cell in row]


PARTS = {
    "explanations": explanations,
    "sick-calls": sick_calls,
    "replanning": replanning,
    "chained-months": chained_months,
    "a-year": a_year,
    "month-ends": month_ends,
    "predictability": predictability,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("months", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    cp_tep.solve(cp_tep.generate(inspectors=2, days=7), gap=1)  # Compiles the kernels if need be.
    for name in arguments.parts or PARTS:
        print(f"### {name}\n")
        rows = map(in_words, PARTS[name](arguments.months))
        table(next(rows), rows)


if __name__ == "__main__":
    main()
