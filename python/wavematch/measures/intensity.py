"""Intensity measures of a record."""

from __future__ import annotations

import numpy as np

from ..errors import WavematchError
from ..record import Record, integrate, require_motion
from ..units import G
from ..validation import Array, finite_number


def pga(record: Record) -> float:
    """Return the peak ground acceleration, in m/s^2."""
    return float(np.abs(record.acc).max())


def pgv(record: Record) -> float:
    """Return the peak ground velocity, in m/s."""
    return float(np.abs(record.vel).max())


def pgd(record: Record) -> float:
    """Return the peak ground displacement, in m."""
    return float(np.abs(record.disp).max())


def pgv_over_pga(record: Record) -> float:
    """Return V/A, in s, which grows with the period at which the motion is strongest."""
    return pgv(record) / (pga(record) or 1.0)


def ad_over_v2(record: Record) -> float:
    """Return PGA times PGD over the square of PGV, which grows with the motion's bandwidth."""
    return pga(record) * pgd(record) / (pgv(record) ** 2 or 1.0)


def arias_intensity(record: Record) -> float:
    """Return the Arias intensity, in m/s."""
    return float(np.pi / (2 * G) * np.trapezoid(record.acc**2, dx=record.dt))


def husid(record: Record) -> Array:
    """Return the share of the Arias intensity, from 0 to 1, reached at each sample."""
    require_motion(record)
    energy = integrate((record.acc / pga(record)) ** 2, record.dt)
    return energy / float(energy[-1])


def arias_times(record: Record, start: float, end: float) -> tuple[float, float]:
    """Return the times, in s, at which Arias intensity reaches the shares `start` and `end`."""
    if not 0 <= finite_number("start", start) < finite_number("end", end) <= 1:
        raise WavematchError(
            f"start and end are shares with 0 <= start < end <= 1, but they are {start} and {end}."
        )
    curve = husid(record)
    # The curve is flat in silence: take the last time at `start`, and the first at `end`.
    after = np.searchsorted(curve, start, side="right"), np.searchsorted(curve, end, side="left")
    first, last = (
        float(index - (curve[index] - share) / (curve[index] - curve[index - 1])) * record.dt
        for index, share in zip(after, (start, end), strict=True)
    )
    return first, last


def significant_duration(record: Record, *, start: float = 0.05, end: float = 0.95) -> float:
    """Return the time, in s, that Arias intensity takes to grow from share `start` to `end`."""
    first, last = arias_times(record, start, end)
    return last - first


def cav(record: Record) -> float:
    """Return the cumulative absolute velocity, in m/s."""
    return float(np.trapezoid(np.abs(record.acc), dx=record.dt))


def fourier_amplitude(record: Record) -> tuple[Array, Array]:
    """Return frequencies, in Hz, and the unsmoothed Fourier amplitude of acceleration, in m/s."""
    frequencies = np.fft.rfftfreq(record.acc.size, record.dt).astype(np.float64)
    return frequencies, np.abs(np.fft.rfft(record.acc)) * record.dt


def rms_change(seed: Record, record: Record) -> float:
    """Return the root mean square of the change in acceleration, over that of the seed."""
    # NumPy's own sums, unlike BLAS's, do not depend on the number of threads.
    return float(np.sqrt(np.sum((record.acc - seed.acc) ** 2) / np.sum(seed.acc**2)))
