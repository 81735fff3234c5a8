"""From BASt's counts to a month, with all that the planner should be told about it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.bast.depots import Site, read_sites
from cp_tep.files.bast.doubts import doubts
from cp_tep.files.bast.matching import Matching
from cp_tep.files.bast.months import STAFF_NOTE, new_month
from cp_tep.files.bast.region import LONGEST_DRIVE, REACH, Region, Scope, Survey, state_codes
from cp_tep.files.bast.stations import is_motorway, no_state
from cp_tep.files.bast.travel import FEDERAL_ROAD, MINOR_ROAD, MOTORWAY
from cp_tep.files.documents import read_amended_instance
from cp_tep.files.states import STATES, state_code
from cp_tep.language import _
from cp_tep.model import Instance

_PEOPLE_A_VEHICLE = 4
"""With one tour a day for two, and an office day a week, more cannot fulfil their contracts."""
_NEARLY_AS_NEAR = 1.5
"""A depot's state is doubtful if another state has a station within so many times the distance."""


@dataclass(frozen=True)
class Remark:
    """A sentence, and the items that it is about."""

    text: str
    items: Sequence[str] = ()


@dataclass(frozen=True)
class ImportedRegion:
    instance: Instance
    notes: list[Remark]
    """What was left out, found and assumed, and what stays doubtful."""
    warnings: list[Remark]


def import_bast(
    table: StrPath,
    hourly: Sequence[StrPath] = (),
    *,
    states: Sequence[str] = (),
    depots: StrPath | None = None,
    reach: int = REACH,
    travel: StrPath | None = None,
    federal_roads: bool = True,
    month: dt.date | None = None,
    holiday_region: str | None = None,
    deterrence: bool = False,
    into: StrPath | None = None,
) -> ImportedRegion:
    """A new month that begins on the day `month`, or else the month `into` with new traffic.

    The arguments are those of `cp-tep import bast`; docs/traffic.md explains them.
    """
    if not 1 <= reach <= LONGEST_DRIVE:
        raise InputError(_("--reach must be from 1 to {most} minutes", most=LONGEST_DRIVE))
    if not (states or depots or into):
        raise InputError(_("give --depots with a list of your depots, or --states such as HE"))
    if travel and not depots:
        raise InputError(_("--travel needs --depots, which names the matrix's depots"))
    if into and (month or deterrence or holiday_region):
        fault = "--month, --holiday-region and --deterrence"
        raise InputError(_("--into keeps its month's settings; leave out {flags}", flags=fault))
    codes = state_codes(states) if states else []
    scope = Scope(codes, read_sites(depots) if depots else (), reach, federal_roads, travel)
    survey = Survey(table, hourly)
    if into:
        return _filled(survey, scope, into)
    if month is None:
        raise InputError(_("give --month for a new month, or --into for one that exists"))
    region = survey.region(scope)
    notes = list(_holiday_notes(survey, scope, holiday_region))
    if not scope.sites:
        region = survey.with_example_depots(region, reach)
        notes.append(Remark(_("The depots are examples; list your own with --depots.")))
    holidays = _holiday_region(survey, scope, holiday_region)
    instance = new_month(survey, region, month, holidays, deterrence)
    notes = [*_notes(survey, scope, region), *notes, Remark(_(STAFF_NOTE))]
    crowded = Remark(
        _("depots have more people than their vehicles can occupy, so there may be no plan"),
        [site.name for site in scope.sites if site.staff > _PEOPLE_A_VEHICLE * site.vehicles],
    )
    return ImportedRegion(instance, notes, _warnings(survey, region, instance, crowded))


def _filled(survey: Survey, scope: Scope, path: StrPath) -> ImportedRegion:
    matching = Matching(survey, scope)
    instance = read_amended_instance(path, matching.amend)
    if not (region := matching.region).stretches:
        fault = _("none of its sections can be matched; give --states or --depots for new ones")
        raise InputError([fault, *matching.unmatched], path)
    idle = {site.name for site in scope.sites} & {depot.id for depot in instance.depots}
    idle -= {group.depot for group in instance.groups}
    more = [
        Remark(_("sections that cannot be matched stay as they were"), matching.unmatched),
        Remark(_("sections without a position were matched by their id alone"), matching.by_id),
        Remark(_("sections keep their length, but took the traffic of"), matching.other_lengths),
        Remark(_("the groups stay as they were, so none starts from the depots"), sorted(idle)),
    ]
    notes = list(_notes(survey, scope, region))
    return ImportedRegion(instance, notes, _warnings(survey, region, instance, *more))


