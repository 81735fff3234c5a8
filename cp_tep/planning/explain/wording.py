"""Conflicts and remedies in the planner's words."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from cp_tep.checker import Finding, check
from cp_tep.checker.findings import hours_text
from cp_tep.model import Instance, Pin, Plan, Tour, minutes
from cp_tep.model.month import Month
from cp_tep.planning.explain.entries import (
    HOUR_MINIMUMS,
    MINIMUM,
    QUOTAS,
    SHARES,
    Entries,
    Entry,
    with_only,
    without,
)
from cp_tep.planning.explain.extremes import Limit
from cp_tep.planning.published import kept_tours
from cp_tep.solver.run import Run

_MOST_VALUES = 6
_CLAIMS = {
    "min_controls": "section {} needs {}",
    "min_share": "{} must be at least {} of the duties",
    "max_share": "{} may be at most {} of the duties",
    "min_hours": "{} needs {}",
    "min_week_hours": "{} needs {} every week",
}


def has_figure(entry: Entry) -> bool:
    """Whether a conflict can be told as what this entry asks for, and what it can have."""
    return entry.key in _CLAIMS


def shortfall_text(run: Run, entry: Entry, entries: Entries, limit: Limit) -> str:
    assert entry.scale is not None
    claim = _CLAIMS[entry.key].format(entry.owner, _amount(entry, entries[entry]))
    if entry.key in QUOTAS:
        claim += " control" + "s" * (entries[entry] > 1)
    causes = _listed([*_names(without(entries, entry.__eq__)), *_givens(run, entries)])
    figure = _amount(entry, limit.bound)
    if not limit.proven and abs(entries[entry] - limit.bound) <= entry.scale.step * 1.001:
        return f"{claim}, but {causes} rule that out"
    if entry.scale.sign == MINIMUM:
        return f"{claim}, but {causes} allow at most {figure}"
    return f"{claim}, but {causes} force at least {figure}"


def quotas_text(run: Run, quotas: Entries, entries: Entries, most: int) -> str:
    causes = _listed([*_names(without(entries, quotas.__contains__)), *_givens(run, entries)])
    sections, needed = _listed([entry.owner for entry in quotas]), sum(quotas.values())
    return f"sections {sections} need {needed} controls together, but {causes} allow at most {most}"


def clash_text(run: Run, entries: Entries) -> str:
    """For a conflict without a figure: its entries, and what the checker says of its tours."""
    finding = _broken_rule(run, entries)
    because = f" ({finding})" if finding else ""
    if not entries:
        earlier = f"the days before {finding.date}" if finding and finding.date else "fewer days"
        return (
            f"the days to be kept break a rule themselves{because}: enter what was worked then "
            f"as a fixed duty, or keep only {earlier}"
        )
    names, givens = _listed(_names(entries)), _listed(_givens(run, entries))
    return f"{names} cannot be kept{' together' * (len(entries) > 1)}, given {givens}{because}"


def remedy_text(entries: Entries, values: Entries) -> str:
    changes = [_change(entry, entries[entry], new) for entry, new in values.items()]
    return changes[0] if len(changes) == 1 else "all of these: " + "; ".join(changes)


def _change(entry: Entry, old: Any, new: Any) -> str:
    if entry.pin:
        return f"remove {_pin_name(entry.pin)}"
    if entry.scale is None:
        added = [name for name in new if name not in old]
        return f"add {_listed(added)} to {entry.key} of {entry.owner}"
    verb = "lower" if new < old else "raise"
    by = _number(round(abs(new - old), 6))
    return f"{verb} {entry.key} of {entry.owner} by {by} to {_number(new)}"


def because_of_others(text: str) -> str:
    return f"{text} (the other entries leave less room than this conflict alone)"


def _number(value: float) -> str:
    return f"{value:.10g}"


def _amount(entry: Entry, value: float) -> str:
    if entry.key in SHARES:
        return f"{100 * value:g} %"
    return hours_text(minutes(value)) if entry.key.endswith("hours") else _number(value)


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _pin_name(pin: Pin) -> str:
    details = ", ".join(filter(None, [pin.duty_type, " > ".join(pin.sections or ())]))
    return f"the pin of {pin.group} on {pin.date}" + f" ({details})" * bool(details)


def _names(entries: Entries) -> list[str]:
    """`max_hours of P1 (140), P2 (150)`, key by key."""
    names = []
    for key, run in groupby(entries, lambda entry: entry.key):
        same = list(run)
        if key == "pinned":
            names += [_pin_name(entry.pin) for entry in same if entry.pin]
        elif len(same) > _MOST_VALUES:
            names.append(f"{len(same)} entries of {key} ({', '.join(e.owner for e in same)})")
        else:
            names.append(
                f"{key} of " + ", ".join(f"{e.owner} ({_value(e, entries[e])})" for e in same)
            )
    return names


def _value(entry: Entry, value: Any) -> str:
    return _amount(entry, value) if entry.scale else ", ".join(value) or "none"


def _givens(run: Run, entries: Entries) -> list[str]:
    """What is not up for change, as far as it can bear on these entries."""
    month = Month(run.instance)
    groups = {entry.group(month) for entry in entries} - {None}
    shared = len(groups) > 1 or any(entry.key in (*QUOTAS, *SHARES) for entry in entries)
    staff = [each for each in run.instance.inspectors if shared or each.group in groups]
    counted = {entry.owner for entry in entries if entry.key in ("min_hours", "max_hours")}
    kinds = {fixed.entry.kind for each in staff for fixed in month.fixed[each.id].values()}
    anchor = run.settings.anchor
    givens = {
        "the days to be kept": anchor and anchor.keep_before,
        "the groups' areas": shared,
        "one control at a time on a section": shared,
        "account_hours": any(each.account_hours for each in staff if each.id in counted),
        "leave": "leave" in kinds,
        "fixed days": kinds - {"leave"},
        "the rest rules": True,
    }
    return [name for name, applies in givens.items() if applies]


def _broken_rule(run: Run, entries: Entries) -> Finding | None:
    """A rule that the pinned and kept tours break, whichever duty type fills an open pin."""
    instance = with_only(run.instance, entries)
    kept = kept_tours(instance, run.settings.anchor)
    taken = {(tour.group, tour.date) for tour in kept}
    pins = [pin for pin in instance.pinned if (pin.group, pin.date) not in taken]
    # More tours, or other routes, could mend these.
    mendable = {"min_controls", "duty_mix", *["one_tour_a_day"] * bool(pins)}
    if any(entry.key in HOUR_MINIMUMS for entry in entries):
        mendable |= {"hours", "week_hours"}
    if any(pin.sections is None for pin in pins):
        mendable |= {"route", "section_overlap"}
    verdicts = [
        check(instance, Plan(tours=(*kept, *(_tour(instance, pin, kind.id) for pin in pins))))
        for kind in instance.duty_types[: None if pins else 1]
    ]
    always = set.intersection(*({found.rule for found in each.violations} for each in verdicts))
    findings = (found for found in verdicts[0].violations if found.rule in always - mendable)
    return min(findings, key=lambda found: found.rule == "days_off", default=None)


def _tour(instance: Instance, pin: Pin, duty_type: str) -> Tour:
    anywhere = (instance.sections[0].id,) * instance.tour.controls
    return Tour(
        group=pin.group,
        date=pin.date,
        duty_type=pin.duty_type or duty_type,
        sections=anywhere if pin.sections is None else pin.sections,
    )
