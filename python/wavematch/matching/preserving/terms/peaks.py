"""Holds a record's peaks: velocity and displacement under their limits, and acceleration up."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ....measures.intensity import pga
from ....measures.shaking import STRONG_SHARE, strong_motion
from ....record import derive, integrate_transposed
from ....validation import Array
from ...bounds import Limit
from .. import tuning
from ..component import Rows, SeedComponent, Waveform
from .corner import above_corner

Samples = NDArray[np.intp]

_MOST_ROWS = 120
# Each end of the strong motion rests on so many waves, so that no lone spike decides its length.
_STRONG_WAVES = 3
_WAVES_APART = 0.1  # s
_WAVE_TIME = 0.5  # s, on either side of a peak
_SPARE_TIME = 0.5  # s
# A seed that is not strong for long enough even by this share of the threshold is left as it is.
_NEARLY = 0.6


def highest_peaks(size: Array, least: float, most: int, apart: float = 1) -> Samples:
    """Return the samples of up to `most` peaks of at least `least`, the highest first."""
    from scipy.signal import find_peaks

    found = find_peaks(np.pad(size, 1), height=least, distance=max(apart, 1))[0] - 1
    return np.asarray(found[np.argsort(-size[found], kind="stable")[:most]])


def _picks(samples: Samples, history: Array) -> Array:
    """Return rows that read the size of `history` at each of `samples`."""
    rows = np.zeros((samples.size, history.size))
    rows[np.arange(samples.size), samples] = np.sign(history[samples])
    return rows


class LimitTerm:
    """A row for each peak of the velocity or the displacement that is over its limit, or near."""

    def __init__(self, index: int, component: SeedComponent, limit: Limit) -> None:
        self._index, self._component, self._limit = index, component, limit

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        seed, order = self._component.seed, self._limit.order
        aim = self._limit.value * (1 - tuning.LIMIT_MARGIN)
        history = waveforms[self._index].history(order, seed.dt) / aim
        samples = highest_peaks(np.abs(history), 1 - tuning.LIMIT_MARGIN, _MOST_ROWS)
        if not samples.size:
            return Rows(np.zeros(0), {})
        rows = _picks(samples, history) / aim
        for _ in range(order):
            rows = integrate_transposed(rows) * seed.dt
        excess = np.abs(history[samples]) - 1
        # Far over the limit, a row asks for the same share of its peak as it does near it.
        weights = np.sqrt(tuning.LIMIT_WEIGHT) / max(1 + excess[0], 1)
        weights *= np.where(excess > 0, 1, tuning.SECONDARY_PEAK_WEIGHT)
        gradients = self._component.basis.gradients(above_corner(rows, seed) * weights[:, None])
        return Rows(weights * np.maximum(excess, 0), {self._index: gradients})


class PeakAccelerationTerm:
    """A row that lifts the highest peak of the acceleration, if that is too low."""

    def __init__(self, index: int, component: SeedComponent, least: float) -> None:
        self._index, self._basis, self._least = index, component.basis, least

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        acc = waveforms[self._index].acc / (self._least * (1 + tuning.LIMIT_MARGIN))
        top = np.array([np.abs(acc).argmax()])
        if abs(acc[top[0]]) > 1 + tuning.LIMIT_MARGIN:
            return Rows(np.zeros(0), {})
        weight = np.sqrt(tuning.PEAK_ACCELERATION_WEIGHT)
        rows = weight / (self._least * (1 + tuning.LIMIT_MARGIN)) * _picks(top, acc)
        residuals = weight * np.minimum(np.abs(acc[top]) - 1, 0)
        return Rows(residuals, {self._index: self._basis.gradients(rows)})

    def shortfall(self, waveforms: Sequence[Waveform], factor: float) -> float:
        """Return by what share the peak of the record, times `factor`, is too low."""
        peak = factor * float(np.abs(waveforms[self._index].acc).max())
        return max(1 - peak / (self._least * (1 + tuning.LIMIT_MARGIN / 4)), 0.0)


class StrongMotionTerm:
    """Rows that keep the seed's own waves strong, at both ends of the time that is asked for.

    Raising the peak acceleration raises the threshold of strong motion, and so shortens it.
    """

    def __init__(self, index: int, component: SeedComponent, duration: float) -> None:
        self._index, self._component, self._duration = index, component, duration
        size, dt = np.abs(component.seed.acc), component.seed.dt
        span = min(round((duration + _SPARE_TIME) / dt), size.size - 2)
        before, after = np.maximum.accumulate(size), np.maximum.accumulate(size[::-1])[::-1]
        weaker = np.minimum(before[:-span], after[span:])
        start = int(np.median(np.flatnonzero(weaker == weaker.max())))
        self._ends = (0, start + 1), (start + span, size.size)

    @staticmethod
    def suits(component: SeedComponent, duration: float, min_pga: float) -> bool:
        """Return whether the seed has waves to keep, so that none would have to be made up."""
        share = _NEARLY * STRONG_SHARE * max(min_pga / pga(component.seed), 1)
        return share <= 1 and strong_motion(component.seed, share) >= duration + _SPARE_TIME

    def rows(self, waveforms: Sequence[Waveform]) -> Rows:
        acc, apart = waveforms[self._index].acc, _WAVES_APART / self._component.seed.dt
        goal = tuning.STRONG_MOTION_HEADROOM * STRONG_SHARE * np.abs(acc).max()
        size = np.abs(acc) / goal
        ends = [a + highest_peaks(size[a:b], 0, _STRONG_WAVES, apart) for a, b in self._ends]
        samples = np.concatenate(ends)
        samples = samples[size[samples] < 1 + tuning.LIMIT_MARGIN]
        if not samples.size:
            return Rows(np.zeros(0), {})
        weight = np.sqrt(tuning.STRONG_MOTION_WEIGHT)
        # A peak's own gradient would raise a spike. This one strengthens the waves around it.
        offsets = (np.arange(acc.size) - samples[:, None]) * self._component.seed.dt / _WAVE_TIME
        waves = acc * np.cos(np.pi / 2 * np.minimum(np.abs(offsets), 1)) ** 2
        rows = waves * (size[samples] / (waves @ acc))[:, None]
        gradients = self._component.basis.gradients(weight * rows)
        return Rows(weight * np.minimum(size[samples] - 1, 0), {self._index: gradients})

    def shortfall(self, waveforms: Sequence[Waveform], factor: float) -> float:
        """Return by what share the strong motion is too short, at a slightly higher threshold."""
        record = derive(self._component.seed, waveforms[self._index].acc)
        found = strong_motion(record, (1 + tuning.LIMIT_MARGIN) * STRONG_SHARE)
        return max(1 - found / self._duration, 0.0)
