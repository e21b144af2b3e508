"""Figures of many records: every spectrum with the mean and the code's limits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...codes.damping import REFERENCE, same_damping
from ...codes.registry import codes_with
from ...codes.result import CheckResult, SpectrumCurves
from ...errors import WavematchError
from ...target import dampings_of, tabulated
from ...units import G
from ...validation import Array, finite_number, instance_of, one_of, true_or_false
from ...workflow.members import SuiteSpectra, mean_spectrum
from ...workflow.result import SuiteResult, mode_of
from ..drawing.chart import Axis, Chart
from . import style
from .fit import damping_rows, is_drawn, ordinate
from .style import LIMIT, MATCHED, SEED, TARGET, PeriodChart, Style
from .thinning import extremes

DIRECTIONS = ("horizontal", "vertical")
MOST_CURVES = 200
_MOST_WIDENING = 2
_POINTS = 16_000  # for all the curves of a figure together


class _Ensemble(NamedTuple):
    """Spectra in m/s^2: `each` on `sampled`, and the rest on `periods`."""

    measure: str
    periods: Array
    target: Array
    mean: Array
    sampled: Array
    sampled_target: Array
    each: Array
    limits: SpectrumCurves | None
    mean_name: str = "Mean"


@style.on_its_axis
def suite_spectra(
    result: SuiteResult | CheckResult,
    *,
    direction: str = "horizontal",
    damping: float | None = None,
    seeds: bool = False,
) -> Chart:
    """Return every spectrum, with the mean, the target and the code's limits."""
    seeds = true_or_false("seeds", seeds, lenient=True)
    found = _ensemble(result, direction, damping, seeds=seeds)
    chart = PeriodChart(found.periods)
    _draw(chart, found, found.each / G, found.mean / G, SEED if seeds else MATCHED, _is_set(result))
    chart.spectrum(found.periods, found.target / G, **TARGET, label="Target")
    if limits := found.limits:
        _draw_limits(chart, limits, G)
    # Before and after share one scale, so that they can stand side by side.
    both = [found.each, found.target]
    if isinstance(result, SuiteResult):
        both.append(_ensemble(result, direction, damping, seeds=not seeds).each)
    low, high = min(psa.min() for psa in both), max(psa.max() for psa in both)
    absolute = isinstance(result, CheckResult) and found.limits and found.limits.absolute
    label = ordinate(found.measure, "SA" if absolute else "PSA", "g")
    chart.y = style.log_axis(label, max(low, high / 1e5) / G / 1.2, 1.4 * high / G)
    _shade_floors(chart, result, direction)
    return chart


@style.on_its_axis
def suite_ratio(
    result: SuiteResult | CheckResult,
    *,
    direction: str = "horizontal",
    damping: float | None = None,
) -> Chart:
    """Return every spectrum and the mean over the target, with the limits or the tolerance."""
    found = _ensemble(result, direction, damping)
    if found.limits:
        found = _checked(found.limits)
    chart = PeriodChart(found.periods)
    each, mean = found.each / found.sampled_target, found.mean / found.target
    if limits := found.limits:
        bounds = _draw_limits(chart, limits, found.target)
        judged = each if limits.limits_on == "each" else mean
    else:
        suite = instance_of("result", result, SuiteResult)
        bounds = style.tolerance_band(chart, suite.tolerance, suite.directions[direction].margin)
        judged = each if mode_of(suite).fits_each else mean
    chart.level(1, **TARGET, label="Target")
    if limits and limits.judged_periods:
        at = np.array(limits.judged_periods)
        rows = each if limits.limits_on == "each" else mean[None]
        heights = [np.interp(at, found.periods, row) for row in rows]
        marks = style.MARK | {"markersize": 2.5 if at.size < 50 else 1.2, "label": "Judged"}
        chart.plot(np.tile(at, len(rows)), np.ravel(heights), **marks)
    shown = np.r_[judged.min(), judged.max(), bounds, 1]
    with_each = np.r_[shown, each.min(), each.max()]
    if np.ptp(with_each) <= _MOST_WIDENING * np.ptp(shown):
        shown = with_each
    else:
        each = each[:0]
    _draw(chart, found, each, mean, MATCHED, _is_set(result))
    room = 0.12 * np.ptp(shown)
    chart.y = Axis(label="Ratio to target", limits=(max(shown.min() - room, 0), shown.max() + room))
    _shade_floors(chart, result, direction)
    return chart


