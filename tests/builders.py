"""Small instances and plans for tests. The month begins on Monday, 2027-03-01, by default."""

import datetime as dt
import os
import subprocess
import sys

from cp_tep.model import Instance, Plan

START = dt.date(2027, 3, 1)


def date(day, start=START):
    return (start + dt.timedelta(days=day)).isoformat()


def instance_data(**changes):
    """One inspector P in group G, on sections a - b - c, with early, late and night duties."""
    return {
        "format": "cp-tep/instance",
        "version": 1,
        "name": "test",
        "start_date": date(0),
        "days": 14,
        "duty_types": [
            {"id": "early", "start": "06:00"},
            {"id": "late", "start": "13:00"},
            {"id": "night", "start": "22:00"},
        ],
        "sections": [
            {"id": "a", "traffic": [100] * 24, "neighbours": ["b"]},
            {"id": "b", "traffic": [50] * 24, "neighbours": ["c"]},
            {"id": "c", "traffic": [10] * 24},
        ],
        "groups": [{"id": "G", "sections": ["a", "b", "c"]}],
        "inspectors": [{"id": "P", "group": "G"}],
    } | changes


def instance(**changes):
    return Instance.from_dict(instance_data(**changes))


def tour(day, duty_type="early", sections=("a", "a"), group="G", start=START):
    return {"group": group, "date": date(day, start), "duty_type": duty_type, "sections": sections}


def plan(*tours):
    return Plan.from_dict({"tours": list(tours)})


def run(*arguments, cwd=None, env=None, **options):
    """Run the command line in a process of its own, as a user would."""
    return subprocess.run(
        [sys.executable, "-m", "cp_tep", *map(str, arguments)],
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        encoding="utf-8",
        check=False,
        **options,
    )
