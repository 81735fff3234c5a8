"""A month's `evasion`, from what the controls of earlier months found."""

from __future__ import annotations

import datetime as dt
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral, Real

import numpy as np

from cp_tep.errors import InputError, InputWarning, require_at_least
from cp_tep.files.bast.roads import distance
from cp_tep.language import _
from cp_tep.learning.shrinkage import Controls, Factors, Floats, Indices, fit
from cp_tep.model import Instance, Section
from cp_tep.model.month import Month
from cp_tep.model.units import clock_text

_BANDS, _BAND_HOURS, _FIRST_HOUR = 6, 4, 2
"""The parts of a day, which are those of the default bands of deterrence."""
_DAYS_A_MONTH = 365.25 / 12
_LEAST_WEIGHT = 1e-9
_INTERVAL, _SAMPLES = (0.05, 0.95), 4_000
_SAME_PLACE_KM = 25
_NAMES_LISTED = 12


@dataclass(frozen=True)
class EvasionEstimate:
    """How often the trucks of a section, or of a time of day, evade.

    Attributes
    ----------
    name
        The section's id, or hours such as ``"06:00-10:00"``.
    checked, caught
        The sums of its results, without fading.
    evasion, low, high
        The posterior mean and the 90 % credible interval, relative to the pooled rate.
    written
        What the month got: `evasion`, or the draw.
    """

    name: str
    checked: int
    caught: int
    evasion: float
    low: float
    high: float
    written: float


@dataclass(frozen=True)
class LearntEvasion:
    """What `learn` returns.

    Attributes
    ----------
    instance
        The month with its new `evasion`.
    pooled_rate
        The evaders caught for each truck checked, over all results, with fading.
    sections
        An `EvasionEstimate` for each section of the month.
    times
        One for each four hours of the day, by which the sections' values are multiplied. It is
        empty if the results do not show that the time of day matters.
    """

    instance: Instance
    pooled_rate: float
    sections: tuple[EvasionEstimate, ...]
    times: tuple[EvasionEstimate, ...]


@dataclass(frozen=True)
class _ControlResult:
    date: dt.date
    section: str
    hour: int
    """Of the day, in the middle of the checking."""
    checked: int
    caught: int


def learn(
    months: Iterable[Instance], into: Instance, *, half_life: float = 6, draw: int | None = None
) -> LearntEvasion:
    """Estimate each section's `evasion` from the trucks checked and caught in earlier months.

    Parameters
    ----------
    months
        Months whose `past` has results. Of a tour that is in several, the last one given counts.
    into
        The month to plan. Its sections' `evasion` is replaced, and all else is kept.
    half_life
        The months after which a result counts half, up to the start of `into`.
    draw
        A seed. With it the month gets a draw from the posterior (Thompson sampling) in place of
        the posterior mean, so that plans keep trying the sections of which little is known. The
        same seed gives each start date a draw of its own.

    Returns
    -------
    LearntEvasion
        The month and the estimates. Results that were left out give an `InputWarning`.

    Raises
    ------
    InputError
        If the months have no results on its sections, or no evader was caught.
    """
    require_at_least("half_life", half_life, Real, 1)
    if draw is not None:
        require_at_least("draw", draw, Integral, 0)
    controls = _controls(_results(months, into), into, half_life)
    posterior = fit(controls, len(into.sections), _BANDS)
    random = None if draw is None else np.random.default_rng([draw, into.start_date.toordinal()])
    ids = [section.id for section in into.sections]
    sections = _estimates(ids, controls.sections, controls, posterior.sections, random)
    times: tuple[EvasionEstimate, ...] = ()
    if posterior.bands:
        borders = [clock_text(60 * (_FIRST_HOUR + _BAND_HOURS * n)) for n in range(_BANDS + 1)]
        names = [f"{start}-{end}" for start, end in pairwise(borders)]
        times = _estimates(names, controls.bands, controls, posterior.bands, random)
    data = into.to_dict()
    for section, estimate in zip(data["sections"], sections, strict=True):
        section["evasion"] = estimate.written
        if times and (estimate.checked or random):
            hours = (times[_band(hour)].written for hour in range(24))
            section["evasion"] = [_rounded(estimate.written * factor) for factor in hours]
    if len({section.weight for section in into.sections}) > 1:
        _warn(_("the sections' weights multiply the evasion; if they stood for it, set them to 1"))
    instance = Instance.from_dict(data).model_copy(update={"name": into.name})
    return LearntEvasion(instance, posterior.pooled_rate, sections, times)