@style.on_its_axis
def past_the_range(result: SuiteResult, *, direction: str = "horizontal") -> Chart:
    """Return every spectrum and the means before and after, continued past the range's ends."""
    spectra = _spectra_of(result, direction)
    outside, after, before = spectra.outside_periods, spectra.outside_psa, spectra.outside_seed_psa
    if outside is None or after is None or before is None:
        raise WavematchError("The suite has no spectra outside its range.")
    periods, order = np.unique(np.r_[spectra.sampled_periods, outside], return_index=True)
    drawn = is_drawn(periods, spectra.period_range)
    periods, order = periods[drawn], order[drawn]
    each, seeds = (
        np.concatenate(parts, axis=-1)[:, 0, order] / G
        for parts in ((spectra.psa, after), (spectra.seed_psa, before))
    )
    mean, seed_mean = (mean_spectrum(psa, spectra.target) for psa in (each, seeds))
    chart = PeriodChart(periods)
    name = "Mean" if spectra.target.scatter is None else "Geometric mean"
    if len(each) > 1:
        for values, line in _each_line(each, MATCHED, alone=False, is_set=False):
            chart.spectrum(periods, values, **line)
    if not mode_of(result).only_scales:
        chart.spectrum(periods, seed_mean, **SEED, label=f"{name} before")
    chart.spectrum(periods, mean, **MATCHED, label=name)
    target = tabulated(spectra.target, periods)[0] / G
    known = np.isfinite(target)
    chart.spectrum(periods[known], target[known], **TARGET, label="Target")
    shown = np.r_[each.min(), each.max(), seed_mean, target[known]]
    label = ordinate(spectra.measure, "PSA", "g")
    chart.y = style.log_axis(label, max(shown.min(), shown.max() / 1e5) / 1.2, 1.4 * shown.max())
    first, last = spectra.period_range
    style.shade(chart, [(0, first), (last, np.inf)], style.ASH, "Not fitted")
    return chart


def _shade_floors(chart: Chart, result: SuiteResult | CheckResult, direction: str) -> None:
    if isinstance(result, SuiteResult):
        style.shade(chart, result.directions[direction].floors, style.MINT, "Lower bound")


@style.on_its_axis
def scatter(
    result: SuiteResult,
    *,
    direction: str = "horizontal",
    damping: float | None = None,
) -> Chart:
    """Return the standard deviation of ln PSA between a suite's spectra, before and after."""
    spectra = _spectra_of(instance_of("result", result, SuiteResult), direction)
    row = damping_rows(spectra.target, damping)[0]
    chart = PeriodChart(spectra.periods)
    if not mode_of(result).only_scales:
        chart.spectrum(spectra.periods, spectra.seed_scatter[row], **SEED, label="Scaled seeds")
    label = "Scaled" if mode_of(result).only_scales else "Matched"
    chart.spectrum(
        spectra.periods, spectra.scatter[row], **MATCHED | {"linewidth": 1.1}, label=label
    )
    highest = max(spectra.seed_scatter[row].max(), spectra.scatter[row].max(), 0.01)
    if spectra.target.scatter is not None:
        wanted = spectra.target.scatter_at(spectra.periods)
        chart.spectrum(spectra.periods, wanted, **TARGET, label="Target")
        tolerance = mode_of(result).scatter_tolerance
        highest = max(highest, wanted.max() + (tolerance or 0))
        if tolerance:
            chart.spectrum(spectra.periods, wanted + tolerance, **LIMIT, label=f"±{tolerance:g}")
            chart.spectrum(spectra.periods, wanted - tolerance, **LIMIT)
    chart.from_zero("Std. dev. of ln PSA", highest)
    return chart


def power(result: SuiteResult | CheckResult, *, direction: str = "horizontal") -> Chart:
    """Return the power spectral density of each checked record, with the target and the limit."""
    check = _check_of(result)
    one_of("direction", direction, DIRECTIONS)
    curves = next((c for c in (check.power if check else ()) if c.component == direction), None)
    if curves is None:
        raise WavematchError(
            f"No {direction} power was checked. That needs a target PSD, and the code "
            f"{codes_with('target_psd')}."
        )
    chart, x = Chart(), curves.frequencies
    for psd, line in _each_line(curves.psd, MATCHED, alone=True, is_set=_is_set(result)):
        chart.plot(x, psd, **line)
    chart.plot(x, curves.target_psd, **TARGET, label="Target")
    chart.plot(x, curves.lower_limit, **LIMIT, label=_share(curves.lower_limit, curves.target_psd))
    high = max(curves.psd.max(), curves.target_psd.max())
    low = max(min(curves.psd.min(), curves.lower_limit.min()), curves.lower_limit.min() / 1e3)
    chart.x = style.log_axis("Frequency (Hz)", x.min(), max(x.max(), 1.01 * x.min()))
    chart.y = style.log_axis("Power density (m²/s³)", low / 1.5, 1.5 * high)
    return chart


def _is_set(result: SuiteResult | CheckResult) -> bool:
    """Return whether there is one motion, so that two spectra are its two components."""
    return len(result.motions) == 1


def _draw(
    chart: PeriodChart, found: _Ensemble, each: Array, mean: Array, role: Style, is_set: bool
) -> None:
    alone = len(each) == 1 or (found.limits is not None and found.limits.limits_on == "each")
    stretches = _POINTS // (2 * min(len(found.each), MOST_CURVES))
    for values, line in _each_line(each, role, alone=alone, is_set=is_set):
        kept = extremes(values, stretches)
        chart.spectrum(found.sampled[kept], values[kept], **line)
    if not alone:
        chart.spectrum(
            found.periods, mean, **role | {"linewidth": 1.6, "zorder": 3}, label=found.mean_name
        )


