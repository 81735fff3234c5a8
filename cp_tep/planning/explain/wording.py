"""Conflicts and remedies in the planner's words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from cp_tep.checker import Finding, check
from cp_tep.checker.findings import hours_text, names_text
from cp_tep.language import _, date_text, ngettext, number
from cp_tep.model import Pin, Plan, Tour, minutes
from cp_tep.model.month import Month
from cp_tep.planning.entries import QUOTAS, Entries, InstanceEntry, with_only, without
from cp_tep.planning.explain.conflicts import Remedy
from cp_tep.planning.oracle import Oracle, groups_of
from cp_tep.planning.phrases import days_text, key_of, key_text, listed, owner_text

_MOST_VALUES, _MOST_PINS = 6, 3


def claim_of(entry: InstanceEntry) -> str:
    """What the entry asks for, if a conflict can be told as that against what can be had."""
    return entry.limit.claim if entry.limit and not entry.is_fair_share else ""


def shortfall_text(
    oracle: Oracle, entry: InstanceEntry, entries: Entries, met: float, bound: float
) -> str:
    """What `entry` asks for, against the proven `bound`. A plan is known that has `met`."""
    scale = entry.scale
    amount = _value(entry, entries[entry])
    if entry.key in QUOTAS:
        amount = ngettext("{n} control", "{n} controls", entries[entry])
    claim = _(claim_of(entry), owner=owner_text(entry), amount=amount)
    if met != bound and scale.level(entries[entry]) - scale.level(bound) <= 1:
        text = _("{claim}, but {causes} rule that out")
    elif scale.sign > 0:
        text = _("{claim}, but {causes} allow at most {figure}")
    else:
        text = _("{claim}, but {causes} force at least {figure}")
    causes = listed([*_names(without(entries, entry.__eq__)), *_givens(oracle, entries)])
    return text.format(claim=claim, causes=causes, figure=_value(entry, bound))


def quotas_text(oracle: Oracle, entries: Entries, short: int) -> str:
    """For quotas that together are proven to be `short` of so many controls."""
    quotas = without(entries, lambda entry: entry.key not in QUOTAS)
    causes = listed([*_names(without(entries, quotas.__contains__)), *_givens(oracle, entries)])
    sections, needed = listed([entry.owner for entry in quotas]), sum(quotas.values())
    claim = _("sections {sections} need {n} controls together", sections=sections, n=needed)
    text = _("{claim}, but {causes} allow at most {figure}")
    return text.format(claim=claim, causes=causes, figure=needed - short)


def clash_text(oracle: Oracle, entries: Entries) -> str:
    """For a conflict without a figure: its entries, and what the checker says of its tours."""
    finding = _broken_rule(oracle, entries)
    because = f" ({finding})" if finding else ""
    return ngettext(
        "{names} cannot be kept, given {givens}{because}",
        "{names} cannot be kept together, given {givens}{because}",
        len(entries),
        names=listed(_names(entries)),
        givens=listed(_givens(oracle, entries)),
        because=because,
    )


def remedy_text(entries: Entries, values: Entries) -> str:
    """What to do to get from `entries` to `values`."""
    changes = "; ".join(_change(entry, entries[entry], new) for entry, new in values.items())
    return changes if len(values) == 1 else _("all of these: {changes}", changes=changes)


def because_of_others(remedy: Remedy) -> Remedy:
    """Says why a least change gives up more than the conflict's own figure suggests."""
    text = _("{text} (the other entries leave less room than this conflict alone)")
    return replace(remedy, text=text.format(text=remedy.text)) if remedy.least else remedy


def _change(entry: InstanceEntry, old: Any, new: Any) -> str:
    if entry.pin:
        return _("remove {pin}", pin=_pin_name(entry.pin))
    name = _("{key} of {owner}", key=key_of(entry), owner=owner_text(entry))
    if isinstance(new, bool):
        return _("turn on {name}", name=name)
    if new == ():
        return _("empty {name}", name=name)
    if not entry.is_limit:
        return _("add {items} to {name}", items=listed(new[len(old) :]), name=name)
    text = (
        _("lower {name} from {old} to {new}")
        if new < old
        else _("raise {name} from {old} to {new}")
    )
    return text.format(name=name, old=number(old, 6), new=number(new, 6))


def _pin_name(pin: Pin) -> str:
    details = ", ".join(filter(None, [pin.duty_type, " > ".join(pin.sections or ())]))
    name = _("the pin of {group} on {date}", group=pin.group, date=date_text(pin.date))
    return f"{name} ({details})" if details else name


