"""One component's variables in the preserving method, and what it costs to change them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...baseline import two_sines
from ...record import Record, integrate
from ...validation import Array
from ..problem import Problem
from . import tuning

_DISPLACEMENTS_IN_LONGEST_PERIOD = 4
_DISPLACEMENT_SAMPLES = (16, 128)


class Waveform(NamedTuple):
    """A component as it stands: the change in its coefficients, and two of its histories."""

    change: Array
    acc: Array
    disp: Array


class Component:
    """A seed in its wavelet basis.

    The wavelets are orthonormal and each is near one frequency, so the energy of a change in
    acceleration, velocity or displacement is about a weighted sum of its squared coefficients.
    Drift is not seen that way, so displacement is also watched at `watched` samples.
    """

    def __init__(self, seed: Record, problem: Problem) -> None:
        self.seed = seed
        self.basis = basis = problem.basis(seed)
        self.coefficients = basis.analyse(seed.acc)
        self._at_rest = two_sines(seed.acc.size)
        self.band_sizes = [band.stop - band.start for band in basis.bands]
        self.freedom = np.concatenate([_freedom(self.coefficients[band]) for band in basis.bands])

        centres = np.sqrt(2) * np.array([basis.periods(b)[0] for b in range(len(basis.bands))])
        self.band_periods: Array = np.clip(centres, *problem.period_range)
        squared = (centres / (2 * np.pi)) ** 2
        acc, vel, disp = (float(history @ history) for history in (seed.acc, seed.vel, seed.disp))
        by_displacement = tuning.BAND_DISPLACEMENT_WEIGHT * squared**2 / disp
        self.penalties: Array = 1 / acc + tuning.VELOCITY_WEIGHT * squared / vel + by_displacement
        # Short periods hold little energy, so by energy alone a step could double them unnoticed.
        needed = np.atleast_2d(problem.target.psa_at(self.band_periods))[0] ** 2 * centres
        share = np.maximum.accumulate(needed[::-1])[::-1] / needed.max()
        self.step_costs: Array = (1 + tuning.STEP_SHORT_PERIOD_WEIGHT * (1 / share - 1)) / acc
        self.step_costs += tuning.STEP_DISPLACEMENT_WEIGHT * by_displacement

        wanted = _DISPLACEMENTS_IN_LONGEST_PERIOD * seed.duration / problem.period_range[1]
        count = int(np.clip(wanted, *_DISPLACEMENT_SAMPLES))
        self.watched = ((np.arange(count) + 0.5) / count * seed.acc.size).astype(np.intp)
        self.mean_square_displacement = disp / seed.acc.size

    def unchanged(self) -> Waveform:
        """Return the seed as a waveform."""
        return Waveform(np.zeros(self.basis.size), self.seed.acc, self.seed.disp)

    def changed_by(self, change: Array) -> Waveform:
        """Return the waveform, brought to rest, whose coefficients differ by `change`."""
        acc = self._at_rest(self.seed.acc + self.basis.synthesise(change))
        return Waveform(change, acc, integrate(integrate(acc, self.seed.dt), self.seed.dt))

    def displacement_change(self, waveform: Waveform) -> Array:
        """Return how far the displacement is from the seed's at the watched samples, in m."""
        return waveform.disp[self.watched] - self.seed.disp[self.watched]

    def filtered(self, periods: Array, gains: Array) -> Waveform:
        """Return the seed after a zero-phase filter with these gains, which fade to 1 outside."""
        from scipy import fft

        acc, dt = self.seed.acc, self.seed.dt
        size = fft.next_fast_len(acc.size + min(int(periods[-1] / dt), acc.size), real=True)
        knots = np.r_[periods[0] / tuning.FILTER_REACH, periods, periods[-1] * tuning.FILTER_REACH]
        line_periods = size * dt / np.arange(1, size // 2 + 1)
        extra = np.expm1(np.interp(line_periods, knots, np.r_[0, np.log(gains), 0]))
        added = fft.irfft(fft.rfft(acc, size) * np.r_[0, extra], size)
        added = _without_tails(added, acc.size, int(tuning.FILTER_FADE * periods[-1] / dt))
        return self.changed_by(np.where(self.freedom > 0, self.basis.analyse(added), 0.0))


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


def _freedom(coefficients: Array) -> Array:
    """Return how freely each coefficient of a band may change. Silence stays silent."""
    energy = np.convolve(coefficients**2, [0.25, 0.5, 0.25])[1:-1]
    if not energy.any():
        return np.zeros_like(coefficients)
    return np.where(coefficients != 0, (energy / energy.max()) ** (tuning.LOCALITY / 2), 0.0)
