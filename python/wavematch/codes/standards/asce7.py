"""ASCE 7-16 and 7-22: the design spectra, and the ground motions of chapter 16."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ...errors import WavematchError
from ...measures.spectrum import response_spectrum, rotd_spectrum
from ...motion import Motion
from ...record import Record
from ...target import Target, kind_of
from ...units import G
from ...validation import Array, damping_ratios, finite_array, one_of, positive_number
from ..criteria import Assessment, Code, Criteria, Plan
from ..damping import REFERENCE, asce41_factor, same_damping, scale_damping
from ..means import (
    NO_VERTICAL_TARGET,
    DirectionSpectra,
    MeanSpectrum,
    structure_range,
    vertical_range,
)
from ..motion_count import MotionCount
from ..near_fault import PulseRetention
from ..parameters import described, in_g
from ..result import Rule
from ..tabulation import both_sides, dense_periods, log_grid, tabulate

_LEVELS = {"design": ("design", 1.0), "mcer": ("MCE_R", 1.5)}
_MULTI_PERIODS = (
    *(0, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3),
    *(0.4, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7.5, 10),
)
_PAIRS = 11
_MATCHED, _SCALED, _VERTICAL = 1.1, 0.9, 1.0
_LEAST_UPPER = 1.5
_NOT_CHECKED = (
    "That the target is the site's MCE_R spectrum.",
    "That the records suit the site's tectonic regime, magnitudes and distances.",
    "That the range reaches down to the modes that give 90% of the mass.",
)
_FAR = (
    "That the site is not near a fault. If it is, set near_fault=True (--near-fault).",
    "That the model applies the components along X and Y as they were judged.",
)
_NEAR = (
    "That each pair is turned to the normal and parallel of its fault, and applied so at the site.",
    "That the share of motions with a pulse, and the pulses' periods, suit the site.",
)


@described("ASCE 7, two-period", level=_LEVELS)
def two_period_spectrum(
    *,
    sds: float,
    sd1: float,
    tl: float,
    level: str = "design",
    component: str = "horizontal",
    cv: float | None = None,
    damping: ArrayLike = REFERENCE,
) -> Target:
    """Return the two-period spectrum, or with `cv` the vertical one of ASCE 7-16, 11.9.

    `sds` and `sd1` are the horizontal design values at either level.
    """
    sds, sd1, tl = in_g("sds", sds), in_g("sd1", sd1), positive_number("tl", tl)
    title, size = _LEVELS[one_of("level", level, _LEVELS)]
    ts = sd1 / sds
    if tl < ts:
        raise WavematchError(f"tl is {tl:g} s, but it cannot be below sd1 / sds, {ts:g} s.")

    def formula(periods: Array, ratio: float) -> Array:
        factor = asce41_factor(ratio)
        rising = np.interp(periods, [0, 0.2 * ts], [0.4, factor])
        return size * sds * rising * np.minimum(ts / periods, 1) * np.minimum(tl / periods, 1)

    name = f"ASCE 7 {title} spectrum, SDS {sds:g} g, SD1 {sd1:g} g, TL {tl:g} s"
    if component == "vertical":
        horizontal = tabulate(formula, [0.2 * ts, ts, tl], REFERENCE, name, level=level)
        return scale_damping(_vertical(horizontal, size * sds, cv), damping, model="asce41")
    if cv is not None:
        raise WavematchError("cv belongs to the vertical spectrum. Add component=vertical.")
    if not all(same_damping(each, REFERENCE) for each in np.atleast_1d(damping_ratios(damping))):
        name += " (from 5% by ASCE 41's B1)"
    return tabulate(formula, [0.2 * ts, ts, tl], damping, name, level=level)


def _vertical(horizontal: Target, plateau: float, cv: float | None) -> Target:
    if cv is None:
        raise WavematchError(
            "The vertical spectrum of ASCE 7-16 needs cv, from 0.7 to 1.5, of its Table 11.9-1. "
            "That of ASCE 7-22 is not built in: give it as a file."
        )
    if not 0.7 <= positive_number("cv", cv) <= 1.5:
        raise WavematchError(f"cv is {cv:g}, but Table 11.9-1 runs from 0.7 to 1.5.")

    def formula(periods: Array, _: float) -> Array:
        shape = (
            np.interp(periods, [0.025, 0.05], [0.3, 0.8]) * np.minimum(0.15 / periods, 1) ** 0.75
        )
        return np.maximum(cv * plateau * shape, horizontal.psa_at(periods) / G / 2)

    # The minimum takes over between two rows, so the rows are close.
    corners = np.r_[0.025, 0.05, 0.15, horizontal.periods, log_grid(0.011, 1.99, 500)]
    name = f"{horizontal.name.replace('ASCE 7', 'ASCE 7-16 vertical')}, Cv {cv:g}"
    return tabulate(formula, corners, REFERENCE, name, 2, level=kind_of(horizontal).level)


@described("ASCE 7-22, multi-period")
def multi_period_spectrum(
    *, psa: ArrayLike, tl: float | None = None, damping: ArrayLike = REFERENCE
) -> Target:
    """Return the spectrum that is straight, on linear axes, between the 22 ordinates `psa`.

    It ends at 10 s, unless it is given `tl`.
    """
    values = finite_array("psa", psa)
    if values.shape != (len(_MULTI_PERIODS),):
        listed = ", ".join(f"{period:g}" for period in _MULTI_PERIODS)
        raise WavematchError(
            f"psa needs 22 values in g, one for each of the periods {listed} s, but it has "
            f"{values.size}."
        )
    in_g("psa", values.max())
    name = "ASCE 7-22 multi-period spectrum"
    periods, last = np.array(_MULTI_PERIODS), _MULTI_PERIODS[-1]
    if tl is not None:
        tl = positive_number("tl", tl)
        beyond = dense_periods([tl, *(both_sides(last) if tl < last else ())], last)[1:]
        periods = np.r_[periods, beyond]
        values = np.r_[values, values[-1] * last / beyond * np.minimum(tl / beyond, 1)]
        name += f", TL {tl:g} s"
    target = Target(periods, values, units="g", interpolation="linear", name=name)
    return scale_damping(target, damping, model="asce41")


def _judge(motions: MotionCount, criteria: Criteria) -> Assessment:
    span, threads = structure_range(criteria, "asce7", _LEAST_UPPER), criteria.threads
    kind, share = ("scaled", _SCALED) if criteria.scaled else ("matched", _MATCHED)
    site = " near a fault" if criteria.near_fault else ""
    assessment = Assessment(title=f"{CODE.title}, {kind} records{site}", period_range=span)
    horizontal = MeanSpectrum("horizontal", criteria.target, span, share)
    periods = horizontal.shown_periods
    directions, pulses = DirectionSpectra(criteria.target, periods), PulseRetention(criteria)
    up, up_span = criteria.vertical_target, vertical_range(criteria, span)
    vertical = None if up is None else MeanSpectrum("vertical", up, up_span, _VERTICAL)
    singles = 0
    for motion in motions:
        horizontal.add(motion.name, _rotd100(motion, horizontal.periods, threads))
        singles += len(motion.horizontals) == 1
        if criteria.near_fault:
            pulses.add(motion)
        elif len(motion.horizontals) == 2:
            spectra = (response_spectrum(h, periods, threads=threads) for h in motion.horizontals)
            directions.add(motion, [spectrum.psa for spectrum in spectra])
        if vertical and motion.vertical:
            found = response_spectrum(motion.vertical, vertical.periods, threads=threads)
            vertical.add(motion.name, found.psa)
    pairs = motions.different_pairs
    assessment.rules.append(
        Rule(name="count", description="Horizontal pairs", required=_PAIRS, achieved=pairs)
    )
    horizontal.report(assessment, "rotd100")
    assessment.not_checked += [*_NOT_CHECKED, *(_NEAR if criteria.near_fault else _FAR)]
    if criteria.near_fault:
        pulses.report(assessment)
    else:
        directions.judge(assessment, fixed=criteria.fixed_directions)
    if vertical:
        vertical.report(assessment, "psa")
    if criteria.scaled:
        assessment.not_checked += [
            "That the records were only scaled, by one factor for both horizontal components.",
            "That the mean generally matches or exceeds the target.",
        ]
    if motions.verticals and not vertical:
        assessment.not_checked.append(NO_VERTICAL_TARGET)
    assessment.warnings += _warnings(criteria, span, singles)
    return assessment


def _rotd100(motion: Motion[Record], periods: Array, threads: int | None) -> Array:
    first, *second = motion.horizontals
    if not second:
        return response_spectrum(first, periods, threads=threads).psa
    try:
        return rotd_spectrum(first, second[0], periods, percentile=100, threads=threads).psa
    except WavematchError as error:
        raise WavematchError(f"{motion.name}: {error}") from None


def _warnings(criteria: Criteria, span: tuple[float, float], singles: int) -> Iterable[str]:
    for role, target in ("target", criteria.target), ("vertical target", criteria.vertical_target):
        if target is not None and kind_of(target).level == "design":
            yield (
                f"The {role} is named a design spectrum, but chapter 16 asks for MCE_R, which is "
                "1.5 times as high. For the asce7 spectrum, give level=mcer."
            )
    if span[1] < 2 * max(criteria.structure_periods or [0]) * (1 - 1e-9):
        yield "The range ends below twice the longest period, which the analysis must justify."
    if singles:
        yield (
            f"{singles} motion(s) have one horizontal component. They count as no pair, and their "
            "own spectrum stands for RotD100 in the mean."
        )


def _plan(criteria: Criteria) -> Plan:
    # Scaled records may dip to 90%, but their mean should in general reach the target.
    factor, vertical_factor = (1, 1) if criteria.scaled else (1.13, 1.04)
    span = structure_range(criteria, "asce7", _LEAST_UPPER)
    return Plan(
        period_range=span,
        measure="rotd100",
        factor=factor,
        vertical_factor=vertical_factor,
        tolerance=0.1,
        vertical_period_range=vertical_range(criteria, span),
        balances_directions=not criteria.near_fault,
        needs_pairs=True,
    )


_OPTIONS = ("structure_periods", "period_range", "scaled", "near_fault", "vertical_period_range")
CODE = Code("ASCE 7 chapter 16", _OPTIONS, _judge, _plan)
