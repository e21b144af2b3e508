"""One component's variables in the preserving method, and what it costs to change them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ... import _core
from ...baseline import Correction, two_sines
from ...record import Record, derive, integrate
from ...validation import Array
from ..problem import Problem
from . import tuning
from .quiet import ControlPoints, QuietEnds

_DISPLACEMENT_SAMPLES = (16, 128)
_DRIFT_COSINES = 24


class Waveform(NamedTuple):
    """A component as it stands: the change in its coefficients, those, and its acceleration."""

    change: Array
    coefficients: Array
    acc: Array

    def history(self, order: int, dt: float) -> Array:
        """Return the acceleration integrated `order` times."""
        history = self.acc
        for _ in range(order):
            history = integrate(history, dt)
        return history


class Rows(NamedTuple):
    """A term's weighted residuals, and their gradients over each component's coefficients."""

    residuals: Array
    gradients: dict[int, Array]

    def times(self, factor: float) -> Rows:
        """Return the rows with more weight."""
        gradients = {index: factor * own for index, own in self.gradients.items()}
        return Rows(factor * self.residuals, gradients)


class SeedComponent:
    """A seed in its wavelet basis, with the penalty that holds a change near it."""

    def __init__(self, seed: Record, problem: Problem) -> None:
        self.seed = seed
        self.basis = basis = problem.basis(seed)
        self.coefficients = basis.analyse(seed.acc)
        self._at_rest = two_sines(seed.acc.size)
        quiet = QuietEnds(seed)
        self.centres = np.concatenate(basis.centres) / seed.dt  # in samples
        strides = np.repeat(2.0 ** np.array(basis.levels), [own.size for own in basis.centres])
        # Silence stays silent.
        self._taper = quiet.taper(self.centres, strides) * (self.coefficients != 0)
        by_band = [_local_scales(self.coefficients[band]) for band in basis.bands]
        self.local_scales = np.concatenate(by_band) * self._taper

        centres = np.sqrt(2) * np.array([basis.periods(b)[0] for b in range(len(basis.bands))])
        self.band_periods: Array = np.clip(centres, *problem.period_range)
        acc = seed.acc @ seed.acc
        # Short periods hold little energy, so by energy alone a step could double them unnoticed.
        needed = np.atleast_2d(problem.target.psa_at(self.band_periods))[0] ** 2 * centres
        share = np.maximum.accumulate(needed[::-1])[::-1] / needed.max()
        self.lm_scaling: Array = (
            1 + tuning.STEP_SHORT_PERIOD_WEIGHT * problem.damping_count * (1 / share - 1)
        ) / acc

        self.mean_square_displacement = np.square(integrate(seed.vel, seed.dt)).mean()
        self.penalty = self._penalty(quiet, centres, problem.period_range[1])
        self._drift = self._drift_correction() if seed._corner else None

    def cosines(self, most: int) -> Array:
        """Return the gradients of up to `most` cosines of unit energy, all below the corner."""
        size = self.seed.acc.size
        angles = np.pi * (np.arange(size) + 0.5) / size
        rows = (np.cos(order * angles) for order in range(min(cosines_below(self.seed), most)))
        return np.vstack([self.basis.gradients(row[None] * math.sqrt(2 / size)) for row in rows])

    def _drift_correction(self) -> Correction:
        """Return what takes the slowest cosines out of a change.

        A step is solved in single precision, and at such periods its error is a visible drift.
        """
        slowest = self.cosines(_DRIFT_COSINES)
        shapes = slowest * self.local_scales**2
        return Correction(
            np.linalg.pinv(shapes @ slowest.T, 1e-4, hermitian=True) @ shapes, slowest
        )

    def _penalty(
        self, quiet: QuietEnds, band_periods: Array, longest_period: float
    ) -> _core.Penalty:
        seed = self.seed
        wanted = tuning.DISPLACEMENTS_IN_PERIOD * seed.duration / longest_period
        count = min(max(int(wanted), _DISPLACEMENT_SAMPLES[0]), _DISPLACEMENT_SAMPLES[1])
        evenly = ((np.arange(count) + 0.5) / count * seed.acc.size).astype(np.intp)
        groups = [ControlPoints(2, evenly, np.zeros(count)), *quiet.control_points(longest_period)]
        weights = tuning.ACCELERATION_PENALTY, tuning.VELOCITY_PENALTY, tuning.DISPLACEMENT_PENALTY
        return _core.Penalty(
            self.basis.core,
            seed.acc,
            seed.dt,
            np.array(weights),
            self.local_scales,
            self._taper * self.coefficients,
            (band_periods / (2 * np.pi)) ** 2,
            np.concatenate([group.samples for group in groups]),
            np.concatenate([np.full(group.samples.size, group.order) for group in groups]),
            np.concatenate([group.weights for group in groups]),
            tuning.CONTROL_DROP_TOLERANCE,
        )

    def unchanged(self) -> Waveform:
        """Return the seed as a waveform."""
        return Waveform(np.zeros(self.basis.size), self.coefficients, self.seed.acc)

    def changed_by(self, change: Array) -> Waveform:
        """Return the waveform, brought to rest, whose coefficients differ by `change`."""
        seed, rest = self.seed, self._at_rest
        change = change if self._drift is None else self._drift(change)
        acc = _core.changed_record(self.basis.core, change, seed.acc, rest.shapes, rest.functionals)
        return Waveform(change, self.coefficients + change, acc)

    def rescaled(self, change: Array, growth: float) -> Waveform:
        """Return the waveform of `change`, larger by the share `growth` where it is not quiet."""
        return self.changed_by(change + growth * self._taper * (self.coefficients + change))

    def filtered(self, periods: Array, gains: Array) -> Waveform:
        """Return the seed after a zero-phase filter with these gains, which fade to 1 outside."""
        acc, dt = self.seed.acc, self.seed.dt
        size = _fast_length(acc.size + min(int(periods[-1] / dt), acc.size))
        reach = tuning.FILTER_REACH
        knots = np.concatenate([periods[:1] / reach, periods, periods[-1:] * reach])
        line_periods = size * dt / np.arange(1, size // 2 + 1)
        extra = np.expm1(np.interp(line_periods, knots, np.concatenate([[0], np.log(gains), [0]])))
        extra[line_periods * self.seed._corner > 1] = 0
        added = np.fft.irfft(np.fft.rfft(acc, size) * np.concatenate([[0], extra]), size)
        added = _without_tails(added, acc.size, int(periods[-1] / dt))
        return self.changed_by(self._taper * self.basis.gradients(added[None])[0])


def cosines_below(seed: Record) -> int:
    """Return how many terms of the seed's cosine transform lie below its filter's corner."""
    return math.ceil(2 * seed.acc.size * seed.dt * seed._corner)


def records_of(components: Sequence[SeedComponent], waveforms: Sequence[Waveform]) -> list[Record]:
    """Return the components of a motion as they stand."""
    return [derive(c.seed, own.acc) for c, own in zip(components, waveforms, strict=True)]


def _fast_length(samples: int) -> int:
    """Return a length, at least this, with no large prime factor."""
    return min(odd << ((samples - 1) // odd).bit_length() for odd in (1, 3, 5, 9, 15))


def _without_tails(cycle: Array, samples: int, fade: int) -> Array:
    """Return the first `samples` of a periodic acceleration, changed to start and end at rest.

    A filter spreads motion past the record's ends. Merely cutting it off would leave a velocity,
    and so a drift; here what it has at each end fades out over `fade` samples.
    """
    vel = integrate(cycle, 1)
    vel -= vel.mean()
    disp = integrate(vel, 1)
    disp -= disp.mean()
    acc = cycle[:samples].copy()
    fade = max(min(fade, samples // 2), 2)
    x = (np.arange(fade) + 0.25) / fade
    # Second derivatives of the cubics that carry a unit displacement, or velocity, down to rest.
    by_disp, by_vel = (12 * x - 6) / fade**2, (6 * x - 4) / fade
    acc[:fade] -= disp[0] * by_disp + vel[0] * by_vel
    acc[: -fade - 1 : -1] -= disp[samples - 1] * by_disp - vel[samples - 1] * by_vel
    return acc


def _local_scales(coefficients: Array) -> Array:
    """Return the scale of each variable of a band: how freely it may change."""
    energy = np.convolve(coefficients**2, [0.25, 0.5, 0.25])[1:-1]
    if not energy.any():
        return np.zeros_like(coefficients)
    local_scales: Array = (energy / energy.max()) ** (tuning.LOCAL_SCALE_EXPONENT / 2)
    return local_scales