def pins_text(pins: Sequence[Pin]) -> str:
    """`the pins of G1 on Mon 2027-03-08 to Fri 2027-03-12`; many are only counted."""
    groups = dict.fromkeys(pin.group for pin in pins)
    if len(groups) > _MOST_PINS:
        return _("{n} pins of {groups}", n=len(pins), groups=names_text(list(groups)))
    text = _("the pins of {group} on {days}")
    dates = ({pin.date for pin in pins if pin.group == group} for group in groups)
    return listed(
        [text.format(group=g, days=days_text(d)) for g, d in zip(groups, dates, strict=True)]
    )


def _names(entries: Entries) -> list[str]:
    """`max_hours of P1 (140 h), P2 (150 h)`, key by key."""
    pins = [entry.pin for entry in entries if entry.pin]
    names = [pins_text(pins)] if len(pins) > _MOST_PINS else list(map(_pin_name, pins))
    for _key, run in groupby((entry for entry in entries if not entry.pin), lambda e: e.key):
        same = list(run)
        owners = [f"{owner_text(entry)} ({_value(entry, entries[entry])})" for entry in same]
        shown = [names_text(list(map(owner_text, same)))] if len(same) > _MOST_VALUES else owners
        names.append(_("{key} of {owner}", key=key_of(same[0]), owner=", ".join(shown)))
    return names


def _value(entry: InstanceEntry, value: Any) -> str:
    if isinstance(value, bool):
        return _("no")
    if not entry.is_limit:
        return ", ".join(value or ()) or _("none")
    if entry.unit == "share":
        return f"{number(100 * value, 4)} %"
    return hours_text(minutes(value)) if entry.unit == "hours" else number(value)


def _givens(oracle: Oracle, entries: Entries) -> list[str]:
    """What is not up for change, as far as it can bear on these entries."""
    month = Month(oracle.instance)
    personal = {entry.owner for entry in entries if entry.is_personal}
    local = [entry for entry in entries if entry.table != "duty_types" or entry.may_miss]
    groups = groups_of(oracle.instance, local)
    shared = len(groups) > 1 or any(e.may_miss and e.owner not in personal for e in entries)
    staff = [each for group in groups for each in month.members[group]]
    kinds = {
        fixed.entry.kind
        for each in staff
        for fixed in month.fixed[each.id].values()
        if not fixed.tour
    }
    givens = {
        _("the days to be kept"): month.first_day,
        _("closures"): any(c.sections or c.groups for c in oracle.instance.closures),
        _("the groups' areas"): shared,
        _("one control at a time on a section"): shared,
        key_text("account_hours"): any(each.account_hours for each in staff if each.id in personal),
        _("the days of employment"): not all(month.contracts[i.id].always_available for i in staff),
        _("leave"): "leave" in kinds,
        _("fixed days"): kinds - {"leave"},
        _("the rest rules"): True,
    }
    return [name for name, applies in givens.items() if applies]


def _broken_rule(oracle: Oracle, entries: Entries) -> Finding | None:
    """A rule that the pinned tours break, whichever duty type fills an open pin."""
    month = Month(with_only(oracle.instance, without(entries, lambda entry: entry.may_miss)))
    # Another way to fill in the pins could mend these.
    mendable = {"one_tour_a_day"}
    if any(pin.sections is None for pin in month.pins):
        mendable |= {"route", "section_overlap"}
    if month.instance.crews and any(pin.inspectors is None for pin in month.pins):
        return None
    verdicts = [
        check(month.instance, Plan(tours=tuple(pinned_tour(month, p, kind.id) for p in month.pins)))
        for kind in month.instance.duty_types[: None if month.pins else 1]
    ]
    always = set.intersection(*({found.rule for found in each.violations} for each in verdicts))
    findings = (found for found in verdicts[0].violations if found.rule in always - mendable)
    return min(findings, key=lambda found: found.rule == "days_off", default=None)


def pinned_tour(month: Month, pin: Pin, duty_type: str) -> Tour:
    """A tour that fills the pin, with this duty type if the pin names none."""
    kind = month.duty_types[pin.duty_type or duty_type]
    anywhere = (month.instance.sections[0].id,) * month.shape(kind).controls
    sections = anywhere if pin.sections is None else pin.sections
    crew = pin.inspectors if month.instance.crews else None
    return Tour(
        group=pin.group, date=pin.date, duty_type=kind.id, sections=sections, inspectors=crew
    )
