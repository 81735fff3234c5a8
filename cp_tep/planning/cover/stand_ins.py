"""Who could take the absent inspector's place, judged by the checker alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cp_tep.language import N_, _, day_text
from cp_tep.model import Inspector, Tour
from cp_tep.model.month import Month
from cp_tep.planning.cover.absence import SickCall
from cp_tep.planning.cover.seats import can_move
from cp_tep.planning.cover.situation import DraftWay
from cp_tep.planning.phrases import person
from cp_tep.runtime.budget import Budget

MOST_CANDIDATES = 40
"""In a larger month only so many are tried, the nearest first."""
_MOST_SHARING = 8

_FIXED_DAYS = {
    "leave": N_("{who} is on leave on {day}"),
    "unpaid": N_("{who} is on leave on {day}"),
    "sick": N_("{who} is sick on {day}"),
    "off": N_("{who} has a fixed day off on {day}"),
    "duty": N_("{who} has other work on {day}"),
}


def tours_to_cover(absence: SickCall) -> list[Tour]:
    """The tours that would be lost; or, if none would, those that have one inspector less."""
    return absence.uncrewed or absence.tours


def candidates(absence: SickCall) -> list[Inspector]:
    """Those who are not on the tours, the most obvious first.

    Those are the ones whose area shares sections with the group's, and who have no tour then.
    """
    month, tours = absence.month, tours_to_cover(absence)
    area = {section for tour in tours for section in month.groups[tour.group].sections}
    days = {month.instance.day_of(tour.date) for tour in tours}

    def remoteness(inspector: Inspector) -> tuple[bool, int, int]:
        shared = area.intersection(month.groups[inspector.group_on(absence.first)].sections)
        busy = days.intersection(absence.before.rosters[inspector.id].shifts)
        return not shared, len(busy), -len(shared)

    others = (
        each
        for each in month.instance.inspectors
        if each.id != absence.name and any(each.id not in (t.inspectors or ()) for t in tours)
    )
    return sorted(others, key=remoteness)[:MOST_CANDIDATES]


def hindrance(month: Month, inspector: Inspector, tour: Tour) -> str | None:
    """Why the inspector cannot be on the tour, whatever the rest of the plan."""
    day = month.instance.day_of(tour.date)
    contract = month.contracts[inspector.id]
    if not contract.available(day):
        text = _("{who} is not available on {day}")
    elif not contract.in_crew(day):
        text = _(_FIXED_DAYS[contract.fixed[day].entry.kind])
    elif inspector.id in (tour.inspectors or ()):
        text = _("{who} is on that tour on {day}")
    elif not (month.may_join(inspector, tour.group, day) or can_move(inspector, tour.date)):
        text = _("{who} already has a move on {day}")
    else:
        return None
    return text.format(who=person(inspector), day=day_text(tour.date))


def standing_in(absence: SickCall, inspector: Inspector) -> DraftWay | None:
    """The draft in which the inspector takes every tour that they are not hindered from.

    Where a fixed crew could drive anyway, it is all of the tours or none.
    """
    tours = [
        tour for tour in tours_to_cover(absence) if not hindrance(absence.month, inspector, tour)
    ]
    if absence.instance.crews:  # Whoever is not driving anyway also joins a partner who is left.
        idle = (
            t for t in absence.tours if not isinstance(absence.duty(inspector.id, t.date), Tour)
        )
        tours = [t for t in idle if not hindrance(absence.month, inspector, t)] or tours
    elif not absence.uncrewed and tours != absence.tours:
        return None
    if not tours:
        return None
    return absence.draft("stand_in", dict.fromkeys(tours, inspector.id))


def sharing(
    absence: SickCall, inspectors: Sequence[Inspector], budget: Budget
) -> Iterator[DraftWay]:
    """A draft in which each lost tour in turn goes to whoever does best there, if anyone helps."""
    best = absence.draft("stand_in", {})
    for tour in absence.uncrewed:
        able = [each.id for each in inspectors if not hindrance(absence.month, each, tour)]
        drafts = [
            absence.draft("stand_in", {**best.stand_ins, tour: name})
            for name in able[:_MOST_SHARING]
            if not budget.expired()
        ]
        best = min([best, *drafts], key=lambda draft: draft.rank)
    if best.stand_ins:
        yield best
