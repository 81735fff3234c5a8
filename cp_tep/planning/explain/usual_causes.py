"""Causes that a search among the entries would miss, or would take long to find."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from cp_tep.checker import check
from cp_tep.language import _, date_text, number
from cp_tep.model import Instance, Plan, Rules
from cp_tep.model.limit import limits_of
from cp_tep.model.month import Month
from cp_tep.planning.entries import REST_RULES, Entries, entries_of, with_only
from cp_tep.planning.explain.conflicts import Conflict, Remedy
from cp_tep.planning.explain.wording import pinned_tour, pins_text
from cp_tep.planning.fixed_days import with_inspectors
from cp_tep.planning.oracle import Oracle
from cp_tep.planning.phrases import key_text, listed

Edit = Callable[[Instance], Instance]

_OFFICE = {"id": "office_day", "start": "08:00", "end": "16:00"}


def lost_pins(instance: Instance, entries: Entries) -> Conflict | None:
    """Several pins that an absence or a closure rules out, each by itself."""
    month, lost = Month(with_only(instance, entries)), {}
    pins = {entry: entry.pin for entry in entries if entry.pin}
    tours = tuple(pinned_tour(month, pin, instance.duty_types[0].id) for pin in pins.values())
    findings = check(month.instance, Plan(tours=tours)).violations if tours else ()
    for entry, pin in pins.items():
        known_crew = pin.inspectors or not instance.crews
        settled = {
            "crew": known_crew and (pin.duty_type or instance.duty_types[0].min_crew == 1),
            "into_absence": known_crew and pin.duty_type,
            "closed": pin.duty_type and pin.sections,
        }
        own = (f for f in findings if (f.group, f.date) == (pin.group, pin.date))
        if finding := next((f for f in own if settled.get(f.rule)), None):
            lost[entry] = finding
    if len(lost) < 2:
        return None
    names, reason = pins_text([pins[entry] for entry in lost]), next(iter(lost.values())).message
    remedy = Remedy(dict.fromkeys(lost), _("remove {pin}", pin=names), least=True)
    text = _("{names} cannot be kept: {reason}", names=names, reason=reason)
    return Conflict(tuple(lost), text, (remedy,), minimal=True)


def other_remedies(oracle: Oracle, conflict: Conflict) -> Iterator[Remedy]:
    """Changes to what is taken as given, with which the whole month is found to have a plan.

    Of each kind, the smallest that is enough is offered.
    """
    instance = oracle.instance
    kinds = [_joiners(instance, conflict), *(_rest_rule(instance, key) for key in REST_RULES)]
    for changes in (*kinds, _chosen_crews(instance)):
        for text, edit in changes:
            edited = edit(instance)
            if replace(oracle, instance=edited).for_share(0.6).ask(entries_of(edited)).plan:
                text = _("{change}, which gives the whole month a plan", change=text)
                yield Remedy({}, text, least=True, edit=edit)
                break


def _rest_rule(instance: Instance, key: str) -> Iterator[tuple[str, Edit]]:
    """Day by day or hour by hour, but no further than to the key's default."""
    limit, usual = limits_of(Rules)[key], getattr(Rules(), key)
    value = old = getattr(instance.rules, key)
    while limit.is_stricter(value, usual):
        value = limit.sign * max(limit.sign * value - 1, limit.sign * usual)
        text = _(
            "set {key} from {old} to {new}", key=key_text(key), old=number(old), new=number(value)
        )
        yield text, partial(_with_rule, key, value)


def _with_rule(key: str, value: float, instance: Instance) -> Instance:
    return instance.model_copy(update={"rules": instance.rules.model_copy(update={key: value})})


def _joiners(instance: Instance, conflict: Conflict) -> Iterator[tuple[str, Edit]]:
    """Somebody who has done nothing in the past owes its hours, unless they joined after it."""
    month = Month(instance)
    since = instance.date_of(month.first_day)
    new = [
        name
        for name, inspector in month.inspectors.items()
        if month.first_day
        and not inspector.joins
        and all(day >= month.first_day for day in month.fixed[name])
    ]

    def joined(instance: Instance) -> Instance:
        staff = (each for each in instance.inspectors if each.id in new)
        return with_inspectors(instance, (p.model_copy(update={"joins": since}) for p in staff))

    if any(entry.is_personal and entry.owner in new for entry in conflict.entries):
        text = _("if {who} is new, enter {date} under {key}")
        yield text.format(who=listed(new), date=date_text(since), key=key_text("joins")), joined


def _chosen_crews(instance: Instance) -> Iterator[tuple[str, Edit]]:
    """Partners then need not share every tour. Office days also free those who need a partner."""
    size = max(map(len, Month(instance).members.values()))
    if instance.crews or size < 2:
        return
    settings: dict[str, Any] = {"crews": {"max_size": size}}
    for keys in (settings, settings | {"other_work": [_OFFICE]}):
        setting = json.dumps(keys)[1:-1]
        text = _("let the solver choose who drives with whom, by {setting}", setting=setting)
        yield text, partial(_with_keys, keys)


def _with_keys(keys: dict[str, Any], instance: Instance) -> Instance:
    return Instance.from_dict(instance.to_dict() | keys)
