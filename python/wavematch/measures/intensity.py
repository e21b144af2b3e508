"""Intensity measures of a record."""

from __future__ import annotations

import numpy as np

from ..errors import WavematchError
from ..record import Record, integrate, require_motion
from ..units import G
from ..validation import Array, finite_number


def pga(record: Record) -> float:
    """Compute the peak ground acceleration.

    Parameters
    ----------
    record : Record
        The ground motion.

    Returns
    -------
    float
        The largest absolute acceleration, in m/s^2. For g, divide it by 9.80665.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> round(wm.pga(record) / 9.80665, 3)
    0.25
    """
    return float(np.abs(record.acc).max())


def pgv(record: Record) -> float:
    """Compute the peak ground velocity.

    The record is integrated as it is, so any drift counts. `correct_baseline` removes a drift.

    Parameters
    ----------
    record : Record
        The ground motion.

    Returns
    -------
    float
        The largest absolute velocity, in m/s.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> round(wm.pgv(record), 2)
    0.21
    """
    return float(np.abs(record.vel).max())


def pgd(record: Record) -> float:
    """Compute the peak ground displacement.

    The record is integrated as it is, so any drift counts. `correct_baseline` removes a drift.

    Parameters
    ----------
    record : Record
        The ground motion.

    Returns
    -------
    float
        The largest absolute displacement, in m.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> round(wm.pgd(record), 3)
    0.058
    """
    return float(np.abs(record.disp).max())


def pgv_over_pga(record: Record) -> float:
    """Return V/A, in s, which grows with the period at which the motion is strongest."""
    return pgv(record) / (pga(record) or 1.0)


def ad_over_v2(record: Record) -> float:
    """Return PGA times PGD over the square of PGV, which grows with the motion's bandwidth."""
    return pga(record) * pgd(record) / (pgv(record) ** 2 or 1.0)


def arias_intensity(record: Record) -> float:
    """Compute the Arias intensity: pi / (2 g) times the integral of the squared acceleration.

    Parameters
    ----------
    record : Record
        The ground motion.

    Returns
    -------
    float
        The Arias intensity, in m/s.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> round(wm.arias_intensity(record), 2)
    0.65
    """
    return float(np.pi / (2 * G) * np.trapezoid(record.acc**2, dx=record.dt))


def husid(record: Record) -> Array:
    """Compute the Husid curve, which shows how the Arias intensity builds up over time.

    Parameters
    ----------
    record : Record
        The ground motion.

    Returns
    -------
    ndarray
        The fraction of the total Arias intensity that has been reached at each sample, from 0 to 1.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> curve = wm.husid(record)
    >>> curve.shape, curve[[0, -1]].tolist()
    ((6001,), [0.0, 1.0])
    """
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
    """Compute the time that the Arias intensity takes to grow between two fractions of its total.

    Parameters
    ----------
    record : Record
        The ground motion.
    start, end : float
        The two fractions. The defaults give the duration from 5 to 95%, which is called D5-95.

    Returns
    -------
    float
        The duration, in s.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> wm.significant_duration(record, end=0.75) < wm.significant_duration(record)
    True
    """
    first, last = arias_times(record, start, end)
    return last - first


def cav(record: Record) -> float:
    """Compute the cumulative absolute velocity: the integral of the absolute acceleration.

    Parameters
    ----------
    record : Record
        The ground motion.

    Returns
    -------
    float
        The cumulative absolute velocity, in m/s. Every sample counts, with no threshold.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> round(wm.cav(record), 1)
    5.9
    """
    return float(np.trapezoid(np.abs(record.acc), dx=record.dt))


def fourier_amplitude(record: Record) -> tuple[Array, Array]:
    """Compute the Fourier amplitude spectrum of the acceleration, with no smoothing or padding.

    Parameters
    ----------
    record : Record
        The ground motion.

    Returns
    -------
    frequencies : ndarray
        In Hz, from 0 up to the Nyquist frequency.
    amplitudes : ndarray
        The size of the discrete Fourier transform times the time step, in m/s.

    Examples
    --------
    >>> import wavematch as wm
    >>> record = wm.synthetic_record()
    >>> frequencies, amplitudes = wm.fourier_amplitude(record)
    >>> amplitudes.shape, round(frequencies[-1])
    ((3001,), 100)
    """
    frequencies = np.fft.rfftfreq(record.acc.size, record.dt).astype(np.float64)
    return frequencies, np.abs(np.fft.rfft(record.acc)) * record.dt


def rms_change(seed: Record, record: Record) -> float:
    """Return the root mean square of the change in acceleration, over that of the seed."""
    # NumPy's own sums, unlike BLAS's, do not depend on the number of threads.
    return float(np.sqrt(np.sum((record.acc - seed.acc) ** 2) / np.sum(seed.acc**2)))