def _notes(survey: Survey, scope: Scope, region: Region) -> Iterator[Remark]:
    if scope.states and not scope.sites:
        stations = [station for station in survey.stations if station.state in scope.states]
    else:
        stations = [station for stretch in region.stretches for station in stretch.stations]
    wanted = (station for station in stations if scope.federal_roads or is_motorway(station.road))
    if left_out := survey.counts.left_out(wanted):
        yield Remark(_("Stations left out: {n}", n=len(left_out)), left_out)
    if found := list(doubts(survey.network, region.stretches, survey.counts.weeks)):
        yield Remark(_("Doubtful, so compare with a road map: {n}", n=len(found)), found)
    sections = _("Sections: {sections}, from the counts of {stations} stations.")
    yield Remark(sections.format(sections=len(region.stretches), stations=len(region.used)))
    yield Remark(survey.counts.shape_note(region.used))
    if region.sites:
        areas = [f"{name}: {_area(region, name)}" for name in region.areas]
        yield Remark(_("The depots' areas, with the minutes to each section:"), areas)
        speeds = _(
            "Estimated travel times assume {motorway} km/h on motorways, {federal} on federal "
            "roads and {minor} elsewhere.",
            motorway=MOTORWAY.km_an_hour,
            federal=FEDERAL_ROAD.km_an_hour,
            minor=MINOR_ROAD.km_an_hour,
        )
        yield Remark(speeds)


def _area(region: Region, depot: str) -> str:
    minutes = region.minutes[depot]
    return ", ".join(f"{name} ({minutes[name]})" for name in region.areas[depot])


def _warnings(survey: Survey, region: Region, instance: Instance, *more: Remark) -> list[Remark]:
    covered = {name for group in instance.groups for name in group.sections}
    uncovered = [section.id for section in instance.sections if section.id not in covered]
    unused = list(map(str, survey.counts.unused_files(region.used)))
    estimated = [
        f"{depot} \u2013 {name}"
        for depot, own in region.own_minutes.items()
        for name in region.areas[depot]
        if name not in own
    ]
    remarks = [
        Remark(_("hourly counts of stations outside the region are not used"), unused),
        Remark(_("travel times that your matrix lacks are estimated"), estimated),
        *more,
        Remark(_("sections in no group's area cannot be controlled"), uncovered),
    ]
    return [remark for remark in remarks if remark.items]


def _holiday_region(survey: Survey, scope: Scope, given: str | None) -> str:
    if given and given.upper() == "DE":
        return "DE"
    if given and not state_code(given):
        raise InputError(f"--holiday-region: {quote(given)} {no_state(given)}")
    if given:
        return f"DE-{state_code(given)}"
    if not scope.sites:  # Several states share only the national holidays.
        return f"DE-{scope.states[0]}" if len(scope.states) == 1 else "DE"
    states = {site.name: _states_of(survey, site)[0] for site in scope.sites}
    first, *others = dict.fromkeys(states.values())
    if others:
        fault = _(
            "the depots lie in several states: {depots}; say whose public holidays count with "
            "--holiday-region, such as {state}, or DE for the national ones"
        )
        depots = ", ".join(f"{name} ({state})" for name, state in states.items())
        raise InputError(fault.format(depots=depots, state=first))
    return f"DE-{first}"


def _holiday_notes(survey: Survey, scope: Scope, given: str | None) -> Iterator[Remark]:
    region = _holiday_region(survey, scope, given)
    doubt = _("{depot} may lie in {state}; if so, give its State in the list")
    near_borders = [
        doubt.format(depot=site.name, state=STATES[state])
        for site in (() if given else scope.sites)
        for state in _states_of(survey, site)[1:]
    ]
    yield Remark(_("The public holidays are those of {region}.", region=region), near_borders)


def _states_of(survey: Survey, site: Site) -> list[str]:
    """The states in which a depot may lie, the likeliest first. The table has no borders."""
    if site.state:
        return [site.state]
    nearest = survey.nearest_stations(site.position)
    return [state for state, km in nearest.items() if km <= min(nearest.values()) * _NEARLY_AS_NEAR]
