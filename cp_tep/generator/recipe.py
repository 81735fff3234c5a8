"""What can be asked of a synthetic month, and the presets."""

from __future__ import annotations

import datetime as dt
from typing import Annotated, Any, Literal

from pydantic import Field

from cp_tep import limits
from cp_tep.errors import InputError, quote, suggest
from cp_tep.validation import Date, Record, Whole, validate

Data = dict[str, Any]
Unsocial = Literal["unlimited", "capped", "forbidden"]

_YEARS = range(2000, 2100)
"""The years whose public holidays are known."""


class Recipe(Record):
    """The options of `generate`. Their defaults describe a region's month."""

    inspectors: Annotated[Whole, Field(ge=1, le=limits.INSPECTORS)] = 22
    sections: Annotated[Whole, Field(ge=1, le=limits.SECTIONS)] = 24
    days: Annotated[Whole, Field(ge=1, le=limits.DAYS)] = 31
    duty_types: Annotated[Whole, Field(ge=1, le=limits.DUTY_TYPES)] = 6
    control_hours: Literal[2, 4] = 4
    fixed_days: Annotated[Whole, Field(ge=0)] = 110
    unsocial: Unsocial = "capped"
    quotas: bool = True
    duty_mix: bool = False
    week_hours: bool = False
    soft_costs: bool = False
    restrictions: bool = False
    coupled: bool = False
    contracts: bool = False
    night_rules: bool = False
    part_time: bool = False
    staff_changes: bool = False
    targets: bool = False
    deterrence: bool = False
    group_size: Annotated[Whole, Field(ge=1, le=limits.GROUP_SIZE)] = 2
    start_date: Date = dt.date(2027, 3, 1)


def _sized(inspectors: int, sections: int, fixed_days: int, duty_types: int) -> Data:
    staff = {"inspectors": inspectors, "fixed_days": fixed_days}
    return staff | {"sections": sections, "duty_types": duty_types}


def _paper(*size: int, unsocial: Unsocial = "unlimited") -> Data:
    return _sized(*size) | {"unsocial": unsocial, "coupled": True}


_CASE_STUDY = _paper(20, 15, 100, 6) | {"duty_mix": True}
_AUGUST = _CASE_STUDY | {"start_date": "2027-08-01"}
_CONTRACTS = {"contracts": True, "night_rules": True}
_STAFF = _CONTRACTS | {"part_time": True, "staff_changes": True}
_ALL_RULES = {"duty_mix": True, "week_hours": True, "soft_costs": True, "restrictions": True}

OFFICE = "office"
_OFFICE_OPTIONS = {"inspectors", "sections", "days", "start_date", "duty_types", "control_hours"}
_OFFICE_OPTIONS |= {"group_size", "quotas", "deterrence"}
"""The others are read off a witness, or say what an office draws for each person."""

PRESETS: dict[str, Data] = {
    "region": {},
    OFFICE: {"inspectors": 24, "night_rules": True},
    "contracts": _CONTRACTS,
    "staff": _STAFF,
    "deterrence": _CONTRACTS | {"deterrence": True},
    "all-rules": _sized(22, 22, 110, 8) | _ALL_RULES,
    "all-keys": _STAFF | _ALL_RULES | {"targets": True, "deterrence": True},
    "types24": _sized(24, 28, 150, 24),
    "quarter": {"days": 92, "fixed_days": 330},
    "germany": _sized(440, 266, 2200, 12),
    "i1": _paper(23, 24, 0, 7),
    "i2": _paper(23, 24, 106, 7),
    "i3": _paper(23, 24, 299, 7),
    "i4": _paper(22, 22, 238, 4),
    "i5": _paper(22, 22, 238, 6),
    "i6": _paper(22, 22, 238, 8),
    "i7": _paper(22, 22, 238, 12),
    "i8": _paper(22, 22, 238, 16),
    "i9": _paper(17, 11, 82, 11),
    "i10": _paper(17, 11, 82, 11, unsocial="capped"),
    "i11": _paper(17, 11, 82, 7, unsocial="forbidden"),
    "i12": _paper(22, 22, 191, 12),
    "i13": _paper(22, 22, 191, 12, unsocial="capped"),
    "i14": _paper(22, 22, 191, 8, unsocial="forbidden"),
    "i15": _paper(23, 24, 189, 8),
    "i16": _paper(21, 14, 267, 5),
    "i17": _paper(23, 28, 539, 10),
    "lp1": _paper(21, 28, 308, 8),
    "lp2": _paper(21, 13, 206, 8),
    "lp3": _paper(6, 28, 0, 8) | {"days": 7},
    "lp4": _paper(22, 22, 64, 9),
    "lp5": _paper(24, 28, 137, 14),
    "lp6": _paper(20, 20, 37, 16),
    "aug1": _AUGUST,
    "aug2": _AUGUST | {"control_hours": 2},
    "aug3": _AUGUST | {"quotas": False},
    "oct1": _CASE_STUDY | {"start_date": "2027-10-01"},
}


def recipe_of(preset: str | None, options: Data) -> Recipe:
    """The preset with `options` on top. Sections and fixed days follow a changed size."""
    if preset is not None and preset not in PRESETS:
        raise InputError(f"preset {quote(preset)} does not exist; {suggest(preset, PRESETS)}")
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    base = validate(Recipe, PRESETS[preset or "region"])
    recipe = validate(Recipe, base.model_dump() | given)
    if preset == OFFICE and (others := sorted(given.keys() - _OFFICE_OPTIONS)):
        raise InputError(
            f"{', '.join(others)}: the preset {quote(OFFICE)} takes only "
            f"{', '.join(sorted(_OFFICE_OPTIONS))}; leave out the rest, or take another preset"
        )
    room = recipe.inspectors * recipe.days
    sections = round(base.sections * recipe.inspectors / base.inspectors)
    scaled = {
        "sections": min(max(sections, min(3, base.sections)), limits.SECTIONS),
        "fixed_days": base.fixed_days * room // (base.inspectors * base.days),
    }
    recipe = recipe.model_copy(update={k: v for k, v in scaled.items() if k not in given})
    if recipe.fixed_days > room:
        raise InputError(
            f"fixed_days {recipe.fixed_days} must be at most inspectors x days, {room}"
        )
    if recipe.start_date.year not in _YEARS:
        raise InputError(
            f'start_date "{recipe.start_date}" must lie in the years {_YEARS[0]} to {_YEARS[-1]}'
        )
    return recipe


def numbered(prefix: str, count: int) -> list[str]:
    """Ids that sort in their order: `S01`, `S02`, ..."""
    return [f"{prefix}{index + 1:0{max(2, len(str(count)))}d}" for index in range(count)]
