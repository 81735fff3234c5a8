"""A new month for a region: a vehicle's area is that of its depot, and the staff are examples."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from itertools import count
from typing import Any

from cp_tep.files.bast.region import Region, Survey
from cp_tep.files.bast.stations import is_motorway
from cp_tep.files.example import TERMS, month_frame
from cp_tep.language import N_, _
from cp_tep.model import Instance
from cp_tep.model.defaults import with_defaults

STAFF_NOTE = N_("The staff, duty types, costs and quotas are examples; replace them.")
_QUOTAS_A_PAIR = 6
"""One tour fills a section's quota, so the quotas take under a third of a pair's tours."""


def new_month(
    survey: Survey, region: Region, first_day: dt.date, holiday_region: str, deterrence: bool
) -> Instance:
    sections = survey.sections(region)
    quotas = dict(_quotas(region, {each["id"]: sum(each["traffic"]) for each in sections}))
    groups: list[dict[str, Any]] = []
    staff: list[dict[str, Any]] = []
    numbers = count(1)
    for site in region.sites:
        vehicles = [f"{site.name}-{number + 1}" for number in range(site.vehicles)]
        area = {"sections": region.areas[site.name], "depot": site.name}
        groups += [{"id": vehicle} | area for vehicle in vehicles]
        for seat, number in zip(range(site.staff), numbers, strict=False):
            person = {"id": f"P{number:02d}", "name": f"Example {number}"}
            staff.append(person | {"group": vehicles[seat // 2 % len(vehicles)]} | TERMS)
    data = month_frame(first_day, holiday_region, deterrence) | {
        "note": f"{_(STAFF_NOTE)} {survey.note(region)}",
        "sections": [each | {"min_controls": quotas.get(each["id"], 0)} for each in sections],
        "depots": [region.depot(site, {s.id for s in region.stretches}) for site in region.sites],
        "groups": groups,
        "inspectors": staff,
    }
    return Instance.from_dict(with_defaults(data))


def _quotas(region: Region, trucks: dict[str, int]) -> Iterator[tuple[str, int]]:
    """Two controls on a motorway and one on a federal road, for as many as a depot can afford."""
    for site in region.sites:
        own = [stretch for stretch in region.stretches if region.home(stretch.id) == site.name]
        own.sort(key=lambda stretch: -trucks[stretch.id])
        for stretch in own[: _QUOTAS_A_PAIR * min(site.vehicles, site.staff // 2)]:
            yield stretch.id, 2 if is_motorway(stretch.line.road) else 1