def _each_line(rows: Array, role: Style, *, alone: bool, is_set: bool) -> list[tuple[Array, Style]]:
    """Return each curve and its style: bold where it stands `alone`, and grey behind a mean."""
    if alone and is_set and len(rows) == 2:
        second = {"color": style.SKY if role is MATCHED else style.BROWN, "label": "H2"}
        line = role | {"linewidth": 1.1}
        return [(rows[0], line | {"label": "H1"}), (rows[1], line | second)]
    label = "Record" if len(rows) == 1 else "Each"
    line = {"color": style.GREY, "linewidth": 0.5 if len(rows) < 30 else 0.3, "zorder": 1.8}
    if alone:
        line = role | {"linewidth": 1.1 if len(rows) <= 2 else 0.5}
    if len(rows) > MOST_CURVES:
        rows, label = np.array([rows.min(axis=0), rows.max(axis=0)]), "Extremes"
        line["linewidth"] = 0.8
    return [(row, line | {"label": None if index else label}) for index, row in enumerate(rows)]


def _draw_limits(chart: PeriodChart, curves: SpectrumCurves, unit: Array | float) -> list[float]:
    """Draw the code's limits in `unit`, and return their lowest and highest values."""
    both = curves.lower_limit, curves.upper_limit
    limits = [limit for limit in both if limit is not None and limit.any()]
    label = "/".join(_share(limit, curves.target_psa) for limit in limits)
    for index, limit in enumerate(limits):
        chart.spectrum(curves.periods, limit / unit, **LIMIT, label=None if index else label)
    return [float(np.min(limits[0] / unit)), float(np.max(limits[-1] / unit))]


def _share(limit: Array, target: Array) -> str:
    return f"{np.median(limit / target):.0%}"


def _check_of(result: SuiteResult | CheckResult) -> CheckResult | None:
    if isinstance(result, SuiteResult):
        return result.check
    if not isinstance(result, CheckResult):
        raise WavematchError(
            f"result must be a wavematch.SuiteResult or CheckResult, not {type(result).__name__}."
        )
    return result


def _spectra_of(result: SuiteResult, direction: str) -> SuiteSpectra:
    if one_of("direction", direction, DIRECTIONS) not in result.directions:
        raise WavematchError(f"The suite has no {direction} spectra.")
    return result.directions[direction]


def _checked(curves: SpectrumCurves) -> _Ensemble:
    periods, target = curves.periods, curves.target_psa
    return _Ensemble(
        curves.measure, periods, target, curves.mean_psa, periods, target, curves.psa, curves
    )


def _curves_of(
    result: SuiteResult | CheckResult, direction: str, damping: float
) -> SpectrumCurves | None:
    check = _check_of(result)
    one_of("direction", direction, DIRECTIONS)
    own = (curves for curves in (check.spectra if check else ()) if curves.component == direction)
    return next((curves for curves in own if same_damping(curves.damping, damping)), None)


def limits_of(result: SuiteResult, direction: str, damping: float) -> SpectrumCurves | None:
    """Return the check's curves, if its limits are on the suite's own measure at this damping."""
    curves = _curves_of(result, direction, damping)
    same = curves is not None and curves.measure == result.directions[direction].measure
    return curves if same else None


def _ensemble(
    result: SuiteResult | CheckResult, direction: str, damping: float | None, *, seeds: bool = False
) -> _Ensemble:
    one_of("direction", direction, DIRECTIONS)
    if isinstance(result, CheckResult):
        drawn = [own.damping for own in result.spectra if own.component == direction]
        usual = min(drawn, key=lambda own: abs(own - REFERENCE), default=REFERENCE)
        ratio = usual if damping is None else finite_number("damping", damping)
        if (curves := _curves_of(result, direction, ratio)) is None:
            damping_rows(result.target, damping)
        if curves is None or seeds:
            raise WavematchError(
                f"The check has no {'seeds' if seeds else direction + ' spectra'}."
            )
        return _checked(curves)
    _check_of(result)
    spectra = _spectra_of(result, direction)
    row = damping_rows(spectra.target, damping)[0]
    return _Ensemble(
        measure=spectra.measure,
        periods=spectra.periods,
        target=spectra.target_psa[row],
        mean=(spectra.seed_mean_psa if seeds else spectra.mean_psa)[row],
        sampled=spectra.sampled_periods,
        sampled_target=np.atleast_2d(spectra.target.psa_at(spectra.sampled_periods))[row],
        each=(spectra.seed_psa if seeds else spectra.psa)[:, row],
        limits=limits_of(result, direction, dampings_of(spectra.target)[row]),
        mean_name="Mean" if spectra.target.scatter is None else "Geometric mean",
    )
