"""A region's sections in a new month with example staff, or in a month that exists."""

from __future__ import annotations

import datetime as dt
import re
from typing import Any

from cp_tep.files.atomic import StrPath
from cp_tep.files.bast.region import NOTE_START, Region
from cp_tep.files.documents import Data, read_amended_instance
from cp_tep.files.example import TERMS, month_frame
from cp_tep.model import Instance

STAFF_NOTE = "The staff, groups, duty types, costs and quotas are examples; replace them."
_HOME_SECTIONS = 3
_MIN_CONTROLS = 2


def new_month(region: Region, first_day: dt.date, deterrence: bool = False) -> Instance:
    """A month that surely has a plan.

    Each section is the home of exactly one group. Groups that keep to their homes never meet, and
    three tours on one section each fill their quotas. The contracts leave room for those.
    """
    neighbours = {section["id"]: section["neighbours"] for section in region.sections}
    homes = _homes(neighbours)
    groups = [
        {"id": f"G{number:02d}", "sections": _area(home, neighbours)}
        for number, home in enumerate(homes, 1)
    ]
    staff = [
        {"id": f"P{n + 1:02d}", "name": f"Example {n + 1}", "group": groups[n // 2]["id"]}
        for n in range(2 * len(groups))
    ]
    # Several states share only the national holidays.
    holiday_region = f"DE-{region.states[0]}" if len(region.states) == 1 else "DE"
    data = month_frame(first_day, holiday_region, deterrence) | {
        "note": f"{STAFF_NOTE} {region.note}",
        "sections": [section | {"min_controls": _MIN_CONTROLS} for section in region.sections],
        "groups": groups,
        "inspectors": [inspector | TERMS for inspector in staff],
    }
    return Instance.from_dict(data)


def filled_month(region: Region, path: StrPath) -> Instance:
    """The month at `path` with the region's sections, which its groups may name already."""

    def amend(data: Data) -> Data:
        present, note = data.get("sections") or [], data.get("note") or ""
        if not isinstance(present, list) or not isinstance(note, str):
            return data
        new = {section["id"]: section for section in region.sections}
        # The old ones keep their places, so that a fault in one is named by its row.
        sections = [_updated(section, new) for section in present] + list(new.values())
        older_note = f"{re.escape(NOTE_START)} [^.]*\\."
        note = f"{re.sub(older_note, '', note).strip()} {region.note}".strip()
        return data | {"sections": sections, "note": note}

    return read_amended_instance(path, amend)


def _updated(section: Any, new: dict[str, Data]) -> Any:
    """New traffic for a section; what the planner set stays. Takes the section out of `new`."""
    if not isinstance(section, dict) or str(section.get("id")) not in new:
        return section
    fresh = new.pop(section["id"])
    merged = fresh | section | {"traffic": fresh["traffic"]}
    if isinstance(own := section.get("neighbours"), list):
        merged["neighbours"] = own + [name for name in fresh["neighbours"] if name not in own]
    return merged


def _homes(neighbours: dict[str, list[str]]) -> list[list[str]]:
    """The sections in small connected sets. Dead ends go first, so that few are left alone."""
    free = dict.fromkeys(sorted(neighbours, key=lambda name: len(neighbours[name])))
    homes = []
    while free:
        home: list[str] = []
        reachable = [next(iter(free))]
        while reachable and len(home) < _HOME_SECTIONS:
            home.append(reachable[0])
            del free[home[-1]]
            reachable = [name for name in free if any(name in neighbours[h] for h in home)]
        homes.append(home)
    return homes


def _area(home: list[str], neighbours: dict[str, list[str]]) -> list[str]:
    return [name for name in neighbours if name in home or set(home) & set(neighbours[name])]