def _estimates(
    names: Sequence[str],
    indices: Indices,
    controls: Controls,
    factors: Factors,
    random: np.random.Generator | None,
) -> tuple[EvasionEstimate, ...]:
    sums = [np.bincount(indices, each, len(names)) for each in (controls.checked, controls.caught)]
    low, high = np.quantile(factors.draw(np.random.default_rng(0), _SAMPLES), _INTERVAL, axis=0)
    written = factors.draw(random, 1)[0] if random else factors.means
    return tuple(
        EvasionEstimate(name, int(checked), int(caught), *map(_rounded, values))
        for name, checked, caught, *values in zip(
            names, *sums, factors.means, low, high, written, strict=True
        )
    )


def _rounded(factor: float) -> float:
    """No section becomes worthless."""
    return max(0.01, round(float(factor), 2))


def _band(hour: int) -> int:
    return (hour - _FIRST_HOUR) % 24 // _BAND_HOURS


def _controls(results: list[_ControlResult], into: Instance, half_life: float) -> Controls:
    if not results:
        raise InputError(
            _(
                "the months have no results on these sections, so there is nothing to learn; enter "
                "the trucks checked and caught with cp-tep record --results"
            )
        )
    if not any(result.caught for result in results):
        raise InputError(_("no evader was caught, so there is nothing to learn; add more months"))
    indices = {section.id: index for index, section in enumerate(into.sections)}
    ages: Floats = np.array([max(0, -into.day_of(each.date)) / _DAYS_A_MONTH for each in results])
    return Controls(
        sections=np.array([indices[result.section] for result in results]),
        bands=np.array([_band(result.hour) for result in results]),
        months=np.array([12 * result.date.year + result.date.month for result in results]),
        checked=np.array([result.checked for result in results], float),
        caught=np.array([result.caught for result in results], float),
        weights=np.maximum(0.5 ** (ages / half_life), _LEAST_WEIGHT),
    )


def _results(months: Iterable[Instance], into: Instance) -> list[_ControlResult]:
    """Those that checked a truck on a section of `into`."""
    own = {section.id: section for section in into.sections}
    by_tour: dict[tuple[dt.date, str], list[_ControlResult]] = {}
    for instance in months:
        known = {s.id for s in instance.sections if s.id in own and _same_place(s, own[s.id])}
        tours = dict(_tour_results(instance))
        others = {each.section for tour in tours.values() for each in tour} - known
        kept = {key: [r for r in tour if r.section in known] for key, tour in tours.items()}
        kept = {key: tour for key, tour in kept.items() if tour}
        if not tours:
            _warn(_("{month} has no results", month=instance.name))
        if others:
            fault = _(
                "{month}: results are left out for sections that are gone or lie elsewhere now"
            )
            _warn(fault.format(month=instance.name), sorted(others))
        if twice := kept.keys() & by_tour.keys():
            fault = _("{month}: its results replace those given before for the same tours")
            _warn(fault.format(month=instance.name), [f"{g} {date}" for date, g in sorted(twice)])
        by_tour |= kept
    return [result for tour in by_tour.values() for result in tour if result.checked]


def _tour_results(instance: Instance) -> Iterator[tuple[tuple[dt.date, str], list[_ControlResult]]]:
    tours = instance.past.tours if instance.past else ()
    if halves := [f"{t.group} {t.date}" for t in tours if t.checked and t.caught is None]:
        fault = _("{month}: tours are left out that give the trucks checked but not those caught")
        _warn(fault.format(month=instance.name), halves)
    month = Month(instance)
    for tour in tours:
        if tour.checked and tour.caught:
            counts = zip(month.shift(tour).controls, tour.checked, tour.caught, strict=True)
            results = [
                _ControlResult(tour.date, each.section, sum(each.checking) // 120 % 24, *figures)
                for each, *figures in counts
            ]
            yield (tour.date, tour.group), results


def _same_place(one: Section, other: Section) -> bool:
    """An import for other states gives the same id to another place."""
    if not one.position or not other.position:
        return True
    return float(distance(one.position, other.position)) <= _SAME_PLACE_KM


def _warn(text: str, names: Sequence[str] = ()) -> None:
    listed = ", ".join(names[:_NAMES_LISTED]) + (", ..." if len(names) > _NAMES_LISTED else "")
    warnings.warn(f"{text}: {listed}" if names else text, InputWarning, stacklevel=2)
