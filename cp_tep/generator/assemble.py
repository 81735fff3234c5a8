"""A synthetic month in three steps: a draft, a legal plan for it, and limits that it keeps."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from itertools import chain, islice
from random import Random
from typing import Any

from cp_tep.checker import Schedule
from cp_tep.generator.contracts import vary_staff
from cp_tep.generator.demands import add_demands
from cp_tep.generator.network import make_sections, make_trips
from cp_tep.generator.office import make_office
from cp_tep.generator.recipe import OFFICE, Data, Recipe, recipe_of
from cp_tep.generator.staff import make_staff
from cp_tep.generator.witness import find_witness
from cp_tep.model import DAY, Instance, Plan, Rules, TourShape, clock, clock_text
from cp_tep.model.defaults import DETERRENCE, humane_rules, with_defaults
from cp_tep.model.month import Month
from cp_tep.model.regions import region_holidays

_NOTE = "Synthetic: network, traffic and staff are made up by cp-tep generate (seed {seed})."
_CONTROLLED_HOURS = 8
_USUAL_START_HOURS = 6, 13, 8, 20, 9, 15, 11, 4, 7, 22, 12, 10, 14, 5, 18, 16
_ROTATION_COSTS = {"forward_rotation": 200, "backward_rotation": 600}
_PATTERN_COSTS = {"isolated_duty": 500, "split_weekend": 400}
_WISH_COSTS = 500, 1500, 4000
_DAYS_PER_WISH = 15
_DAYS_PER_CONTROL = 10


def generate(preset: str | None = None, *, seed: int = 0, **options: Any) -> Instance:
    """Make a synthetic month. The same arguments give the same month.

    It has a legal plan, unless the preset is ``"office"``, in which no limit is eased.

    Parameters
    ----------
    preset
        A name such as ``"region"`` (the default), ``"office"``, ``"staff"`` or ``"i13"``.
    seed
        Chooses among the months of that size.
    **options
        Keywords that override the preset, such as ``inspectors=40`` or ``contracts=True``. The
        manual's page on synthetic months lists them, and the presets.

    Returns
    -------
    Instance
        The month. Its ``note`` says that it is synthetic.

    Raises
    ------
    InputError
        If the preset or an option is unknown, or an option is out of range.
    """
    if preset != OFFICE:
        return generate_with_witness(preset, seed=seed, **options)[0]
    recipe, rng = recipe_of(preset, options), Random(seed)
    data: Data = _heading(preset, seed) | _draft(recipe, make_office, rng) | {"costs": {}}
    for section in data["sections"] if recipe.quotas else ():
        section["min_controls"] = recipe.days // _DAYS_PER_CONTROL
    _add_deterrence(data, recipe, rng)
    return Instance.from_dict(
        with_defaults(data | {"crews": {"max_size": max(2, recipe.group_size)}})
    )


def generate_with_witness(
    preset: str | None = None, *, seed: int = 0, **options: Any
) -> tuple[Instance, Plan]:
    """The month, and the plan that proves it feasible."""
    recipe, rng = recipe_of(preset, options), Random(seed)
    data = _heading(preset, seed) | _draft(recipe, make_staff, rng)
    vary_staff(data, recipe, rng)
    draft = Instance.from_dict(data)
    witness = find_witness(Month(draft), recipe, rng)
    add_demands(data, Schedule(draft, witness), recipe, rng)
    if recipe.soft_costs:
        _add_soft_costs(data, recipe, rng)
    _add_deterrence(data, recipe, rng)
    return Instance.from_dict(data), witness


def _heading(preset: str | None, seed: int) -> Data:
    name = (preset or "synthetic") + (f"-{seed}" if seed else "")
    return {"name": name, "note": _NOTE.format(seed=seed)}


def _add_deterrence(data: Data, recipe: Recipe, rng: Random) -> None:
    if recipe.deterrence:
        data |= {"deterrence": DETERRENCE, "trips": make_trips(data["sections"], rng)}


def _draft(recipe: Recipe, staff_of: Callable[..., Data], rng: Random) -> Data:
    tour = {
        "controls": _CONTROLLED_HOURS // recipe.control_hours,
        "control_minutes": recipe.control_hours * 60,
        "break_minutes": 30,
    }
    span = TourShape(**tour).span_minutes
    starts = _start_times(recipe, span)
    dates = {recipe.start_date + dt.timedelta(day) for day in range(recipe.days + 1)}
    holidays = {date for date in dates if date in region_holidays("DE", date.year)}
    sections = make_sections(recipe.sections, rng)
    rules = {"rules": humane_rules(recipe.days)} if recipe.night_rules else {}
    return {
        "format": "cp-tep/instance",
        "version": 1,
        "start_date": recipe.start_date,
        "days": recipe.days,
        "timezone": "Europe/Berlin",
        "public_holidays": sorted(holidays),
        "tour": tour,
        **rules,
        "costs": _ROTATION_COSTS,
        "duty_types": [
            {"id": "D" + start.replace(":", ""), "start": start}
            for start in map(clock_text, starts)
        ],
        "sections": sections,
    } | staff_of(recipe, sections, holidays, [(start, start + span) for start in starts], rng)


def _start_times(recipe: Recipe, span: int) -> list[int]:
    """The usual hours first, then ever finer steps of the clock."""
    finer = (range(0, DAY, step) for step in (60, 30, 15, 5, 1))
    starts = list(dict.fromkeys(chain((hour * 60 for hour in _USUAL_START_HOURS), *finer)))
    if recipe.unsocial == "forbidden":
        first, last = clock(Rules().unsocial_to), clock(Rules().unsocial_from) - span
        starts = [start for start in starts if first <= start <= last]
    return sorted(islice(starts, recipe.duty_types))


def _add_soft_costs(data: Data, recipe: Recipe, rng: Random) -> None:
    """Costs and weights, which change the best plan but never what is legal."""
    data["costs"] = _ROTATION_COSTS | _PATTERN_COSTS
    for duty_type in data["duty_types"]:
        weekday = 100 if "06:00" <= duty_type["start"] <= "13:00" else 250
        duty_type["cost"] = [weekday] * 5 + [weekday + 100, weekday + 200]
    for section in data["sections"]:
        section["weight"] = rng.choice((0.8, 1, 1, 1, 1.25, 1.5))
    for inspector in data["inspectors"]:
        days = rng.sample(range(recipe.days), 1 + recipe.days // _DAYS_PER_WISH)
        inspector["wishes"] = [
            {"date": recipe.start_date + dt.timedelta(day), "cost": rng.choice(_WISH_COSTS)}
            | ({"duty_type": rng.choice(data["duty_types"])["id"]} if rng.random() < 0.3 else {})
            for day in sorted(days)
        ]
